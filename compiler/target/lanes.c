/* Lanes as C, in the terms of kernel/lanes.h. */
#include <string.h>

#include "target/writer.h"

const char *code_lane_type(Writer *writer, TypeKind type)
{
    if (type == TYPE_REAL)
        return "Reals";
    return code_format(writer, "%s%d", type == TYPE_BOOL ? "Mask" : "Lanes", writer->lane_bits);
}

const char *code_lane_call(Writer *writer, const char *function, const char *arguments)
{
    return code_format(writer, "lanes%d_%s(%s)", writer->lane_bits, function, arguments);
}

static Code typed_call(Writer *writer, TypeKind type, const char *function, const char *arguments)
{
    return code_primary(type == TYPE_REAL ? code_format(writer, "reals_%s(%s)", function, arguments)
                                          : code_lane_call(writer, function, arguments));
}

const char *code_row(Writer *writer, Code row, const char *per_word, const char *offset)
{
    if (!strcmp(row.text, "0"))
        return offset;
    const char *start = code_operand(writer, row, BINDS_PRODUCT);
    if (writer->kernel->one_word)
        return code_format(writer, "%s%s + %s", start, per_word, offset);
    return code_format(writer, "%s%s * %s + %s", start, per_word,
                       access_word_count(writer, writer->program->items), offset);
}

static Code table_row(Writer *writer, const Value *read)
{
    const char *table = access_variable(writer, read->var, NODE_SELF);
    const char *at = code_row(writer, access_word_position(writer, read, NULL), " * 64",
                              access_variable(writer, writer->program->engine.at, read->node));
    const char *row = code_lane_call(writer, "load", code_format(writer, "&%s[%s]", table, at));
    return read->type == TYPE_REAL
               ? (Code){code_format(writer, "(Reals)%s", row), BINDS_UNARY, false}
               : code_primary(row);
}

static Code splat(Writer *writer, const Value *value)
{
    if (value->kind == VALUE_EXTREME && value->type == TYPE_INT)
        return typed_call(
            writer, TYPE_INT, "of",
            code_format(writer, "INT%d_%s", writer->lane_bits, value->integer < 0 ? "MIN" : "MAX"));
    Code code = code_of(writer, value);
    if (value->type != TYPE_BOOL)
        return typed_call(writer, value->type, "of", code.text);
    const char *bits = value->kind == VALUE_INT
                           ? (value->integer ? "UINT64_MAX" : "0")
                           : code_format(writer, "%s ? UINT64_MAX : 0",
                                         code_operand(writer, code, BINDS_COMPARISON));
    return code_primary(code_lane_call(writer, "mask", bits));
}

static Code one_lane(Writer *writer, const Value *value)
{
    const char *lanes = code_text(writer, value->operands.at[0]);
    const char *lane = code_text(writer, value->operands.at[1]);
    if (value->type == TYPE_BOOL)
        return code_primary(
            code_format(writer, "SET_HAS(%s, %s)", code_lane_call(writer, "bits", lanes), lane));
    if (value->type == TYPE_REAL)
        return code_primary(code_format(writer, "%s[%s]", lanes, lane));
    return (Code){code_format(writer, "(int%d_t)%s[%s]", writer->lane_bits, lanes, lane),
                  BINDS_UNARY, true};
}

const char *code_first_lane(Writer *writer, const Value *call)
{
    return call->node == NODE_B ? code_format(writer, "LANES_OF(%d)", writer->lane_bits) : "0";
}

static Code of_each_node(Writer *writer, const Value *call)
{
    const char *element = access_element(writer, call->operands.at[0], NULL);
    const char *first = code_first_lane(writer, call);
    return code_primary(
        call->type == TYPE_REAL
            ? code_format(writer, "REALS_OF_NODES(%s, %s)", first, element)
            : code_format(writer, "LANES_OF_NODES(%d, %s, %s)", writer->lane_bits, first, element));
}

static Code spread_set(Writer *writer, const Value *call)
{
    const Value *set = call->operands.at[1];
    const char *masks = access_variable(writer, call->operands.at[0]->var, NODE_SELF);
    const char *words = access_variable(writer, set->var, set->node);
    return typed_call(writer, TYPE_INT, "spread_set",
                      code_format(writer, "%s, nodes, %s, %s, %s", masks,
                                  code_first_lane(writer, call), words,
                                  code_text(writer, set->members->count)));
}

static Code call_code(Writer *writer, const Value *call)
{
    static const char *const functions[] = {
        [CALL_SATURATE] = "saturate", [CALL_COUNT_FROM] = "count_from",
        [CALL_MASK] = "mask",         [CALL_BITS] = "bits",
        [CALL_ANY] = "any",           [CALL_LEAST] = "least",
        [CALL_GREATEST] = "greatest", [CALL_SCAN] = "scan",
        [CALL_TOTAL] = "total",       [CALL_TAG_OF_LEAST] = "tag_of_least",
    };
    switch (call->callee) {
    case CALL_SPLAT:
        return splat(writer, call->operands.at[0]);
    case CALL_LANE:
        return one_lane(writer, call);
    case CALL_EACH_NODE:
        return of_each_node(writer, call);
    case CALL_SPREAD_SET:
        return spread_set(writer, call);
    case CALL_LANE_COUNT:
        return code_primary(code_format(writer, "LANES_OF(%d)", writer->lane_bits));
    case CALL_LOAD:
        return typed_call(writer, TYPE_INT, call->operands.at[0]->var ? "load" : "load_wide",
                          code_format(writer, "&%s", code_text(writer, call->operands.at[0])));
    case CALL_WITH_BIT:
        return code_primary(code_format(writer, "set_with_bit(%s)", code_arguments(writer, call)));
    case CALL_COST_OF_REAL:
        return typed_call(writer, TYPE_REAL, "as_costs", code_arguments(writer, call));
    default:
        return typed_call(writer, TYPE_INT, functions[call->callee], code_arguments(writer, call));
    }
}

