/* A loop that tests its variable for membership is a loop over the set. And a loop over a set that
 * only looks for a member, counts them or collects them is an operation on its words. */
#include "opt/passes.h"

enum {
    MOST_TRIMMED = 2 /* members that a loop leaves out at one end of a set's range */
};

typedef struct {
    Program *program;
    const Procedure *procedure;
    Step *loop;
    Effects body;
    bool changed;
} Loops;

static bool is_variable(const Loops *loops, const Value *value)
{
    return value_is_read_of(value, loops->loop->var);
}

static bool is_invariant(const Loops *loops, const Value *value)
{
    return !value_reads(value, loops->loop->var) && effects_preserve(&loops->body, value) &&
           !value_can_fail(loops->procedure, value);
}

static Value *complement(Program *program, Value *set)
{
    return value_binary(program, OP_DIFFERENCE, value_full(program, set->members), set);
}

/* The members of the range for which the condition holds, if sets alone can say; else NULL. */
static Value *as_set(const Loops *loops, const Value *condition, const Range *range)
{
    Program *program = loops->program;
    Value *const *operands = condition->operands.at;
    if (condition->kind == VALUE_MEMBER)
        return is_variable(loops, operands[0]) && operands[1]->members == range &&
                       is_invariant(loops, operands[1])
                   ? operands[1]
                   : NULL;
    if (condition->kind != VALUE_OPERATOR && condition->kind != VALUE_CHOICE)
        return NULL;
    Value *sets[3] = {0};
    for (int i = 0; i < condition->operands.count; i++)
        if (operands[i]->type != TYPE_BOOL || !(sets[i] = as_set(loops, operands[i], range)))
            return NULL;
    if (condition->kind == VALUE_CHOICE)
        return value_binary(
            program, OP_UNION, value_binary(program, OP_INTERSECTION, sets[0], sets[1]),
            value_binary(program, OP_INTERSECTION, sets[2], complement(program, sets[0])));
    if (condition->op == OP_NOT)
        return complement(program, sets[0]);
    if (condition->op == OP_AND || condition->op == OP_OR)
        return value_binary(program, condition->op == OP_OR ? OP_UNION : OP_INTERSECTION, sets[0],
                            sets[1]);
    Value *differ =
        value_binary(program, OP_UNION, value_binary(program, OP_DIFFERENCE, sets[0], sets[1]),
                     value_binary(program, OP_DIFFERENCE, sets[1], sets[0]));
    return condition->op == OP_EQUAL ? complement(program, differ) : differ;
}

static bool find_range(const Value *value, void *range)
{
    if (value->kind == VALUE_MEMBER)
        *(const Range **)range = value->operands.at[1]->members;
    return value->kind == VALUE_MEMBER;
}

/* What the loop runs over, as a set of the range; or NULL. */
static Value *domain_in(const Loops *loops, const Range *range)
{
    Program *program = loops->program;
    const Step *loop = loops->loop;
    int64_t gaps[2];
    if (loop->value)
        return loop->value->members == range ? loop->value : NULL;
    if (!linear_difference(loop->first, range->first, &gaps[0]) ||
        !linear_difference(range->last, loop->last, &gaps[1]) || gaps[0] < 0 || gaps[1] < 0 ||
        gaps[0] > MOST_TRIMMED || gaps[1] > MOST_TRIMMED)
        return NULL;
    /* Taking away a number just beyond a short range takes nothing. */
    Value *set = value_full(program, range);
    for (int end = 0; end < 2; end++)
        for (int i = 0; i < gaps[end]; i++)
            set = value_binary(program, OP_DIFFERENCE, set,
                               value_single(program, range,
                                            end ? value_offset(program, range->last, -i)
                                                : value_offset(program, range->first, i)));
    return set;
}

/* A test such as `i > 0` that only moves an end of a..b by a fixed amount. */
static bool trim(const Loops *loops, const Value *condition)
{
    Step *loop = loops->loop;
    if (loop->value || condition->kind != VALUE_OPERATOR || condition->op < OP_NOT_EQUAL ||
        !is_variable(loops, condition->operands.at[0]) ||
        !value_is_of_instance(condition->operands.at[1]) ||
        !is_invariant(loops, condition->operands.at[1]))
        return false;
    Operator op = condition->op;
    Value *end = condition->operands.at[1];
    bool is_first = op == OP_NOT_EQUAL ? linear_equal(end, loop->first) : op >= OP_GREATER;
    int64_t gap = 0;
    if (!linear_difference(end, is_first ? loop->first : loop->last, &gap) ||
        (is_first ? gap < 0 : gap > 0) || (op == OP_NOT_EQUAL && gap))
        return false;
    bool is_strict = op != OP_LESS_EQUAL && op != OP_GREATER_EQUAL;
    *(is_first ? &loop->first : &loop->last) =
        value_offset(loops->program, end, is_first ? is_strict : -is_strict);
    step_bound_variable(loop);
    return true;
}

