/* The clean-up that every pass relies on. It replaces a variable by what it is known to hold,
 * decides what the ranges decide, checks among them, gives each `if` one shape, and removes dead
 * code. In a checked procedure it moves no arithmetic that may overflow. */
#include "opt/passes.h"

enum {
    MOST_ROUNDS = 8
};

typedef struct {
    int written;  /* when, last */
    Value *value; /* that it was given then; or NULL */
    int loops;    /* around that step */
    /* While nothing has used it, its declaration can still move to its next assignment. */
    Step *declaration;
    const Steps *declared_in;
} Known;

typedef struct {
    Program *program;
    const Procedure *procedure;
    Effects whole;
    Map known, live_guards;
    int time, loops;
    bool in_header, changed;
} Simplifier;

static Known *known_of(Simplifier *simplifier, const Var *var)
{
    return MAP_RECORD(&simplifier->known, var, Known);
}

typedef struct {
    Simplifier *simplifier;
    int time;
} Since;

/* Whichever node it is read from, since a step's two nodes may be one. */
static bool was_written(const Value *value, void *context)
{
    const Since *since = context;
    const Known *known = map_get(&since->simplifier->known, value->var);
    return known && known->written >= since->time;
}

static bool is_leaf(const Value *value)
{
    return !value->operands.count && !value->guard && value->kind != VALUE_EXTREME;
}

static bool may_replace(const Simplifier *simplifier, const Var *var, const Known *known)
{
    const Value *value = known->value;
    if (var->low) /* its bounds are worth keeping */
        return is_leaf(value) && (!value->var || value->var->low);
    if (is_leaf(value) || (value->type == TYPE_SET && value_is_small(value)))
        return true;
    if ((value_is_operator(value, OP_ADD) || value_is_operator(value, OP_SUBTRACT)) &&
        is_leaf(value->operands.at[0]) && value->operands.at[1]->kind == VALUE_INT)
        return true;
    return !var->is_mutable && var->home == HOME_LOCAL && value->kind != VALUE_EXTREME &&
           effects_usage(&simplifier->whole, var)->reads == 1 &&
           known->loops == simplifier->loops && value->height < VALUE_MOST_HEIGHT / 2 + 2 &&
           (!simplifier->in_header || value_is_small(value));
}

static Value *replace(Simplifier *simplifier, Value *read)
{
    Known *known = known_of(simplifier, read->var);
    if (known->value && read->kind == VALUE_READ && read->node == NODE_SELF && !read->guard &&
        may_replace(simplifier, read->var, known) &&
        !value_search(known->value, was_written, &(Since){simplifier, known->written}))
        return known->value;
    known->declaration = NULL;
    return read;
}

static bool is_left_to_parent(const Simplifier *simplifier, const Value *set)
{
    return value_is_read_of(set, simplifier->program->remaining) && set->node == NODE_A;
}

/* The item is among those that its parent has left. */
static Value *use_item(const Simplifier *simplifier, Value *value)
{
    Value *const *operands = value->operands.at;
    const Var *item = simplifier->procedure->item;
    if (value->kind == VALUE_MEMBER && value_is_read_of(operands[0], item) &&
        is_left_to_parent(simplifier, operands[1]))
        return value_bool(simplifier->program, true);
    for (int side = 0; side < 2 && value_is_operator(value, OP_UNION); side++) {
        const Value *single = operands[!side];
        if (single->kind == VALUE_SINGLE && value_is_read_of(single->operands.at[0], item) &&
            value_is_operator(operands[side], OP_DIFFERENCE) &&
            value_equal(operands[side]->operands.at[1], single) &&
            is_left_to_parent(simplifier, operands[side]->operands.at[0]))
            return operands[side]->operands.at[0];
    }
    return value;
}

static Value *simplify_value(Value *value, void *context)
{
    Simplifier *simplifier = context;
    Value *result = value;
    if (value->guard && !map_get(&simplifier->live_guards, (void *)(uintptr_t)value->guard)) {
        result = value_copy(simplifier->program, value, NULL);
        result->guard = 0;
    }
    result = result->var ? replace(simplifier, result)
                         : use_item(simplifier, linear_decide(simplifier->program, result));
    simplifier->changed |= result != value;
    return result;
}

