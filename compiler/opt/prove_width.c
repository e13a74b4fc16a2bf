/* Makes the proof of width of abi/builtin.h: the fast procedures once more, on intervals. It runs
 * when an instance is loaded. Conditions are ignored and assignments only widen, so that one run
 * covers every node. Only a `while` is followed round by round, to see it end. */
#include "opt/prover.h"
#include "opt/scans.h"

enum {
    MOST_ROUNDS = 10000 /* of a `while` */
};

static void follow(Prover *prover, const Steps *steps);

static int parts_of(TypeKind type)
{
    return interval_is_followed(type) + type_is_list(type);
}

static Shadow *shadow_of(Prover *prover, const Var *var)
{
    return MAP_RECORD(&prover->shadows, var, Shadow);
}

static void declare(Prover *prover, const Var *var, const Value *value)
{
    Program *program = prover->program;
    if (!interval_is_followed(var->type))
        interval_visit(prover, value);
    for (int part = 0; part < parts_of(var->type); part++) {
        Value **shadow = &shadow_of(prover, var)->parts[part];
        if (!interval_is_spread(prover, var)) {
            Value *initial = value ? interval_of(prover, value, part) : interval_empty(prover);
            *shadow = step_variable(&prover->to, var->name, initial);
            continue;
        }
        *shadow = step_constant(&prover->head, var->name,
                                interval_call(program, CALL_ARRAY, FORM_INTERVALS, 1,
                                              (Value *[]){interval_size(program, var)}));
        if (var->home == HOME_LOCAL)
            step_add(&prover->to, STEP_DO)->value =
                interval_call(program, CALL_CLEAR, FORM_SCALAR, 1, shadow);
    }
}

static void widen(Prover *prover, const Shadow *shadow, Part part, Value *more)
{
    for (; shadow; shadow = shadow->outer)
        step_assign(&prover->to, shadow->parts[part],
                    interval_apply(prover, NULL, OP_UNION, shadow->parts[part], more));
}

/* With `is_certain`, every round of the innermost `while` that goes on makes the assignment. */
static void assign(Prover *prover, const Value *target, const Value *value, bool is_certain)
{
    int parts = parts_of(target->type);
    if (target->kind == VALUE_LIST_AT) {
        interval_visit(prover, target->operands.at[1]);
        target = target->operands.at[0];
    }
    if (!parts) {
        interval_visit(prover, target);
        interval_visit(prover, value);
    }
    const Shadow *shadow = shadow_of(prover, target->var);
    for (int part = 0; part < parts; part++) {
        Value *more = interval_of(prover, value, part);
        Value *operands[] = {shadow->parts[part], interval_position(prover, target), more};
        if (shadow->outer)
            more = step_constant(&prover->to, "next", more);
        if (interval_is_spread(prover, target->var)) {
            step_add(&prover->to, STEP_DO)->value =
                interval_call(prover->program, CALL_WIDEN, FORM_SCALAR, 3, operands);
        } else if (is_certain && shadow->outer) {
            step_assign(&prover->to, shadow->parts[part], more);
            widen(prover, shadow->outer, part, more);
        } else {
            widen(prover, shadow, part, more);
        }
    }
}

static void stop_if(Builder to, Value *condition, Step *loop)
{
    step_open_if(&to, condition);
    step_exit(&to, loop);
}

static Step *open_rounds(Prover *prover, Value *first, Value *last, bool reversed)
{
    Program *program = prover->program;
    Value **end = reversed ? &first : &last;
    if ((*end)->operands.count)
        *end = step_constant(&prover->to, "end", *end);
    Value **start = reversed ? &last : &first;
    if ((*start)->operands.count)
        *start = step_constant(&prover->to, "start", *start);
    Step *loop = step_open_for(&prover->to, "round", first, last);
    loop->reversed = reversed;
    stop_if(prover->to, value_not(program, value_call(program, CALL_GOES_ON, TYPE_BOOL, 0, NULL)),
            loop);
    return loop;
}

static Value *end_of(Prover *prover, Value *end, Callee which)
{
    bool is_plain = end->kind == VALUE_INT || (end->var && end->var->is_size);
    if (is_plain) /* the loop's variable will show whether it fits */
        return end;
    return interval_end(prover, which, interval_of(prover, end, PART_NUMBER));
}

/* What a coarse loop changes outside itself. */
typedef struct {
    Value *shadow, *before;
    Value *all; /* if each round has an element of it to itself: what all of them leave */
} Carried;