static Code negated(Writer *writer, Code mask)
{
    return (Code){code_format(writer, "(%s)~%s", code_lane_type(writer, TYPE_BOOL),
                              code_operand(writer, mask, BINDS_PRIMARY)),
                  BINDS_UNARY, false};
}

static Code comparison(Writer *writer, Operator op, TypeKind type, Code left, Code right)
{
    if (type == TYPE_BOOL) {
        Code differ = code_infix(writer, left, "^", right, BINDS_LOOSELY);
        return op == OP_EQUAL ? negated(writer, differ) : differ;
    }
    bool is_turned = op == OP_GREATER || op == OP_GREATER_EQUAL;
    const char *both = code_format(writer, "%s, %s", is_turned ? right.text : left.text,
                                   is_turned ? left.text : right.text);
    if (op == OP_NOT_EQUAL && type == TYPE_REAL)
        return negated(writer, typed_call(writer, type, "equal", both));
    const char *function = op == OP_EQUAL                      ? "equal"
                           : op == OP_NOT_EQUAL                ? "differ"
                           : op == OP_LESS || op == OP_GREATER ? "less"
                                                               : "at_most";
    return typed_call(writer, type, function, both);
}

static Code by_power_of_two(Writer *writer, const Value *value)
{
    int bits = writer->lane_bits;
    int divisor = (int)value->operands.at[1]->integer;
    const char *dividend =
        code_operand(writer, code_of(writer, value->operands.at[0]), BINDS_PRIMARY);
    if (value->op == OP_MODULO)
        return code_primary(code_format(writer, "(%s & %d)", dividend, divisor - 1));
    return code_primary(code_format(writer, "((Lanes%d)((Signed%d)%s >> %d))", bits, bits, dividend,
                                    __builtin_ctz((unsigned)divisor)));
}

static Code operator_code(Writer *writer, const Value *value)
{
    static const char *const signs[] = {[OP_ADD] = "+",    [OP_SUBTRACT] = "-", [OP_MULTIPLY] = "*",
                                        [OP_DIVIDE] = "/", [OP_AND] = "&",      [OP_OR] = "|"};
    static const char *const functions[] = {
        [OP_ABS] = "abs", [OP_TO_REAL] = "from_ints", [OP_FLOOR] = "floor", [OP_CEIL] = "ceil",
        [OP_MIN] = "min", [OP_MAX] = "max",           [OP_OR] = NULL};
    Operator op = value->op;
    if (op == OP_FLOOR_DIVIDE || op == OP_MODULO)
        return by_power_of_two(writer, value);
    if (op <= OP_OR && functions[op])
        return typed_call(writer, value->type, functions[op], code_arguments(writer, value));
    Code left = code_of(writer, value->operands.at[0]);
    if (op == OP_NOT)
        return negated(writer, left);
    if (op == OP_NEGATE)
        return (Code){code_format(writer, "-%s", code_operand(writer, left, BINDS_PRIMARY)),
                      BINDS_UNARY, false};
    Code right = code_of(writer, value->operands.at[1]);
    if (op > OP_OR)
        return comparison(writer, op, value->operands.at[0]->type, left, right);
    return code_infix(writer, left, signs[op], right,
                      op >= OP_AND        ? BINDS_LOOSELY
                      : op >= OP_MULTIPLY ? BINDS_PRODUCT
                                          : BINDS_SUM);
}

static bool is_zero(const Value *lanes)
{
    const Value *each = value_is_call(lanes, CALL_SPLAT) ? lanes->operands.at[0] : lanes;
    return each->kind == VALUE_REAL ? each->real == 0 : each->type == TYPE_INT && value_is(each, 0);
}

Code code_of_lanes(Writer *writer, const Value *value)
{
    if (value->kind == VALUE_CALL &&
        (value->form == FORM_LANES || (value->callee >= CALL_SPLAT && value->callee <= CALL_LANE)))
        return call_code(writer, value);
    if (value->form != FORM_LANES)
        return (Code){0};
    if (value->kind == VALUE_READ)
        return value->var->source ? table_row(writer, value)
                                  : code_primary(access_element(writer, value, NULL));
    if (value->kind == VALUE_CHOICE && is_zero(value->operands.at[2])) {
        const char *mask = code_text(writer, value->operands.at[0]);
        return typed_call(
            writer, value->type, "keep",
            code_format(writer, "%s, %s", mask, code_text(writer, value->operands.at[1])));
    }
    if (value->kind == VALUE_CHOICE)
        return typed_call(writer, value->type, value->type == TYPE_BOOL ? "select_mask" : "select",
                          code_arguments(writer, value));
    return operator_code(writer, value);
}
