#include "analysis/key.h"

#include <string.h>

#include "analysis/effects.h"
#include "ir/print.h"

enum {
    MOST_PARTS = 64
};

/* How a part of `a` compares with the same part of `b`. One that is on both sides is equal. */
typedef enum {
    AT_MOST,
    AT_LEAST,
    SIDES
} Side;

/* What holds at some point of a rule. */
typedef struct {
    bool is_unreachable; /* so everything does */
    KeyParts parts[SIDES];
} Facts;

typedef struct {
    Program *program;
    Effects whole;
    Map keyed; /* the comparisons that some part came from */
    const DominanceKey *key;
    Obstacle obstacle;
} Finder;

KeyPart key_part(Program *program, Steps steps, const char *name)
{
    return (KeyPart){.steps = steps, .name = name, .fingerprint = ir_fingerprint(program, &steps)};
}

KeyPart key_part_for(Program *program, Var *var)
{
    Steps steps = {0};
    Builder builder = {.program = program, .out = &steps};
    Value *indices[MAX_RANK] = {0};
    step_open_elements(&builder, var, indices);
    step_add(&builder, STEP_DO)->value = value_element(program, var, NODE_A, indices);
    return key_part(program, steps, var->name);
}

bool key_has(const KeyParts *parts, const KeyPart *part)
{
    for (int i = 0; i < parts->count; i++)
        if (!strcmp(parts->at[i].fingerprint, part->fingerprint))
            return true;
    return false;
}

static KeyParts common(Program *program, const KeyParts *one, const KeyParts *other)
{
    KeyParts parts = {0};
    for (int i = 0; i < one->count; i++)
        if (key_has(other, &one->at[i]))
            PUSH(program->arena, parts, one->at[i]);
    return parts;
}

static Facts both(Program *program, Facts one, Facts other)
{
    one.is_unreachable |= other.is_unreachable;
    for (Side side = 0; side < SIDES; side++) {
        KeyParts *parts = &one.parts[side];
        parts->capacity = 0; /* others may share them */
        for (int i = 0; i < other.parts[side].count && parts->count < MOST_PARTS; i++)
            if (!key_has(parts, &other.parts[side].at[i]))
                PUSH(program->arena, *parts, other.parts[side].at[i]);
    }
    return one;
}

static Facts either(Program *program, Facts one, Facts other)
{
    if (one.is_unreachable || other.is_unreachable)
        return one.is_unreachable ? other : one;
    for (Side side = 0; side < SIDES; side++)
        one.parts[side] = common(program, &one.parts[side], &other.parts[side]);
    return one;
}

typedef struct {
    const Finder *finder;
    bool nodes[3];
} Reads;

/* An engine may hash a node before it has its whole L. */
static bool is_unfit(const Value *value, void *context)
{
    Reads *reads = context;
    const Var *var = value->var;
    if (var && var->home == HOME_NODE)
        reads->nodes[value->node] = true;
    if (var && var->home == HOME_LOCAL) {
        const Step *declaration = effects_usage(&reads->finder->whole, var)->declaration;
        return !declaration || declaration->kind != STEP_FOR;
    }
    return var == reads->finder->program->bound || value_has_call(value);
}

/* Whether it reads that node and no other, or for NODE_SELF neither, and no local but a loop's. */
static bool reads_only(const Finder *finder, const Value *value, NodeRef node)
{
    Reads reads = {.finder = finder};
    return !value_search(value, is_unfit, &reads) && reads.nodes[NODE_A] == (node == NODE_A) &&
           reads.nodes[NODE_B] == (node == NODE_B);
}

typedef struct {
    const Finder *finder;
    const Procedure *rule;
    Builder builder;
    int guard;
} Guarding;

static bool add_checks_for(const Value *value, void *context);

static bool add_check(Step *step, void *context)
{
    Guarding guarding = *(Guarding *)context;
    if (step->guard != guarding.guard)
        return false;
    Value *condition = value_closed(guarding.builder.program, step->value);
    if ((!reads_only(guarding.finder, condition, NODE_A) &&
         !reads_only(guarding.finder, condition, NODE_SELF)) ||
        value_search(condition, add_checks_for, &guarding))
        return true;
    *step_add(&guarding.builder, STEP_CHECK) =
        (Step){STEP_CHECK, .value = condition, .guard = step->guard};
    return false;
}

/* Returns true if one cannot be made apart from the rule. */
static bool add_checks_for(const Value *value, void *context)
{
    Guarding guarding = *(Guarding *)context;
    guarding.guard = value->guard;
    return value->guard && steps_search(&guarding.rule->body, add_check, &guarding);
}

