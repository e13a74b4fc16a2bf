#include "opt/scans.h"

enum {
    MOST_PARTS = 64 /* of what a round leaves in a variable, written out */
};

/* What the steps so far have left in each variable, in terms of what the round started with. An
 * array stands for the one element that a round has to itself. */
typedef struct {
    Program *program;
    Map values;
    Value *taken; /* the condition of the steps being run */
} Round;

static Value unknown = {VALUE_CALL, TYPE_INT, .callee = CALL_EXTERN};

static Value *look_up(Value *value, void *context)
{
    const Round *round = context;
    Value *known = value->kind == VALUE_READ && value->node == NODE_SELF
                       ? map_get(&round->values, value->var)
                       : NULL;
    return known ? known : value;
}

static bool is_unwieldy(const Value *value, void *parts)
{
    return ++*(int *)parts > MOST_PARTS || value->kind == VALUE_CALL;
}

/* What a condition or a check keeps safe cannot be worked out ahead of it. */
static Value *in_terms_of_start(Round *round, Value *value)
{
    if (!value || (!value_is(round->taken, true) && value_has_guard(value)))
        return &unknown;
    value = value_rewrite(round->program, value, look_up, round);
    return value_search(value, is_unwieldy, &(int){0}) ? &unknown : value;
}

static void run(Round *round, const Steps *steps)
{
    Program *program = round->program;
    for (int i = 0; i < steps->count; i++) {
        const Step *step = steps->at[i];
        Value *taken = round->taken;
        Value *value = in_terms_of_start(round, step->value);
        if (step->kind == STEP_IF) {
            round->taken = value_binary(program, OP_AND, taken, value);
            run(round, &step->body);
            round->taken = value_binary(program, OP_AND, taken, value_not(program, value));
            run(round, &step->otherwise);
            round->taken = taken;
        } else if (step->kind == STEP_ASSIGN && step->target->kind == VALUE_READ) {
            map_put(&round->values, step->target->var,
                    value_choice(program, taken, value, look_up(step->target, round)));
        } else if (step_written(step)) {
            map_put(&round->values, step_written(step),
                    step->kind == STEP_DECLARE ? value : &unknown);
        }
    }
}

/* The floor of `x op other`, from that of x. */
static Value *apply_to_floor(Program *program, Operator op, Value *floor, Value *other)
{
    Value *const *arms = floor->operands.at;
    if (!value_has_extreme(floor))
        return value_binary(program, op, floor, other);
    if (floor->kind == VALUE_EXTREME)
        return op == OP_MAX || op == OP_MIN ? other : floor;
    return value_choice(program, arms[0], apply_to_floor(program, op, arms[1], other),
                        apply_to_floor(program, op, arms[2], other));
}

/* Sets the step and the floor, if the value has that form. */
static bool take_apart(Program *program, Scan *scan, Value *value)
{
    const Var *var = scan->whole->var;
    Value *const *operands = value->operands.at;
    if (value_is_read_of(value, var)) {
        scan->step = value_int(program, 0);
        scan->floor = value_extreme(program, TYPE_INT, scan->sign);
        return true;
    }
    if (value->kind == VALUE_CHOICE) {
        Scan other = *scan;
        if (value_reads(operands[0], var) || !take_apart(program, scan, operands[1]) ||
            !take_apart(program, &other, operands[2]))
            return false;
        scan->step = value_choice(program, operands[0], scan->step, other.step);
        scan->floor = value_choice(program, operands[0], scan->floor, other.floor);
        return true;
    }
    bool is_sum = value_is_operator(value, OP_ADD) || value_is_operator(value, OP_SUBTRACT);
    if (!is_sum && !value_is_operator(value, scan->sign > 0 ? OP_MIN : OP_MAX))
        return false;
    int side = value->op != OP_SUBTRACT && value_reads(operands[1], var);
    if (value_reads(operands[!side], var) || !take_apart(program, scan, operands[side]))
        return false;
    if (is_sum)
        scan->step = value_binary(program, value->op, scan->step, operands[!side]);
    scan->floor = apply_to_floor(program, value->op, scan->floor, operands[!side]);
    return true;
}

bool scans_have(const Scans *scans, const Var *var)
{
    for (int i = 0; i < scans->count; i++)
        if (scans->at[i].whole->var == var)
            return true;
    return false;
}

static bool is_carried(const Effects *effects, const Var *var)
{
    return effects_carry(effects, var) && !var->rank;
}

/* A sum that is only added to is a reduction, which is cheaper. Without a step it may start from
 * an extreme, which a scan would not keep. */
