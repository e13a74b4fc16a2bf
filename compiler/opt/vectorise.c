/* Makes a filter run once for a whole vector of children. What is the same for all of them stays
 * scalar. Where they part ways, a mask says which of them each step is for. */
#include "opt/vectoriser.h"

static bool varies(const Vectoriser *vectoriser, const Value *value)
{
    return varying_value(&vectoriser->varying, value);
}

Value *lanes_push_mask(Vectoriser *vectoriser, Value *value, const Step *owner, bool is_round)
{
    Mask mask = {step_variable(&vectoriser->to, owner && !is_round ? "looping" : "mask", value),
                 owner, is_round};
    PUSH(vectoriser->program->arena, vectoriser->masks, mask);
    return mask.value;
}

static Value *masked(Vectoriser *vectoriser, Value *condition)
{
    Value *holds = lanes_of(vectoriser, condition);
    return value_binary(vectoriser->program, OP_AND, lanes_mask(vectoriser), holds);
}

static void return_if(Builder to, Value *condition, bool result)
{
    step_open_if(&to, condition);
    step_return(&to, value_bool(to.program, result));
}

static void return_if_none_alive(Vectoriser *vectoriser)
{
    Program *program = vectoriser->program;
    return_if(vectoriser->to, value_not(program, lanes_any(program, vectoriser->masks.at[0].value)),
              true);
}

static bool leaves_by_mask(const Vectoriser *vectoriser, const Step *step)
{
    return step && (step->kind == STEP_DROP || map_get(&vectoriser->varying, step->exited));
}

/* The children in `leaving` take the exit, or are dropped. */
static void leave(Vectoriser *vectoriser, const Step *step, Value *leaving)
{
    Program *program = vectoriser->program;
    Value *staying = value_not(program, step_constant(&vectoriser->to, "gone", leaving));
    for (int i = vectoriser->masks.count - 1; i >= 0; i--) {
        const Mask *mask = &vectoriser->masks.at[i];
        step_assign(&vectoriser->to, mask->value,
                    value_binary(program, OP_AND, mask->value, staying));
        if (step->exited && mask->owner == step->exited && mask->is_round == step->again)
            return;
    }
    return_if_none_alive(vectoriser);
}

static void vectorise_masked(Vectoriser *vectoriser, const Steps *steps, Value *children)
{
    Steps *outside = vectoriser->to.out;
    Value *mask = lanes_push_mask(vectoriser, children, NULL, false);
    /* Without a child to run them, a check might fail for nothing, and a loop is a waste. */
    if (steps_degree(steps) > 0 || steps_contain(steps, STEP_CHECK))
        step_open_if(&vectoriser->to, lanes_any(vectoriser->program, mask));
    lanes_vectorise_steps(vectoriser, steps);
    vectoriser->masks.count--;
    vectoriser->to.out = outside;
}

static void vectorise_if(Vectoriser *vectoriser, const Step *step)
{
    Program *program = vectoriser->program;
    Value *taken = masked(vectoriser, step->value);
    if (leaves_by_mask(vectoriser, step_conditional(step))) {
        leave(vectoriser, step->body.at[0], taken);
        return;
    }
    if (step->otherwise.count)
        taken = step_constant(&vectoriser->to, "taken", taken);
    vectorise_masked(vectoriser, &step->body, taken);
    if (step->otherwise.count)
        vectorise_masked(
            vectoriser, &step->otherwise,
            value_binary(program, OP_AND, lanes_mask(vectoriser), value_not(program, taken)));
}

/* A step like this one, inside which the vectorised steps go. */
static void vectorise_inside(Vectoriser *vectoriser, Steps *steps)
{
    Steps inside = *steps;
    Steps *outside = vectoriser->to.out;
    *steps = (Steps){0};
    vectoriser->to.out = steps;
    lanes_vectorise_steps(vectoriser, &inside);
    vectoriser->to.out = outside;
}

