/* Items that repeat: how long an order is, and what a node has left. */
#include "abi/base.h"
#include "lower/lowering.h"

static Value *open_items(Builder *to)
{
    const Range *items = to->program->items;
    return value_read(to->program, step_open_for(to, "item", items->first, items->last)->var);
}

void lower_count_positions(Lowering *lowering)
{
    Program *program = lowering->program;
    if (!program->copies)
        return;
    Steps *outside = lowering->to.out;
    Location at = program->model->times->at;
    Value *length = step_variable(&lowering->to, "length", value_int(program, 0));
    Value *item = open_items(&lowering->to), *most = value_int(program, BBP_MAX_ITEMS);
    Value *times = value_element(program, program->times, NODE_SELF, &item);
    lower_check(lowering, 0, value_binary(program, OP_GREATER_EQUAL, times, value_int(program, 0)),
                at, "{} cannot be placed {} times", (Value *[]){item, times, NULL});
    lower_check(lowering, 0,
                value_binary(program, OP_LESS_EQUAL, times,
                             value_binary(program, OP_SUBTRACT, most, length)),
                at, "with the {} copies of {}, there are more to order than the limit of {}",
                (Value *[]){times, item, most});
    step_assign(&lowering->to, length, value_binary(program, OP_ADD, length, times));
    lowering->to.out = outside;
    step_assign(&lowering->to, program->positions->count, length);
}

static void remove_if_none(Builder to, Value *copies, Value *item)
{
    Program *program = to.program;
    Value *remaining = value_read(program, program->remaining);
    step_open_if(&to, value_binary(program, OP_EQUAL, copies, value_int(program, 0)));
    step_assign(&to, remaining,
                value_binary(program, OP_DIFFERENCE, remaining,
                             value_single(program, program->items, item)));
}

void lower_root_remaining(Lowering *lowering)
{
    Program *program = lowering->program;
    Builder to = lowering->to;
    if (!program->copies)
        return;
    Value *item = open_items(&to);
    remove_if_none(to, value_element(program, program->times, NODE_SELF, &item), item);
}

void lower_take_copy(Lowering *lowering, Value *item)
{
    Program *program = lowering->program;
    if (!program->copies)
        return;
    Value *copies = value_element(program, program->copies, NODE_SELF, &item);
    step_assign(&lowering->to, copies, value_offset(program, copies, -1));
    remove_if_none(lowering->to, copies, item);
}
