#include "analysis/future.h"

#include <stdlib.h>

#include "abi/model.h"
#include "analysis/effects.h"
#include "analysis/linear.h"

typedef struct {
    const Plan *plan;
    Program *program;
    const Procedure *procedure;
    Future future;
    bool has_grown;
} Inquiry;

Need future_need(const Future *future, const Var *var)
{
    const Need *need = map_get(&future->needs, var);
    return need ? *need : NEED_NOTHING;
}

static Need opposite(Need need)
{
    return need == NEED_AT_MOST ? NEED_AT_LEAST : need == NEED_AT_LEAST ? NEED_AT_MOST : need;
}

static Need exactly(Need need)
{
    return need ? NEED_EQUAL : NEED_NOTHING;
}

static bool places_at(const Inquiry *inquiry, int end)
{
    return inquiry->procedure->item && inquiry->procedure->end == end;
}

/* A position in `order`: the offset, plus each count times its factor. */
typedef struct {
    int64_t offset, items, appended, prepended;
} Position;

static bool find_position(const Inquiry *inquiry, Value *index, Position *position)
{
    Program *program = inquiry->program;
    Linear sum = {0};
    Linear others = {0};
    bool is_known = linear_add_defined(&sum, value_closed(program, index), 1);
    for (int i = 0; is_known && i < sum.count; i++) {
        const Var *var = sum.terms[i].value->var;
        int64_t factor = sum.terms[i].factor;
        if (var && (var == program->positions->count->var ||
                    (var == program->depth && !inquiry->procedure->item))) {
            position->items += factor;
        } else if (var == program->depth || var == program->appended || var == program->prepended) {
            if (plan_branches_at(inquiry->plan, END_APPEND) && var != program->prepended)
                position->appended += factor;
            position->prepended += var == program->appended ? 0 : factor;
        } else {
            is_known = linear_add(&others, sum.terms[i].value, factor);
        }
    }
    if (is_known && others.count) { /* which must spell the number of items */
        position->items++;
        is_known = !program->copies && linear_add_defined(&others, program->items->last, -1) &&
                   linear_add_defined(&others, program->items->first, 1) && !others.count;
        others.constant--;
    }
    position->offset = sum.constant + others.constant;
    return is_known && llabs(position->offset) <= BBP_MAX_ITEMS;
}

static void reach(Inquiry *inquiry, Edge edge, int64_t count)
{
    if (count > inquiry->future.reach[edge])
        inquiry->future.reach[edge] = (int)count;
}

/* A position that follows one inner end may cross the gap, once that has closed, to the other. */
static void need_order(Inquiry *inquiry, Value *index)
{
    Position at = {0};
    bool is_known = find_position(inquiry, index, &at);
    const Value *count = inquiry->program->positions->count;
    /* Where the number of items is a constant, it hides in the offset. */
    if (count->kind == VALUE_INT && !at.items &&
        (at.prepended < 0 ||
         (!at.appended && !at.prepended && 2 * at.offset > count->integer + 1))) {
        at.items = 1;
        at.offset -= count->integer;
    }
    bool follows_prefix = at.items == 0 && at.appended == 1 && at.prepended == 0;
    bool follows_suffix = at.items == 1 && at.appended == 0 && at.prepended == -1;
    if (is_known && (follows_prefix || follows_suffix)) {
        reach(inquiry, EDGE_PREFIX_END,
              1 - at.offset - (follows_prefix && places_at(inquiry, END_APPEND)));
        reach(inquiry, EDGE_SUFFIX_START,
              at.offset - (follows_suffix && places_at(inquiry, END_PREPEND)));
    } else if (is_known && !at.appended && !at.prepended && (at.items == 0 || at.items == 1)) {
        reach(inquiry, at.items ? EDGE_END : EDGE_START, at.items ? 1 - at.offset : at.offset);
    } else {
        reach(inquiry, EDGE_START, BBP_MAX_ITEMS);
    }
}

static bool may_know_of_suffix(const Value *value, void *context)
{
    const Program *program = context;
    const Var *var = value->var;
    if (var && var->home == HOME_LOCAL)
        return !var->low; /* else it is the item or a loop's variable */
    return var && var->home == HOME_NODE && (var->symbol || var == program->prepended);
}

/* Of what `factor` multiplies. Data is taken to be positive only where it would act just so without
 * a suffix: there the rule, which is true under `append`, vouches for it. */
static Need need_scaled(const Inquiry *inquiry, Value *factor, Need need)
{
    factor = value_closed(inquiry->program, factor);
    if (value_is_operator(factor, OP_NEGATE) || value_is_operator(factor, OP_TO_REAL))
        return need_scaled(inquiry, factor->operands.at[0],
                           factor->op == OP_NEGATE ? opposite(need) : need);
    if (factor->kind == VALUE_INT || factor->kind == VALUE_REAL)
        return factor->integer < 0 || factor->real < 0 ? opposite(need) : need;
    return places_at(inquiry, END_PREPEND) ||
                   value_search(factor, may_know_of_suffix, inquiry->program)
               ? exactly(need)
               : need;
}

