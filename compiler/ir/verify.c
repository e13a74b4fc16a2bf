#include "ir/verify.h"

typedef struct {
    Program *program;
    const Procedure *procedure;
    const Step *step;
    Map seen;     /* the steps and the locals so far */
    Map in_scope; /* locals, and the steps that may be exited */
    Map held;     /* how many of the enclosing loops range over each variable */
    const char *fault;
} Verifier;

static void expect(Verifier *verifier, bool holds, const char *what, const Var *var)
{
    if (!holds && !verifier->fault)
        verifier->fault = arena_format(verifier->program->arena, "in %s, from line %d: %s%s%s",
                                       verifier->procedure->name, verifier->step->at.line, what,
                                       var ? ": " : "", var ? var->name : "");
}

static bool is_alike(const Value *a, const Value *b)
{
    return a->type == b->type && a->form == b->form && a->members == b->members;
}

static void verify_read(Verifier *verifier, const Value *read)
{
    const Var *var = read->var;
    expect(verifier, var->home != HOME_LOCAL || map_get(&verifier->in_scope, var),
           "a local is out of scope", var);
    expect(verifier, read->type == var->type && read->form == var->form,
           "a read differs in type from its variable", var);
    expect(verifier, read->kind == VALUE_ARRAY || read->operands.count == var->rank,
           "the number of indices is wrong", var);
    for (int i = 0; i < read->operands.count; i++)
        expect(verifier, read->operands.at[i]->type == TYPE_INT && !read->operands.at[i]->form,
               "an index is no plain int", var);
}

static bool verify_value(const Value *value, void *context)
{
    Verifier *verifier = context;
    Value *const *operands = value->operands.at;
    int count = value->operands.count;
    if (value->var)
        verify_read(verifier, value);
    if (value->kind == VALUE_OPERATOR)
        expect(verifier, count == (value->op < OP_ADD ? 1 : 2), "an operator lacks an operand",
               NULL);
    /* A divisor of lanes is a constant, and intervals of ints and reals mix. */
    if ((value->kind == VALUE_CHOICE || (value->kind == VALUE_OPERATOR && count == 2)) &&
        value->form != FORM_INTERVAL && operands[count - 1]->kind != VALUE_INT)
        expect(verifier, is_alike(operands[count - 2], operands[count - 1]),
               "operands differ in type", NULL);
    if (value->kind == VALUE_CHOICE)
        expect(verifier, operands[0]->type == TYPE_BOOL, "a condition is no bool", NULL);
    if (value->kind == VALUE_MEMBER)
        expect(verifier, operands[1]->members && operands[1]->kind != VALUE_OPERATOR,
               "a member is sought in no plain set", NULL);
    return false;
}

static void verify_write(Verifier *verifier, const Step *step)
{
    const Var *var = step_written(step);
    const int *held = map_get(&verifier->held, var);
    expect(verifier, !held || !*held, "a loop changes what it ranges over", var);
    if (step->kind == STEP_ASSIGN) {
        expect(verifier, var->is_mutable || var->rank || var->home != HOME_LOCAL,
               "a constant is assigned", var);
        expect(verifier, is_alike(step->target, step->value), "the value has another type", var);
    } else if (step->kind == STEP_DECLARE && step->value) {
        expect(verifier, is_alike(value_read(verifier->program, step->var), step->value),
               "the value has another type", var);
    } else if (step->kind == STEP_PUSH) {
        expect(verifier, var->is_mutable && type_of_elements(var->type) == step->value->type,
               "the list cannot take the value", var);
    }
}

typedef struct {
    Map *held;
    int change;
} Hold;

static bool hold(const Value *value, void *context)
{
    const Hold *holding = context;
    if (value->var && value->node == NODE_SELF)
        *MAP_RECORD(holding->held, value->var, int) += holding->change;
    return false;
}

static void verify_steps(Verifier *verifier, const Steps *steps);

static void verify_step(Verifier *verifier, const Step *step)
{
    verifier->step = step;
    expect(verifier, map_add(&verifier->seen, step), "a step is in two places", NULL);
    step_search_own(step, verify_value, verifier);
    if (step_written(step))
        verify_write(verifier, step);
    if (step->kind == STEP_IF || step->kind == STEP_CHECK)
        expect(verifier, step->value->type == TYPE_BOOL && !step->value->form,
               "a condition is no plain bool", NULL);
    if (step->kind == STEP_EXIT)
        expect(verifier,
               map_get(&verifier->in_scope, step->exited) &&
                   (!step->again || step_is_loop(step->exited)),
               "an exit is outside what it leaves", NULL);
    if (step->var && step->var->home == HOME_LOCAL) {
        expect(verifier, map_add(&verifier->seen, step->var), "declared twice", step->var);
        map_add(&verifier->in_scope, step->var);
    }
    bool ranges = step->kind == STEP_FOR;
    if (step_is_loop(step) || step->kind == STEP_BLOCK)
        map_add(&verifier->in_scope, step);
    step_search_own(step, hold, &(Hold){&verifier->held, ranges});
    verify_steps(verifier, &step->body);
    verify_steps(verifier, &step->otherwise);
    step_search_own(step, hold, &(Hold){&verifier->held, -ranges});
    map_put(&verifier->in_scope, step, NULL);
    if (ranges)
        map_put(&verifier->in_scope, step->var, NULL);
}

static void verify_steps(Verifier *verifier, const Steps *steps)
{
    for (int i = 0; i < steps->count; i++)
        verify_step(verifier, steps->at[i]);
    for (int i = 0; i < steps->count; i++)
        if (steps->at[i]->var)
            map_put(&verifier->in_scope, steps->at[i]->var, NULL);
}

const char *ir_verify_procedure(Program *program, const Procedure *procedure)
{
    Arena scratch = {0};
    Verifier verifier = {
        program, procedure, NULL, {.arena = &scratch}, {.arena = &scratch}, {.arena = &scratch},
        NULL};
    if (procedure->item)
        map_add(&verifier.in_scope, procedure->item);
    verify_steps(&verifier, &procedure->body);
    arena_free(&scratch);
    return verifier.fault;
}

const char *ir_verify_plan(const Plan *plan)
{
    Procedures procedures = plan_procedures(plan, PLAN_ALL);
    const char *fault = NULL;
    for (int i = 0; i < procedures.count && !fault; i++)
        fault = ir_verify_procedure(plan->program, procedures.at[i]);
    return fault;
}
