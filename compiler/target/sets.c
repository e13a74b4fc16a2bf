/* Sets as C. One is never built to be looked at: it is written a word at a time. In lanes each
 * child has a 64-bit word, so a vector of children is a few parts, each a vector of words. */
#include "target/writer.h"

static Value *member_offset(Writer *writer, Value *number, const Range *members)
{
    return value_binary(writer->program, OP_SUBTRACT, number, members->first);
}

/* Of a variable in lanes, the word of the child at that offset. */
static const char *lane_word(Writer *writer, const Value *read, const char *word,
                             const char *offset)
{
    const char *name = access_variable(writer, read->var, NODE_SELF);
    Code row = access_word_position(writer, read, word);
    if (read->var->source)
        return code_format(writer, "%s[%s]", name,
                           code_row(writer, row, " * 64", code_format(writer, "at + %s", offset)));
    return code_format(writer, "%s[%s * LANES_OF(%d) + %s]", name,
                       code_operand(writer, row, BINDS_PRODUCT), writer->lane_bits, offset);
}

static const char *word_of_leaf(Writer *writer, const Value *set, const char *word)
{
    Value *const *operands = set->operands.at;
    bool one_word = writer->kernel->one_word;
    if (set->kind == VALUE_EMPTY)
        return "0";
    if (set->kind == VALUE_FULL)
        return code_format(writer, "set_full_word(%s, %s)", code_text(writer, set->members->count),
                           word);
    if (set->kind == VALUE_READ)
        return set->form
                   ? code_format(writer, "lanes64_load(&%s)", lane_word(writer, set, word, "part"))
                   : access_element(writer, set, word);
    if (value_is_call(set, CALL_LANE))
        return lane_word(writer, operands[0], word, code_text(writer, operands[1]));
    if (value_is_call(set, CALL_SET_FROM)) {
        const char *from = code_text(writer, member_offset(writer, operands[0], set->members));
        return code_format(writer, "set_word_from(%s, %s, %s)", from,
                           code_text(writer, set->members->count), word);
    }
    if (value_is_call(set, CALL_EACH_NODE))
        return code_format(writer, "words_of_nodes(nodes, %s + part, &%s)",
                           code_first_lane(writer, set), access_element(writer, operands[0], word));
    if (value_is_call(set, CALL_ANY_NODE))
        return code_format(writer, "word_of_any_node(nodes, KERNEL_BATCH_NODES, &%s)",
                           access_element(writer, operands[0], word));
    if (value_is_call(set, CALL_SPLAT))
        return code_format(writer, "lanes64_of((int64_t)(%s))",
                           code_word(writer, operands[0], word).text);
    if (set->kind == VALUE_CHOICE) {
        const char *bits = code_lane_call(writer, "bits", code_text(writer, operands[0]));
        const char *yes = code_word(writer, operands[1], word).text;
        return code_format(writer, "lanes64_select(lanes64_mask(%s >> part), %s, %s)", bits, yes,
                           code_word(writer, operands[2], word).text);
    }
    Value *number = set->form ? operands[0]->operands.at[0] : operands[0];
    const char *member = code_text(writer, member_offset(writer, number, set->members));
    if (set->form)
        return one_word ? code_format(writer, "words_bit(%s + part)", member)
                        : code_format(writer, "words_single(%s + part, %s)", member, word);
    return one_word ? code_format(writer, "SET_BIT(%s)", member)
                    : code_format(writer, "set_single_word(%s, %s)", member, word);
}

Code code_word(Writer *writer, const Value *set, const char *word)
{
    if (set->kind != VALUE_OPERATOR)
        return code_primary(word_of_leaf(writer, set, word));
    Code left = code_word(writer, set->operands.at[0], word);
    Code right = code_word(writer, set->operands.at[1], word);
    if (set->op == OP_DIFFERENCE)
        right =
            code_primary(code_format(writer, "~%s", code_operand(writer, right, BINDS_PRIMARY)));
    return code_infix(writer, left, set->op == OP_UNION ? "|" : "&", right, BINDS_LOOSELY);
}

const char *code_open_words(Writer *writer, const Range *members)
{
    if (writer->kernel->one_word)
        return "0";
    const char *word = names_fresh(writer, "word");
    write_line(writer, "for (int64_t %s = 0; %s < %s; %s++) {", word, word,
               access_word_count(writer, members), word);
    return word;
}

void code_close_words(Writer *writer)
{
    if (!writer->kernel->one_word)
        write_line(writer, "}");
}

/* The sum of the words' counts, or for two sets the bits in which any of their words differ. */
static Code over_words(Writer *writer, const Value *value)
{
    const Value *one = value->operands.at[0];
    const Value *other = value->op == OP_EQUAL ? value->operands.at[1] : NULL;
    const char *total =
        writer->kernel->one_word ? NULL : names_fresh(writer, other ? "differ" : "length");
    if (total)
        write_line(writer,
                   value->form ? "Lanes64 %s = {0};"
                   : other     ? "uint64_t %s = 0;"
                               : "int64_t %s = 0;",
                   total);
    const char *word = code_open_words(writer, one->members);
    Code code = code_word(writer, one, word);
    if (!other)
        code = code_primary(
            code_format(writer, "%s_count(%s)", value->form ? "words" : "set", code.text));
    else if (other->kind != VALUE_EMPTY)
        code = code_infix(writer, code, "^", code_word(writer, other, word), BINDS_LOOSELY);
    if (total)
        write_line(writer, "%s %s= %s;", total, other ? "|" : "+", code.text);
    code_close_words(writer);
    return total ? code_primary(total) : code;
}

