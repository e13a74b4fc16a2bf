/* What the steps and the cost can still read of a node. The question is put backwards: for every
 * completion to be as good after `a` as after `b`, how must each value of `a` compare with `b`'s?
 */
#include <stdlib.h>

#include "abi/model.h"
#include "analysis/passes.h"
#include "front/find.h"

enum {
    IN_COST = 2, /* or an end */
    MOST_TERMS = 32
};

typedef struct {
    const Model *model;
    int branch, inside;
    Future future;
    Need returned; /* by the routine or function at hand */
    bool has_grown;
} Inquiry;

static void need_block(Inquiry *inquiry, const Block *block);
static void need_expr(Inquiry *inquiry, const Expr *expr, Need need);

static Need opposite(Need need)
{
    return need == NEED_AT_MOST ? NEED_AT_LEAST : need == NEED_AT_LEAST ? NEED_AT_MOST : need;
}

static Need exactly(Need need)
{
    return need ? NEED_EQUAL : NEED_NOTHING;
}

/* A position in `order`: the offset, plus each count times its factor. */
typedef struct {
    int offset, items, appended, prepended;
    int terms;
} Position;

static bool is_small(const Expr *expr)
{
    return expr->kind == EXPR_INT && llabs(expr->integer) <= BBP_MAX_ITEMS;
}

static bool add_term(const Inquiry *inquiry, const Expr *expr, int sign, Position *position)
{
    const Symbol *items = inquiry->model->permuted, *symbol = expr->symbol;
    Expr *const *operands = expr->operands.at;
    if (++position->terms > MOST_TERMS)
        return false;
    if (is_small(items->first) && expr_alike(expr, items->last)) {
        position->items += sign;
        position->offset += sign * ((int)items->first->integer - 1);
    } else if (is_small(expr)) {
        position->offset += sign * (int)expr->integer;
    } else if ((expr->kind == EXPR_DEPTH && inquiry->inside == IN_COST) ||
               (expr->kind == EXPR_OPERATOR && expr->op == OP_LENGTH &&
                operands[0]->kind == EXPR_FULL_SET && operands[0]->type.range == items)) {
        position->items += sign;
    } else if (expr->kind == EXPR_DEPTH || expr->kind == EXPR_APPENDED ||
               expr->kind == EXPR_PREPENDED) {
        if (inquiry->branch == BBP_BRANCH_BOTH && expr->kind != EXPR_PREPENDED)
            position->appended += sign;
        if (expr->kind != EXPR_APPENDED)
            position->prepended += sign;
    } else if (expr->kind == EXPR_OPERATOR && (expr->op == OP_ADD || expr->op == OP_SUBTRACT)) {
        return add_term(inquiry, operands[0], sign, position) &&
               add_term(inquiry, operands[1], expr->op == OP_ADD ? sign : -sign, position);
    } else {
        return expr->kind == EXPR_READ && symbol->kind != SYMBOL_PARAM && !symbol->is_variable &&
               symbol->kind != SYMBOL_STATE && symbol->value && !symbol->dimensions.count &&
               add_term(inquiry, symbol->value, sign, position);
    }
    return true;
}

static void reach(Inquiry *inquiry, Edge edge, int count)
{
    if (count > inquiry->future.reach[edge])
        inquiry->future.reach[edge] = count;
}

/* A position that follows one inner end may cross the gap, once that has closed, to the other. */
static void need_order(Inquiry *inquiry, const Expr *index)
{
    Position at = {0};
    bool is_known = add_term(inquiry, index, 1, &at);
    bool follows_prefix = at.items == 0 && at.appended == 1 && at.prepended == 0;
    bool follows_suffix = at.items == 1 && at.appended == 0 && at.prepended == -1;
    if (is_known && (follows_prefix || follows_suffix)) {
        reach(inquiry, EDGE_PREFIX_END,
              1 - at.offset - (follows_prefix && inquiry->inside == BBP_APPEND));
        reach(inquiry, EDGE_SUFFIX_START,
              at.offset - (follows_suffix && inquiry->inside == BBP_PREPEND));
    } else if (is_known && !at.appended && !at.prepended && (at.items == 0 || at.items == 1)) {
        reach(inquiry, at.items ? EDGE_END : EDGE_START, at.items ? 1 - at.offset : at.offset);
    } else {
        reach(inquiry, EDGE_START, BBP_MAX_ITEMS);
    }
}