typedef VECTOR(Carried) Carrieds;

static Carrieds carried_by(Prover *prover, Step *loop)
{
    Carrieds carried = {0};
    Effects effects = effects_of_step(prover->program, loop);
    for (int i = 0; i < effects.vars.count; i++) {
        const Var *var = effects.vars.at[i];
        bool is_own = (!loop->value || loop->value->members) && effects_by_round(loop, var);
        bool is_carried = effects_carry(&effects, var) && var->role != ROLE_PRESORTED;
        for (int part = 0; is_carried && part < parts_of(var->type); part++) {
            Carried one = {.shadow = shadow_of(prover, var)->parts[part]};
            one.before = step_variable(&prover->to, "before", one.shadow);
            one.all = is_own ? step_variable(&prover->to, "all", one.shadow) : NULL;
            PUSH(prover->program->arena, carried, one);
        }
    }
    return carried;
}

/* Every round sees the same values, so once one changes nothing, nor will the rest. */
static void stop_when_settled(Prover *prover, const Carrieds *carried, Step *rounds)
{
    Program *program = prover->program;
    Value *moves = step_variable(&prover->to, "moves", value_bool(program, false));
    for (const Carried *one = carried->at; one < carried->at + carried->count; one++) {
        if (one->all) {
            step_assign(&prover->to, one->all,
                        interval_apply(prover, NULL, OP_UNION, one->all, one->shadow));
            step_assign(&prover->to, one->shadow, one->before);
            continue;
        }
        Value *same = VALUE_CALL_OF(program, CALL_SAME, TYPE_BOOL, one->before, one->shadow);
        step_assign(&prover->to, moves,
                    value_binary(program, OP_OR, moves, value_not(program, same)));
        step_assign(&prover->to, one->before, one->shadow);
    }
    stop_if(prover->to, value_not(program, moves), rounds);
}

static Value *falling_side(const Builder *round, const Scan *scan, Value *value)
{
    Program *program = round->program;
    Value *side = value_copy(
        program,
        value_binary(program, scan->sign > 0 ? OP_MAX : OP_MIN, value, value_int(program, 0)),
        NULL);
    side->at = round->at; /* so that it is not taken for a running extreme */
    return side;
}

/* A scan adds the steps of some rounds to an earlier floor, or to half the extreme where there is
 * none. That comes to no more than the true number, and so need only be kept from falling too far:
 * each of the parts must stay within half a lane's range. */
static void keep_within_half(Builder *before, Builder *round, const Scan *scan)
{
    Program *program = round->program;
    Value *fall = step_variable(before, "fall", value_int(program, 0));
    step_assign(round, fall,
                value_binary(program, OP_ADD, fall, falling_side(round, scan, scan->step)));
    Value *any = value_binary(program, OP_MIN, scan->whole, fall); /* covers both */
    if (scan->floor->kind != VALUE_EXTREME)
        any = value_binary(program, OP_MIN, any, scan->floor);
    step_add(round, STEP_DO)->value =
        value_binary(program, OP_MULTIPLY, falling_side(round, scan, any), value_int(program, 2));
}

/* The loop, with what its scans will work out besides. */
static const Step *with_scans(Prover *prover, const Step *loop)
{
    Program *program = prover->program;
    Scans scans = loop->has_lanes ? scans_find(program, (Step *)loop) : (Scans){0};
    if (!scans.count)
        return loop;
    Steps before = {0};
    Step *copy = NEW(program->arena, Step);
    *copy = *loop;
    copy->body = (Steps){0};
    Builder body = {program, &copy->body, loop->at};
    for (int i = 0; i < scans.count; i++)
        keep_within_half(&(Builder){program, &before, loop->at}, &body, &scans.at[i]);
    steps_append(&body, &loop->body);
    follow(prover, &before);
    return copy;
}

