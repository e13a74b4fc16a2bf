/* Which pairs of nodes each rule is asked about, the key by which the engines find those pairs, and
 * the one procedure that tries all the rules. */
#include "abi/model.h"
#include "analysis/future.h"
#include "analysis/key.h"
#include "opt/passes.h"

typedef struct {
    Var *var;
    Operator op;
} Ordering;

/* What a pair must satisfy. */
typedef struct {
    DominanceKey key;
    VECTOR(Ordering) ordered;
    bool is_listed;
    bool forgives_errors; /* the rule expects no suffix, so where it fails it is false */
} Pairs;

typedef struct {
    Program *program;
    const Plan *plan;
    Future future;
    Effects placing[2], rule;
} Suffixes;

static void remove_check(Builder *builder, Step *step, void *context)
{
    (void)context;
    if (step->kind != STEP_CHECK)
        step_append(builder, step);
}

/* Without what the compiler reads to check it, such as `prepended` for a position in `order`. */
static Effects effects_as_written(Program *program, const Procedure *rule)
{
    Steps *steps = &procedure_copy(program, rule)->body;
    steps_expand(program, steps, remove_check, NULL);
    return effects_of(program, steps);
}

static bool equates(Program *program, const DominanceKey *key, Var *var)
{
    KeyPart part = key_part_for(program, var);
    return key_has(&key->parts, &part);
}

/* Whether the rule does more with it than to equate it. */
static bool weighs(const Suffixes *suffixes, const DominanceKey *key, Var *var)
{
    int reads = effects_usage(&suffixes->rule, var)->reads;
    return reads > 2 || (reads && !equates(suffixes->program, key, var));
}

static bool is_changed_at(const Suffixes *suffixes, int end, const Var *var)
{
    return effects_usage(&suffixes->placing[end], var)->writes > 0;
}

static bool is_written_for_suffixes(const Suffixes *suffixes, const DominanceKey *key)
{
    const Vars *node = &suffixes->program->node;
    for (int i = 0; i < node->count; i++)
        if (is_changed_at(suffixes, END_PREPEND, node->at[i]) &&
            !is_changed_at(suffixes, END_APPEND, node->at[i]) && weighs(suffixes, key, node->at[i]))
            return true;
    return weighs(suffixes, key, suffixes->program->prepended);
}

static void add_part(Program *program, DominanceKey *key, KeyPart part, const char *why)
{
    part.why_added = why;
    PUSH(program->arena, key->parts, part);
}

/* The positions of `order` within reach of an edge. One that is not filled holds the first item. */
static void add_reach(Program *program, DominanceKey *key, Edge edge, int reach)
{
    Value *count = program->positions->count;
    Value *prepended = value_of_node(program, program->prepended, NODE_A);
    Value *edges[] = {value_int(program, 0), value_of_node(program, program->appended, NODE_A),
                      value_binary(program, OP_SUBTRACT, count, prepended), count};
    bool looks_back = edge == EDGE_PREFIX_END || edge == EDGE_END;
    Value *first = value_offset(program, edges[edge], looks_back ? 1 - reach : 1);
    Value *last = value_offset(program, edges[edge], looks_back ? 0 : reach);
    Steps steps = {0};
    Builder builder = {.program = program, .out = &steps};
    Step *loop = step_open_for(&builder, "position",
                               value_binary(program, OP_MAX, first, value_int(program, 1)),
                               value_binary(program, OP_MIN, last, count));
    step_add(&builder, STEP_DO)->value =
        value_element(program, program->order, NODE_A, (Value *[]){value_read(program, loop->var)});
    if (reach == BBP_MAX_ITEMS)
        add_part(program, key, key_part(program, steps, "all of order"),
                 "a step or the cost reads it: no node is ever dominated, so keep what they need "
                 "in state");
    else
        add_part(program, key, key_part(program, steps, "the ends of order"),
                 "a step or the cost reads them");
}

