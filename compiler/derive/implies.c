#include "derive/implies.h"

#include "front/walk.h"

/* How a value of `a` is known to stand to that of `b`, as bits. */
enum {
    AT_MOST = 1,
    AT_LEAST = 2,
    EQUAL = 3
};

/* What holds of every pair that the rule accepts. */
typedef struct {
    int *relations; /* by symbol */
    bool same_set, same_last_item;
} Premises;

static bool is_same_domain(const Domain *domain, const Dimension *dimension)
{
    return dimension->range && domain->kind == DOMAIN_RANGE && domain->range == dimension->range;
}

/* Whether it reads all of a state: a whole array, or each element as the clauses come to it. */
static bool reads_whole_state(const Expr *expr, const Clauses *clauses)
{
    if (!expr->symbol || expr->symbol->kind != SYMBOL_STATE ||
        expr->operands.count != clauses->count)
        return false;
    for (int i = 0; i < clauses->count; i++) {
        const Clause *clause = &clauses->at[i];
        if (clause->filter || expr->operands.at[i]->symbol != clause->variable ||
            !is_same_domain(&clause->domain, &expr->symbol->dimensions.at[i]))
            return false;
    }
    return true;
}

static bool reads_last_item(const Expr *expr)
{
    return expr->kind == EXPR_ORDER && expr->operands.at[0]->kind == EXPR_DEPTH;
}

static int relation_of(Operator op, bool truth)
{
    if (op == (truth ? OP_EQUAL : OP_NOT_EQUAL))
        return EQUAL;
    if (op < OP_LESS || op > OP_GREATER_EQUAL)
        return 0;
    return (op == OP_LESS || op == OP_LESS_EQUAL) == truth ? AT_MOST : AT_LEAST;
}

static void note_comparison(Premises *premises, const Expr *expr, bool truth,
                            const Clauses *clauses)
{
    int relation = relation_of(expr->op, truth);
    const Expr *left = expr->operands.at[0], *right = expr->operands.at[expr->operands.count - 1];
    if (!relation || left->kind != right->kind || left->node + right->node != NODE_A + NODE_B ||
        (relation != EQUAL && left->type.kind > TYPE_REAL))
        return;
    if (left->node == NODE_B && relation != EQUAL)
        relation = EQUAL - relation;
    if (left->symbol == right->symbol && reads_whole_state(left, clauses) &&
        reads_whole_state(right, clauses))
        premises->relations[left->symbol->id] |= relation;
    if (relation != EQUAL || clauses->count)
        return;
    /* `a` has placed all that `b` has, so at equal depths they have placed the same. */
    premises->same_set |=
        left->kind == EXPR_PLACED || left->kind == EXPR_REMAINING || left->kind == EXPR_DEPTH;
    premises->same_last_item |= reads_last_item(left) && reads_last_item(right);
}

static void note(Premises *premises, const Expr *expr, bool truth, const Clauses *clauses)
{
    Expr *const *operands = expr->operands.at;
    if (expr->kind == EXPR_GENERATOR && !clauses->count &&
        expr->generator == (truth ? GENERATOR_ALL : GENERATOR_ANY)) {
        note(premises, operands[0], truth, &expr->clauses);
    } else if (expr->kind == EXPR_OPERATOR && expr->op == OP_NOT) {
        note(premises, operands[0], !truth, clauses);
    } else if (expr->kind == EXPR_OPERATOR && expr->op == (truth ? OP_AND : OP_OR)) {
        note(premises, operands[0], truth, clauses);
        note(premises, operands[1], truth, clauses);
    } else if (expr->kind == EXPR_OPERATOR) {
        note_comparison(premises, expr, truth, clauses);
    }
}

static bool is_refusal(const Block *block)
{
    const Stmt *stmt = block->count == 1 ? block->at[0] : NULL;
    return stmt && stmt->kind == STMT_RETURN && stmt->value->kind == EXPR_BOOL &&
           !stmt->value->integer;
}

static bool is_refusing_if(const Stmt *stmt)
{
    return stmt->kind == STMT_IF && is_refusal(&stmt->body) && !stmt->otherwise.count;
}

/* Follows the refusals with which the rule starts, up to the first other statement. */
static void note_block(Premises *premises, const Block *block)
{
    for (int i = 0; i < block->count; i++) {
        const Stmt *stmt = block->at[i];
        if (stmt->kind == STMT_RETURN)
            note(premises, stmt->value, true, &(Clauses){0});
        if (is_refusing_if(stmt))
            note(premises, stmt->value, false, &(Clauses){0});
        else if (stmt->kind == STMT_FOR && stmt->body.count == 1 &&
                 is_refusing_if(stmt->body.at[0]))
            note(premises, stmt->body.at[0]->value, false, &stmt->clauses);
        else if (stmt->kind != STMT_DECLARE)
            return;
    }
}

bool derive_proves(Arena *arena, const Model *model, const Routine *rule, bool signs_hold)
{
    const Derivation *derived = model->derived;
    Premises premises = {.relations = NEW_ARRAY(arena, int, model->symbol_count)};
    note_block(&premises, &rule->body);
    if (derived->no_dominance.text || !premises.same_set || derived->reads_first_item ||
        derived->last_items > premises.same_last_item)
        return false;
    for (int i = 0; i < model->states.count; i++) {
        BbpStateKind kind = derived->states[i].kind[signs_hold];
        if (kind == BBP_STATE_TOTAL)
            kind = derived->total_senses[i];
        int needed = kind == BBP_STATE_LESS ? AT_MOST : kind == BBP_STATE_MORE ? AT_LEAST : EQUAL;
        if (kind != BBP_STATE_IDLE && !derived->states[i].is_sum &&
            needed & ~premises.relations[model->states.at[i]->id])
            return false;
    }
    return true;
}
