/* What two nodes must share for a dominance rule to be asked about them. The equalities among that
 * make its hash key. */
#include <string.h>

#include "abi/model.h"
#include "analysis/passes.h"
#include "front/find.h"

bool expr_alike(const Expr *x, const Expr *y)
{
    if (x == y)
        return true;
    if (x->kind != y->kind || x->integer != y->integer || x->real != y->real ||
        x->symbol != y->symbol || x->op != y->op || x->function != y->function ||
        x->operands.count != y->operands.count || x->kind == EXPR_GENERATOR || x->kind == EXPR_IN)
        return false;
    for (int i = 0; i < x->operands.count; i++)
        if (!expr_alike(x->operands.at[i], y->operands.at[i]))
            return false;
    return true;
}

typedef struct {
    bool nodes[3];
    bool unfit;           /* for a key */
    const Clauses *bound; /* the only locals that it may read */
} Reads;

static bool note_read(const Expr *expr, void *context)
{
    Reads *reads = context;
    reads->nodes[expr->node] = true;
    /* An engine may hash a node before it has its whole L. */
    reads->unfit |= expr->kind == EXPR_BOUND || expr->kind == EXPR_CALL;
    if (expr->symbol && expr->symbol->kind == SYMBOL_LOCAL) {
        bool is_bound = false;
        for (int i = 0; i < reads->bound->count; i++)
            is_bound |= reads->bound->at[i].variable == expr->symbol;
        reads->unfit |= !is_bound;
    }
    return false;
}

/* Whether it reads that node and no other; for NODE_SELF, neither. */
static bool reads_only(const Expr *expr, NodeRef node, const Clauses *bound)
{
    Reads reads = {.bound = bound};
    find_in_expr(expr, &(ModelSearch){.expr = note_read, .context = &reads});
    return !reads.unfit && reads.nodes[NODE_A] == (node == NODE_A) &&
           reads.nodes[NODE_B] == (node == NODE_B);
}

static bool is_mirrored(const Expr *expr, const Clauses *bound)
{
    if (expr->kind != EXPR_OPERATOR || expr->op != OP_EQUAL)
        return false;
    const Expr *x = expr->operands.at[0];
    const Expr *y = expr->operands.at[1];
    return expr_alike(x, y) && ((reads_only(x, NODE_A, bound) && reads_only(y, NODE_B, bound)) ||
                                (reads_only(x, NODE_B, bound) && reads_only(y, NODE_A, bound)));
}

static bool is_mirrored_throughout(const Expr *expr)
{
    if (expr->kind != EXPR_GENERATOR || expr->generator != GENERATOR_ALL)
        return false;
    for (int i = 0; i < expr->clauses.count; i++) {
        const Clause *clause = &expr->clauses.at[i];
        const Expr *parts[] = {clause->filter, clause->domain.first, clause->domain.last,
                               clause->domain.value};
        for (int part = 0; part < 4; part++)
            if (!reads_only(parts[part], NODE_SELF, &expr->clauses))
                return false;
    }
    return is_mirrored(expr->operands.at[0], &expr->clauses);
}

static void collect(Arena *arena, Expr *expr, DominanceKey *key)
{
    if (expr->kind == EXPR_OPERATOR && expr->op == OP_AND) {
        collect(arena, expr->operands.at[0], key);
        collect(arena, expr->operands.at[1], key);
        return;
    }
    bool is_plain = is_mirrored(expr, &(Clauses){0});
    ExprKind compared = is_plain ? expr->operands.at[0]->kind : EXPR_INT;
    /* `a` has placed all that `b` has, so at equal depths they have placed the same. */
    if (compared == EXPR_PLACED || compared == EXPR_REMAINING || compared == EXPR_DEPTH)
        key->same_set = true;
    else if (is_plain || is_mirrored_throughout(expr))
        PUSH(arena, key->conjuncts, expr);
}

static bool is_refusal(const Stmt *stmt)
{
    return stmt->kind == STMT_RETURN && stmt->value->kind == EXPR_BOOL && !stmt->value->integer;
}

static bool may_accept(const Block *block)
{
    for (int i = 0; i < block->count; i++) {
        const Stmt *stmt = block->at[i];
        if ((stmt->kind == STMT_RETURN && !is_refusal(stmt)) || may_accept(&stmt->body) ||
            may_accept(&stmt->otherwise))
            return true;
    }
    return false;
}

/* In `if a.x != b.x or ... { return false; }` each inequality is a conjunct, turned round. */
static void collect_refused(Arena *arena, const Expr *expr, DominanceKey *key)
{
    if (expr->kind == EXPR_OPERATOR && expr->op == OP_OR) {
        collect_refused(arena, expr->operands.at[0], key);
        collect_refused(arena, expr->operands.at[1], key);
    } else if (expr->kind == EXPR_OPERATOR && expr->op == OP_NOT) {
        collect(arena, expr->operands.at[0], key);
    } else if (expr->kind == EXPR_OPERATOR && expr->op == OP_NOT_EQUAL) {
        Expr *equality = NEW(arena, Expr);
        *equality = *expr;
        equality->op = OP_EQUAL;
        collect(arena, equality, key);
    }
}