static void add_state(const Suffixes *suffixes, Pairs *pairs, Var *state, bool is_trusted)
{
    Program *program = suffixes->program;
    bool changes = is_changed_at(suffixes, END_PREPEND, state) ||
                   (plan_branches_at(suffixes->plan, END_APPEND) &&
                    is_changed_at(suffixes, END_APPEND, state));
    Need need = !effects_usage(&suffixes->rule, state)->reads ? NEED_EQUAL
                : is_trusted                                  ? NEED_NOTHING
                             : future_need(&suffixes->future, state);
    if (!changes || !need || equates(program, &pairs->key, state))
        return;
    if (need == NEED_EQUAL || state->type > TYPE_BOOL)
        add_part(program, &pairs->key, key_part_for(program, state), "nodes grow at the back");
    else
        PUSH(program->arena, pairs->ordered,
             ((Ordering){state, need == NEED_AT_MOST ? OP_LESS_EQUAL : OP_GREATER_EQUAL}));
}

/* Adds what keeps a rule that is true under `append` sound when nodes have a suffix. */
static void allow_for_suffixes(const Suffixes *suffixes, Pairs *pairs)
{
    Program *program = suffixes->program;
    const Future *future = &suffixes->future;
    DominanceKey *key = &pairs->key;
    bool is_trusted = is_written_for_suffixes(suffixes, key);
    bool reads_order = future_need(future, program->order) != NEED_NOTHING;
    bool needs_lengths = plan_branches_at(suffixes->plan, END_APPEND) &&
                         (reads_order || future_need(future, program->appended) ||
                          future_need(future, program->prepended));
    key->same_set |= !is_trusted || reads_order || needs_lengths;
    pairs->forgives_errors = !is_trusted;
    for (int i = 1; i < program->node.count; i++)
        add_state(suffixes, pairs, program->node.at[i], is_trusted);
    if (needs_lengths && !equates(program, key, program->appended) &&
        !equates(program, key, program->prepended))
        add_part(program, key, key_part_for(program, program->appended),
                 "a step or the cost reads it");
    for (Edge edge = 0; edge < EDGE_COUNT; edge++)
        if (future->reach[edge])
            add_reach(program, key, edge, future->reach[edge]);
}

static void refuse_unless(Builder builder, Value *condition)
{
    step_open_if(&builder, value_not(builder.program, condition));
    step_return(&builder, value_bool(builder.program, false));
}

static void compare_part(Builder *builder, Step *step, void *op)
{
    Program *program = builder->program;
    if (step->kind != STEP_DO) {
        step_append(builder, step);
        return;
    }
    Value *sides[] = {step->value, value_on_node(program, step->value, NODE_A, NODE_B)};
    for (int i = 0; i < 2 && *(Operator *)op != OP_EQUAL && step->value->type == TYPE_BOOL; i++)
        sides[i] = value_choice(program, sides[i], value_int(program, 1), value_int(program, 0));
    refuse_unless(*builder, type_is_list(step->value->type)
                                ? value_call(program, CALL_LIST_EQUAL, TYPE_BOOL, 2, sides)
                                : value_binary(program, *(Operator *)op, sides[0], sides[1]));
}

static void add_part_as(Builder *builder, const KeyPart *part, StepExpansion *use, void *context)
{
    Copier copier = copier_new(builder->program);
    Steps steps = copier_steps(&copier, &part->steps);
    steps_expand(builder->program, &steps, use, context);
    steps_append(builder, &steps);
}

/* Whether `ahead` has placed all that `behind` has. */
static Value *has_placed_all(Builder *builder, NodeRef ahead, NodeRef behind)
{
    Program *program = builder->program;
    if (!program->copies)
        return value_binary(program, OP_EQUAL,
                            value_binary(program, OP_DIFFERENCE,
                                         value_of_node(program, program->remaining, ahead),
                                         value_of_node(program, program->remaining, behind)),
                            value_zero(program, TYPE_SET, program->items));
    Builder inside = *builder;
    Value *holds = step_variable(builder, "holds", value_bool(program, true)), *item;
    step_open_elements(&inside, program->copies, &item);
    Value *has_fewer =
        value_binary(program, OP_LESS_EQUAL, value_element(program, program->copies, ahead, &item),
                     value_element(program, program->copies, behind, &item));
    step_assign(&inside, holds, value_binary(program, OP_AND, holds, has_fewer));
    return holds;
}

