/* In `assignment(... + sum(x * y for t in T) for i in A for j in B)`, where x does not depend on j
 * nor y on i, the sums are a product of two matrices. Then x and y are each evaluated once, and the
 * runtime multiplies in vectors. */
#include "front/find.h"
#include "lower/lowering.h"

static bool names(const Expr *expr, void *symbol)
{
    return expr->symbol == *(const Symbol **)symbol;
}

static bool depends_on(const Expr *expr, const Symbol *symbol)
{
    return find_in_expr(expr, &(ModelSearch){.expr = names, .context = &symbol});
}

static bool factorise(const Expr *assignment, const Expr *sum, Product *product)
{
    if (sum->kind != EXPR_GENERATOR || sum->generator != GENERATOR_SUM || sum->clauses.count != 1)
        return false;
    const Clause *terms = &sum->clauses.at[0];
    const Expr *term = sum->operands.at[0];
    const Symbol *row = assignment->clauses.at[0].variable;
    const Symbol *column = assignment->clauses.at[1].variable;
    if (terms->filter || term->kind != EXPR_OPERATOR || term->op != OP_MULTIPLY)
        return false;
    const Expr *parts[] = {terms->domain.first, terms->domain.last, terms->domain.value};
    for (int i = 0; i < 3; i++)
        if (depends_on(parts[i], row) || depends_on(parts[i], column))
            return false;
    for (int side = 0; side < 2; side++) {
        *product = (Product){sum, term->operands.at[side], term->operands.at[!side]};
        if (!depends_on(product->by_row, column) && !depends_on(product->by_column, row))
            return true;
    }
    return false;
}

static bool find_among_terms(const Expr *assignment, const Expr *expr, Product *product)
{
    if (expr->kind == EXPR_OPERATOR && expr->op == OP_ADD)
        return find_among_terms(assignment, expr->operands.at[0], product) ||
               find_among_terms(assignment, expr->operands.at[1], product);
    return factorise(assignment, expr, product);
}

bool find_product(const Lowering *lowering, const Expr *assignment, Product *product)
{
    return !lowering->procedure->checked && assignment->type.kind == TYPE_INT &&
           !assignment->clauses.at[0].filter && !assignment->clauses.at[1].filter &&
           find_among_terms(assignment, assignment->operands.at[0], product);
}

Value *lower_without_product(Lowering *lowering, const Expr *expr, const Product *product)
{
    if (expr == product->sum)
        return value_int(lowering->program, 0);
    if (expr->kind != EXPR_OPERATOR || expr->op != OP_ADD)
        return lower_expr(lowering, expr);
    Value *left = lower_without_product(lowering, expr->operands.at[0], product);
    return arithmetic(lowering, OP_ADD, left,
                      lower_without_product(lowering, expr->operands.at[1], product), expr->at);
}

typedef struct {
    const Loop *loop;
    const Symbol *variable;
    Value *size;
} Axis;

static Value *lower_factor(Lowering *lowering, const Expr *factor, Axis outer, Axis inner)
{
    Steps *outside = lowering->out;
    Value *entries = new_list(lowering, "factor", TYPE_INT_LIST,
                              value_binary(lowering->program, OP_MULTIPLY, outer.size, inner.size));
    open_loop(lowering, outer.loop, outer.variable);
    open_loop(lowering, inner.loop, inner.variable);
    push(lowering, entries, lower_expr(lowering, factor));
    lowering->out = outside;
    return entries;
}

void lower_product(Lowering *lowering, const Expr *assignment, const Product *product,
                   const Matrix *matrix)
{
    Program *program = lowering->program;
    const Clause *clause = &product->sum->clauses.at[0];
    /* As written, nothing in the sum is evaluated unless the matrix has a cell. */
    Value *cells = value_unary(program, OP_LENGTH, matrix->cells);
    Steps *outside =
        open_if(lowering, value_binary(program, OP_GREATER, cells, value_int(program, 0)));
    Loop domain = lower_domain(lowering, &clause->domain, product->sum->at);
    Axis terms = {&domain, clause->variable,
                  settle(lowering, "terms", loop_size(lowering, &domain, product->sum->at))};
    Axis rows = {&matrix->rows, assignment->clauses.at[0].variable, matrix->height};
    Axis columns = {&matrix->columns, assignment->clauses.at[1].variable, matrix->width};
    Value *left = lower_factor(lowering, product->by_row, rows, terms);
    Value *right = lower_factor(lowering, product->by_column, terms, columns);
    Value *operands[] = {matrix->cells, left, right, matrix->height, matrix->width, terms.size};
    assign(lowering, matrix->cells,
           value_call(program, CALL_ADD_PRODUCT, TYPE_INT_LIST, 6, operands));
    lowering->out = outside;
}
