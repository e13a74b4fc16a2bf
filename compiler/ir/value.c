/* Making values, and folding them as they are made. */
#include "ir/program.h"

#include <math.h>

static Value *make(Program *program, ValueKind kind, TypeKind type)
{
    Value *value = NEW(program->arena, Value);
    value->kind = kind;
    value->type = type;
    return value;
}

static Value *with_operands(Program *program, Value *value, int count, Value *const *operands)
{
    for (int i = 0; i < count; i++) {
        PUSH(program->arena, value->operands, operands[i]);
        value->height =
            operands[i]->height < value->height ? value->height : operands[i]->height + 1;
    }
    return value;
}

Value *value_copy(Program *program, const Value *value)
{
    Value *copy = NEW(program->arena, Value);
    *copy = *value;
    copy->operands = (Values){0};
    return with_operands(program, copy, value->operands.count, value->operands.at);
}

Value *value_int(Program *program, int64_t integer)
{
    Value *value = make(program, VALUE_INT, TYPE_INT);
    value->integer = integer;
    return value;
}

Value *value_real(Program *program, double real)
{
    Value *value = make(program, VALUE_REAL, TYPE_REAL);
    value->real = real;
    return value;
}

Value *value_bool(Program *program, bool truth)
{
    Value *value = make(program, VALUE_INT, TYPE_BOOL);
    value->integer = truth;
    return value;
}

Value *value_extreme(Program *program, TypeKind type, int sign)
{
    Value *value = make(program, VALUE_EXTREME, type);
    value->integer = sign;
    return value;
}

static Value *make_set(Program *program, ValueKind kind, const Range *members)
{
    Value *value = make(program, kind, TYPE_SET);
    value->members = members;
    return value;
}

Value *value_zero(Program *program, TypeKind type, const Range *members)
{
    if (type == TYPE_SET)
        return make_set(program, VALUE_EMPTY, members);
    if (type_is_list(type))
        return make(program, VALUE_EMPTY, type);
    return type == TYPE_REAL ? value_real(program, 0) : make(program, VALUE_INT, type);
}

Value *value_full(Program *program, const Range *members)
{
    return make_set(program, VALUE_FULL, members);
}

Value *value_single(Program *program, const Range *members, Value *member)
{
    return with_operands(program, make_set(program, VALUE_SINGLE, members), 1, &member);
}

Value *value_of_node(Program *program, Var *var, NodeRef node)
{
    Value *value = make(program, VALUE_READ, var->type);
    value->members = var->members;
    value->var = var;
    value->node = node;
    return value;
}

Value *value_read(Program *program, Var *var)
{
    return value_of_node(program, var, NODE_SELF);
}

Value *value_element(Program *program, Var *var, NodeRef node, Value *const *indices)
{
    return with_operands(program, value_of_node(program, var, node), var->rank, indices);
}

Value *value_array(Program *program, Var *var)
{
    Value *value = value_read(program, var);
    value->kind = VALUE_ARRAY;
    return value;
}

Value *value_list_at(Program *program, Value *list, Value *position)
{
    Value *value = make(program, VALUE_LIST_AT, type_of_elements(list->type));
    return with_operands(program, value, 2, (Value *[]){list, position});
}

Value *value_call(Program *program, Callee callee, TypeKind type, int count, Value *const *operands)
{
    Value *value = make(program, VALUE_CALL, type);
    value->callee = callee;
    return with_operands(program, value, count, operands);
}

static TypeKind result_type(Operator op, TypeKind operand)
{
    switch (op) {
    case OP_TO_REAL:
        return TYPE_REAL;
    case OP_FLOOR:
    case OP_CEIL:
    case OP_ROUND:
    case OP_LENGTH:
        return TYPE_INT;
    case OP_EQUAL:
    case OP_NOT_EQUAL:
    case OP_LESS:
    case OP_LESS_EQUAL:
    case OP_GREATER:
    case OP_GREATER_EQUAL:
        return TYPE_BOOL;
    default:
        return operand;
    }
}