/* The outermost of the children's own ends. */
static Value *widest_end(Vectoriser *vectoriser, Value *end, Callee which)
{
    if (!varies(vectoriser, end))
        return end;
    Value *ends = lanes_of(vectoriser, end);
    return step_constant(
        &vectoriser->to, which == CALL_LEAST ? "from" : "to",
        VALUE_CALL_OF(vectoriser->program, which, TYPE_INT, lanes_mask(vectoriser), ends));
}

static void vectorise_loop(Vectoriser *vectoriser, Step *loop)
{
    Program *program = vectoriser->program;
    Steps *outside = vectoriser->to.out;
    Steps body = loop->body;
    Value *inside = value_bool(program, true);
    if (varies(vectoriser, loop->first))
        inside = value_binary(program, OP_LESS_EQUAL, loop->first, value_read(program, loop->var));
    if (varies(vectoriser, loop->last))
        inside = value_binary(
            program, OP_AND, inside,
            value_binary(program, OP_LESS_EQUAL, value_read(program, loop->var), loop->last));
    loop->first = widest_end(vectoriser, loop->first, CALL_LEAST);
    loop->last = widest_end(vectoriser, loop->last, CALL_GREATEST);
    int masks = vectoriser->masks.count;
    Value *looping = lanes_push_mask(vectoriser, lanes_mask(vectoriser), loop, false);
    step_append(&vectoriser->to, loop);
    loop->body = (Steps){0};
    vectoriser->to.out = &loop->body;
    if (step_is_loop(loop)) {
        Builder done = vectoriser->to;
        step_open_if(&done, value_not(program, lanes_any(program, looping)));
        step_exit(&done, loop);
        Value *round = lanes_push_mask(
            vectoriser, value_is(inside, true) ? looping : masked(vectoriser, inside), loop, true);
        if (!value_is(inside, true) && steps_contain(&body, STEP_CHECK))
            step_open_if(&vectoriser->to, lanes_any(program, round));
    }
    lanes_vectorise_steps(vectoriser, &body);
    vectoriser->masks.count = masks;
    vectoriser->to.out = outside;
}

static void vectorise_declaration(Vectoriser *vectoriser, const Step *step)
{
    Value *value = step->value ? lanes_of(vectoriser, step->value) : NULL;
    step->var->form = FORM_LANES;
    step_declare(&vectoriser->to, step->var, value);
    *MAP_RECORD(&vectoriser->masks_at, step->var, int) = vectoriser->masks.count;
}

static void vectorise_assignment(Vectoriser *vectoriser, const Step *step)
{
    Program *program = vectoriser->program;
    Steps *outside = vectoriser->to.out;
    Var *var = step->target->var;
    /* Children that skip this step matter only if they will see the variable again. */
    int masks = var->role == ROLE_PACKED ? 1 : *MAP_RECORD(&vectoriser->masks_at, var, int);
    Value *mask = vectoriser->masks.count > masks ? lanes_mask(vectoriser) : NULL;
    Update update = linear_update(program, step->value, step->target);
    /* Adding zero may change the sign of a zero, which nothing in lanes can tell. */
    if (var->type == TYPE_REAL && value_is_operator(step->value, OP_ADD) &&
        value_equal(step->value->operands.at[0], step->target))
        update = (Update){OP_ADD, step->value->operands.at[1], value_real(program, 0)};
    if (mask && update.term && !lanes_index_varies(vectoriser, step->target)) {
        Value *term = lanes_of(vectoriser, update.term);
        Value *lanes = value_element(program, var, NODE_SELF, step->target->operands.at);
        step_assign(
            &vectoriser->to, lanes,
            value_binary(program, update.op, lanes,
                         value_choice(program, mask, term, lanes_of(vectoriser, update.neutral))));
        return;
    }
    Value *value = lanes_of(vectoriser, step->value);
    Value *indices[MAX_RANK] = {0};
    Value *lane = NULL;
    for (int i = 0; i < var->rank; i++) {
        indices[i] = step->target->operands.at[i];
        if (varies(vectoriser, indices[i]) && !lane) {
            value = step_constant(&vectoriser->to, "stored", value);
            lane = lanes_open_each(vectoriser);
            mask = lanes_call(program, CALL_MASK, TYPE_BOOL,
                              VALUE_CALL_OF(program, CALL_WITH_BIT, TYPE_INT, value_int(program, 0),
                                            lane, value_bool(program, true)));
        }
        indices[i] = lane ? lanes_one_of(vectoriser, indices[i], lane) : indices[i];
    }
    Value *target = value_element(program, var, NODE_SELF, indices);
    step_assign(&vectoriser->to, target, mask ? value_choice(program, mask, value, target) : value);
    vectoriser->to.out = outside;
}

