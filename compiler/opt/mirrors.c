/* State that only keeps its own copy of `remaining` or `placed` gives way to the built-in, which
 * the other passes know about. */
#include "opt/passes.h"

typedef struct {
    Program *program;
    Var *var;
    bool is_placed;
    Value *unplaced_item; /* in a placement, until the state is brought up to date */
} Mirror;

static Value *built_in(const Mirror *mirror, NodeRef node)
{
    Program *program = mirror->program;
    Value *left = value_of_node(program, program->remaining, node);
    if (mirror->unplaced_item)
        left = value_binary(program, OP_UNION, left,
                            value_single(program, program->items, mirror->unplaced_item));
    return mirror->is_placed
               ? value_binary(program, OP_DIFFERENCE, value_full(program, program->items), left)
               : left;
}

/* The step of the procedure itself that is the only one to assign the state; or NULL. */
static const Step *sole_update(const Effects *effects, const Procedure *procedure, const Var *var)
{
    const Usage *usage = effects_usage(effects, var);
    for (int i = 0; usage->writes == 1 && i < procedure->body.count; i++)
        if (procedure->body.at[i] == usage->write)
            return usage->write;
    return NULL;
}

static bool keeps_up(const Mirror *mirror, const Procedure *placement, const Step *update)
{
    Program *program = mirror->program;
    Value *item = value_single(program, program->items, value_read(program, placement->item));
    Value *state = value_read(program, mirror->var);
    Operator op = mirror->is_placed ? OP_UNION : OP_DIFFERENCE;
    return update && (value_equal(update->value, built_in(mirror, NODE_SELF)) ||
                      value_equal(update->value, value_binary(program, op, state, item)) ||
                      (mirror->is_placed &&
                       value_equal(update->value, value_binary(program, op, item, state))));
}

static Value *read_built_in(Value *value, void *mirror)
{
    return value->var == ((Mirror *)mirror)->var ? built_in(mirror, value->node) : value;
}

static void replace(Mirror mirror, Procedure *procedure)
{
    Steps *body = &procedure->body;
    mirror.unplaced_item = procedure->item ? value_read(mirror.program, procedure->item) : NULL;
    for (int i = 0; i < body->count; i++) {
        if (step_written(body->at[i]) == mirror.var) {
            steps_splice(mirror.program, body, i--, 1, NULL);
            mirror.unplaced_item = NULL;
        } else {
            steps_rewrite(mirror.program, &(Steps){&body->at[i], 1, 0}, read_built_in, &mirror);
        }
    }
}

/* The root's constant value for the state, if it is assigned nowhere deeper. */
static const Value *initial_value(const Procedure *root, const Effects *effects, const Var *var)
{
    const Usage *usage = effects_usage(effects, var);
    int writes = 0;
    for (int i = 0; i < root->body.count; i++)
        writes += step_written(root->body.at[i]) == var;
    return writes && writes == usage->writes ? usage->write->value : NULL;
}

static bool is_mirror(const Plan *plan, const Effects effects[3], Mirror *mirror)
{
    const Family *family = &plan->reference;
    const Value *initial =
        mirror->var->members == plan->program->items && !mirror->var->rank && !plan->program->copies
            ? initial_value(family->root, &effects[2], mirror->var)
            : NULL;
    if (!initial || (initial->kind != VALUE_EMPTY && initial->kind != VALUE_FULL))
        return false;
    mirror->is_placed = initial->kind == VALUE_EMPTY;
    for (int end = 0; end < plan->ends; end++)
        if (!keeps_up(mirror, family->place[end],
                      sole_update(&effects[end], family->place[end], mirror->var)))
            return false;
    return true;
}

void opt_mirrors(Plan *plan)
{
    Program *program = plan->program;
    Procedures procedures = plan_procedures(plan, PLAN_REFERENCE);
    Effects effects[3] = {[2] = effects_of(program, &plan->reference.root->body)};
    for (int end = 0; end < plan->ends; end++)
        effects[end] = effects_of(program, &plan->reference.place[end]->body);
    int count = program->node.count;
    program->node.count = 1;
    for (int i = 1; i < count; i++) {
        Mirror mirror = {.program = program, .var = program->node.at[i]};
        if (!is_mirror(plan, effects, &mirror))
            program->node.at[program->node.count++] = mirror.var;
        else
            for (int at = 0; at < procedures.count; at++)
                replace(mirror, procedures.at[at]);
    }
    for (int i = 0; program->node.count < count && i < procedures.count; i++)
        opt_simplify(plan, procedures.at[i]);
}