static bool forget(Step *step, void *context)
{
    Simplifier *simplifier = context;
    if (step_written(step))
        *known_of(simplifier, step_written(step)) = (Known){.written = ++simplifier->time};
    return false;
}

static void learn(Simplifier *simplifier, Builder *builder, Step *step)
{
    Var *var = step_written(step);
    Known *known = known_of(simplifier, var);
    bool is_whole = !var->rank && step->value && step->kind != STEP_PUSH &&
                    (!step->target || step->target->kind == VALUE_READ);
    if (is_whole && step->target && known->declaration && known->declared_in == builder->out) {
        *known->declaration = (Step){.kind = STEP_BLOCK};
        *step = (Step){STEP_DECLARE, step->at, var, .value = step->value};
        simplifier->changed = true;
    }
    forget(step, simplifier);
    if (!is_whole || var->home == HOME_INSTANCE)
        return;
    if (step->kind == STEP_DECLARE && !effects_usage(&simplifier->whole, var)->writes) {
        var->is_mutable = false;
        if (simplifier->procedure->kind > PROCEDURE_LAYOUT) /* so the instance is fixed */
            var_define(var, step->value);
    }
    if (value_can_fail(simplifier->procedure, step->value) || value_has_call(step->value))
        return;
    known->value = step->value;
    known->loops = simplifier->loops;
    known->declaration = step->kind == STEP_DECLARE ? step : NULL;
    known->declared_in = builder->out;
}

static bool asks_membership(const Value *value, void *context)
{
    (void)context;
    return value->kind == VALUE_MEMBER;
}

/* `x += i in S ? t : 0` is a condition on a loop over S, in disguise. */
static void uncover_condition(Program *program, Step *step)
{
    Value *target = step->target;
    Value *term = linear_rest(program, step->value, target);
    Value *choice = term ? term : step->value;
    if (choice->kind != VALUE_CHOICE ||
        !value_search(choice->operands.at[0], asks_membership, NULL))
        return;
    for (int arm = 1; arm <= 2; arm++) {
        Value *const *parts = choice->operands.at;
        if (term ? !value_is(parts[arm], 0) : !value_equal(parts[arm], target))
            continue;
        Value *value =
            term ? value_binary(program, OP_ADD, target, parts[3 - arm]) : parts[3 - arm];
        if (term && value != target && value->at.line == 0 && value->kind == VALUE_OPERATOR)
            value->at = step->value->at;
        *step =
            (Step){STEP_IF, step->at, .value = arm == 2 ? parts[0] : value_not(program, parts[0])};
        step_assign(&(Builder){program, &step->body, step->at}, target, value);
        return;
    }
}

static Step *lone_assignment(const Simplifier *simplifier, const Steps *steps)
{
    Step *step = steps->count == 1 ? steps->at[0] : NULL;
    bool is = step && step->kind == STEP_ASSIGN && step->value->type <= TYPE_BOOL &&
              !value_has_call(step->value) && !value_can_fail(simplifier->procedure, step->target);
    return is ? step : NULL;
}

/* An `if` that only picks what to assign, or keeps a least or a greatest, is one assignment. */
static void convert_if(Simplifier *simplifier, Step *step)
{
    Step *yes = lone_assignment(simplifier, &step->body);
    Step *no = lone_assignment(simplifier, &step->otherwise);
    if (!yes || (step->otherwise.count && !no))
        return;
    Value *target = yes->target;
    Value *value =
        value_choice(simplifier->program, step->value, yes->value, no ? no->value : target);
    bool is_extreme = value_is_operator(value, OP_MIN) || value_is_operator(value, OP_MAX);
    if (no ? !value_equal(no->target, target) || value_reads(value, step_written(yes))
           : !is_extreme)
        return;
    if (value->height <= VALUE_MOST_HEIGHT) {
        *step = (Step){STEP_ASSIGN, step->at, .target = target, .value = value};
        simplifier->changed = true;
    }
}

static void simplify_into(Simplifier *simplifier, Steps *out, const Steps *steps);

static void simplify_inside(Simplifier *simplifier, Steps *steps)
{
    Steps inside = *steps;
    *steps = (Steps){0};
    simplify_into(simplifier, steps, &inside);
    steps_search(steps, forget, simplifier);
}