/* Of a loop. A cell that is the same for all its rounds may be a forbidden one. */
static void vectorise_push(Vectoriser *vectoriser, const Step *push)
{
    Value *lanes = varies(vectoriser, push->value)
                       ? lanes_of(vectoriser, push->value)
                       : lanes_call(vectoriser->program, CALL_SATURATE, TYPE_INT, push->value);
    step_push(&vectoriser->to, push->target, lanes);
    steps_last(vectoriser->to.out)->condition = lanes_mask(vectoriser);
}

static void report(Vectoriser *vectoriser, Var *children)
{
    Program *program = vectoriser->program;
    step_assign(&vectoriser->to, value_read(program, children),
                VALUE_CALL_OF(program, CALL_BITS, TYPE_INT, vectoriser->masks.at[0].value));
}

static void vectorise_bound(Vectoriser *vectoriser, Value *bound, bool is_worth_stopping)
{
    Program *program = vectoriser->program;
    Value *alive = vectoriser->masks.at[0].value;
    bound = lanes_of(vectoriser, bound);
    if (vectoriser->bound) {
        step_assign(&vectoriser->to, vectoriser->bound,
                    value_binary(program, OP_MAX, vectoriser->bound, bound));
    } else {
        report(vectoriser, program->engine.generated);
        vectoriser->bound = step_variable(&vectoriser->to, "bound", bound);
    }
    Value *cutoff =
        lanes_call(program, CALL_SATURATE, TYPE_INT, value_read(program, program->engine.cutoff));
    step_assign(&vectoriser->to, alive,
                value_binary(program, OP_AND, alive,
                             value_binary(program, OP_LESS, vectoriser->bound, cutoff)));
    if (is_worth_stopping)
        return_if_none_alive(vectoriser);
}

static void vectorise_check(Vectoriser *vectoriser, const Step *check)
{
    Program *program = vectoriser->program;
    Value *fails = value_not(program, check->value);
    if (varies(vectoriser, fails))
        fails = lanes_any(program, masked(vectoriser, fails));
    return_if(vectoriser->to, fails, false);
}

void lanes_vectorise_steps(Vectoriser *vectoriser, const Steps *steps)
{
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        vectoriser->to.at = step->at;
        if (leaves_by_mask(vectoriser, step)) {
            leave(vectoriser, step, lanes_mask(vectoriser));
        } else if (step->kind == STEP_BOUND) {
            vectorise_bound(vectoriser, step->value,
                            i + 1 < steps->count && steps_degree(steps) > 0);
        } else if (step->kind == STEP_CHECK) {
            vectorise_check(vectoriser, step);
        } else if (step->kind == STEP_PUSH && vectoriser->loop) {
            vectorise_push(vectoriser, step);
        } else if (map_get(&vectoriser->varying, step)) {
            (step->kind == STEP_IF ? vectorise_if(vectoriser, step)
                                   : vectorise_loop(vectoriser, step));
        } else if (map_get(&vectoriser->varying, step_written(step))) {
            (step->target ? vectorise_assignment : vectorise_declaration)(vectoriser, step);
        } else {
            step_append(&vectoriser->to, step);
            vectorise_inside(vectoriser, &step->body);
            vectorise_inside(vectoriser, &step->otherwise);
        }
    }
}