DominanceKey dominance_key(Arena *arena, const Routine *rule)
{
    DominanceKey key = {0};
    for (int i = 0; i < rule->body.count; i++) {
        Stmt *stmt = rule->body.at[i];
        if (stmt->kind == STMT_RETURN)
            collect(arena, stmt->value, &key);
        if (stmt->kind == STMT_IF && stmt->body.count && is_refusal(stmt->body.at[0]))
            collect_refused(arena, stmt->value, &key);
        if (may_accept(&(Block){&stmt, 1, 0}))
            break;
    }
    return key;
}

/* Whether the key holds `a.x == b.x` for the whole of a state or a built-in. */
static bool equates(const DominanceKey *key, ExprKind kind, const Symbol *state)
{
    for (int i = 0; i < key->conjuncts.count; i++) {
        const Expr *side = key->conjuncts.at[i]->operands.at[0];
        if (state ? side->symbol == state && !side->operands.count : side->kind == kind)
            return true;
    }
    return false;
}

typedef struct {
    ExprKind kind;
    const Symbol *state;
    int count;
} Mentions;

static bool count_mention(const Expr *expr, void *context)
{
    Mentions *mentions = context;
    mentions->count +=
        mentions->state ? expr->symbol == mentions->state : expr->kind == mentions->kind;
    return false;
}

/* Whether the rule does more with a state or a built-in than to equate it. */
static bool weighs(const Routine *rule, const DominanceKey *key, ExprKind kind, const Symbol *state)
{
    Mentions mentions = {kind, state, 0};
    find_in_block(&rule->body, &(ModelSearch){.expr = count_mention, .context = &mentions});
    return mentions.count > (equates(key, kind, state) ? 2 : 0);
}

static bool is_written_for_suffixes(const Model *model, const Routine *rule,
                                    const DominanceKey *key)
{
    for (int i = 0; i < model->states.count; i++) {
        const Symbol *state = model->states.at[i];
        if (block_assigns(&model->placement[END_PREPEND].body, state) &&
            !block_assigns(&model->placement[END_APPEND].body, state) &&
            weighs(rule, key, EXPR_READ, state))
            return true;
    }
    return weighs(rule, key, EXPR_PREPENDED, NULL);
}

void dominance_key_complete(Arena *arena, const Model *model, const Routine *rule, int branch,
                            DominanceKey *key)
{
    if (branch == BBP_BRANCH_APPEND || !rule->body.count)
        return;
    const Future future = future_of_nodes(arena, model, branch);
    bool is_trusted = is_written_for_suffixes(model, rule, key), reads_order = false;
    for (int edge = 0; edge < EDGE_COUNT; edge++) {
        key->reach[edge] = future.reach[edge];
        reads_order |= future.reach[edge] > 0;
    }
    bool needs_lengths = branch == BBP_BRANCH_BOTH && (future.reads_lengths || reads_order);
    key->same_set |= !is_trusted || reads_order || needs_lengths;
    key->forgives_errors = !is_trusted;
    key->same_lengths =
        needs_lengths && !equates(key, EXPR_APPENDED, NULL) && !equates(key, EXPR_PREPENDED, NULL);

    for (int i = 0; i < model->states.count; i++) {
        Symbol *state = model->states.at[i];
        bool changes =
            block_assigns(&model->placement[END_PREPEND].body, state) ||
            (branch == BBP_BRANCH_BOTH && block_assigns(&model->placement[END_APPEND].body, state));
        Need need = !block_mentions(&rule->body, state) ? NEED_EQUAL
                    : is_trusted                        ? NEED_NOTHING
                                                        : future.needs[state->id];
        if (!changes || !need || equates(key, EXPR_READ, state))
            continue;
        if (need == NEED_EQUAL || state->type.kind > TYPE_BOOL)
            PUSH(arena, key->states, state);
        else
            PUSH(arena, key->ordered[need == NEED_AT_LEAST], state);
    }
}

static bool has_conjunct(const DominanceKey *key, const Expr *conjunct)
{
    for (int i = 0; i < key->conjuncts.count; i++)
        if (expr_alike(key->conjuncts.at[i], conjunct))
            return true;
    return false;
}

static bool has_state(const DominanceKey *key, const Symbol *state)
{
    for (int i = 0; i < key->states.count; i++)
        if (key->states.at[i] == state)
            return true;
    return false;
}

DominanceKey dominance_key_shared(Arena *arena, int count, const DominanceKey *keys)
{
    DominanceKey shared = count ? keys[0] : (DominanceKey){0};
    for (int rule = 1; rule < count; rule++) {
        DominanceKey both = {shared.same_set && keys[rule].same_set,
                             .same_lengths = shared.same_lengths && keys[rule].same_lengths};
        if (memcmp(shared.reach, keys[rule].reach, sizeof both.reach) == 0)
            memcpy(both.reach, shared.reach, sizeof both.reach);
        for (int i = 0; i < shared.conjuncts.count; i++)
            if (has_conjunct(&keys[rule], shared.conjuncts.at[i]))
                PUSH(arena, both.conjuncts, shared.conjuncts.at[i]);
        for (int i = 0; i < shared.states.count; i++)
            if (has_state(&keys[rule], shared.states.at[i]))
                PUSH(arena, both.states, shared.states.at[i]);
        shared = both;
    }
    return shared;
}