static Value *make_operator(Program *program, Operator op, int count, Value *const *operands)
{
    Value *value = make(program, VALUE_OPERATOR, result_type(op, operands[0]->type));
    value->op = op;
    value->members = value->type == TYPE_SET ? operands[0]->members : NULL;
    return with_operands(program, value, count, operands);
}

static bool is_operator(const Value *value, Operator op)
{
    return value->kind == VALUE_OPERATOR && value->op == op;
}

/* The comparison of ints that holds exactly when this one does not; else OP_NOT. */
static Operator opposite(const Value *value)
{
    static const Operator pairs[][2] = {
        {OP_EQUAL, OP_NOT_EQUAL}, {OP_LESS, OP_GREATER_EQUAL}, {OP_GREATER, OP_LESS_EQUAL}};
    if (value->kind != VALUE_OPERATOR || value->operands.at[0]->type != TYPE_INT)
        return OP_NOT;
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
        for (int side = 0; side < 2; side++)
            if (value->op == pairs[i][side])
                return pairs[i][!side];
    return OP_NOT;
}

Value *value_unary(Program *program, Operator op, Value *operand)
{
    if (operand->kind == VALUE_INT) {
        if (op == OP_NOT)
            return value_bool(program, !operand->integer);
        if (op == OP_TO_REAL)
            return value_real(program, (double)operand->integer);
        if (op == OP_NEGATE && operand->integer != INT64_MIN)
            return value_int(program, -operand->integer);
    }
    if (op == OP_NEGATE && operand->kind == VALUE_REAL)
        return value_real(program, -operand->real);
    if (op == OP_NOT && is_operator(operand, OP_NOT))
        return operand->operands.at[0];
    if (op == OP_NOT && opposite(operand) != OP_NOT)
        return make_operator(program, opposite(operand), 2, operand->operands.at);
    if (op == OP_LENGTH && operand->kind == VALUE_FULL)
        return operand->members->count;
    return make_operator(program, op, 1, &operand);
}

static Value *fold_ints(Program *program, Operator op, int64_t a, int64_t b)
{
    int64_t result = 0;
    switch (op) {
    case OP_ADD:
        return __builtin_add_overflow(a, b, &result) ? NULL : value_int(program, result);
    case OP_SUBTRACT:
        return __builtin_sub_overflow(a, b, &result) ? NULL : value_int(program, result);
    case OP_MULTIPLY:
        return __builtin_mul_overflow(a, b, &result) ? NULL : value_int(program, result);
    case OP_MIN:
        return value_int(program, a < b ? a : b);
    case OP_MAX:
        return value_int(program, a > b ? a : b);
    case OP_EQUAL:
        return value_bool(program, a == b);
    case OP_NOT_EQUAL:
        return value_bool(program, a != b);
    case OP_LESS:
        return value_bool(program, a < b);
    case OP_LESS_EQUAL:
        return value_bool(program, a <= b);
    case OP_GREATER:
        return value_bool(program, a > b);
    case OP_GREATER_EQUAL:
        return value_bool(program, a >= b);
    default:
        return NULL;
    }
}

/* libtcc would fold these at another precision. */
static Value *fold_reals(Program *program, Operator op, double a, double b)
{
    double result = op == OP_ADD        ? a + b
                    : op == OP_SUBTRACT ? a - b
                    : op == OP_MULTIPLY ? a * b
                                        : NAN;
    if (op == OP_DIVIDE && b != 0)
        result = a / b;
    return isfinite(result) ? value_real(program, result) : NULL;
}

static Value *fold_identities(Operator op, Value *left, Value *right)
{
    if (op == OP_AND || op == OP_OR) {
        if (left->kind == VALUE_INT)
            return left->integer == (op == OP_AND) ? right : left;
        return value_is(right, op == OP_AND) ? left : NULL;
    }
    if ((op == OP_ADD || op == OP_SUBTRACT) && value_is(right, 0))
        return left;
    if (op == OP_MULTIPLY && value_is(right, 1))
        return left;
    if ((op == OP_ADD && value_is(left, 0)) || (op == OP_MULTIPLY && value_is(left, 1)))
        return right;
    return NULL;
}