/* Every round that any node could run, in order. */
static void follow_for(Prover *prover, const Step *loop)
{
    Program *program = prover->program;
    Steps *outside = prover->to.out;
    loop = with_scans(prover, loop);
    const Value *list = loop->value && !loop->value->members ? loop->value : NULL;
    Carrieds carried = prover->is_coarse ? carried_by(prover, (Step *)loop) : (Carrieds){0};
    Value *member = NULL;
    Step *rounds = NULL;
    if (list) {
        member = step_constant(&prover->to, "element", interval_of(prover, list, PART_NUMBER));
        rounds = open_rounds(
            prover, value_int(program, 1),
            interval_end(prover, CALL_HIGH, interval_of(prover, list, PART_LENGTH)), false);
    } else {
        interval_visit(prover, loop->value);
        Value *first =
            end_of(prover, loop->value ? loop->value->members->first : loop->first, CALL_LOW);
        Value *last =
            end_of(prover, loop->value ? loop->value->members->last : loop->last, CALL_HIGH);
        if (prover->is_coarse) {
            first = step_constant(&prover->to, "first", first);
            last = step_constant(&prover->to, "last", last);
        }
        rounds = open_rounds(prover, first, last, loop->reversed);
        if (!prover->is_coarse)
            first = last = value_read(program, rounds->var);
        member = interval_between(prover, value_read(program, loop->var), first, last);
    }
    shadow_of(prover, loop->var)->parts[PART_NUMBER] =
        step_constant(&prover->to, loop->var->name, member);
    follow(prover, &loop->body);
    if (prover->is_coarse)
        stop_when_settled(prover, &carried, rounds);
    prover->to.out = outside;
    for (int i = 0; i < carried.count; i++)
        if (carried.at[i].all)
            step_assign(&prover->to, carried.at[i].shadow, carried.at[i].all);
}

/* Goes on to what is left of this round only if the condition can hold, and narrows what it
 * compares. */
static void assume(Prover *prover, Value *condition, Step *rounds)
{
    Program *program = prover->program;
    Value *const *operands = condition->operands.at;
    if (value_is_operator(condition, OP_AND)) {
        assume(prover, operands[0], rounds);
        assume(prover, operands[1], rounds);
    }
    bool is_negated = value_is_operator(condition, OP_NOT); /* only reals are compared so */
    condition = is_negated ? operands[0] : condition;
    if (condition->kind != VALUE_OPERATOR || condition->op < OP_LESS ||
        condition->op > OP_GREATER_EQUAL)
        return;
    bool is_less = (condition->op <= OP_LESS_EQUAL) != is_negated;
    const Value *sides[] = {condition->operands.at[!is_less], condition->operands.at[is_less]};
    Value *gap = value_int(program, sides[0]->type == TYPE_INT &&
                                        (condition->op == OP_LESS || condition->op == OP_GREATER));
    Value *lesser =
        step_constant(&prover->to, "lesser", interval_of(prover, sides[0], PART_NUMBER));
    Value *greater =
        step_constant(&prover->to, "greater", interval_of(prover, sides[1], PART_NUMBER));
    Value *low = value_binary(program, OP_ADD, interval_end(prover, CALL_LOW, lesser), gap);
    Value *high = value_binary(program, OP_SUBTRACT, interval_end(prover, CALL_HIGH, greater), gap);
    stop_if(prover->to,
            value_binary(program, OP_GREATER, low, interval_end(prover, CALL_HIGH, greater)),
            rounds);
    for (int side = 0; side < 2 && sides[0]->type == TYPE_INT; side++) {
        const Shadow *shadow =
            sides[side]->kind == VALUE_READ ? shadow_of(prover, sides[side]->var) : NULL;
        if (!shadow || !shadow->outer)
            continue;
        Value *now = shadow->parts[PART_NUMBER];
        Value *allowed =
            side ? interval_between(prover, NULL, low, value_extreme(program, TYPE_REAL, 1))
                 : interval_between(prover, NULL, value_extreme(program, TYPE_REAL, -1), high);
        step_assign(&prover->to, now, interval_apply(prover, NULL, OP_INTERSECTION, now, allowed));
    }
}

typedef struct {
    Program *program;
    const Step *loop;
    Effects effects;
    const Var *counter;
    Value *modulus;
} Period;

static bool steps_evenly(Period *period, Value *read)
{
    const Usage *usage = effects_usage(&period->effects, read->var);
    Value *stride = usage->writes == 1 && !read->operands.count && !usage->declaration
                        ? linear_rest(period->program, usage->write->value, read)
                        : NULL;
    for (int i = 0; stride && i < period->loop->body.count; i++)
        if (period->loop->body.at[i] == usage->write)
            return effects_preserve(&period->effects, stride);
    return false;
}