/* Takes what it can of the condition into the loop's domain, and returns the rest. */
static Value *absorb(Loops *loops, Value *condition)
{
    Program *program = loops->program;
    Value *negated = value_is_operator(condition, OP_NOT) ? condition->operands.at[0] : NULL;
    if (negated && value_is_operator(negated, OP_OR))
        condition = value_binary(program, OP_AND, value_not(program, negated->operands.at[0]),
                                 value_not(program, negated->operands.at[1]));
    if (value_is_operator(condition, OP_AND)) {
        Value *left = absorb(loops, condition->operands.at[0]);
        Value *right = condition->operands.at[1];
        return value_binary(program, OP_AND, left,
                            value_can_fail(loops->procedure, left) ? right : absorb(loops, right));
    }
    condition = linear_decide_all(program, condition);
    const Range *range = NULL;
    value_search(condition, find_range, &range);
    Value *set = range ? as_set(loops, condition, range) : NULL;
    Value *domain = set ? domain_in(loops, range) : NULL;
    if (domain && value_is_small(domain)) {
        loops->loop->value = value_binary(program, OP_INTERSECTION, domain, set);
        loops->loop->first = loops->loop->last = NULL;
    } else if (!trim(loops, condition)) {
        return condition;
    }
    loops->changed = true;
    return value_bool(program, true);
}

/* Of `T = T | {i}` and `T = T - {i}`, the same for the whole domain; else NULL. */
static Value *collected(const Loops *loops, const Step *step)
{
    Value *const *operands = step->value->operands.at;
    if ((!value_is_operator(step->value, OP_UNION) &&
         !value_is_operator(step->value, OP_DIFFERENCE)) ||
        !value_equal(operands[0], step->target) || operands[1]->kind != VALUE_SINGLE ||
        !is_variable(loops, operands[1]->operands.at[0]) ||
        value_reads(step->target, loops->loop->var))
        return NULL;
    Value *domain = domain_in(loops, step->target->members);
    return domain ? value_binary(loops->program, step->value->op, step->target, domain) : NULL;
}

/* Of `x = x + 1`, the same for the whole set; else NULL. */
static Value *counted(const Loops *loops, const Step *step)
{
    Program *program = loops->program;
    Value *term = linear_rest(program, step->value, step->target);
    if (!term || !value_is(term, 1) || !loops->loop->value || !loops->loop->value->members ||
        value_reads(step->target, loops->loop->var))
        return NULL;
    Value *sum = value_copy(program, step->value,
                            (Value *[]){step->target, step_rounds(program, loops->loop)});
    sum->op = OP_ADD;
    return sum;
}

static bool replace_loop(Loops *loops, Builder *builder)
{
    Program *program = loops->program;
    Step *loop = loops->loop;
    Step *last = steps_last(&loop->body);
    if (loop->body.count == 1 && last->kind == STEP_ASSIGN && last->target->kind == VALUE_READ &&
        effects_usage(&loops->body, last->target->var)->reads == 1) {
        Value *whole = last->target->members ? collected(loops, last) : counted(loops, last);
        if (whole)
            step_assign(builder, last->target, whole);
        return whole != NULL;
    }
    Steps once = loop->body;
    bool breaks = last && last->exited == loop && !last->again;
    bool is_idempotent = once.count == 1 && last->kind == STEP_ASSIGN &&
                         !last->target->operands.count && last->value->kind == VALUE_INT;
    once.count -= breaks;
    if (!loop->value || !loop->value->members || !(step_is_jump(last) || is_idempotent) ||
        steps_exit_from(&once, loop) || effects_usage(&loops->body, loop->var)->reads)
        return false;
    Value *is_empty = value_binary(program, OP_EQUAL, loop->value,
                                   value_zero(program, TYPE_SET, loop->value->members));
    step_open_if(builder, value_not(program, is_empty))->body = once;
    return true;
}

static void improve(Builder *builder, Step *loop, void *context)
{
    Loops *loops = context;
    if (loop->kind == STEP_FOR) {
        loops->loop = loop;
        loops->body = effects_of(loops->program, &loop->body);
        while (loop->body.count == 1 && loop->body.at[0]->kind == STEP_IF &&
               !loop->body.at[0]->otherwise.count) {
            Step *filter = loop->body.at[0];
            filter->value = absorb(loops, filter->value);
            if (!value_is(filter->value, true))
                break;
            loop->body = filter->body;
        }
        loops->body = effects_of(loops->program, &loop->body);
        if (replace_loop(loops, builder)) {
            loops->changed = true;
            return;
        }
    }
    step_append(builder, loop);
}

bool opt_set_loops(Plan *plan, Procedure *procedure)
{
    Loops loops = {.program = plan->program, .procedure = procedure};
    steps_expand(plan->program, &procedure->body, improve, &loops);
    return loops.changed;
}