/* What follows if the first operand is at most the second, or for sets is within it. */
static Facts ordered(const Finder *finder, const Procedure *rule, Value *less, Value *more)
{
    Program *program = finder->program;
    Value *sides[] = {value_closed(program, less), value_closed(program, more)};
    int of_a = !reads_only(finder, sides[0], NODE_A);
    Value *compared = sides[of_a];
    Steps steps = {0};
    Guarding guarding = {finder, rule, {program, &steps, rule->at}, 0};
    if (!reads_only(finder, compared, NODE_A) || !reads_only(finder, sides[!of_a], NODE_B) ||
        !value_equal(compared, value_on_node(program, sides[!of_a], NODE_B, NODE_A)) ||
        value_search(compared, add_checks_for, &guarding))
        return (Facts){0};
    /* `a` has placed all that `b` has, so to compare their depths is to compare their sets. */
    Value *remaining = value_of_node(program, program->remaining, NODE_A);
    bool is_depth = compared->var == program->depth;
    if (is_depth || value_equal(compared, value_unary(program, OP_LENGTH, remaining)))
        compared = remaining;
    step_add(&guarding.builder, STEP_DO)->value = compared;
    Facts facts = {0};
    PUSH(program->arena, facts.parts[of_a != is_depth ? AT_LEAST : AT_MOST],
         key_part(program, steps, ir_print_value(program, compared)));
    return facts;
}

/* `x <= y` for sets is `x - y == {}`. */
static bool is_inclusion(const Value *equality)
{
    return value_is_operator(equality->operands.at[0], OP_DIFFERENCE) &&
           equality->operands.at[1]->kind == VALUE_EMPTY;
}

static Facts equal(Finder *finder, const Procedure *rule, const Value *equality)
{
    Value *const *sides = equality->operands.at;
    if (is_inclusion(equality))
        return ordered(finder, rule, sides[0]->operands.at[0], sides[0]->operands.at[1]);
    Facts facts = both(finder->program, ordered(finder, rule, sides[0], sides[1]),
                       ordered(finder, rule, sides[1], sides[0]));
    if (facts.parts[AT_MOST].count)
        map_put(&finder->keyed, equality, facts.parts[AT_MOST].at[0].name);
    return facts;
}

static Facts implied(Finder *finder, const Procedure *rule, const Value *condition, bool truth)
{
    Value *const *operands = condition->operands.at;
    if (condition->kind == VALUE_INT)
        return (Facts){.is_unreachable = condition->integer != truth};
    if (condition->kind == VALUE_READ && condition->var->definition)
        return implied(finder, rule, condition->var->definition, truth);
    if (value_is_operator(condition, OP_NOT))
        return implied(finder, rule, operands[0], !truth);
    if (value_is_operator(condition, OP_AND) || value_is_operator(condition, OP_OR))
        return (truth == (condition->op == OP_AND) ? both : either)(
            finder->program, implied(finder, rule, operands[0], truth),
            implied(finder, rule, operands[1], truth));
    if (condition->kind == VALUE_CHOICE)
        return either(finder->program, implied(finder, rule, operands[1], truth),
                      implied(finder, rule, operands[2], truth));
    if (value_is_operator(condition, truth ? OP_EQUAL : OP_NOT_EQUAL) ||
        (truth && value_is_call(condition, CALL_LIST_EQUAL)))
        return equal(finder, rule, condition);
    for (int i = 0; i < 2; i++)
        if (value_is_operator(condition, truth ? (i ? OP_GREATER_EQUAL : OP_LESS_EQUAL)
                                               : (i ? OP_LESS : OP_GREATER)))
            return ordered(finder, rule, operands[i], operands[!i]);
    return (Facts){0};
}

/* The facts of a body, which hold whenever its loop or condition runs it. */
static Facts enclosed(const Finder *finder, const Step *step, bool negated, Facts inside)
{
    Program *program = finder->program;
    Step shell = {.kind = step->kind, .var = step->var};
    Value *const parts[] = {step->first, step->last, step->value};
    Value **closed[] = {&shell.first, &shell.last, &shell.value};
    for (int i = 0; i < 3; i++) {
        *closed[i] =
            value_closed(program, negated && parts[i] ? value_not(program, parts[i]) : parts[i]);
        if (!reads_only(finder, *closed[i], NODE_SELF) || value_has_guard(*closed[i]))
            return (Facts){0};
    }
    Facts facts = {0};
    for (Side side = 0; side < SIDES; side++) {
        for (int i = 0; i < inside.parts[side].count; i++) {
            const KeyPart *part = &inside.parts[side].at[i];
            Steps steps = {0};
            shell.body = part->steps;
            *step_add(&(Builder){.program = program, .out = &steps}, step->kind) = shell;
            PUSH(program->arena, facts.parts[side], key_part(program, steps, part->name));
        }
    }
    return facts;
}

