/* The two generators that solve a problem of their own: mst and assignment. */
#include "lower/lowering.h"

static TypeKind list_of(TypeKind elements)
{
    return elements == TYPE_REAL ? TYPE_REAL_LIST : TYPE_INT_LIST;
}

static Value *lower_edge(Lowering *lowering, const Expr *expr, Value *from, Value *to)
{
    Binding *bindings = lowering->bindings;
    bindings[expr->clauses.at[0].variable->id] = (Binding){.value = from};
    bindings[expr->clauses.at[1].variable->id] = (Binding){.value = to};
    return step_constant(&lowering->to, "edge", lower_expr(lowering, expr->operands.at[0]));
}

/* Lowers a vertex's distance from the tree to its edge with the one that has just joined. */
static Value *bring_nearer(Lowering *lowering, const Expr *expr, Value *joined, Value *vertex,
                           Value *distance)
{
    Program *program = lowering->program;
    Value *there = lower_edge(lowering, expr, joined, vertex);
    Value *edge = value_binary(program, OP_MIN, there, lower_edge(lowering, expr, vertex, joined));
    Value *reach =
        step_constant(&lowering->to, "reach", value_binary(program, OP_MIN, distance, edge));
    step_assign(&lowering->to, distance, reach);
    return reach;
}

/* An element of the list of vertices, known to lie where the domain's members do. */
static Value *vertex_at(Lowering *lowering, Value *vertices, Value *position, const Var *member)
{
    Value *vertex = step_constant(&lowering->to, "vertex",
                                  value_list_at(lowering->program, vertices, position));
    vertex->var->low = member->low;
    vertex->var->high = member->high;
    return vertex;
}

static void swap_elements(Lowering *lowering, Value *list, Value *one, Value *other)
{
    Program *program = lowering->program;
    Value *kept = step_constant(&lowering->to, "kept", value_list_at(program, list, one));
    step_assign(&lowering->to, value_list_at(program, list, one),
                value_list_at(program, list, other));
    step_assign(&lowering->to, value_list_at(program, list, other), kept);
}

/* Prim's algorithm with the weights inlined, so that no matrix is built. The vertices from
 * position `size` on are in the tree, the one at `size` having just joined. */
static Value *mst_of_list(Lowering *lowering, const Expr *expr, Loop domain, Value *count)
{
    Program *program = lowering->program;
    Steps *outside = lowering->to.out;
    TypeKind type = expr->type.kind;
    Value *far = value_extreme(program, type, 1);
    Value *vertices = lower_new_list(lowering, "vertices",
                                     list_of(expr->clauses.at[0].variable->type.kind), count);
    Value *nearest = lower_new_list(lowering, "nearest", list_of(type), count);
    Value *total = step_variable(&lowering->to, "tree", value_zero(program, type, NULL));
    Var *member = lower_open_loop(lowering, &domain, expr->clauses.at[0].variable)->var;
    step_push(&lowering->to, vertices, value_read(program, member));
    step_push(&lowering->to, nearest, far);
    lowering->to.out = outside;

    Step *rounds = step_open_for(&lowering->to, "i", value_int(program, 2), count);
    rounds->reversed = true;
    Value *size = value_read(program, rounds->var);
    Value *joined = vertex_at(lowering, vertices, size, member);
    Value *outer = step_constant(&lowering->to, "outer", value_offset(program, size, -1));
    Value *least = step_variable(&lowering->to, "least", far);
    Value *next = step_variable(&lowering->to, "next", value_int(program, 1));

    Value *at =
        value_read(program, step_open_for(&lowering->to, "i", value_int(program, 1), outer)->var);
    Value *vertex = vertex_at(lowering, vertices, at, member);
    Value *reach =
        bring_nearer(lowering, expr, joined, vertex, value_list_at(program, nearest, at));
    step_assign(&lowering->to, next,
                value_choice(program, value_binary(program, OP_LESS, reach, least), at, next));
    step_assign(&lowering->to, least, value_binary(program, OP_MIN, least, reach));

    lowering->to.out = &rounds->body;
    step_assign(&lowering->to, total, lower_arithmetic(lowering, OP_ADD, total, least, expr->at));
    swap_elements(lowering, vertices, next, outer);
    step_assign(&lowering->to, value_list_at(program, nearest, next),
                value_list_at(program, nearest, outer));
    lowering->to.out = outside;
    return total;
}

