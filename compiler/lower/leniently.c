/* A `require` in the lenient step, which says by how much it is missed and goes on. Each side of an
 * `and` counts as a requirement of its own. */
#include <string.h>

#include "abi/model.h"
#include "lower/lowering.h"
#include "support/text.h"

static bool is_operator(const Expr *expr, Operator op)
{
    return expr->kind == EXPR_OPERATOR && expr->op == op;
}

static bool is_comparison(const Expr *expr)
{
    return expr->kind == EXPR_OPERATOR && expr->op >= OP_EQUAL && expr->op <= OP_GREATER_EQUAL;
}

static bool is_ordering(const Expr *expr)
{
    return is_comparison(expr) && expr->op >= OP_LESS &&
           expr->operands.at[0]->type.kind <= TYPE_REAL;
}

/* Whether it can be nearly met. */
static bool has_degrees(const Expr *expr)
{
    if (is_operator(expr, OP_NOT) || expr->kind == EXPR_GENERATOR)
        return has_degrees(expr->operands.at[0]);
    if (is_operator(expr, OP_AND) || is_operator(expr, OP_OR))
        return has_degrees(expr->operands.at[0]) || has_degrees(expr->operands.at[1]);
    return is_ordering(expr);
}

static Value *as_real(Program *program, Value *number)
{
    return number->type == TYPE_REAL ? number : value_unary(program, OP_TO_REAL, number);
}

static void note_miss(Lowering *lowering, int index, Value *is_missed, Value *amount)
{
    Program *program = lowering->program;
    Builder to = lowering->to;
    step_open_if(&to, is_missed);
    step_add(&to, STEP_DO)->value =
        VALUE_CALL_OF(program, CALL_NOTE_MISS, TYPE_BOOL, value_int(program, index), amount);
}

static void measure_ordering(Lowering *lowering, int index, const Expr *expr, bool wanted)
{
    Program *program = lowering->program;
    Value *left = lower_pinned(lowering, "left", lower_expr(lowering, expr->operands.at[0]));
    Value *right = lower_pinned(lowering, "right", lower_expr(lowering, expr->operands.at[1]));
    bool is_less = expr->op <= OP_LESS_EQUAL;
    bool is_strict = (expr->op == OP_LESS || expr->op == OP_GREATER) == wanted;
    Value *low = is_less == wanted ? left : right, *high = is_less == wanted ? right : left;
    Value *excess =
        value_binary(program, OP_SUBTRACT, as_real(program, low), as_real(program, high));
    if (is_strict && low->type == TYPE_INT)
        excess = value_binary(program, OP_ADD, excess, value_real(program, 1));
    note_miss(lowering, index,
              value_binary(program, is_strict ? OP_LESS_EQUAL : OP_LESS, high, low), excess);
}

/* Notes how far the condition is from having the value `wanted`. */
static void measure(Lowering *lowering, int index, const Expr *expr, bool wanted)
{
    Program *program = lowering->program;
    Steps *outside = lowering->to.out;
    Expr *const *operands = expr->operands.at;
    if (is_operator(expr, OP_NOT)) {
        measure(lowering, index, operands[0], !wanted);
    } else if (is_operator(expr, wanted ? OP_AND : OP_OR)) {
        measure(lowering, index, operands[0], wanted);
        measure(lowering, index, operands[1], wanted);
    } else if (is_operator(expr, wanted ? OP_OR : OP_AND)) {
        /* The last side that has degrees is measured, where the whole is missed. */
        Value *holds = lower_expr(lowering, expr);
        step_open_if(&lowering->to, wanted ? value_not(program, holds) : holds);
        measure(lowering, index, operands[has_degrees(operands[1])], wanted);
    } else if (expr->kind == EXPR_GENERATOR &&
               expr->generator == (wanted ? GENERATOR_ALL : GENERATOR_ANY)) {
        lower_open_clauses(lowering, &expr->clauses, NULL);
        measure(lowering, index, operands[0], wanted);
    } else if (is_ordering(expr)) {
        measure_ordering(lowering, index, expr, wanted);
    } else {
        Value *holds = lower_expr(lowering, expr);
        note_miss(lowering, index, wanted ? value_not(program, holds) : holds,
                  value_real(program, 1));
    }
    lowering->to.out = outside;
}

/* The statement as written, on one line. */
static const char *quote(Program *program, Location at)
{
    const char *from = program->model->text;
    for (int line = 1; line < at.line && strchr(from, '\n'); line++)
        from = strchr(from, '\n') + 1;
    for (int column = 1; *from && (column < at.column || (*from & 0xC0) == 0x80); from++)
        column += (*from & 0xC0) != 0x80;
    Text text = {.arena = program->arena};
    while (*from && *from != ';') {
        size_t gap = *from == '#' ? strcspn(from, "\n") : strspn(from, " \t\r\n");
        if (!gap || (from[gap] && !strchr("#; \t\r\n", from[gap])))
            text_add_bytes(&text, gap ? " " : from, 1);
        from += gap ? gap : 1;
    }
    return text_string(&text);
}

void lower_leniently(Lowering *lowering, const Stmt *stmt, const Expr *condition)
{
    if (is_operator(condition, OP_AND)) {
        lower_leniently(lowering, stmt, condition->operands.at[0]);
        lower_leniently(lowering, stmt, condition->operands.at[1]);
        return;
    }
    Program *program = lowering->program;
    if (program->requirements.count < BBP_NO_ARC_REQUIREMENT) /* the last stands for any more */
        PUSH(program->arena, program->requirements, ((Site){stmt->at, quote(program, stmt->at)}));
    int index = program->requirements.count - 1;
    Steps *outside = lowering->to.out;
    step_open_if(&lowering->to,
                 VALUE_CALL_OF(program, CALL_IS_WATCHED, TYPE_BOOL, value_int(program, index)));
    measure(lowering, index, condition, true);
    lowering->to.out = outside;
}