/* What holds if the rule gets through these steps. It returns true only at its end. */
static Facts survived(Finder *finder, const Procedure *rule, const Steps *steps)
{
    Program *program = finder->program;
    Facts facts = {0};
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        Effects effects = effects_of_step(program, step);
        Facts found = {.is_unreachable = step->kind == STEP_RETURN && value_is(step->value, false)};
        if (step->kind == STEP_IF) {
            Facts arms[] = {survived(finder, rule, &step->body),
                            survived(finder, rule, &step->otherwise)};
            found =
                either(program, both(program, implied(finder, rule, step->value, true), arms[0]),
                       both(program, implied(finder, rule, step->value, false), arms[1]));
            for (int arm = 0;
                 arm < 2 && !common(program, &found.parts[AT_MOST], &found.parts[AT_LEAST]).count;
                 arm++)
                found = both(program, found, enclosed(finder, step, arm, arms[arm]));
        } else if (step->kind == STEP_BLOCK) {
            found = survived(finder, rule, &step->body);
        } else if (step->kind == STEP_FOR && !effects.leaves &&
                   !steps_exit_from(&step->body, step)) {
            found = enclosed(finder, step, false, survived(finder, rule, &step->body));
        }
        facts = both(program, facts, found);
        if (effects.leaves)
            break;
    }
    return facts;
}

static bool reads_node(const Value *value, void *node)
{
    return value->var && value->var->home == HOME_NODE && value->node == *(NodeRef *)node;
}

/* A comparison of one node with the other, which a user would expect in the key. */
static bool is_left_out(const Value *value, void *context)
{
    Finder *finder = context;
    if ((!value_is_operator(value, OP_EQUAL) && !value_is_operator(value, OP_NOT_EQUAL)) ||
        is_inclusion(value))
        return false;
    const char *name = map_get(&finder->keyed, value);
    for (int i = 0; name && i < finder->key->parts.count; i++)
        if (!strcmp(finder->key->parts.at[i].name, name))
            return false;
    if (name && finder->key->same_set && !strcmp(name, finder->program->remaining->name))
        return false;
    if (name)
        finder->obstacle =
            (Obstacle){value->at, "has an equality that the rule can be true without",
                       "test it on every way to `true`"};
    else if (value_search(value, reads_node, &(NodeRef){NODE_A}) &&
             value_search(value, reads_node, &(NodeRef){NODE_B}))
        finder->obstacle = (Obstacle){value->at, "has an equality that cannot be hashed",
                                      "write `a.x == b.x`, with one expression of a node's state "
                                      "on both sides, on every way to `true`"};
    return finder->obstacle.reason != NULL;
}

DominanceKey key_of_rule(Program *program, const Procedure *rule)
{
    DominanceKey key = {0};
    Finder finder = {
        program, effects_of(program, &rule->body), {.arena = program->arena}, .key = &key};
    KeyPart set = key_part_for(program, program->remaining);
    Facts of_any_pair = {.parts[AT_MOST] = {&set, 1, 0}};
    Facts facts = both(program, of_any_pair, survived(&finder, rule, &rule->body));
    KeyParts equals = common(program, &facts.parts[AT_MOST], &facts.parts[AT_LEAST]);
    for (int i = 0; i < equals.count; i++) {
        if (strcmp(equals.at[i].fingerprint, set.fingerprint) != 0)
            PUSH(program->arena, key.parts, equals.at[i]);
        else
            key.same_set = true;
    }
    steps_search_values(&rule->body, is_left_out, &finder);
    key.obstacle = finder.obstacle;
    if (!key.obstacle.reason && !key.same_set && !key.parts.count)
        key.obstacle =
            (Obstacle){rule->at, "needs nothing to be equal",
                       "begin it with `a.placed == b.placed and`, if that is true to it"};
    if (!key.obstacle.at.line)
        key.obstacle.at = rule->at;
    return key;
}

DominanceKey key_shared(Program *program, const DominanceKey *one, const DominanceKey *other)
{
    return (DominanceKey){one->same_set && other->same_set,
                          common(program, &one->parts, &other->parts),
                          one->obstacle.reason ? one->obstacle : other->obstacle};
}
