/* The two generators that solve a problem of their own: mst and assignment. */
#include "lower/lowering.h"

static TypeKind list_of(TypeKind elements)
{
    return elements == TYPE_REAL ? TYPE_REAL_LIST : TYPE_INT_LIST;
}

static Value *lower_edge(Lowering *lowering, const Expr *expr, Value *from, Value *to)
{
    Binding *bindings = lowering->program->bindings;
    bindings[expr->clauses.at[0].variable->id] = (Binding){.value = from};
    bindings[expr->clauses.at[1].variable->id] = (Binding){.value = to};
    return declare_constant(lowering, "edge", lower_expr(lowering, expr->operands.at[0]));
}

/* An element of the list of vertices, known to lie where the domain's members do. */
static Value *vertex_at(Lowering *lowering, Value *vertices, Value *position, const Var *member)
{
    Value *vertex =
        declare_constant(lowering, "vertex", value_list_at(lowering->program, vertices, position));
    vertex->var->low = member->low;
    vertex->var->high = member->high;
    return vertex;
}

static void swap_elements(Lowering *lowering, Value *list, Value *one, Value *other)
{
    Program *program = lowering->program;
    Value *kept = declare_constant(lowering, "kept", value_list_at(program, list, one));
    assign(lowering, value_list_at(program, list, one), value_list_at(program, list, other));
    assign(lowering, value_list_at(program, list, other), kept);
}

/* Prim's algorithm with the weights inlined, so that no matrix is built. The vertices from
 * position `size` on are in the tree, the one at `size` having just joined. */
Value *lower_mst(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    Steps *outside = lowering->out;
    TypeKind type = expr->type.kind;
    Value *far = value_extreme(program, type, 1);
    Loop domain = lower_domain(lowering, &expr->clauses.at[0].domain, expr->at);
    Value *count = settle(lowering, "count", loop_size(lowering, &domain, expr->at));
    Value *vertices =
        new_list(lowering, "vertices", list_of(expr->clauses.at[0].variable->type.kind), count);
    Value *nearest = new_list(lowering, "nearest", list_of(type), count);
    Value *total = declare_variable(lowering, "tree", value_zero(program, type, NULL));
    Var *member = open_loop(lowering, &domain, expr->clauses.at[0].variable)->var;
    push(lowering, vertices, value_read(program, member));
    push(lowering, nearest, far);
    lowering->out = outside;

    Step *rounds = open_span(lowering, value_int(program, 2), count);
    rounds->reversed = true;
    Value *size = value_read(program, rounds->var);
    Value *joined = vertex_at(lowering, vertices, size, member);
    Value *outer = declare_constant(lowering, "outer", value_offset(program, size, -1));
    Value *least = declare_variable(lowering, "least", far);
    Value *next = declare_variable(lowering, "next", value_int(program, 1));

    Value *at = value_read(program, open_span(lowering, value_int(program, 1), outer)->var);
    Value *vertex = vertex_at(lowering, vertices, at, member);
    Value *there = lower_edge(lowering, expr, joined, vertex);
    Value *edge = value_binary(program, OP_MIN, there, lower_edge(lowering, expr, vertex, joined));
    Value *reach =
        declare_constant(lowering, "reach",
                         value_binary(program, OP_MIN, value_list_at(program, nearest, at), edge));
    assign(lowering, value_list_at(program, nearest, at), reach);
    assign(lowering, next,
           value_choice(program, value_binary(program, OP_LESS, reach, least), at, next));
    assign(lowering, least, value_binary(program, OP_MIN, least, reach));

    lowering->out = &rounds->body;
    assign(lowering, total, arithmetic(lowering, OP_ADD, total, least, expr->at));
    swap_elements(lowering, vertices, next, outer);
    assign(lowering, value_list_at(program, nearest, next), value_list_at(program, nearest, outer));
    lowering->out = outside;
    return total;
}

static void give_up_unless(Lowering *lowering, Value *solved, Location at)
{
    if (lowering->hopeless == HOPELESS_FAILS) {
        check(lowering, 0, solved, at, "this assignment has no solution", NULL);
        return;
    }
    Steps *outside = open_if(lowering, value_unary(lowering->program, OP_NOT, solved));
    if (lowering->hopeless == HOPELESS_DROPS)
        add_step(lowering, STEP_DROP)->fate = FATE_INFEASIBLE;
    else
        return_value(lowering, lowering->hopeless_result);
    lowering->out = outside;
}

/* The greatest number forbids a pair. A filter on the first variable leaves out whole rows. */
static void fill_matrix(Lowering *lowering, const Expr *expr, Matrix *matrix)
{
    Program *program = lowering->program;
    Steps *outside = lowering->out;
    const Clause *row = &expr->clauses.at[0];
    const Clause *column = &expr->clauses.at[1];
    Product product;
    bool has_product = find_product(lowering, expr, &product);
    if (row->filter)
        matrix->height = declare_variable(lowering, "rows", value_int(program, 0));
    open_loop(lowering, &matrix->rows, row->variable);
    open_filter(lowering, row);
    if (row->filter)
        assign(lowering, matrix->height, value_offset(program, matrix->height, 1));
    Step *cells = open_loop(lowering, &matrix->columns, column->variable);
    Value *cell = column->filter ? declare_variable(lowering, "cell",
                                                    value_extreme(program, expr->type.kind, 1))
                                 : NULL;
    open_filter(lowering, column);
    Value *weight = has_product ? lower_without_product(lowering, expr->operands.at[0], &product)
                                : lower_expr(lowering, expr->operands.at[0]);
    if (cell)
        assign(lowering, cell, weight);
    lowering->out = &cells->body;
    push(lowering, matrix->cells, cell ? cell : weight);
    lowering->out = outside;
    if (has_product)
        lower_product(lowering, expr, &product, matrix);
}

Value *lower_assignment(Lowering *lowering, const Expr *expr, Value *limit)
{
    Program *program = lowering->program;
    TypeKind type = expr->type.kind;
    Value *none = value_extreme(program, type, 1);
    Matrix matrix = {0};
    matrix.rows = lower_domain(lowering, &expr->clauses.at[0].domain, expr->at);
    matrix.columns = lower_domain(lowering, &expr->clauses.at[1].domain, expr->at);
    matrix.height = settle(lowering, "height", loop_size(lowering, &matrix.rows, expr->at));
    matrix.width = settle(lowering, "width", loop_size(lowering, &matrix.columns, expr->at));
    matrix.cells =
        new_list(lowering, "matrix", list_of(type),
                 arithmetic(lowering, OP_MULTIPLY, matrix.height, matrix.width, expr->at));
    fill_matrix(lowering, expr, &matrix);
    Value *operands[] = {matrix.cells, matrix.height, matrix.width, limit ? limit : none};
    Value *call = value_call(program, CALL_ASSIGNMENT, type, 4, operands);
    call->at = expr->at;
    Value *total = declare_constant(lowering, "assignment", call);
    give_up_unless(lowering, value_binary(program, OP_LESS, total, none), expr->at);
    return total;
}