static Need need_of_operand(const Inquiry *inquiry, const Value *value, int index, Need need)
{
    Value *const *operands = value->operands.at;
    if (operands[index]->type > TYPE_BOOL)
        return exactly(need);
    if (value->kind != VALUE_OPERATOR)
        return (value->kind == VALUE_CHOICE && index) || value_is_call(value, CALL_COST_OF_REAL)
                   ? need
                   : exactly(need);
    switch (value->op) {
    case OP_ADD:
    case OP_MIN:
    case OP_MAX:
    case OP_AND:
    case OP_OR:
    case OP_TO_REAL:
    case OP_FLOOR:
    case OP_CEIL:
    case OP_ROUND:
    case OP_SQRT:
        return need;
    case OP_NEGATE:
    case OP_NOT:
        return opposite(need);
    case OP_SUBTRACT:
    case OP_GREATER:
    case OP_GREATER_EQUAL:
        return index ? opposite(need) : need;
    case OP_LESS:
    case OP_LESS_EQUAL:
        return index ? need : opposite(need);
    case OP_MULTIPLY:
        return need_scaled(inquiry, operands[!index], need);
    case OP_DIVIDE:
    case OP_FLOOR_DIVIDE:
        return index ? exactly(need) : need_scaled(inquiry, operands[1], need);
    default:
        return exactly(need);
    }
}

static void need_value(Inquiry *inquiry, const Value *value, Need need)
{
    if (!value || !need)
        return;
    if (value->var) {
        Need *known = MAP_RECORD(&inquiry->future.needs, value->var, Need);
        inquiry->has_grown |= (need & ~*known) != 0;
        *known |= need;
    }
    if (value->var == inquiry->program->order)
        need_order(inquiry, value->operands.at[0]);
    for (int i = 0; i < value->operands.count; i++)
        need_value(inquiry, value->operands.at[i], need_of_operand(inquiry, value, i, need));
}

/* Of an arm that only settles a flag, and perhaps leaves a loop that does nothing else, what is
 * needed of taking it; else NEED_EQUAL. */
static Need need_of_verdict(const Inquiry *inquiry, const Steps *arm, const Steps *other)
{
    const Step *set = arm->count ? arm->at[0] : NULL;
    if (!set || set->kind != STEP_ASSIGN || set->value->type != TYPE_BOOL ||
        set->value->kind != VALUE_INT || set->target->operands.count)
        return NEED_EQUAL;
    Var *flag = set->target->var;
    Step *left = arm->count == 2 && !arm->at[1]->again ? arm->at[1]->exited : NULL;
    Effects skipped =
        left ? effects_of_step(inquiry->program, left) : effects_of(inquiry->program, other);
    if (arm->count > 1 + !!left || effects_jump(&skipped) ||
        effects_write_outside(&skipped, flag) ||
        (left &&
         (effects_usage(&skipped, flag)->writes > 1 || effects_usage(&skipped, flag)->reads)))
        return NEED_EQUAL;
    Need need = future_need(&inquiry->future, flag);
    return set->value->integer ? need : opposite(need);
}

static Need need_of_condition(const Inquiry *inquiry, const Step *step)
{
    Effects body = effects_of(inquiry->program, &step->body);
    /* It can only end the order: a return before the end says that there is no completion. */
    if (!step->otherwise.count && !body.leaves && !effects_write_outside(&body, NULL))
        return NEED_AT_MOST;
    Need need = need_of_verdict(inquiry, &step->body, &step->otherwise);
    return need != NEED_EQUAL ? need
                              : opposite(need_of_verdict(inquiry, &step->otherwise, &step->body));
}

static void need_steps(Inquiry *inquiry, const Steps *steps)
{
    for (int i = steps->count - 1; i >= 0; i--) {
        const Step *step = steps->at[i];
        need_steps(inquiry, &step->body);
        need_steps(inquiry, &step->otherwise);
        Need need = step->kind == STEP_FOR      ? NEED_EQUAL
                    : step->kind == STEP_IF     ? need_of_condition(inquiry, step)
                    : step->kind == STEP_RETURN ? NEED_AT_MOST
                                                : future_need(&inquiry->future, step_written(step));
        const Value *parts[] = {step->value, step->target, step->first, step->last};
        for (int part = 0; part < 4; part++)
            need_value(inquiry, parts[part], need);
    }
}

Future future_of_nodes(const Plan *plan)
{
    const Family *family = &plan->reference;
    Inquiry inquiry = {plan, plan->program, .future.needs.arena = plan->program->arena,
                       .has_grown = true};
    while (inquiry.has_grown) {
        inquiry.has_grown = false;
        for (int i = 2; i >= 0; i--) {
            inquiry.procedure = i < 2 ? family->place[i] : family->cost;
            if (i == 2 || plan_branches_at(plan, i))
                need_steps(&inquiry, &inquiry.procedure->body);
        }
    }
    return inquiry.future;
}
