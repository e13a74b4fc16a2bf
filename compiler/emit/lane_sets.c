/* Questions about a set that differs between children. Where sets are one word, a 64-bit lane holds
 * each child's word, so a vector of children is a few vectors of words. */
#include "analysis/passes.h"
#include "emit/lanes.h"

static bool has_word_lanes(const Writer *writer, const Value *set)
{
    if (!value_varies(set))
        return true;
    if (set->kind == VALUE_OPERATOR)
        return has_word_lanes(writer, set->operands.at[0]) &&
               has_word_lanes(writer, set->operands.at[1]);
    if (set->kind == VALUE_SINGLE)
        return value_is_read_of(set->operands.at[0], writer->procedure->item);
    return item_axis(writer, set) >= 0;
}

/* The words of the children from `at + part` on. */
static Code words(Writer *writer, const Value *set)
{
    Program *program = writer->program;
    if (!value_varies(set))
        return primary(format(writer, "lanes64_of((int64_t)(%s))", set_word(writer, set, "0")));
    if (set->kind == VALUE_SINGLE) {
        Value *first =
            value_binary(program, OP_SUBTRACT, program->items->first, set->members->first);
        return primary(format(writer, "words_single(%s + at + part)", scalar(writer, first)));
    }
    if (set->kind == VALUE_READ) {
        int axis = item_axis(writer, set);
        const char *table = lane_table(writer, (LaneTable){set->var, axis, true});
        const char *start = row_start(writer, flat_position(program, set, axis), " * 64");
        return primary(format(writer, "lanes64_load(&%s[%sat + part])", table, start));
    }
    Code left = words(writer, set->operands.at[0]);
    Code right = words(writer, set->operands.at[1]);
    if (set->op == OP_DIFFERENCE)
        right = primary(format(writer, "~%s", operand(writer, right, BINDS_PRIMARY)));
    return infix(writer, left, set->op == OP_UNION ? "|" : "&", right, BINDS_LOOSELY);
}

Code set_operator_code(Writer *writer, const Value *value)
{
    const Value *one = value->operands.at[0];
    const Value *other = value->operands.at[value->operands.count - 1];
    if (!writer->kernel->one_word || !has_word_lanes(writer, one) || !has_word_lanes(writer, other))
        return lane_by_lane(writer, value);
    int bits = writer->lanes->bits;
    const char *result = fresh(writer, value->op == OP_LENGTH ? "lengths" : "equal");
    if (value->op == OP_LENGTH)
        line(writer, "Parts%d %s;", bits, result);
    else
        line(writer, "uint64_t %s = 0;", result);
    line(writer, "FOR_EACH_PART(%d) {", bits);
    const char *first = words(writer, one).text;
    if (value->op == OP_LENGTH)
        line(writer,
             "%s.parts[part / WORD_LANES] = __builtin_convertvector(words_count(%s), Part%d);",
             result, first, bits);
    else
        line(writer, "%s |= lanes64_bits(lanes64_equal(%s, %s)) << part;", result, first,
             words(writer, other).text);
    line(writer, "}");
    return primary(value->op == OP_LENGTH ? format(writer, "%s.whole", result)
                                          : lane_call(writer, "mask", result));
}

Code member_code(Writer *writer, const Value *value)
{
    Program *program = writer->program;
    Value *number = value->operands.at[0];
    const Value *set = value->operands.at[1];
    const char *word = NULL;
    if (!value_varies(number) && item_axis(writer, set) >= 0) {
        int axis = item_axis(writer, set);
        Value *row = value_binary(program, OP_MULTIPLY, flat_position(program, set, axis),
                                  set->members->count);
        row = value_binary(program, OP_ADD, row,
                           value_binary(program, OP_SUBTRACT, number, set->members->first));
        const char *table = lane_table(writer, (LaneTable){set->var, axis, false});
        word = format(writer, "%s[%s(at >> 6)]", table, row_start(writer, row, ""));
    } else if (value_is_read_of(number, writer->procedure->item) && !value_varies(set) &&
               set->members == program->items) {
        word = element(writer, set, "(at >> 6)");
    } else {
        return lane_by_lane(writer, value);
    }
    return primary(lane_call(writer, "mask", format(writer, "%s >> (at & 63)", word)));
}