static void refuse_other_sets(Builder *builder, const Pairs *pairs)
{
    Program *program = builder->program;
    Value *fits =
        pairs->key.same_set
            ? value_binary(program, OP_EQUAL, value_of_node(program, program->remaining, NODE_A),
                           value_of_node(program, program->remaining, NODE_B))
            : has_placed_all(builder, NODE_A, NODE_B);
    /* The engines see to it that a node is not lost for the sake of its own ancestor. */
    if (program->model->complete && !pairs->key.same_set)
        fits = value_binary(program, OP_OR, fits, has_placed_all(builder, NODE_B, NODE_A));
    refuse_unless(*builder, fits);
}

/* Refuses all but the pairs of nodes that a rule is ever asked about, by any engine and by `bbpc
 * check`. docs/search.md gives the same list. */
static void refuse_other_pairs(Builder *builder, const Pairs *pairs)
{
    Program *program = builder->program;
    Value *length = program->positions->count, *zero = value_int(program, 0);
    Value *a_depth = value_of_node(program, program->depth, NODE_A);
    Value *b_depth = value_of_node(program, program->depth, NODE_B);
    refuse_other_sets(builder, pairs);
    /* Equal sets need no such test, which would slow a dynamic programme: the root is alone in its
     * set, and nothing asks whether a complete node is dominated. */
    if (!pairs->is_listed && !pairs->key.same_set) {
        refuse_unless(*builder, value_binary(program, OP_LESS, a_depth, length));
        refuse_unless(*builder, value_binary(program, OP_GREATER, b_depth, zero));
    }
    /* But a node that has stopped has its parent's set and state, and not its future. */
    if (program->model->complete) {
        refuse_unless(*builder, value_binary(program, OP_LESS, b_depth, length));
        refuse_unless(*builder, pairs->is_listed || pairs->key.same_set
                                    ? value_binary(program, OP_LESS, a_depth, length)
                                    : value_binary(program, OP_GREATER, a_depth, zero));
    }
    for (int i = 0; i < pairs->key.parts.count; i++)
        if (pairs->key.parts.at[i].why_added)
            add_part_as(builder, &pairs->key.parts.at[i], compare_part, &(Operator){OP_EQUAL});
    for (int i = 0; i < pairs->ordered.count; i++) {
        KeyPart part = key_part_for(program, pairs->ordered.at[i].var);
        add_part_as(builder, &part, compare_part, &pairs->ordered.at[i].op);
    }
}

static void guard_rule(Program *program, Procedure *rule, const Pairs *pairs)
{
    Steps own = rule->body;
    Builder builder = {program, &rule->body, rule->at};
    rule->body = (Steps){0};
    refuse_other_pairs(&builder, pairs);
    if (pairs->forgives_errors)
        opt_return_on_failure(program, &own, value_bool(program, false));
    for (int i = 0; i < own.count; i++) {
        bool repeats = step_conditional(own.at[i]) &&
                       step_conditional(own.at[i])->kind == STEP_RETURN &&
                       rule->body.at[0]->kind == STEP_IF &&
                       value_equal(own.at[i]->value, rule->body.at[0]->value);
        if (!repeats)
            step_append(&builder, own.at[i]);
    }
}

static void hash_part(Builder *builder, Step *step, void *hash)
{
    Program *program = builder->program;
    Value *value = step->value;
    if (step->kind != STEP_DO) {
        step_append(builder, step);
        return;
    }
    if (type_is_list(value->type))
        value = value_unary(program, OP_LENGTH, value);
    if (value->type == TYPE_REAL)
        value = VALUE_CALL_OF(program, CALL_COST_OF_REAL, TYPE_INT, value);
    step_assign(builder, hash, VALUE_CALL_OF(program, CALL_HASH, TYPE_INT, hash, value));
}

