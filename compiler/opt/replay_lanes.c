/* The heuristics' step once more, with a lane for each of several orders that go on with the same
 * items. Their item and depth are the same, so the data is read once for all of them. The state
 * that differs between them is packed into lanes, and the rest lies in one node that they share.
 * kernel/replay.c runs it. */
#include "analysis/varying.h"
#include "opt/passes.h"

typedef struct {
    Program *program;
    const Procedure *step;
    Effects effects;
    Map packed; /* for each state, the variable that holds its lanes */
} Packing;

static bool is_remaining(const Value *value, void *context)
{
    const Program *program = context;
    return !program->copies && value->var == program->remaining;
}

static bool is_latest(Program *program, Value *position)
{
    Value *ends[] = {value_read(program, program->depth), value_read(program, program->appended),
                     value_of_node(program, program->depth, NODE_A)};
    int64_t back = 0;
    for (int i = 0; i < 3; i++)
        if (linear_difference(ends[i], value_closed(program, position), &back) &&
            (back == 0 || back == 1))
            return true;
    return false;
}

/* The orders have only their latest two items in common, and their last. */
static bool reads_earlier_item(const Value *value, void *context)
{
    Program *program = context;
    return value->var == program->order &&
           (value->kind != VALUE_READ || !is_latest(program, value->operands.at[0]));
}

static bool cost_reads_earlier_item(const Value *value, void *context)
{
    Program *program = context;
    const Range *items = program->items;
    Value *count =
        value_offset(program, value_binary(program, OP_SUBTRACT, items->last, items->first), 1);
    return reads_earlier_item(value, program) && (value->kind != VALUE_READ || program->copies ||
                                                  !linear_equal(value->operands.at[0], count));
}

static bool differs_between_orders(const Value *value, void *context)
{
    const Packing *packing = context;
    const Var *var = value->var;
    return var && var->home != HOME_INSTANCE && var->home != HOME_ENGINE &&
           var != packing->step->item && var != packing->program->depth &&
           var != packing->program->appended;
}

/* Such as the last item: after one step in common, all the orders agree on it. */
static bool is_shared(Packing *packing, const Var *state)
{
    const Usage *usage = effects_usage(&packing->effects, state);
    const Steps *body = &packing->step->body;
    for (int i = 0; i < body->count && usage->writes == 1 && !state->rank; i++)
        if (body->at[i] == usage->write && usage->write->kind == STEP_ASSIGN)
            return !value_search(value_closed(packing->program, usage->write->value),
                                 differs_between_orders, packing);
    return false;
}

static bool is_packed(const Value *value, void *packing)
{
    return map_get(&((Packing *)packing)->packed, value->var) != NULL;
}

/* Lanes have nothing to add to a step that only sums what all the orders share. */
static bool does_more_than_sum(Step *step, void *context)
{
    Packing *packing = context;
    if (step->kind == STEP_ASSIGN && is_packed(step->target, packing)) {
        Update update = linear_update(packing->program, step->value, step->target);
        if (update.term && update.op == OP_ADD)
            return value_search(update.term, is_packed, packing);
    }
    return step_search_own(step, is_packed, packing);
}

/* A node holds a bool as an int, and so do its lanes. */
static Var *pack(Program *program, Var *state)
{
    Var *lanes = program_new_var(program, state->name, HOME_NODE, state->type);
    var_shape_like(lanes, state);
    lanes->type = state->type == TYPE_BOOL ? TYPE_INT : state->type;
    lanes->role = ROLE_PACKED;
    lanes->state = state;
    return lanes;
}

static Value *element_of_lanes(const Packing *packing, const Value *element)
{
    Program *program = packing->program;
    Var *lanes = map_get(&packing->packed, element->var);
    return value_guarded(program, value_element(program, lanes, NODE_SELF, element->operands.at),
                         element->guard);
}

static Value *use_lanes(Value *value, void *context)
{
    const Packing *packing = context;
    Program *program = packing->program;
    if (!is_packed(value, context))
        return value;
    Value *element = element_of_lanes(packing, value);
    return value->type == TYPE_BOOL
               ? value_binary(program, OP_NOT_EQUAL, element, value_int(program, 0))
               : element;
}

