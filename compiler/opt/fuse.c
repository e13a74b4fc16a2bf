/* A spec updates an array in one loop and bounds it in the next. Run as one loop, each element goes
 * from the update to the bound in a register, and no array of lanes is stored. */
#include "opt/passes.h"

enum {
    MOST_STEPS = 100 /* the search for pairs is cubic */
};

typedef struct {
    Program *program;
    Step *loop;
    Effects effects;
} Loop;

static bool crosses_rounds(const Loop *writer, const Loop *user)
{
    for (int i = 0; i < user->effects.vars.count; i++) {
        const Var *var = user->effects.vars.at[i];
        if (effects_usage(&writer->effects, var)->writes &&
            !(effects_by_round(writer->loop, var) && effects_by_round(user->loop, var)))
            return true;
    }
    return false;
}

static bool is_reduction(const Usage *usage)
{
    const Step *write = usage->write;
    const Value *value = write->value;
    if (usage->writes != 1 || usage->reads != 1 || write->target->operands.count ||
        value->type != TYPE_INT)
        return false;
    return (value_is_operator(value, OP_ADD) || value_is_operator(value, OP_MIN) ||
            value_is_operator(value, OP_MAX)) &&
           (value_equal(value->operands.at[0], write->target) ||
            value_equal(value->operands.at[1], write->target));
}

static bool may_reverse(const Loop *loop)
{
    for (int i = 0; i < loop->effects.vars.count; i++) {
        const Var *var = loop->effects.vars.at[i];
        const Usage *usage = effects_usage(&loop->effects, var);
        if (usage->writes && !usage->declaration && !effects_by_round(loop->loop, var) &&
            !is_reduction(usage))
            return false;
    }
    return true;
}

static bool runs_every_round(const Loop *loop)
{
    return !loop->effects.returns && !loop->effects.leaves &&
           !steps_exit_from(&loop->loop->body, loop->loop);
}

/* A loop that may drop the child can come first, as that only spares the child the rest. But a
 * check in the second might then fail where the reference never makes it, which costs the node its
 * lanes. */
static bool can_fuse(const Loop *first, const Loop *second)
{
    return runs_every_round(first) && runs_every_round(second) &&
           !(first->effects.drops && second->effects.checks) && !crosses_rounds(first, second) &&
           !crosses_rounds(second, first) &&
           (first->loop->reversed == second->loop->reversed || may_reverse(first) ||
            may_reverse(second));
}

static bool has_same_ends(const Step *one, const Step *other)
{
    return one->kind == STEP_FOR && other->kind == STEP_FOR && one->first && other->first &&
           value_equal(one->first, other->first) && value_equal(one->last, other->last);
}

/* Whether the loop can move down past the step. */
static bool can_pass(const Loop *loop, Step *step)
{
    Effects effects = effects_of_step(loop->program, step);
    return !effects_interfere(&effects, &loop->effects) &&
           !effects_interfere(&loop->effects, &effects) &&
           !(loop->effects.drops && (effects.checks || step->kind == STEP_BOUND ||
                                     steps_contain(&(Steps){&step, 1, 0}, STEP_LOOP)));
}

/* Moves the nearest earlier loop over the same range down into the one at `at`, if it can. */
static bool fuse_into(Program *program, Steps *steps, int at)
{
    int from = at - 1;
    while (from >= 0 && !has_same_ends(steps->at[from], steps->at[at]))
        from--;
    if (from < 0)
        return false;
    Loop first = {program, steps->at[from], effects_of_step(program, steps->at[from])};
    Loop second = {program, steps->at[at], effects_of_step(program, steps->at[at])};
    if (!can_fuse(&first, &second))
        return false;
    for (int between = from + 1; between < at; between++)
        if (!can_pass(&first, steps->at[between]))
            return false;
    if (first.loop->reversed != second.loop->reversed && !may_reverse(&second))
        first.loop->reversed = second.loop->reversed;
    Copier copier = copier_new(program);
    map_put(&copier.values, second.loop->var, value_read(program, first.loop->var));
    Steps body = copier_steps(&copier, &second.loop->body);
    steps_append(&(Builder){.program = program, .out = &first.loop->body}, &body);
    steps->at[at] = first.loop;
    steps_splice(program, steps, from, 1, NULL);
    return true;
}

/* The step that first sets each element, if one loop uses the array, round by round; else NULL. */
static Step *first_use(const Steps *steps, int declared_at)
{
    Var *array = steps->at[declared_at]->var;
    Step *loop = NULL;
    for (int i = declared_at + 1; i < steps->count; i++) {
        if (!step_mentions(steps->at[i], array))
            continue;
        if (loop || steps->at[i]->kind != STEP_FOR)
            return NULL;
        loop = steps->at[i];
    }
    for (int i = 0; loop && effects_by_round(loop, array) && i < loop->body.count; i++) {
        Step *step = loop->body.at[i];
        if (step_mentions(step, array))
            return step->kind == STEP_ASSIGN && !value_reads(step->value, array) ? step : NULL;
    }
    return NULL;
}

typedef struct {
    const Var *array;
    Value *element;
} Contraction;

static Value *read_element(Value *value, void *context)
{
    const Contraction *contraction = context;
    return value->var == contraction->array ? contraction->element : value;
}

static void contract(Program *program, Steps *steps, int at)
{
    Var *array = steps->at[at]->var;
    Step *first = steps->at[at]->kind == STEP_DECLARE && array->rank ? first_use(steps, at) : NULL;
    if (!first)
        return;
    Var *var = program_new_var(program, array->name, HOME_LOCAL, array->type);
    var->symbol = array->symbol;
    var->members = array->members;
    var->is_mutable = true;
    *first = (Step){STEP_DECLARE, first->at, var, .value = first->value};
    steps_splice(program, steps, at, 1, NULL);
    steps_rewrite(program, steps, read_element, &(Contraction){array, value_read(program, var)});
}

bool opt_fuse(Plan *plan, Procedure *procedure)
{
    Steps *steps = &procedure->body;
    if (steps->count > MOST_STEPS)
        return false;
    for (int at = 1; at < steps->count; at++)
        while (fuse_into(plan->program, steps, at))
            at--;
    for (int at = steps->count - 1; at >= 0; at--)
        contract(plan->program, steps, at);
    return true;
}