static Code over_parts(Writer *writer, const Value *value)
{
    int bits = writer->lane_bits;
    bool is_length = value->op == OP_LENGTH;
    const char *result = names_fresh(writer, is_length ? "lengths" : "equal");
    if (is_length)
        write_line(writer, "Parts%d %s;", bits, result);
    else
        write_line(writer, "uint64_t %s = 0;", result);
    write_line(writer, "FOR_EACH_PART(%d) {", bits);
    const char *words = over_words(writer, value).text;
    if (is_length)
        write_line(writer, "%s.parts[part / WORD_LANES] = __builtin_convertvector(%s, Part%d);",
                   result, words, bits);
    else
        write_line(writer, "%s |= words_empty(%s) << part;", result, words);
    write_line(writer, "}");
    return code_primary(is_length ? code_format(writer, "%s.whole", result)
                                  : code_lane_call(writer, "mask", result));
}

static Code members_code(Writer *writer, const Value *call)
{
    const Value *set = call->operands.at[0];
    Value *offset = member_offset(writer, call->operands.at[1], set->members);
    const char *bits = NULL;
    if (call->operands.count == 3) {
        const char *at = code_text(writer, call->operands.at[2]);
        Code word = code_word(writer, set, code_format(writer, "(%s >> 6)", at));
        bits =
            code_format(writer, "%s >> (%s & 63)", code_operand(writer, word, BINDS_PRIMARY), at);
    } else {
        bits = names_fresh(writer, "members");
        write_line(writer, "uint64_t %s = 0;", bits);
        const char *word = code_open_words(writer, set->members);
        const char *shift = code_text(writer, offset);
        write_line(writer, "%s |= set_shifted(%s, %s - 64 * %s);", bits,
                   code_word(writer, set, word).text, shift, word);
        code_close_words(writer);
    }
    return code_primary(code_lane_call(writer, "mask", bits));
}

static Code member_code(Writer *writer, Value *number, const Value *set)
{
    Program *program = writer->program;
    Value *offset = member_offset(writer, number, set->members);
    if (!set->form) {
        const char *member = code_text(writer, offset);
        Code word = code_word(writer, set, code_format(writer, "((%s) >> 6)", member));
        return code_primary(code_format(writer, "SET_HAS(%s, %s)", word.text, member));
    }
    Value *row =
        value_binary(program, OP_MULTIPLY, access_position(program, set), set->members->count);
    const char *at = code_row(writer, code_of(writer, value_binary(program, OP_ADD, row, offset)),
                              "", "(at >> 6)");
    const char *table = access_variable(writer, set->var, NODE_SELF);
    return code_primary(
        code_lane_call(writer, "mask", code_format(writer, "%s[%s] >> (at & 63)", table, at)));
}

Code code_of_set_question(Writer *writer, const Value *value)
{
    Value *const *operands = value->operands.at;
    if (value->kind == VALUE_MEMBER)
        return member_code(writer, operands[0], operands[1]);
    if (value->kind == VALUE_CALL)
        return members_code(writer, value);
    if (value->form)
        return over_parts(writer, value);
    if (value->op == OP_LENGTH)
        return over_words(writer, value);
    bool one_word = writer->kernel->one_word;
    Code left = one_word ? code_word(writer, operands[0], "0") : over_words(writer, value);
    return code_infix(writer, left,
                      "==", one_word ? code_word(writer, operands[1], "0") : code_primary("0"),
                      BINDS_COMPARISON);
}

void write_set_assignment(Writer *writer, const Value *target, const Value *set)
{
    Value *const *operands = set->operands.at;
    bool is_update = !set->form && set->kind == VALUE_OPERATOR && set->op != OP_INTERSECTION &&
                     value_equal(operands[0], target);
    bool is_chosen = is_update && value_is_call(operands[1], CALL_SET_IF);
    const Value *single = !is_update ? NULL : is_chosen ? operands[1]->operands.at[1] : operands[1];
    if (single && single->kind == VALUE_SINGLE) {
        const char *member =
            code_text(writer, member_offset(writer, single->operands.at[0], set->members));
        const char *bit = code_format(writer, "SET_BIT(%s)", member);
        if (is_chosen)
            bit = code_format(writer, "set_word_if(%s, %s)",
                              code_text(writer, operands[1]->operands.at[0]), bit);
        write_line(writer, "%s %s%s;",
                   code_word(writer, target, code_format(writer, "((%s) >> 6)", member)).text,
                   set->op == OP_UNION ? "|= " : "&= ~", bit);
        return;
    }
    if (set->form)
        write_line(writer, "FOR_EACH_PART(%d) {", writer->lane_bits);
    const char *word = code_open_words(writer, target->members);
    const char *value = code_word(writer, set, word).text;
    if (set->form)
        write_line(writer, "*(Stored64 *)&%s = %s;", lane_word(writer, target, word, "part"),
                   value);
    else
        write_line(writer, "%s = %s;", code_word(writer, target, word).text, value);
    code_close_words(writer);
    if (set->form)
        write_line(writer, "}");
}