/* Whether all that changes in the value is sums that step evenly, modulo one number. */
static bool is_periodic(Period *period, Value *value)
{
    Linear sum = {0};
    if (effects_preserve(&period->effects, value))
        return true;
    bool is =
        !value->var || effects_preserve(&period->effects, value_read(period->program, value->var));
    if (value_is_operator(value, OP_MODULO) && value->type == TYPE_INT) {
        Value *modulus = value->operands.at[1];
        is = effects_preserve(&period->effects, modulus) &&
             linear_add(&sum, value->operands.at[0], 1) &&
             (!period->modulus || value_equal(period->modulus, modulus));
        period->modulus = modulus;
        for (int i = 0; is && i < sum.count; i++)
            is = effects_preserve(&period->effects, sum.terms[i].value) ||
                 steps_evenly(period, sum.terms[i].value);
        return is;
    }
    for (int i = 0; is && i < value->operands.count; i++)
        is = is_periodic(period, value->operands.at[i]);
    return is;
}

static bool exits_unevenly(Step *step, void *context)
{
    Period *period = context;
    const Steps *body = &period->loop->body;
    for (int i = 0; i < body->count; i++)
        if (step_conditional(body->at[i]) == step)
            return step_is_jump(step) && (step->again || !is_periodic(period, body->at[i]->value));
    return step_is_jump(step);
}

/* A loop such as `while t % 7 > 4 { t += 1; }` ends within 7 rounds, or never. Else NULL. */
static Value *rounds_of_period(Prover *prover, const Step *loop, const Effects *effects)
{
    Period period = {prover->program, loop, *effects, NULL, NULL};
    if (steps_search(&loop->body, exits_unevenly, &period) || !period.modulus)
        return NULL;
    Value *modulus = interval_of(prover, period.modulus, PART_NUMBER);
    return interval_end(prover, CALL_HIGH, interval_apply(prover, NULL, OP_ABS, modulus, NULL));
}

static void follow_step(Prover *prover, const Step *step, bool is_certain);

static bool is_changed_number(const Effects *effects, const Var *var)
{
    return effects_carry(effects, var) && !var->rank && var->type <= TYPE_REAL;
}

static void follow_while(Prover *prover, const Step *loop)
{
    Program *program = prover->program;
    Steps *outside = prover->to.out;
    Effects effects = effects_of(program, &loop->body);
    Value *period = rounds_of_period(prover, loop, &effects);
    for (int i = 0; i < effects.vars.count; i++) {
        const Var *var = effects.vars.at[i];
        if (!is_changed_number(&effects, var))
            continue;
        Shadow *now = NEW(program->arena, Shadow);
        now->outer = shadow_of(prover, var);
        now->parts[PART_NUMBER] =
            step_variable(&prover->to, var->name, now->outer->parts[PART_NUMBER]);
        map_put(&prover->shadows, var, now);
    }
    Value *last = period ? period : value_int(program, MOST_ROUNDS);
    Step *rounds = open_rounds(prover, value_int(program, 0), last, false);
    if (!period) {
        Builder to = prover->to;
        Value *site = value_int(program, program_site(program, loop->at, ""));
        step_open_if(&to, value_binary(program, OP_EQUAL, value_read(program, rounds->var), last));
        step_add(&to, STEP_DO)->value = interval_call(program, CALL_GIVE_UP, FORM_SCALAR, 1, &site);
    }
    bool is_certain = true;
    for (int i = 0; i < loop->body.count; i++) {
        Step *step = loop->body.at[i];
        follow_step(prover, step, is_certain);
        is_certain &= !effects_of_step(program, step).continues;
        if (is_certain && (step->kind == STEP_CHECK || step_is_jump(step_conditional(step))))
            assume(prover, step->kind == STEP_CHECK ? step->value : value_not(program, step->value),
                   rounds);
    }
    for (int i = 0; i < effects.vars.count; i++)
        if (is_changed_number(&effects, effects.vars.at[i]))
            map_put(&prover->shadows, effects.vars.at[i],
                    shadow_of(prover, effects.vars.at[i])->outer);
    prover->to.out = outside;
}

static void follow_kind(Prover *prover, const Step *step, bool is_certain)
{
    if (step->kind == STEP_DECLARE) {
        declare(prover, step->var, step->value);
    } else if (step->kind == STEP_ASSIGN) {
        assign(prover, step->target, step->value, is_certain);
    } else if (step->kind == STEP_PUSH) {
        widen(prover, shadow_of(prover, step->target->var), PART_NUMBER,
              interval_of(prover, step->value, PART_NUMBER));
    } else if (step_is_loop(step)) {
        (step->kind == STEP_FOR ? follow_for : follow_while)(prover, step);
    } else {
        interval_visit(prover, step->value);
        follow(prover, &step->body);
        follow(prover, &step->otherwise);
    }
}

