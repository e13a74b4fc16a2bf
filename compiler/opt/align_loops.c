/* A loop that indexes by `k + 1` or by `m + 1 - k` runs over that index instead. Tables
 * can then be kept by its variable, and loops over one range can be seen to be so. */
#include "opt/passes.h"

typedef struct {
    Program *program;
    Step *loop;
    Value *index; /* the first that moves with the loop and stays within a range */
    int direction;
    Value *first, *last; /* of its values */
    Value *aligned;      /* the variable that takes its place */
} Alignment;

/* 1 or -1 if the value moves one for one with the loop, and otherwise only with the instance. */
static int direction_of(const Step *loop, Value *value)
{
    Linear sum = {0};
    int64_t direction = 0;
    if (value->type != TYPE_INT || !linear_add_defined(&sum, value, 1))
        return 0;
    for (int i = 0; i < sum.count; i++) {
        const Value *term = sum.terms[i].value;
        if (value_is_read_of(term, loop->var))
            direction = sum.terms[i].factor;
        else if (!value_is_of_instance(term) || term->operands.count)
            return 0;
    }
    return (direction == 1) - (direction == -1);
}

static Value *index_at(const Alignment *alignment, Value *round)
{
    Linear sum = {0};
    Value *variable = value_read(alignment->program, alignment->loop->var);
    return linear_add_defined(&sum, alignment->index, 1) &&
                   linear_add(&sum, variable, -alignment->direction) &&
                   linear_add_defined(&sum, round, alignment->direction)
               ? linear_value(alignment->program, value_int(alignment->program, 0), &sum)
               : NULL;
}

static bool find_index(const Value *value, void *context)
{
    Alignment *alignment = context;
    const Step *loop = alignment->loop;
    for (int i = 0; value->kind == VALUE_READ && i < value->operands.count; i++) {
        alignment->index = value->operands.at[i];
        alignment->direction = direction_of(loop, alignment->index);
        if (!alignment->direction)
            continue;
        alignment->first = index_at(alignment, alignment->direction > 0 ? loop->first : loop->last);
        alignment->last = index_at(alignment, alignment->direction > 0 ? loop->last : loop->first);
        if (alignment->first && alignment->last &&
            linear_find_range(alignment->program, alignment->first, alignment->last, false))
            return true;
    }
    return false;
}

static bool is_indexed_by(const Value *value, void *var)
{
    for (int i = 0; value->kind == VALUE_READ && i < value->operands.count; i++)
        if (value_is_read_of(value->operands.at[i], var))
            return true;
    return false;
}

static Value *use_aligned(Value *value, void *context)
{
    const Alignment *alignment = context;
    int64_t gap = 0;
    return value->type == TYPE_INT && !value_has_guard(value) &&
                   linear_difference(value, alignment->index, &gap)
               ? value_offset(alignment->program, alignment->aligned, gap)
               : value;
}

static bool align(Program *program, Step *loop)
{
    Alignment alignment = {.program = program, .loop = loop};
    if (loop->kind != STEP_FOR || !loop->first || !value_is_of_instance(loop->first) ||
        !value_is_of_instance(loop->last) ||
        (linear_find_range(program, loop->first, loop->last, false) &&
         steps_search_values(&loop->body, is_indexed_by, loop->var)) ||
        !steps_search_values(&loop->body, find_index, &alignment))
        return false;
    bool rises = alignment.direction > 0;
    Value *first = alignment.first;
    Value *last = alignment.last;
    Var *aligned = program_new_var(program, loop->var->name, HOME_LOCAL, TYPE_INT);
    alignment.aligned = value_read(program, aligned);
    Value *moved = rises ? value_binary(program, OP_SUBTRACT, alignment.aligned, first)
                         : value_binary(program, OP_SUBTRACT, last, alignment.aligned);
    /* What still needs the old variable gets it from the new one. */
    Copier copier = copier_new(program);
    map_put(&copier.values, loop->var, value_binary(program, OP_ADD, loop->first, moved));
    alignment.index = alignment.aligned;
    loop->body = copier_steps(&copier, &loop->body);
    *loop = (Step){STEP_FOR,
                   loop->at,
                   aligned,
                   .first = first,
                   .last = last,
                   .body = loop->body,
                   .reversed = loop->reversed == rises};
    step_bound_variable(loop);
    steps_rewrite(program, &loop->body, use_aligned, &alignment);
    return true;
}

static void align_loop(Builder *builder, Step *step, void *changed)
{
    *(bool *)changed |= align(builder->program, step);
    step_append(builder, step);
}

bool opt_align_loops(Plan *plan, Procedure *procedure)
{
    bool changed = false;
    if (!procedure->checked)
        steps_expand(plan->program, &procedure->body, align_loop, &changed);
    return changed;
}