static bool store_as_int(Step *step, void *context)
{
    const Packing *packing = context;
    Program *program = packing->program;
    if (step->kind != STEP_ASSIGN || step->target->type != TYPE_BOOL ||
        !is_packed(step->target, context))
        return false;
    step->target = element_of_lanes(packing, step->target);
    step->value = value_choice(program, step->value, value_int(program, 1), value_int(program, 0));
    return false;
}

static bool is_whole_packed(const Value *value, void *packing)
{
    return value->kind == VALUE_ARRAY && is_packed(value, packing);
}

/* The nodes are the reference's, so the step must keep up just the state that its step does. */
static bool choose_packed(Plan *plan, Packing *packing, const Effects *reference, Vars *packed)
{
    for (int i = 0; i < packing->effects.vars.count; i++) {
        Var *var = packing->effects.vars.at[i];
        if (var->home != HOME_NODE || !effects_usage(&packing->effects, var)->writes)
            continue;
        if (!effects_usage(reference, var)->writes || type_is_list(var->type))
            return false;
        if (is_shared(packing, var))
            continue;
        PUSH(plan->program->arena, *packed, pack(plan->program, var));
        map_put(&packing->packed, var, packed->at[packed->count - 1]);
    }
    return steps_search(&packing->step->body, does_more_than_sum, packing) &&
           !steps_search_values(&packing->step->body, is_whole_packed, packing);
}

/* The shared node is stepped in place, and its built-ins count the item from the start. */
static void count_item(Program *program, Procedure *step, bool keeps_order)
{
    Steps head = {0};
    Builder to = {program, &head, step->at};
    Value *item = value_read(program, step->item), *count = value_read(program, program->appended);
    Value *left = value_read(program, program->remaining);
    step_assign(&to, count, value_offset(program, count, 1));
    if (keeps_order)
        step_assign(&to, value_element(program, program->order, NODE_SELF, &count), item);
    if (!program->copies)
        step_assign(&to, left,
                    value_binary(program, OP_DIFFERENCE, left,
                                 value_single(program, program->items, item)));
    steps_splice(program, &step->body, 0, 0, &head);
}

/* As a filter in which nothing follows the lane's own item. */
static void vectorise(Plan *plan, Procedure *step)
{
    Var *item = step->item;
    bool real_lanes = plan->real_lanes;
    plan->real_lanes = false;
    step->item = program_new_var(plan->program, "lane", HOME_LOCAL, TYPE_INT);
    opt_vectorise(plan, step);
    step->item = item;
    plan->replay.bits = plan->real_lanes || plan->options.proved_bits == 64 ? 64 : 32;
    plan->real_lanes = real_lanes;
}

void opt_replay_lanes(Plan *plan)
{
    Program *program = plan->program;
    const Family *reference = &plan->reference;
    if (!plan->fast.root || reference->join || program->model->complete)
        return;
    const Steps *checked = &reference->step[END_APPEND]->body, *cost = &reference->cost->body;
    Effects kept = effects_of(program, checked);
    Procedure *step = opt_without_pruning(plan, plan->fast.place[END_APPEND]);
    opt_slice(1, (Steps *[]){&step->body}, &kept.vars, KEEP_JUMPS);
    Packing packing = {program, step, effects_of(program, &step->body), {.arena = program->arena}};
    Vars packed = {0};
    if (steps_search_values(checked, reads_earlier_item, program) ||
        steps_search_values(&step->body, reads_earlier_item, program) ||
        steps_search_values(cost, cost_reads_earlier_item, program) ||
        !choose_packed(plan, &packing, &kept, &packed))
        return;
    bool reads_remaining = steps_search_values(checked, is_remaining, program) ||
                           steps_search_values(&step->body, is_remaining, program) ||
                           steps_search_values(cost, is_remaining, program);
    steps_search(&step->body, store_as_int, &packing);
    steps_rewrite(program, &step->body, use_lanes, &packing);
    Map varying = varying_find(program, &step->body, &(Vars){&step->item, 1, 0});
    if (opt_lane_obstacle(&step->body, &varying, false).reason)
        return;
    count_item(program, step,
               steps_mention(checked, program->order) || steps_mention(cost, program->order));
    for (int i = 0; i < packed.count; i++)
        packed.at[i]->form = FORM_LANES;
    step->kind = PROCEDURE_REPLAY;
    step->name = "replay";
    plan->replay.step = step;
    plan->replay.packed = packed;
    plan->replay.reads_remaining = reads_remaining;
    vectorise(plan, step);
}