static bool find_scan(Round *round, const Effects *effects, const Scans *found, Scan *scan)
{
    const Var *var = scan->whole->var;
    const Usage *usage = effects_usage(effects, var);
    Value *value = map_get(&round->values, var);
    if (!value || value_search(value, is_unwieldy, &(int){0}) || value_has_extreme(value))
        return false;
    for (int i = 0; i < effects->vars.count; i++) {
        const Var *other = effects->vars.at[i];
        if (other != var && is_carried(effects, other) && value_reads(value, other) &&
            !scans_have(found, other))
            return false;
    }
    return take_apart(round->program, scan, value) && !value_is(scan->step, 0) &&
           (usage->reads > usage->writes || scan->floor->kind != VALUE_EXTREME);
}

Scans scans_find(Program *program, Step *loop)
{
    Scans found = {0};
    if (steps_degree(&loop->body) || steps_contain(&loop->body, STEP_BLOCK))
        return found;
    Effects effects = effects_of_step(program, loop);
    Round round = {program, {.arena = program->arena}, value_bool(program, true)};
    run(&round, &loop->body);
    for (int before = -1; before < found.count;) {
        before = found.count;
        for (int i = 0; i < 2 * effects.vars.count; i++) {
            Var *var = effects.vars.at[i / 2];
            if (var->type != TYPE_INT || !is_carried(&effects, var) || scans_have(&found, var))
                continue;
            Scan scan = {value_read(program, var), .sign = i % 2 ? 1 : -1};
            if (find_scan(&round, &effects, &found, &scan))
                PUSH(program->arena, found, scan);
        }
    }
    return found;
}

static Value *read_lanes(Value *value, void *context)
{
    const Scans *scans = context;
    for (int i = 0; i < scans->count; i++)
        if (value->var == scans->at[i].whole->var)
            return scans->at[i].lanes;
    return value;
}

void scans_rename(Program *program, Step *loop, Scans *scans)
{
    for (Scan *scan = scans->at; scan < scans->at + scans->count; scan++) {
        Var *var = program_new_var(program, scan->whole->var->name, HOME_LOCAL, TYPE_INT);
        var->is_mutable = true;
        scan->lanes = value_read(program, var);
    }
    steps_rewrite(program, &loop->body, read_lanes, scans);
}

void scans_begin(Vectoriser *vectoriser, const Scans *scans, bool is_reversed)
{
    Program *program = vectoriser->program;
    for (const Scan *scan = scans->at; scan < scans->at + scans->count; scan++) {
        Value *step = value_rewrite(program, scan->step, read_lanes, (void *)scans);
        Value *floor = value_rewrite(program, scan->floor, read_lanes, (void *)scans);
        step = lanes_of(vectoriser, step);
        floor = lanes_of(vectoriser, floor);
        Value *call = VALUE_CALL_OF(program, CALL_SCAN, TYPE_INT, lanes_mask(vectoriser),
                                    scan->whole, step, floor, value_bool(program, scan->sign > 0),
                                    value_bool(program, is_reversed));
        call->form = scan->lanes->var->form = FORM_LANES;
        step_declare(&vectoriser->to, scan->lanes->var, call);
    }
}

typedef struct {
    const Effects *effects; /* of the steps that are still to come */
    const Value *load;
    Value *name;
} SharedLoad;

static bool find_load(const Value *value, void *context)
{
    SharedLoad *shared = context;
    shared->load = value;
    return value_is_call(value, CALL_LOAD) && effects_preserve(shared->effects, value);
}

static Value *read_name(Value *value, void *context)
{
    const SharedLoad *shared = context;
    return value_equal(value, shared->load) ? shared->name : value;
}

/* Names what a scan loads, as its round will load that again. */
static void share_loads(Program *program, Steps *block)
{
    for (int at = 0; at < block->count; at++) {
        if (!step_calls(block->at[at], CALL_SCAN))
            continue;
        Steps rest = {block->at + at, block->count - at, 0};
        Effects effects = effects_of(program, &rest);
        SharedLoad shared = {&effects, NULL, NULL};
        if (!step_search_own(rest.at[0], find_load, &shared))
            continue;
        const Var *array = shared.load->operands.at[0]->var;
        Steps named = {0};
        shared.name = step_constant(
            &(Builder){program, &named, rest.at[0]->at},
            array ? (array->source ? array->source : array)->name : "loaded", (Value *)shared.load);
        steps_rewrite(program, &rest, read_name, &shared);
        steps_splice(program, block, at, 0, &named);
    }
}

/* An idle lane has passed on what it was given. */
void scans_end(Vectoriser *vectoriser, const Scans *scans, bool is_reversed)
{
    Program *program = vectoriser->program;
    Value *lanes = value_call(program, CALL_LANE_COUNT, TYPE_INT, 0, NULL);
    Value *last = is_reversed ? value_int(program, 0) : value_offset(program, lanes, -1);
    for (const Scan *scan = scans->at; scan < scans->at + scans->count; scan++)
        step_assign(&vectoriser->to, scan->whole,
                    VALUE_CALL_OF(program, CALL_LANE, TYPE_INT,
                                  value_read(program, scan->lanes->var), last));
    share_loads(program, vectoriser->to.out);
}