/* An arm that jumps comes first, and what it jumps over follows the `if`. */
static void simplify_if(Simplifier *simplifier, Builder *builder, Step *step)
{
    if (step->value->kind == VALUE_INT) {
        simplify_into(simplifier, builder->out,
                      step->value->integer ? &step->body : &step->otherwise);
        simplifier->changed = true;
        return;
    }
    simplify_inside(simplifier, &step->body);
    simplify_inside(simplifier, &step->otherwise);
    if (step->otherwise.count && !step_is_jump(steps_last(&step->body)) &&
        (!step->body.count || step_is_jump(steps_last(&step->otherwise)))) {
        Steps body = step->body;
        step->value = value_not(builder->program, step->value);
        step->body = step->otherwise;
        step->otherwise = body;
        simplifier->changed = true;
    }
    step_append(builder, step);
    if (step->otherwise.count && step_is_jump(steps_last(&step->body))) {
        steps_append(builder, &step->otherwise);
        step->otherwise = (Steps){0};
        simplifier->changed = true;
    }
}

static void name_domain(const Simplifier *simplifier, Step *loop)
{
    const Range *range = NULL;
    if (loop->value && loop->value->kind == VALUE_FULL)
        range = loop->value->members;
    else if (loop->first && simplifier->procedure->kind > PROCEDURE_LAYOUT)
        range = linear_find_range(simplifier->program, loop->first, loop->last, true);
    if (range) {
        loop->value = NULL;
        loop->first = range->first;
        loop->last = range->last;
    }
    if (simplifier->procedure->kind > PROCEDURE_LAYOUT)
        step_bound_variable(loop);
}

static void simplify_step(Simplifier *simplifier, Builder *builder, Step *step)
{
    if (step->kind == STEP_ASSIGN)
        uncover_condition(builder->program, step);
    else if (step->kind == STEP_IF)
        convert_if(simplifier, step);
    if (step_is_loop(step))
        step_search(step, forget, simplifier);
    simplifier->in_header = step->kind == STEP_FOR;
    step_rewrite_own(builder->program, step, false, simplify_value, simplifier);
    simplifier->in_header = false;
    if (step->kind == STEP_IF) {
        simplify_if(simplifier, builder, step);
        return;
    }
    if ((step->kind == STEP_CHECK && value_is(step->value, true)) ||
        (step->kind == STEP_FOR && step->value && step->value->kind == VALUE_EMPTY) ||
        (step->kind == STEP_ASSIGN && value_equal(step->target, step->value) &&
         !value_can_fail(simplifier->procedure, step->target))) {
        simplifier->changed = true;
        return;
    }
    if (step->kind == STEP_BLOCK && !steps_exit_from(&step->body, step)) {
        simplify_into(simplifier, builder->out, &step->body);
        return;
    }
    if (step->kind == STEP_CHECK)
        map_add(&simplifier->live_guards, (void *)(uintptr_t)step->guard);
    else if (step->kind == STEP_FOR)
        name_domain(simplifier, step);
    else if (step_written(step))
        learn(simplifier, builder, step);
    simplifier->loops += step_is_loop(step);
    simplify_inside(simplifier, &step->body);
    simplifier->loops -= step_is_loop(step);
    step_append(builder, step);
}

static void simplify_into(Simplifier *simplifier, Steps *out, const Steps *steps)
{
    Builder builder = {.program = simplifier->program, .out = out};
    for (int i = 0; i < steps->count && !step_is_jump(steps_last(out)); i++)
        simplify_step(simplifier, &builder, steps->at[i]);
}

bool opt_simplify(Plan *plan, Procedure *procedure)
{
    Program *program = plan->program;
    int keep = KEEP_JUMPS | KEEP_STORES | KEEP_CHECKS | (procedure->checked ? KEEP_OVERFLOW : 0);
    bool changed = true;
    for (int round = 0; changed && round < MOST_ROUNDS; round++) {
        Arena scratch = {0};
        Simplifier simplifier = {program, procedure, effects_of(program, &procedure->body),
                                 .known.arena = &scratch, .live_guards.arena = &scratch};
        simplify_inside(&simplifier, &procedure->body);
        changed = opt_slice(1, (Steps *[]){&procedure->body}, NULL, keep) || simplifier.changed;
        arena_free(&scratch);
    }
    return false;
}