static Procedure *make_hash(Program *program, const DominanceKey *key, const char *name,
                            Location at)
{
    Procedure *procedure = program_new_procedure(program, PROCEDURE_MEASURE, name, at);
    Builder builder = {program, &procedure->body, at};
    Value *hash = step_variable(&builder, "hash", value_int(program, 0));
    KeyPart set = key_part_for(program, program->remaining);
    if (key->same_set)
        add_part_as(&builder, &set, hash_part, hash);
    for (int i = 0; i < key->parts.count; i++)
        add_part_as(&builder, &key->parts.at[i], hash_part, hash);
    /* The rule may guard a part that cannot be evaluated for this node. Such a node is in no pair,
     * so any key will do. */
    opt_return_on_failure(program, &procedure->body, hash);
    step_return(&builder, hash);
    return procedure;
}

typedef struct {
    Step *block; /* NULL for the last rule */
    int number;
} Trial;

static void give_number(Builder *builder, Step *step, void *context)
{
    const Trial *trial = context;
    if (step->kind != STEP_RETURN)
        step_append(builder, step);
    else if (step->value->integer || !trial->block)
        step_return(builder,
                    value_int(builder->program, step->value->integer ? trial->number : -1));
    else
        step_exit(builder, trial->block);
}

static Procedure *try_each_rule(Plan *plan)
{
    Program *program = plan->program;
    Procedure *all =
        program_new_procedure(program, PROCEDURE_RULE, "dominates", plan->rules.at[0]->at);
    for (int i = 0; i < plan->rules.count; i++) {
        Builder builder = {program, &all->body, plan->rules.at[i]->at};
        Trial trial = {i + 1 < plan->rules.count ? step_add(&builder, STEP_BLOCK) : NULL, i};
        Steps steps = procedure_copy(program, plan->rules.at[i])->body;
        steps_expand(program, &steps, give_number, &trial);
        builder.out = trial.block ? &trial.block->body : builder.out;
        steps_append(&builder, &steps);
    }
    return all;
}

void opt_dominance(Plan *plan)
{
    Program *program = plan->program;
    bool has_suffixes = plan->rules.count && plan_branches_at(plan, END_PREPEND);
    Suffixes suffixes = {.program = program, .plan = plan};
    for (int end = 0; has_suffixes && end < 2; end++)
        suffixes.placing[end] = effects_of(program, &plan->reference.place[end]->body);
    if (has_suffixes)
        suffixes.future = future_of_nodes(plan);
    for (int i = 0; i < plan->rules.count; i++) {
        Procedure *rule = plan->rules.at[i];
        const Routine *written = plan->sextuple->dominances.at[i];
        Pairs pairs = {key_of_rule(program, rule), .is_listed = written->listed.count > 0};
        suffixes.rule = effects_as_written(program, rule);
        plan->dominance_reads_bound |= effects_usage(&suffixes.rule, program->bound)->reads > 0;
        if (has_suffixes && !pairs.is_listed)
            allow_for_suffixes(&suffixes, &pairs);
        if (program->copies && pairs.key.same_set && !equates(program, &pairs.key, program->copies))
            add_part(program, &pairs.key, key_part_for(program, program->copies), "items repeat");
        guard_rule(program, rule, &pairs);
        PUSH(program->arena, plan->rule_hashes,
             make_hash(program, &pairs.key,
                       arena_format(program->arena, "key_of_%s", written->name), rule->at));
        plan->key = i ? key_shared(program, &plan->key, &pairs.key) : pairs.key;
        if (i && !plan->key.obstacle.reason && !plan->key.same_set && !plan->key.parts.count)
            plan->key.obstacle = (Obstacle){rule->at, "shares no equality with the rules before it",
                                            "give all the rules one, or choose fewer"};
    }
    if (!plan->rules.count)
        return;
    plan->dominates = try_each_rule(plan);
    plan->hash = make_hash(program, &plan->key, "key", plan->dominates->at);
}