static void need_domain(Inquiry *inquiry, const Domain *domain)
{
    need_expr(inquiry, domain->first, NEED_EQUAL);
    need_expr(inquiry, domain->last, NEED_EQUAL);
    need_expr(inquiry, domain->value, NEED_EQUAL);
}

static void need_clauses(Inquiry *inquiry, const Clauses *clauses)
{
    for (int i = 0; i < clauses->count; i++) {
        need_domain(inquiry, &clauses->at[i].domain);
        need_expr(inquiry, clauses->at[i].filter, NEED_EQUAL);
    }
}

static bool knows_of_suffix(const Expr *expr, void *context)
{
    (void)context;
    return expr->kind == EXPR_PREPENDED || (expr->symbol && expr->symbol->kind == SYMBOL_STATE);
}

/* Of what `factor` multiplies. Data is taken to be positive only where it would act just so without
 * a suffix: there the rule, which is true under `append`, vouches for it. */
static Need need_scaled(const Inquiry *inquiry, const Expr *factor, Need need)
{
    if (factor->kind == EXPR_OPERATOR && (factor->op == OP_NEGATE || factor->op == OP_TO_REAL))
        return need_scaled(inquiry, factor->operands.at[0],
                           factor->op == OP_NEGATE ? opposite(need) : need);
    if (factor->kind == EXPR_INT || factor->kind == EXPR_REAL)
        return factor->integer < 0 || factor->real < 0 ? opposite(need) : need;
    return inquiry->inside == BBP_PREPEND ||
                   find_in_expr(factor, &(ModelSearch){.expr = knows_of_suffix})
               ? exactly(need)
               : need;
}

static Need need_of_operand(const Inquiry *inquiry, const Expr *expr, int index, Need need)
{
    Expr *const *operands = expr->operands.at;
    if (operands[index]->type.kind > TYPE_BOOL)
        return exactly(need);
    switch (expr->op) {
    case OP_ADD:
    case OP_MIN:
    case OP_MAX:
    case OP_AND:
    case OP_OR:
    case OP_TO_REAL:
    case OP_FLOOR:
    case OP_CEIL:
    case OP_ROUND:
    case OP_SQRT:
        return need;
    case OP_NEGATE:
    case OP_NOT:
        return opposite(need);
    case OP_SUBTRACT:
    case OP_GREATER:
    case OP_GREATER_EQUAL:
        return index ? opposite(need) : need;
    case OP_LESS:
    case OP_LESS_EQUAL:
        return index ? need : opposite(need);
    case OP_MULTIPLY:
        return need_scaled(inquiry, operands[!index], need);
    case OP_DIVIDE:
    case OP_FLOOR_DIVIDE:
        return index ? exactly(need) : need_scaled(inquiry, operands[1], need);
    default:
        return exactly(need);
    }
}

static void need_call(Inquiry *inquiry, const Expr *call, Need need)
{
    const Function *function = call->function;
    Need outside = inquiry->returned;
    inquiry->returned = need;
    need_block(inquiry, &function->body);
    inquiry->returned = outside;
    for (int i = 0; i < call->operands.count; i++)
        need_expr(inquiry, call->operands.at[i],
                  function->extern_file ? exactly(need)
                                        : inquiry->future.needs[function->parameters.at[i]->id]);
}

