#include "opt/reductions.h"

typedef struct {
    Program *program;
    const Effects *effects;
    Reduction *reduction;
    int writes;
} Finder;

static bool breaks_pattern(Step *step, void *context)
{
    Finder *finder = context;
    Reduction *reduction = finder->reduction;
    if (step_written(step) != reduction->whole->var)
        return false;
    Update update = linear_update(finder->program, step->value, step->target);
    Reduction own = {REDUCTION_CONSTANT, reduction->whole, .value = step->value};
    if (update.term)
        own = (Reduction){update.op == OP_ADD ? REDUCTION_SUM : REDUCTION_EXTREME, reduction->whole,
                          .sign = (int)update.neutral->integer};
    else if (!effects_preserve(finder->effects, step->value) || value_has_guard(step->value))
        return true;
    if (!finder->writes++)
        *reduction = own;
    return own.kind != reduction->kind || own.sign != reduction->sign ||
           (own.value && !value_equal(own.value, reduction->value));
}

static bool is_plain_reduction(Program *program, Step *loop, const Effects *effects,
                               Reduction *reduction)
{
    const Usage *usage = effects_usage(effects, reduction->whole->var);
    if (step_search(loop, breaks_pattern, &(Finder){program, effects, reduction, 0}))
        return false;
    return reduction->kind == REDUCTION_CONSTANT
               ? usage->reads == 0
               : usage->reads == usage->writes && reduction->whole->type == TYPE_INT;
}

/* Whether the condition holds only if what `keep` assigns beats what it assigns to. */
static bool asks_for_better(const Value *condition, const Step *keep, Reduction *leader)
{
    Value *const *operands = condition->operands.at;
    if (value_is_operator(condition, OP_AND))
        return asks_for_better(operands[0], keep, leader) ||
               asks_for_better(operands[1], keep, leader);
    if (condition->kind != VALUE_OPERATOR || condition->op < OP_LESS ||
        condition->op > OP_GREATER_EQUAL)
        return false;
    int side = !value_equal(operands[0], keep->value);
    leader->sign = (condition->op <= OP_LESS_EQUAL) != side ? 1 : -1;
    leader->takes_ties = condition->op == OP_LESS_EQUAL || condition->op == OP_GREATER_EQUAL;
    return value_equal(operands[side], keep->value) && value_equal(operands[!side], keep->target);
}

/* The `if` whose own steps include that one, and that is in no further loop; or NULL. */
static Step *branch_around(const Steps *steps, const Step *inner)
{
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        if (step->kind != STEP_IF)
            continue;
        for (int at = 0; at < step->body.count; at++)
            if (step->body.at[at] == inner)
                return step;
        Step *found = branch_around(&step->body, inner);
        if (found || (found = branch_around(&step->otherwise, inner)))
            return found;
    }
    return NULL;
}

/* An `if` that asks for a better key does nothing but keep that key and what goes with it. */
static bool is_led(const Step *loop, const Effects *effects, Reduction *reduction)
{
    Step *branch = branch_around(&loop->body, effects_usage(effects, reduction->whole->var)->write);
    int leaders = 0;
    for (int i = 0; branch && !branch->otherwise.count && i < branch->body.count; i++) {
        const Step *step = branch->body.at[i];
        Reduction own = {REDUCTION_FOLLOWER, step->target, .branch = branch, .value = step->value};
        if (step->kind != STEP_ASSIGN || step->target->operands.count ||
            step->value->type != TYPE_INT)
            return false;
        if (asks_for_better(branch->value, step, &own))
            own.kind = REDUCTION_LEADER;
        const Usage *usage = effects_usage(effects, step->target->var);
        leaders += own.kind == REDUCTION_LEADER;
        if (usage->writes != 1 || usage->declaration ||
            usage->reads != (own.kind == REDUCTION_LEADER))
            return false;
        if (step->target->var == reduction->whole->var)
            *reduction = own;
    }
    return leaders == 1 && !loop->reversed; /* the vectors always go up */
}

