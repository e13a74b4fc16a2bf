/* Dominance rules, and the hash of what they need to be equal. */
#include "lower/lowering.h"

static Value *both(Lowering *lowering, Value *one, Value *other)
{
    return value_binary(lowering->program, OP_AND, one, other);
}

static Value *is_prefix(Lowering *lowering, NodeRef node, const Expr *items)
{
    Program *program = lowering->program;
    Value *length = value_int(program, items->operands.count);
    Value *matches = both(
        lowering,
        value_binary(program, OP_EQUAL, node_value(lowering, program->appended, node, NULL),
                     length),
        value_binary(program, OP_EQUAL, node_value(lowering, program->depth, node, NULL), length));
    matches = declare_variable(lowering, "matches", matches);
    for (int i = 0; i < items->operands.count; i++) {
        Value *item = lower_stored_item(lowering, node, value_int(program, i + 1));
        Value *listed = lower_expr(lowering, items->operands.at[i]);
        assign(lowering, matches,
               both(lowering, matches, value_binary(program, OP_EQUAL, item, listed)));
    }
    return matches;
}

static void return_if(Lowering *lowering, Value *condition, int result)
{
    Steps *outside = open_if(lowering, condition);
    return_value(lowering, value_int(lowering->program, result));
    lowering->out = outside;
}

/* Goes on inside a loop over the positions of `order` that the key holds at that edge of `a`. A
 * position that is not filled holds 0. */
static Value *open_reach(Lowering *lowering, const DominanceKey *key, Edge edge)
{
    Program *program = lowering->program;
    Value *count = program->items->count;
    Value *edges[] = {value_int(program, 0), node_value(lowering, program->appended, NODE_A, NULL),
                      value_binary(program, OP_SUBTRACT, count,
                                   node_value(lowering, program->prepended, NODE_A, NULL)),
                      count};
    bool looks_back = edge == EDGE_PREFIX_END || edge == EDGE_END;
    Value *first = value_offset(program, edges[edge], looks_back ? 1 - key->reach[edge] : 1);
    Value *last = value_offset(program, edges[edge], looks_back ? 0 : key->reach[edge]);
    Step *loop = open_span(lowering, value_binary(program, OP_MAX, first, value_int(program, 1)),
                           value_binary(program, OP_MIN, last, count));
    return value_read(program, loop->var);
}

/* Goes on where `a.var op b.var` holds throughout: of the whole array, or of a reach of `order`. */
static void open_if_related(Lowering *lowering, Var *var, Operator op, const DominanceKey *key,
                            Edge edge)
{
    Program *program = lowering->program;
    Steps *outside = lowering->out;
    Value *indices[MAX_RANK] = {0};
    Value *all = var->rank ? declare_variable(lowering, "all", value_bool(program, true)) : NULL;
    if (key)
        indices[0] = open_reach(lowering, key, edge);
    else
        open_elements(lowering, var, NULL, indices);
    Value *holds = value_binary(program, op, node_value(lowering, var, NODE_A, indices),
                                node_value(lowering, var, NODE_B, indices));
    if (all)
        assign(lowering, all, both(lowering, all, holds));
    lowering->out = outside;
    open_if(lowering, all ? all : holds);
}

/* Goes on only for the pairs of nodes that a rule is ever asked about, by any engine and by `bbpc
 * check`. docs/search.md gives the same list. */
static void open_if_comparable(Lowering *lowering, const Routine *rule, const DominanceKey *key)
{
    Program *program = lowering->program;
    Value *nothing = value_zero(program, TYPE_SET, program->items);
    Value *left_to_a = lower_remaining(lowering, NODE_A);
    Value *left_to_b = lower_remaining(lowering, NODE_B);
    Value *only_a = value_binary(program, OP_DIFFERENCE, left_to_a, left_to_b);
    open_if(lowering, key->same_set ? value_binary(program, OP_EQUAL, left_to_a, left_to_b)
                                    : value_binary(program, OP_EQUAL, only_a, nothing));
    /* Equal sets need no such test, which would slow a dynamic programme: the root is alone in its
     * set, and nothing asks whether a complete node is dominated. */
    if (!rule->listed.count && !key->same_set) {
        Value *a_depth = node_value(lowering, program->depth, NODE_A, NULL);
        Value *b_depth = node_value(lowering, program->depth, NODE_B, NULL);
        open_if(lowering,
                both(lowering, value_binary(program, OP_LESS, a_depth, program->items->count),
                     value_binary(program, OP_GREATER, b_depth, value_int(program, 0))));
    }
    if (key->same_lengths)
        open_if_related(lowering, program->appended, OP_EQUAL, NULL, 0);
    for (Edge edge = 0; edge < EDGE_COUNT; edge++)
        if (key->reach[edge])
            open_if_related(lowering, program->order, OP_EQUAL, key, edge);
    for (int i = 0; i < key->states.count; i++)
        open_if(lowering,
                lower_states_equal(lowering, program->bindings[key->states.at[i]->id].var));
    for (int way = 0; way < 2; way++)
        for (int i = 0; i < key->ordered[way].count; i++)
            open_if_related(lowering, program->bindings[key->ordered[way].at[i]->id].var,
                            way ? OP_GREATER_EQUAL : OP_LESS_EQUAL, NULL, 0);
}

