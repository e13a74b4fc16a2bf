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
        if (value->kind != VALUE_CALL && operands[i]->form == FORM_LANES)
            value->form = FORM_LANES;
    }
    return value;
}

Value *value_copy(Program *program, const Value *value, Value *const *operands)
{
    Value *copy = NEW(program->arena, Value);
    *copy = *value;
    copy->operands = (Values){0};
    copy->height = 0;
    return with_operands(program, copy, value->operands.count,
                         operands ? operands : value->operands.at);
}

Value *value_guarded(Program *program, Value *value, int guard)
{
    if (!guard)
        return value;
    value = value_copy(program, value, NULL);
    value->guard = guard;
    return value;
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
    value->form = var->form;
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

/* The s of a set that is "everything but s", as `placed` is; else NULL. */
static Value *complemented(const Value *set)
{
    bool is = value_is_operator(set, OP_DIFFERENCE) && set->operands.at[0]->kind == VALUE_FULL;
    return is ? set->operands.at[1] : NULL;
}

static Value *fold_length(Program *program, const Value *set)
{
    const Value *left = complemented(set) ? complemented(set) : set;
    if (set->kind == VALUE_FULL)
        return set->members->count;
    if (program->copies || !value_is_read_of(left, program->remaining))
        return NULL;
    Value *depth = value_of_node(program, program->depth, left->node);
    return left == set ? value_binary(program, OP_SUBTRACT, set->members->count, depth) : depth;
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
    if (op == OP_NOT && value_is_operator(operand, OP_NOT))
        return operand->operands.at[0];
    if (op == OP_NOT && opposite(operand) != OP_NOT) {
        Value *turned = value_copy(program, operand, NULL);
        turned->op = opposite(operand);
        return turned;
    }
    Value *length = op == OP_LENGTH ? fold_length(program, operand) : NULL;
    return length ? length : make_operator(program, op, 1, &operand);
}

Value *value_not(Program *program, Value *condition)
{
    return value_unary(program, OP_NOT, condition);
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
        if (value_is(right, op != OP_AND) && !value_can_fail(NULL, left))
            return right;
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

/* Whether it is (a - b) | (b - a). */
static bool is_symmetric_difference(const Value *set)
{
    if (!value_is_operator(set, OP_UNION))
        return false;
    const Value *one = set->operands.at[0];
    const Value *other = set->operands.at[1];
    return value_is_operator(one, OP_DIFFERENCE) && value_is_operator(other, OP_DIFFERENCE) &&
           value_equal(one->operands.at[0], other->operands.at[1]) &&
           value_equal(one->operands.at[1], other->operands.at[0]);
}

static Value *fold_set_equality(Program *program, Value *left, Value *right)
{
    if (complemented(left) && complemented(right))
        return value_binary(program, OP_EQUAL, complemented(left), complemented(right));
    if (left->kind == VALUE_EMPTY && right->kind != VALUE_EMPTY)
        return value_binary(program, OP_EQUAL, right, left);
    if (right->kind != VALUE_EMPTY)
        return NULL;
    if (is_symmetric_difference(left))
        return value_binary(program, OP_EQUAL, left->operands.at[0]->operands.at[0],
                            left->operands.at[0]->operands.at[1]);
    Value *length = fold_length(program, left);
    if (length)
        return value_binary(program, OP_EQUAL, length, value_int(program, 0));
    return left->kind == VALUE_EMPTY ? value_bool(program, true) : NULL;
}

static Value *fold_sets(Program *program, Operator op, Value *left, Value *right)
{
    if (op == OP_EQUAL)
        return fold_set_equality(program, left, right);
    if (op == OP_UNION)
        return left->kind == VALUE_EMPTY ? right : right->kind == VALUE_EMPTY ? left : NULL;
    if (complemented(right))
        return value_binary(program, op == OP_DIFFERENCE ? OP_INTERSECTION : OP_DIFFERENCE, left,
                            complemented(right));
    if (op == OP_DIFFERENCE)
        return left->kind == VALUE_EMPTY || right->kind == VALUE_EMPTY ? left : NULL;
    if (left->kind == VALUE_FULL || right->kind == VALUE_EMPTY)
        return right;
    if (right->kind == VALUE_FULL || left->kind == VALUE_EMPTY)
        return left;
    return complemented(left) ? value_binary(program, op, right, left) : NULL;
}

/* Whether it is `c ? 1 : 0` or `c ? 0 : 1`. */
static bool is_indicator(const Value *value)
{
    return value->kind == VALUE_CHOICE && !value->guard &&
           ((value_is(value->operands.at[1], 1) && value_is(value->operands.at[2], 0)) ||
            (value_is(value->operands.at[1], 0) && value_is(value->operands.at[2], 1)));
}

/* Takes the operator into an indicator, where that leaves less to do. */
static Value *fold_indicator(Program *program, Operator op, Value *const sides[2])
{
    bool compares = op >= OP_EQUAL && op <= OP_GREATER_EQUAL;
    for (int side = 0; side < 2; side++) {
        Value *other = sides[!side];
        bool is_small = value_is(other, 0) || value_is(other, 1);
        if (!is_indicator(sides[side]) ||
            !(op == OP_MULTIPLY ? !value_can_fail(NULL, other)
              : compares        ? other->kind == VALUE_INT || is_indicator(other)
                                : op == OP_SUBTRACT && is_small))
            continue;
        Value *arms[2];
        for (int arm = 0; arm < 2; arm++) {
            Value *constant = sides[side]->operands.at[1 + arm];
            arms[arm] = op == OP_MULTIPLY ? constant->integer ? other : constant
                        : side            ? value_binary(program, op, other, constant)
                                          : value_binary(program, op, constant, other);
        }
        return value_choice(program, sides[side]->operands.at[0], arms[0], arms[1]);
    }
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
    else if (left->type == TYPE_INT)
        folded = fold_indicator(program, op, (Value *[]){left, right});
    if (!folded && left->type == TYPE_BOOL && right->kind == VALUE_INT && op >= OP_EQUAL)
        folded = right->integer == (op == OP_EQUAL) ? left : value_not(program, left);
    if (!folded)
        folded = fold_identities(op, left, right);
    return folded ? folded : make_operator(program, op, 2, (Value *[]){left, right});
}

Value *value_offset(Program *program, Value *value, int64_t offset)
{
    return value_binary(program, offset < 0 ? OP_SUBTRACT : OP_ADD, value,
                        value_int(program, offset < 0 ? -offset : offset));
}

/* `a < b ? a : b` and the like. Reals would differ where one is not a number. */
static Value *fold_extreme(Program *program, const Value *condition, Value *yes, Value *no)
{
    if (condition->kind != VALUE_OPERATOR || condition->op < OP_LESS ||
        condition->op > OP_GREATER_EQUAL || yes->type != TYPE_INT)
        return NULL;
    Value *const *sides = condition->operands.at;
    bool is_less = condition->op == OP_LESS || condition->op == OP_LESS_EQUAL;
    for (int side = 0; side < 2; side++)
        if (value_equal(yes, sides[side]) && value_equal(no, sides[!side])) {
            Value *extreme = make_operator(program, is_less != side ? OP_MIN : OP_MAX, 2,
                                           (Value *[]){sides[!side], sides[side]});
            extreme->at = condition->at;
            return extreme;
        }
    return NULL;
}

Value *value_choice(Program *program, Value *condition, Value *yes, Value *no)
{
    if (condition->kind == VALUE_INT)
        return condition->integer ? yes : no;
    if (value_is_operator(condition, OP_NOT))
        return value_choice(program, condition->operands.at[0], no, yes);
    if (yes->type == TYPE_BOOL && no->kind == VALUE_INT)
        return no->integer ? value_binary(program, OP_OR, value_not(program, condition), yes)
                           : value_binary(program, OP_AND, condition, yes);
    if (yes->type == TYPE_BOOL && yes->kind == VALUE_INT)
        return yes->integer ? value_binary(program, OP_OR, condition, no)
                            : value_binary(program, OP_AND, value_not(program, condition), no);
    Value *extreme = fold_extreme(program, condition, yes, no);
    if (extreme)
        return extreme;
    Value *value = make(program, VALUE_CHOICE, yes->type);
    value->members = yes->members;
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

static Value *refold(Program *program, const Value *value, Value *const *operands)
{
    switch (value->kind) {
    case VALUE_OPERATOR:
        return value->operands.count == 1
                   ? value_unary(program, value->op, operands[0])
                   : value_binary(program, value->op, operands[0], operands[1]);
    case VALUE_CHOICE:
        return value_choice(program, operands[0], operands[1], operands[2]);
    case VALUE_MEMBER:
        return value_member(program, operands[0], operands[1]);
    default:
        return NULL;
    }
}

Value *value_rebuild(Program *program, const Value *value, Value *const *operands)
{
    Value *folded = value->form == FORM_SCALAR ? refold(program, value, operands) : NULL;
    bool is_unfolded = folded && folded->kind == value->kind && folded->op == value->op &&
                       folded->operands.count == value->operands.count;
    for (int i = 0; is_unfolded && i < value->operands.count; i++)
        is_unfolded = folded->operands.at[i] == operands[i];
    if (!folded || is_unfolded || (value->guard && folded->guard))
        return value_copy(program, value, operands);
    return value_guarded(program, folded, folded->operands.count ? value->guard : 0);
}