bool reductions_find(Program *program, Step *loop, const Effects *effects, const Scans *scans,
                     Reductions *found)
{
    for (int i = 0; i < effects->vars.count; i++) {
        Var *var = effects->vars.at[i];
        const Usage *usage = effects_usage(effects, var);
        if (!usage->writes || usage->declaration || var->rank || scans_have(scans, var) ||
            usage->write->kind == STEP_PUSH)
            continue;
        Reduction reduction = {.whole = value_read(program, var)};
        if (var->type > TYPE_BOOL || !(is_led(loop, effects, &reduction) ||
                                       is_plain_reduction(program, loop, effects, &reduction)))
            return false;
        PUSH(program->arena, *found, reduction);
    }
    return true;
}

static Value *splat(Program *program, Value *value)
{
    return lanes_call(program, CALL_SPLAT, value->type, value);
}

static bool note_hit(Step *step, void *context)
{
    const Finder *finder = context;
    if (step_written(step) == finder->reduction->whole->var) {
        step->target = finder->reduction->lanes;
        step->value = value_bool(finder->program, true);
    }
    return false;
}

static Value *read_lanes(Value *value, void *context)
{
    const Reduction *reduction = context;
    return value->var == reduction->whole->var ? reduction->lanes : value;
}

/* The variables are left scalar, for the vectoriser to find that they vary. */
static Value *declare_lanes(Builder *builder, const char *hint, Value *initial)
{
    Value *lanes = step_variable(builder, hint, splat(builder->program, initial));
    lanes->form = FORM_SCALAR;
    return lanes;
}

/* What the leader's `if` asks besides a better key. */
static Value *other_conditions(Program *program, Value *condition, const Var *leader)
{
    Value *const *operands = condition->operands.at;
    if (!value_reads(condition, leader))
        return condition;
    if (!value_is_operator(condition, OP_AND))
        return value_bool(program, true);
    return value_binary(program, OP_AND, other_conditions(program, operands[0], leader),
                        other_conditions(program, operands[1], leader));
}

/* Keeps the leader by `min` or `max`, so that the next block need not wait for a comparison. */
static void lead_apart(Builder *builder, Step *step, void *context)
{
    Reduction *leader = context;
    Program *program = builder->program;
    if (step_written(step) == leader->lanes->var) {
        leader->value = step->value; /* as it has been rewritten */
        return;
    }
    step_append(builder, step);
    if (step != leader->branch)
        return;
    Builder to = *builder;
    Value *others = other_conditions(program, step->value, leader->lanes->var);
    if (others->kind != VALUE_INT)
        step_open_if(&to, others);
    step_assign(
        &to, leader->lanes,
        value_binary(program, leader->sign > 0 ? OP_MIN : OP_MAX, leader->lanes, leader->value));
}

void reductions_begin(Builder *builder, Step *loop, Reductions *reductions)
{
    Program *program = builder->program;
    Value *zero = value_int(program, 0);
    for (int i = 0; i < reductions->count; i++) {
        Reduction *reduction = &reductions->at[i];
        Value *initial = reduction->kind == REDUCTION_CONSTANT ? value_bool(program, false)
                         : reduction->kind == REDUCTION_SUM || reduction->kind == REDUCTION_FOLLOWER
                             ? zero
                             : value_extreme(program, TYPE_INT, reduction->sign);
        reduction->lanes = declare_lanes(builder, reduction->whole->var->name, initial);
        if (reduction->kind == REDUCTION_CONSTANT)
            step_search(loop, note_hit, &(Finder){program, NULL, reduction, 0});
        else
            steps_rewrite(program, &loop->body, read_lanes, reduction);
        if (reduction->kind == REDUCTION_LEADER) {
            reduction->round = declare_lanes(builder, "round", zero);
            step_assign(&(Builder){program, &reduction->branch->body, loop->at}, reduction->round,
                        value_read(program, loop->var));
            steps_expand(program, &loop->body, lead_apart, reduction);
        }
    }
}

