/* A spec updates an array in one loop and bounds it in the next. Run as one loop, each element goes
 * from the update to the bound in a register, and no array of lanes is stored. */
#include "analysis/passes.h"

enum {
    MOST_STEPS = 100 /* the search for pairs is cubic */
};

static bool is_var(const Value *value, void *var)
{
    return value->var == var;
}

static bool step_uses(Step *step, void *var)
{
    return step->var == var || step_search_own(step, is_var, var);
}

static bool uses(Step *step, Var *var)
{
    return step_search(step, step_uses, var);
}

static bool writes_what_it_uses(Step *step, void *other)
{
    Var *written = step_written(step);
    return written && uses(other, written);
}

static bool independent(Step *a, Step *b)
{
    return !step_search(a, writes_what_it_uses, b) && !step_search(b, writes_what_it_uses, a);
}

typedef struct {
    const Var *array, *index;
} Access;

static bool strays(const Value *value, void *context)
{
    const Access *access = context;
    return value->var == access->array &&
           (value->operands.count != 1 || !value_is_read_of(value->operands.at[0], access->index));
}

/* Whether each round of the loop uses its own element of the array and no other. */
static bool used_by_round(Step *loop, const Var *array)
{
    return array->rank == 1 && !type_is_list(array->type) &&
           !step_search_values(loop, strays, &(Access){array, loop->var});
}

typedef struct {
    Step *writer, *user;
} Pair;

static bool crosses_rounds(Step *step, void *context)
{
    const Pair *pair = context;
    Var *written = step_written(step);
    return written && uses(pair->user, written) &&
           !(used_by_round(pair->writer, written) && used_by_round(pair->user, written));
}

static bool is_step(Step *step, void *sought)
{
    return step == sought;
}

static bool cuts_short(Step *step, void *loop)
{
    if (step->kind == STEP_EXIT)
        return !steps_search(&((Step *)loop)->body, is_step, step->exited);
    return step->kind == STEP_DROP || step->kind == STEP_RETURN;
}

static bool runs_whole_span(Step *step)
{
    return step->kind == STEP_FOR && step->first && !step_search(step, cuts_short, step);
}

static bool declares(Step *step, void *var)
{
    return (step->kind == STEP_DECLARE || step->kind == STEP_FOR) && step->var == var;
}

typedef struct {
    Var *total;
    Operator op;
} Reduction;

static bool breaks_reduction(Step *step, void *context)
{
    const Reduction *reduction = context;
    if (!step_uses(step, reduction->total))
        return false;
    const Value *value = step->value;
    return step->kind != STEP_ASSIGN || step->target->var != reduction->total ||
           value->kind != VALUE_OPERATOR || value->op != reduction->op ||
           !value_is_read_of(value->operands.at[0], reduction->total) ||
           value_search(value->operands.at[1], is_var, reduction->total);
}

static bool depends_on_order(Step *step, void *loop)
{
    Var *written = step_written(step);
    if (!written || step_search(loop, declares, written) || used_by_round(loop, written))
        return false;
    if (written->rank || written->type != TYPE_INT || step->value->kind != VALUE_OPERATOR)
        return true;
    Reduction reduction = {written, step->value->op};
    return (reduction.op != OP_ADD && reduction.op != OP_MIN && reduction.op != OP_MAX) ||
           step_search(loop, breaks_reduction, &reduction);
}

static bool may_reverse(Step *loop)
{
    return !step_search(loop, depends_on_order, loop);
}

static bool can_fuse(Step *first, Step *second)
{
    return value_equal(first->first, second->first) && value_equal(first->last, second->last) &&
           !step_search(first, crosses_rounds, &(Pair){first, second}) &&
           !step_search(second, crosses_rounds, &(Pair){second, first}) &&
           (first->reversed == second->reversed || may_reverse(first) || may_reverse(second));
}

typedef struct {
    Program *program;
    const Var *from;
    Var *to;
} Renaming;

static Value *rename_var(Value *value, void *context)
{
    const Renaming *renaming = context;
    if (value->var != renaming->from)
        return value;
    Value *renamed = value_read(renaming->program, renaming->to);
    renamed->guard = value->guard;
    return renamed;
}

static bool declares_array(Step *step, void *context)
{
    (void)context;
    return step->kind == STEP_DECLARE && step->var->rank;
}

static void remove_step(Steps *steps, int index)
{
    for (steps->count--; index < steps->count; index++)
        steps->at[index] = steps->at[index + 1];
}

/* Moves the nearest earlier loop down into the one at `at`, if it can. */
static bool fuse_into(Program *program, Steps *steps, int at)
{
    Step *second = steps->at[at];
    int from = at - 1;
    while (from >= 0 && steps->at[from]->kind != STEP_FOR)
        from--;
    /* An array's shape may name the loop's variable, where renaming would not find it. */
    if (from < 0 || !runs_whole_span(second) || !runs_whole_span(steps->at[from]) ||
        step_search(second, declares_array, NULL) || !can_fuse(steps->at[from], second))
        return false;
    Step *first = steps->at[from];
    for (int between = from + 1; between < at; between++)
        if (!independent(first, steps->at[between]))
            return false;
    if (first->reversed != second->reversed && !may_reverse(second))
        first->reversed = second->reversed;
    steps_rewrite(program, &second->body, rename_var,
                  &(Renaming){program, second->var, first->var});
    for (int i = 0; i < second->body.count; i++)
        PUSH(program->arena, first->body, second->body.at[i]);
    steps->at[at] = first;
    remove_step(steps, from);
    return true;
}

/* The step that first sets each element, if one loop uses the array, round by round; else NULL. */
static Step *first_use(const Steps *steps, int declared_at)
{
    Var *array = steps->at[declared_at]->var;
    Step *loop = NULL;
    for (int i = declared_at + 1; i < steps->count; i++) {
        if (!uses(steps->at[i], array))
            continue;
        if (loop || steps->at[i]->kind != STEP_FOR)
            return NULL;
        loop = steps->at[i];
    }
    for (int i = 0; loop && used_by_round(loop, array) && i < loop->body.count; i++) {
        Step *step = loop->body.at[i];
        if (uses(step, array))
            return step->kind == STEP_ASSIGN && !value_search(step->value, is_var, array) ? step
                                                                                          : NULL;
    }
    return NULL;
}

static bool contract(Program *program, Steps *steps, int at)
{
    Step *first = declares_array(steps->at[at], NULL) ? first_use(steps, at) : NULL;
    if (!first)
        return false;
    Var *var = steps->at[at]->var;
    *first = (Step){.kind = STEP_DECLARE, .var = var, .value = first->value};
    var->rank = 0;
    remove_step(steps, at);
    steps_rewrite(program, steps, rename_var, &(Renaming){program, var, var});
    return true;
}

void fuse_loops(Program *program, Procedure *screen)
{
    Steps *steps = &screen->body;
    if (steps->count > MOST_STEPS)
        return;
    for (int at = 1; at < steps->count; at++)
        while (fuse_into(program, steps, at))
            at--;
    for (int at = steps->count - 1; at >= 0; at--)
        contract(program, steps, at);
}