/* The s of a set that is "everything but s", as `placed` is; else NULL. */
static Value *complemented(const Value *set)
{
    bool is = is_operator(set, OP_DIFFERENCE) && set->operands.at[0]->kind == VALUE_FULL;
    return is ? set->operands.at[1] : NULL;
}

static Value *fold_sets(Program *program, Operator op, Value *left, Value *right)
{
    Value *not_left = complemented(left);
    Value *not_right = complemented(right);
    if (op == OP_UNION && left->kind == VALUE_EMPTY)
        return right;
    if (op == OP_INTERSECTION && (left->kind == VALUE_FULL || right->kind == VALUE_FULL))
        return left->kind == VALUE_FULL ? right : left;
    if (op == OP_INTERSECTION && not_right)
        return value_binary(program, OP_DIFFERENCE, left, not_right);
    if (op == OP_DIFFERENCE && not_right)
        return value_binary(program, OP_INTERSECTION, left, not_right);
    if (op == OP_EQUAL && not_left && not_right)
        return value_binary(program, OP_EQUAL, not_left, not_right);
    return NULL;
}

Value *value_binary(Program *program, Operator op, Value *left, Value *right)
{
    Value *folded = NULL;
    if (left->type == TYPE_SET)
        folded = fold_sets(program, op, left, right);
    else if (left->kind == VALUE_INT && right->kind == VALUE_INT)
        folded = fold_ints(program, op, left->integer, right->integer);
    else if (left->kind == VALUE_REAL && right->kind == VALUE_REAL)
        folded = fold_reals(program, op, left->real, right->real);
    if (!folded)
        folded = fold_identities(op, left, right);
    return folded ? folded : make_operator(program, op, 2, (Value *[]){left, right});
}

Value *value_offset(Program *program, Value *value, int64_t offset)
{
    return value_binary(program, offset < 0 ? OP_SUBTRACT : OP_ADD, value,
                        value_int(program, offset < 0 ? -offset : offset));
}

Value *value_choice(Program *program, Value *condition, Value *yes, Value *no)
{
    if (condition->kind == VALUE_INT)
        return condition->integer ? yes : no;
    Value *value = make(program, VALUE_CHOICE, yes->type);
    return with_operands(program, value, 3, (Value *[]){condition, yes, no});
}

/* Membership passes through the set operators, so that no set is built to look at one bit. */
Value *value_member(Program *program, Value *number, Value *set)
{
    switch (set->kind) {
    case VALUE_EMPTY:
    case VALUE_FULL:
        return value_bool(program, set->kind == VALUE_FULL);
    case VALUE_SINGLE:
        return value_binary(program, OP_EQUAL, number, set->operands.at[0]);
    case VALUE_OPERATOR: {
        Value *left = value_member(program, number, set->operands.at[0]);
        Value *right = value_member(program, number, set->operands.at[1]);
        if (set->op == OP_DIFFERENCE)
            right = value_unary(program, OP_NOT, right);
        return value_binary(program, set->op == OP_UNION ? OP_OR : OP_AND, left, right);
    }
    default:
        return with_operands(program, make(program, VALUE_MEMBER, TYPE_BOOL), 2,
                             (Value *[]){number, set});
    }
}

void var_shape_like(Var *var, const Var *model)
{
    var->is_mutable = true;
    var->members = model->members;
    var->rank = model->rank;
    for (int i = 0; i < model->rank; i++)
        var->dimensions[i] = model->dimensions[i];
}

Step *step_add(Program *program, Steps *steps, StepKind kind)
{
    Step *step = NEW(program->arena, Step);
    step->kind = kind;
    PUSH(program->arena, *steps, step);
    return step;
}
