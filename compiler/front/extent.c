/* Holds the model to its limits on depth and size, counting each call as its function's body. */
#include "front/checker.h"
#include "front/limits.h"
#include "front/walk.h"

typedef struct {
    Walk walk;
    const Checker *checker; /* NULL: calls are not followed */
    Extent extent;
    Location deepest;
    int copies; /* of the expression being visited, in the generated code */
} Measure;

static bool add(Measure *measure, Extent part, Location at)
{
    Extent *extent = &measure->extent;
    if (extent->size > MAX_INLINED_SIZE || extent->depth > MAX_NESTING)
        return false;
    int64_t size = extent->size + (int64_t)part.size * measure->copies;
    extent->size = size > MAX_INLINED_SIZE ? MAX_INLINED_SIZE + 1 : (int)size;
    if (measure->walk.depth + part.depth > extent->depth) {
        extent->depth = measure->walk.depth + part.depth;
        measure->deepest = at;
    }
    return true;
}

/* A spanning tree weighs both directions, and some lists are counted before they are filled. */
static bool is_written_twice(const Expr *expr)
{
    if (expr->kind != EXPR_GENERATOR)
        return false;
    if (expr->generator != GENERATOR_LIST && expr->generator != GENERATOR_SORTED)
        return expr->generator == GENERATOR_MST;
    const Clause *first = &expr->clauses.at[0];
    return expr->clauses.count > 1 || (first->filter && first->domain.kind == DOMAIN_SPAN);
}

static bool measure_expr(Walk *walk, const Expr *expr)
{
    Measure *measure = (Measure *)walk;
    Extent part = {0};
    if (expr->kind == EXPR_CALL && measure->checker)
        part = scope_find(measure->checker, expr->function->name)->extent;
    if (!add(measure, (Extent){part.size + 1, part.depth + 1}, expr->at))
        return false;
    if (!is_written_twice(expr) || measure->copies > MAX_INLINED_SIZE)
        return true;
    measure->copies *= 2;
    walk_inside(walk, expr);
    measure->copies /= 2;
    return false;
}

static bool measure_stmt(Walk *walk, const Stmt *stmt)
{
    return add((Measure *)walk, (Extent){1, 1}, stmt->at);
}

bool extent_is_walkable(const Expr *expr)
{
    Measure measure = {.walk = {.expr = measure_expr}, .copies = 1};
    walk_expr(&measure.walk, expr);
    return measure.extent.depth <= MAX_NESTING && measure.extent.size <= MAX_INLINED_SIZE;
}

Extent check_extent(Checker *checker, Block block, Location at, bool is_function)
{
    if (checker->diagnostics->errors)
        return (Extent){0};
    Measure measure = {
        {.expr = measure_expr, .stmt = measure_stmt}, .checker = checker, .copies = 1};
    walk_block(&measure.walk, block);
    int total = checker->inlined_size + measure.extent.size;
    if (measure.extent.depth > MAX_NESTING)
        ERROR(checker, measure.deepest,
              "with its loops and calls spelled out, this is nested more than %d deep",
              MAX_NESTING);
    else if (total > MAX_INLINED_SIZE)
        ERROR(checker, at,
              "with every call written out, the spec passes %d operations here; use loops in "
              "place of repeated calls, and a 'param' for a large table",
              MAX_INLINED_SIZE);
    if (!is_function)
        checker->inlined_size = total;
    return measure.extent;
}