static Value *extreme_of(Program *program, Value *mask, Value *lanes, int sign)
{
    return VALUE_CALL_OF(program, sign > 0 ? CALL_LEAST : CALL_GREATEST, TYPE_INT, mask,
                         value_read(program, lanes->var));
}

/* Turns the order of the ints round. Unlike a negation, it cannot overflow. */
static Value *reversed_if(Program *program, bool wanted, Value *value)
{
    Value *top = value_int(program, -1);
    if (!wanted)
        return value;
    return value_binary(program, OP_SUBTRACT, value->form == FORM_LANES ? splat(program, top) : top,
                        value);
}

static void end_leader(Builder builder, const Step *loop, const Reductions *reductions,
                       const Reduction *leader, Value *first)
{
    Program *program = builder.program;
    Value *all = splat(program, value_bool(program, true));
    Value *best =
        step_constant(&builder, "best", extreme_of(program, all, leader->lanes, leader->sign));
    Value *sides[] = {best, leader->whole};
    Value *wins = value_binary(program, leader->takes_ties ? OP_LESS_EQUAL : OP_LESS,
                               sides[leader->sign < 0], sides[leader->sign > 0]);
    if (leader->takes_ties)
        wins = value_binary(program, OP_AND, wins,
                            value_binary(program, OP_NOT_EQUAL, best,
                                         value_extreme(program, TYPE_INT, leader->sign)));
    step_open_if(&builder, wins);
    Value *tag = VALUE_CALL_OF(
        program, CALL_TAG_OF_LEAST, TYPE_INT,
        reversed_if(program, leader->sign < 0, value_read(program, leader->lanes->var)),
        reversed_if(program, leader->takes_ties, value_read(program, leader->round->var)));
    Value *round = step_constant(&builder, "round", reversed_if(program, leader->takes_ties, tag));
    Value *lane = value_binary(program, OP_MODULO, value_binary(program, OP_SUBTRACT, round, first),
                               value_call(program, CALL_LANE_COUNT, TYPE_INT, 0, NULL));
    step_assign(&builder, leader->whole, best);
    for (int i = 0; i < reductions->count; i++) {
        const Reduction *follower = &reductions->at[i];
        if (follower->kind == REDUCTION_FOLLOWER && follower->branch == leader->branch)
            step_assign(&builder, follower->whole,
                        value_is_read_of(follower->value, loop->var)
                            ? round
                            : VALUE_CALL_OF(program, CALL_LANE, TYPE_INT,
                                            value_read(program, follower->lanes->var), lane));
    }
}

void reductions_end(Builder *builder, const Step *loop, const Reductions *reductions, Value *first)
{
    Program *program = builder->program;
    Value *all = splat(program, value_bool(program, true));
    for (int i = 0; i < reductions->count; i++) {
        const Reduction *reduction = &reductions->at[i];
        Value *whole = reduction->whole;
        Value *lanes = value_read(program, reduction->lanes->var);
        Builder to = *builder;
        if (reduction->kind == REDUCTION_SUM) {
            step_assign(&to, whole, VALUE_CALL_OF(program, CALL_TOTAL, TYPE_INT, whole, lanes));
        } else if (reduction->kind == REDUCTION_EXTREME) {
            step_assign(&to, whole,
                        value_binary(program, reduction->sign > 0 ? OP_MIN : OP_MAX, whole,
                                     extreme_of(program, all, lanes, reduction->sign)));
        } else if (reduction->kind == REDUCTION_CONSTANT) {
            step_open_if(&to, lanes_any(program, lanes));
            step_assign(&to, whole, reduction->value);
        } else if (reduction->kind == REDUCTION_LEADER) {
            end_leader(to, loop, reductions, reduction, first);
        }
    }
}