/* A set, the same for all children, that holds the given one. */
static Value *superset(const Vectoriser *vectoriser, Value *set)
{
    Program *program = vectoriser->program;
    if (!varies(vectoriser, set))
        return set;
    const SpreadSet *spread = map_get(&vectoriser->spread_sets, set->var);
    if (set->kind != VALUE_OPERATOR)
        return spread ? spread->superset : value_full(program, set->members);
    Value *left = superset(vectoriser, set->operands.at[0]);
    Value *right = set->operands.at[1];
    if (set->op == OP_DIFFERENCE)
        return varies(vectoriser, right) ? left : value_binary(program, OP_DIFFERENCE, left, right);
    return value_binary(program, set->op, left, superset(vectoriser, right));
}

/* What is left to ask of a member of the set's superset. */
static Value *still_to_ask(const Vectoriser *vectoriser, Value *member, Value *set)
{
    Program *program = vectoriser->program;
    if (!varies(vectoriser, set))
        return value_bool(program, true);
    if (set->kind != VALUE_OPERATOR || set->op == OP_UNION)
        return value_member(program, member, set);
    Value *right = set->operands.at[1];
    if (set->op == OP_INTERSECTION || !varies(vectoriser, right))
        right = still_to_ask(vectoriser, member, right);
    else
        right = value_not(program, value_member(program, member, right));
    return value_binary(program, OP_AND, still_to_ask(vectoriser, member, set->operands.at[0]),
                        right);
}

/* A loop over a set that varies is a loop over one that does not, and a test. */
static bool widen_set_loop(Step *loop, void *context)
{
    const Vectoriser *vectoriser = context;
    Program *program = vectoriser->program;
    Value *set = loop->value;
    if (loop->kind == STEP_FOR && set && varies(vectoriser, set)) {
        Steps body = loop->body;
        loop->body = (Steps){0};
        loop->value = superset(vectoriser, set);
        step_open_if(&(Builder){program, &loop->body, loop->at},
                     still_to_ask(vectoriser, value_read(program, loop->var), set))
            ->body = body;
    }
    return false;
}

static bool needs_real_lanes(const Value *value, void *vectoriser)
{
    return (value->type == TYPE_REAL && varies(vectoriser, value)) ||
           value_is_call(value, CALL_COST_OF_REAL);
}

bool lanes_widen_set_loops(Vectoriser *vectoriser, const Steps *steps, const Vars *seeds)
{
    steps_search(steps, widen_set_loop, vectoriser);
    vectoriser->varying = varying_find(vectoriser->program, steps, seeds);
    return steps_search_values(steps, needs_real_lanes, vectoriser);
}

bool opt_vectorise(Plan *plan, Procedure *procedure)
{
    Program *program = plan->program;
    Steps body = procedure->body;
    const Vars seeds = {&procedure->item, 1, 0};
    Vectoriser *vectoriser = &(Vectoriser){plan,
                                           program,
                                           {program, &procedure->body, procedure->at},
                                           varying_find(program, &body, &seeds),
                                           procedure->item,
                                           program->items,
                                           value_read(program, program->engine.at),
                                           .masks_at.arena = program->arena};
    vectoriser->first = value_binary(program, OP_ADD, vectoriser->at, program->items->first);
    plan->real_lanes |= lanes_widen_set_loops(vectoriser, &body, &seeds);

    procedure->body = (Steps){0};
    procedure->item = NULL;
    Value *children =
        lanes_call(program, CALL_MASK, TYPE_BOOL, value_read(program, program->engine.children));
    lanes_push_mask(vectoriser, children, NULL, false)->var->name = "alive";
    vectoriser->item->form = FORM_LANES;
    step_declare(&vectoriser->to, vectoriser->item,
                 lanes_call(program, CALL_COUNT_FROM, TYPE_INT, vectoriser->first));
    vectoriser->item->definition = NULL;
    lanes_vectorise_steps(vectoriser, &body);
    if (vectoriser->bound)
        step_assign(&vectoriser->to, value_read(program, program->engine.bounds),
                    vectoriser->bound);
    else
        report(vectoriser, program->engine.generated);
    report(vectoriser, program->engine.alive);
    step_return(&vectoriser->to, value_bool(program, true));
    opt_slice(1, (Steps *[]){&procedure->body}, NULL, KEEP_JUMPS | KEEP_STORES | KEEP_CHECKS);
    return false;
}