static void lower_rule(Lowering *lowering, const Routine *rule, const DominanceKey *key, int index)
{
    Program *program = lowering->program;
    Steps *outside = lowering->out;
    int before = outside->count;
    open_if_comparable(lowering, rule, key);
    lowering->failed_check_result = key->forgives_errors ? lowering->hopeless_result : NULL;
    for (int i = 0; i + 1 < rule->listed.count; i += 2) {
        Value *winner = is_prefix(lowering, NODE_A, rule->listed.at[i]);
        return_if(lowering,
                  both(lowering, winner, is_prefix(lowering, NODE_B, rule->listed.at[i + 1])),
                  index);
    }
    if (rule->body.count)
        return_if(lowering, lower_body(lowering, &rule->body, rule->type, NULL), index);
    outside->at[before]->comment = arena_format(program->arena, "dominance %s", rule->name);
    lowering->out = outside;
}

Procedure *lower_dominates(Program *program, int count, const Routine *const *rules,
                           const DominanceKey *keys)
{
    Lowering *lowering = lowering_begin(program, "dominates", (Location){0}, true);
    lowering->procedure->node_names[NODE_A] = "a";
    lowering->procedure->node_names[NODE_B] = "b";
    lowering->hopeless = HOPELESS_RETURNS;
    lowering->hopeless_result = value_int(program, -1);
    for (int i = 0; i < count; i++)
        lower_rule(lowering, rules[i], &keys[i], i);
    return_value(lowering, lowering->hopeless_result);
    return lowering_end(lowering);
}

static void hash_value(Lowering *lowering, Value *hash, Value *value)
{
    Program *program = lowering->program;
    if (type_is_list(value->type))
        value = value_unary(program, OP_LENGTH, value);
    if (value->type == TYPE_REAL)
        value = value_call(program, CALL_COST_OF_REAL, TYPE_INT, 1, &value);
    assign(lowering, hash, value_call(program, CALL_HASH, TYPE_INT, 2, (Value *[]){hash, value}));
}

static void hash_state(Lowering *lowering, Value *hash, const Symbol *state)
{
    Steps *outside = lowering->out;
    Var *var = lowering->program->bindings[state->id].var;
    Value *indices[MAX_RANK] = {0};
    open_elements(lowering, var, NULL, indices);
    hash_value(lowering, hash, node_value(lowering, var, NODE_A, indices));
    lowering->out = outside;
}

static void hash_conjunct(Lowering *lowering, Value *hash, const Expr *conjunct)
{
    Steps *outside = lowering->out;
    const Expr *first = conjunct->operands.at[0];
    if (conjunct->kind == EXPR_GENERATOR) {
        open_clauses(lowering, &conjunct->clauses, NULL);
        hash_conjunct(lowering, hash, first);
    } else if (first->kind == EXPR_ARRAY) {
        hash_state(lowering, hash, first->symbol);
    } else {
        hash_value(lowering, hash, lower_expr(lowering, first));
    }
    lowering->out = outside;
}

Procedure *lower_key(Program *program, const DominanceKey *key)
{
    Lowering *lowering = lowering_begin(program, "key", (Location){0}, true);
    lowering->procedure->node_names[NODE_A] = "node";
    lowering->second = NODE_A;
    Value *hash = declare_variable(lowering, "hash", value_int(program, 0));
    /* The rule may guard a conjunct that cannot be evaluated for this node. Such a node is in no
     * pair, so any key will do. */
    lowering->failed_check_result = lowering->hopeless_result = hash;
    lowering->hopeless = HOPELESS_RETURNS;
    if (key->same_set)
        hash_value(lowering, hash, lower_remaining(lowering, NODE_A));
    for (int i = 0; i < key->conjuncts.count; i++)
        hash_conjunct(lowering, hash, key->conjuncts.at[i]);
    for (int i = 0; i < key->states.count; i++)
        hash_state(lowering, hash, key->states.at[i]);
    if (key->same_lengths)
        hash_value(lowering, hash, node_value(lowering, program->appended, NODE_A, NULL));
    Steps *outside = lowering->out;
    for (Edge edge = 0; edge < EDGE_COUNT; edge++, lowering->out = outside)
        if (key->reach[edge])
            hash_value(lowering, hash,
                       lower_stored_item(lowering, NODE_A, open_reach(lowering, key, edge)));
    return_value(lowering, hash);
    return lowering_end(lowering);
}