static void set_narrow(Prover *prover, bool narrow)
{
    prover->is_narrow = narrow;
    step_add(&prover->to, STEP_DO)->value =
        interval_call(prover->program, CALL_NARROW, FORM_SCALAR, 1,
                      (Value *[]){value_bool(prover->program, narrow)});
}

/* They pass through lanes even if the loop has no rounds. */
static void visit_carried(Prover *prover, const Step *loop)
{
    Effects effects = effects_of(prover->program, &loop->body);
    for (int i = 0; i < effects.vars.count; i++)
        if (is_changed_number(&effects, effects.vars.at[i]))
            interval_visit(prover, value_read(prover->program, effects.vars.at[i]));
}

static void follow_step(Prover *prover, const Step *step, bool is_certain)
{
    const Var *written = step_written(step);
    bool narrows = !prover->is_narrow && (step->has_lanes || (step->target && written->is_narrow));
    if (written && written->role == ROLE_PRESORTED)
        return;
    if (narrows)
        set_narrow(prover, prover->in_lanes = true);
    if (narrows && step->has_lanes)
        visit_carried(prover, step);
    follow_kind(prover, step, is_certain);
    if (narrows)
        set_narrow(prover, prover->in_lanes = false);
}

static void follow(Prover *prover, const Steps *steps)
{
    for (int i = 0; i < steps->count; i++)
        follow_step(prover, steps->at[i], false);
}

/* With `in_lanes`, it is an expensive one whose numbers must fit a lane all the same. */
static void follow_as(Prover *prover, const Procedure *procedure, bool in_lanes)
{
    const Range *items = prover->program->items;
    if (!procedure || procedure->checked)
        return;
    Steps *outside = prover->to.out;
    prover->procedure = procedure;
    prover->is_coarse = !prover->is_narrow && steps_degree(&procedure->body) > 1;
    prover->to.at = procedure->at;
    prover->to.out = &step_add(&prover->to, STEP_BLOCK)->body;
    if (procedure->item)
        shadow_of(prover, procedure->item)->parts[PART_NUMBER] =
            step_constant(&prover->to, procedure->item->name,
                          interval_between(prover, value_read(prover->program, procedure->item),
                                           items->first, items->last));
    if (in_lanes)
        set_narrow(prover, prover->in_lanes = true);
    follow(prover, &procedure->body);
    if (in_lanes)
        set_narrow(prover, prover->in_lanes = false);
    prover->to.out = outside;
}

static void follow_procedure(Prover *prover, const Procedure *procedure)
{
    follow_as(prover, procedure, false);
}

void opt_prove_width(Plan *plan)
{
    Program *program = plan->program;
    const Family *fast = &plan->fast;
    if (!fast->root)
        return;
    Procedure *proof = plan->proof =
        program_new_procedure(program, PROCEDURE_PROOF, "prove_width", (Location){0});
    Steps body = {0};
    Prover *prover = &(Prover){program,
                               fast->root,
                               {.program = program, .out = &proof->body},
                               {.program = program, .out = &body},
                               {.arena = program->arena},
                               .zero = NULL};
    Value *zero = value_int(program, 0);
    proof->checked = false;
    prover->zero = step_constant(&prover->head, "zero", interval_between(prover, NULL, zero, zero));
    for (int i = 0; i < program->node.count; i++)
        declare(prover, program->node.at[i], NULL);
    set_narrow(prover, true);
    follow_procedure(prover, fast->root);
    open_rounds(prover, value_int(program, 1), program->positions->count, false);
    follow_procedure(prover, fast->place[END_APPEND]);
    follow_procedure(prover, fast->place[END_PREPEND]);
    prover->to.out = &body;
    for (int i = 0; i < plan->lane_bounds; i++)
        follow_procedure(prover, fast->bounds.at[i]);
    set_narrow(prover, false);
    for (int i = plan->lane_bounds; i < fast->bounds.count; i++)
        follow_as(prover, fast->bounds.at[i],
                  plan->has_batches && !plan->real_batches && fast->batches.at[i]);
    follow_procedure(prover, plan->presort);
    follow_procedure(prover, fast->cost);
    follow_procedure(prover, fast->guide);
    steps_append(&prover->head, &body);
}