static void need_expr(Inquiry *inquiry, const Expr *expr, Need need)
{
    if (!expr)
        return;
    if (expr->kind == EXPR_CALL) {
        need_call(inquiry, expr, need);
        return;
    }
    Future *future = &inquiry->future;
    if (expr->symbol) {
        inquiry->has_grown |= (need & ~future->needs[expr->symbol->id]) != 0;
        future->needs[expr->symbol->id] |= need;
    }
    future->reads_lengths |= need && (expr->kind == EXPR_APPENDED || expr->kind == EXPR_PREPENDED);
    if (need && expr->kind == EXPR_ORDER)
        need_order(inquiry, expr->operands.at[0]);
    need_domain(inquiry, &expr->domain);
    need_clauses(inquiry, &expr->clauses);
    /* A sum, min, max, all, any, mst or assignment rises with its terms. */
    bool rises = expr->kind == EXPR_GENERATOR && expr->type.kind <= TYPE_BOOL;
    for (int i = 0; i < expr->operands.count; i++)
        need_expr(inquiry, expr->operands.at[i],
                  expr->kind == EXPR_OPERATOR ? need_of_operand(inquiry, expr, i, need)
                  : rises || (expr->kind == EXPR_CHOICE && i) ? need
                                                              : exactly(need));
}

static const Symbol *assigned_by(const Stmt *stmt)
{
    const Expr *target = stmt->target;
    return (target->kind == EXPR_LIST_AT ? target->operands.at[0] : target)->symbol;
}

/* `if x > s { s = x; }` is a maximum, and its like a minimum: no more than x and s decide it. */
static bool keeps_an_extreme(const Stmt *stmt)
{
    const Expr *test = stmt->value;
    if (stmt->body.count != 1 || stmt->otherwise.count || stmt->body.at[0]->kind != STMT_ASSIGN ||
        test->kind != EXPR_OPERATOR || test->op < OP_LESS || test->op > OP_GREATER_EQUAL)
        return false;
    const Expr *target = stmt->body.at[0]->target, *value = stmt->body.at[0]->value;
    Expr *const *sides = test->operands.at;
    return (expr_alike(sides[0], target) && expr_alike(sides[1], value)) ||
           (expr_alike(sides[1], target) && expr_alike(sides[0], value));
}

static Need need_of_value(const Inquiry *inquiry, const Stmt *stmt)
{
    switch (stmt->kind) {
    case STMT_ASSIGN:
        return inquiry->future.needs[assigned_by(stmt)->id];
    case STMT_RETURN:
        return inquiry->returned;
    case STMT_REQUIRE: /* false is less than true */
        return NEED_AT_LEAST;
    case STMT_PRUNE:
        return NEED_AT_MOST;
    default:
        return stmt->kind == STMT_IF && keeps_an_extreme(stmt) ? NEED_NOTHING : NEED_EQUAL;
    }
}

static void need_block(Inquiry *inquiry, const Block *block)
{
    for (int i = block->count - 1; i >= 0; i--) {
        const Stmt *stmt = block->at[i];
        need_block(inquiry, &stmt->body);
        need_block(inquiry, &stmt->otherwise);
        need_clauses(inquiry, &stmt->clauses);
        Need need = need_of_value(inquiry, stmt);
        need_expr(inquiry, stmt->value, need);
        need_expr(inquiry, stmt->target, need);
        if (stmt->kind != STMT_DECLARE)
            continue;
        need_expr(inquiry, stmt->symbol->value, inquiry->future.needs[stmt->symbol->id]);
        for (int d = 0; d < stmt->symbol->dimensions.count; d++) {
            Domain domain = dimension_domain(&stmt->symbol->dimensions.at[d]);
            need_domain(inquiry, &domain);
        }
    }
}

Future future_of_nodes(Arena *arena, const Model *model, int branch)
{
    Inquiry inquiry = {model, branch, .returned = NEED_AT_MOST};
    inquiry.future.needs = NEW_ARRAY(arena, Need, model->symbol_count);
    do {
        inquiry.has_grown = false;
        inquiry.inside = IN_COST;
        need_block(&inquiry, &model->cost->body);
        for (inquiry.inside = BBP_APPEND; inquiry.inside <= BBP_PREPEND; inquiry.inside++)
            if (branch == BBP_BRANCH_BOTH || branch == inquiry.inside)
                need_block(&inquiry, &model->placement[inquiry.inside].body);
    } while (inquiry.has_grown);
    return inquiry.future;
}