/* The same over a set, with the distances by vertex, so that its inner loop can have lanes. */
static Value *mst_of_set(Lowering *lowering, const Expr *expr, Value *set, Value *count)
{
    Program *program = lowering->program;
    Builder *to = &lowering->to;
    Steps *after = to->out;
    const Range *range = set->members;
    Value *far = value_extreme(program, TYPE_INT, 1);
    Var *distances = program_new_var(program, "nearest", HOME_LOCAL, TYPE_INT);
    var_shape_like(distances, &(Var){.rank = 1, .dimensions = {range}});
    step_declare(to, distances, NULL);
    Value *total = step_variable(to, "tree", value_int(program, 0));
    Value *outside = step_variable(to, "outside", set);
    Value *next = step_variable(to, "next", range->first);
    Value *vertex =
        value_read(program, lower_open_loop(lowering, &(Loop){.collection = set}, NULL)->var);
    step_assign(to, value_element(program, distances, NODE_SELF, &vertex), far);
    step_assign(to, next, vertex);
    to->out = after;

    Step *rounds = step_open_for(to, "i", value_int(program, 2), count);
    Value *joined = step_constant(to, "joined", next);
    joined->var->low = range->first;
    joined->var->high = range->last;
    step_assign(
        to, outside,
        value_binary(program, OP_DIFFERENCE, outside, value_single(program, range, joined)));
    Value *least = step_variable(to, "least", far);
    vertex =
        value_read(program, lower_open_loop(lowering, &(Loop){.collection = outside}, NULL)->var);
    Value *reach = bring_nearer(lowering, expr, joined, vertex,
                                value_element(program, distances, NODE_SELF, &vertex));
    step_open_if(to, value_binary(program, OP_LESS, reach, least));
    step_assign(to, least, reach);
    step_assign(to, next, vertex);

    to->out = &rounds->body;
    step_assign(to, total, lower_arithmetic(lowering, OP_ADD, total, least, expr->at));
    to->out = after;
    return total;
}

Value *lower_mst(Lowering *lowering, const Expr *expr)
{
    Loop domain = lower_domain(lowering, &expr->clauses.at[0].domain, expr->at);
    Value *count = lower_pinned(lowering, "count", lower_loop_size(lowering, &domain, expr->at));
    /* A sum of reals would depend on which of two equal edges joins first. */
    return domain.collection && domain.collection->members && expr->type.kind == TYPE_INT
               ? mst_of_set(lowering, expr, domain.collection, count)
               : mst_of_list(lowering, expr, domain, count);
}

static void give_up_unless(Lowering *lowering, Value *solved, Location at)
{
    Program *program = lowering->program;
    ProcedureKind kind = lowering->procedure->kind;
    Builder to = lowering->to;
    if (kind == PROCEDURE_PLACEMENT) {
        lower_drop_unless(lowering, solved, FATE_INFEASIBLE);
    } else if (kind == PROCEDURE_MEASURE || kind == PROCEDURE_BOUND || kind == PROCEDURE_RULE) {
        step_open_if(&to, value_not(program, solved));
        step_return(&to, kind == PROCEDURE_RULE ? value_bool(program, false)
                                                : value_extreme(program, TYPE_INT, 1));
    } else {
        lower_check(lowering, 0, solved, at, "this assignment has no solution", NULL);
    }
}

typedef struct {
    Loop rows, columns;
    Value *height, *width, *cells;
} Matrix;

/* The greatest number forbids a pair. A filter on the first variable leaves out whole rows. */
static void fill_matrix(Lowering *lowering, const Expr *expr, Matrix *matrix)
{
    Program *program = lowering->program;
    Steps *outside = lowering->to.out;
    const Clause *row = &expr->clauses.at[0];
    const Clause *column = &expr->clauses.at[1];
    if (row->filter)
        matrix->height = step_variable(&lowering->to, "rows", value_int(program, 0));
    lower_open_loop(lowering, &matrix->rows, row->variable);
    lower_open_filter(lowering, row);
    if (row->filter)
        step_assign(&lowering->to, matrix->height, value_offset(program, matrix->height, 1));
    Step *cells = lower_open_loop(lowering, &matrix->columns, column->variable);
    Value *cell = column->filter ? step_variable(&lowering->to, "cell",
                                                 value_extreme(program, expr->type.kind, 1))
                                 : NULL;
    lower_open_filter(lowering, column);
    Value *weight = lower_expr(lowering, expr->operands.at[0]);
    if (cell)
        step_assign(&lowering->to, cell, weight);
    lowering->to.out = &cells->body;
    step_push(&lowering->to, matrix->cells, cell ? cell : weight);
    lowering->to.out = outside;
}

Value *lower_assignment(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    TypeKind type = expr->type.kind;
    Value *none = value_extreme(program, type, 1);
    Matrix matrix = {0};
    matrix.rows = lower_domain(lowering, &expr->clauses.at[0].domain, expr->at);
    matrix.columns = lower_domain(lowering, &expr->clauses.at[1].domain, expr->at);
    matrix.height =
        lower_pinned(lowering, "height", lower_loop_size(lowering, &matrix.rows, expr->at));
    matrix.width =
        lower_pinned(lowering, "width", lower_loop_size(lowering, &matrix.columns, expr->at));
    matrix.cells = lower_new_list(
        lowering, "matrix", list_of(type),
        lower_arithmetic(lowering, OP_MULTIPLY, matrix.height, matrix.width, expr->at));
    fill_matrix(lowering, expr, &matrix);
    Value *labels = matrix.columns.collection;
    Value *operands[] = {matrix.cells, matrix.height, matrix.width, none, labels};
    bool has_labels = labels && !matrix.columns.reversed && labels->type != TYPE_REAL_LIST;
    Value *call = value_call(program, CALL_ASSIGNMENT, type, has_labels ? 5 : 4, operands);
    call->at = expr->at;
    Value *total = step_constant(&lowering->to, "assignment", call);
    give_up_unless(lowering, value_binary(program, OP_LESS, total, none), expr->at);
    return total;
}
