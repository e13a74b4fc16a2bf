/* Values as scalar C. A set is never built to be looked at: it is written a word at a time. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emit/writer.h"

const char *scalar(Writer *writer, const Value *value)
{
    return scalar_code(writer, value).text;
}

static Code narrow(const char *text, Tightness binds)
{
    return (Code){text, binds, true};
}

static Code int_literal(Writer *writer, const Value *value)
{
    if (value->type == TYPE_BOOL)
        return narrow(value->integer ? "true" : "false", BINDS_PRIMARY);
    if (value->integer == INT64_MIN)
        return primary("INT64_MIN");
    return narrow(format(writer, "%" PRId64, value->integer),
                  value->integer < 0 ? BINDS_UNARY : BINDS_PRIMARY);
}

/* Decimal where every C compiler reads it back exactly; libtcc's own parser rounds twice. */
const char *real_literal(Writer *writer, double real)
{
    if (real > -1e15 && real < 1e15 && real * 16 == (double)(int64_t)(real * 16)) {
        const char *text = format(writer, "%.20g", real);
        return strchr(text, '.') ? text : format(writer, "%s.0", text);
    }
    const char *shortest = NULL;
    for (int digits = 1; !shortest || strtod(shortest, NULL) != real; digits++)
        shortest = format(writer, "%.*e", digits - 1, real);
    return format(writer, "%a /* %s */", real, shortest);
}

static Code extreme(const Value *value)
{
    if (value->type == TYPE_REAL)
        return (Code){value->integer < 0 ? "-REAL_INFINITY" : "REAL_INFINITY", BINDS_UNARY, false};
    return primary(value->integer < 0 ? "INT64_MIN" : "INT64_MAX");
}

static const char *member_offset(Writer *writer, Value *number, const Range *members)
{
    return scalar(writer, value_binary(writer->program, OP_SUBTRACT, number, members->first));
}

static Code word_code(Writer *writer, const Value *set, const char *word)
{
    switch (set->kind) {
    case VALUE_EMPTY:
        return primary("0");
    case VALUE_FULL:
        return primary(
            format(writer, "set_full_word(%s, %s)", scalar(writer, set->members->count), word));
    case VALUE_SINGLE: {
        const char *member = member_offset(writer, set->operands.at[0], set->members);
        return primary(writer->kernel->one_word
                           ? format(writer, "SET_BIT(%s)", member)
                           : format(writer, "set_single_word(%s, %s)", member, word));
    }
    case VALUE_READ:
        return primary(element(writer, set, word));
    default: {
        Code left = word_code(writer, set->operands.at[0], word);
        Code right = word_code(writer, set->operands.at[1], word);
        if (set->op == OP_DIFFERENCE)
            right = primary(format(writer, "~%s", operand(writer, right, BINDS_PRIMARY)));
        return infix(writer, left, set->op == OP_UNION ? "|" : "&", right, BINDS_LOOSELY);
    }
    }
}

const char *set_word(Writer *writer, const Value *set, const char *word)
{
    return word_code(writer, set, word).text;
}

const char *open_words(Writer *writer, const Range *members)
{
    if (writer->kernel->one_word)
        return "0";
    const char *word = fresh(writer, "word");
    line(writer, "for (int64_t %s = 0; %s < %s; %s++) {", word, word, word_count(writer, members),
         word);
    return word;
}

void close_words(Writer *writer)
{
    if (!writer->kernel->one_word)
        line(writer, "}");
}

static Code set_length(Writer *writer, const Value *set)
{
    if (writer->kernel->one_word)
        return primary(format(writer, "set_count(%s)", set_word(writer, set, "0")));
    const char *length = fresh(writer, "length");
    line(writer, "int64_t %s = 0;", length);
    const char *word = open_words(writer, set->members);
    line(writer, "%s += set_count(%s);", length, set_word(writer, set, word));
    close_words(writer);
    return primary(length);
}

static Code sets_equal(Writer *writer, const Value *a, const Value *b)
{
    const char *differ = writer->kernel->one_word ? NULL : fresh(writer, "differ");
    if (differ)
        line(writer, "uint64_t %s = 0;", differ);
    const char *word = open_words(writer, a->members);
    Code left = word_code(writer, a, word);
    Code right = word_code(writer, b, word);
    if (!differ)
        return infix(writer, left, "==", right, BINDS_COMPARISON);
    line(writer, "%s |= %s;", differ,
         b->kind == VALUE_EMPTY ? left.text : infix(writer, left, "^", right, BINDS_LOOSELY).text);
    close_words(writer);
    return (Code){format(writer, "%s == 0", differ), BINDS_COMPARISON, false};
}

static Code set_has(Writer *writer, const Value *value)
{
    const Value *set = value->operands.at[1];
    const char *member = member_offset(writer, value->operands.at[0], set->members);
    const char *word = element(writer, set, format(writer, "((%s) >> 6)", member));
    return primary(format(writer, "SET_HAS(%s, %s)", word, member));
}

typedef struct {
    const char *sign; /* in C, for an infix operator */
    Tightness binds;
    const char *of_ints, *of_reals; /* functions, otherwise */
    const char *checked, *shown;    /* the function that catches overflow, and the spec's form */
} Spelling;

static const Spelling spellings[] = {
    [OP_NEGATE] = {"-", BINDS_UNARY, NULL, NULL, "checked_negate", "-({})"},
    [OP_NOT] = {"!", BINDS_UNARY, NULL, NULL, NULL, NULL},
    [OP_ABS] = {NULL, BINDS_PRIMARY, "int_abs", "real_abs", "checked_abs", "abs({})"},
    [OP_TO_REAL] = {"(double)", BINDS_UNARY, NULL, NULL, NULL, NULL},
    [OP_FLOOR] = {NULL, BINDS_UNARY, NULL, "(int64_t)floor", NULL, NULL},
    [OP_CEIL] = {NULL, BINDS_UNARY, NULL, "(int64_t)ceil", NULL, NULL},
    [OP_ROUND] = {NULL, BINDS_UNARY, NULL, "(int64_t)round", NULL, NULL},
    [OP_SQRT] = {NULL, BINDS_PRIMARY, NULL, "sqrt", NULL, NULL},
    [OP_ADD] = {"+", BINDS_SUM, NULL, NULL, "checked_add", "{} + {}"},
    [OP_SUBTRACT] = {"-", BINDS_SUM, NULL, NULL, "checked_subtract", "{} - {}"},
    [OP_MULTIPLY] = {"*", BINDS_PRODUCT, NULL, NULL, "checked_multiply", "{} * {}"},
    [OP_DIVIDE] = {"/", BINDS_PRODUCT, NULL, NULL, NULL, NULL},
    [OP_FLOOR_DIVIDE] = {NULL, BINDS_PRIMARY, "int_floor_divide", "real_floor_divide",
                         "checked_floor_divide", "{} // {}"},
    [OP_MODULO] = {NULL, BINDS_PRIMARY, "int_modulo", "real_modulo", NULL, NULL},
    [OP_MIN] = {NULL, BINDS_PRIMARY, "int_min", "real_min", NULL, NULL},
    [OP_MAX] = {NULL, BINDS_PRIMARY, "int_max", "real_max", NULL, NULL},
    [OP_AND] = {"&&", BINDS_LOOSELY, NULL, NULL, NULL, NULL},
    [OP_OR] = {"||", BINDS_LOOSELY, NULL, NULL, NULL, NULL},
    [OP_EQUAL] = {"==", BINDS_COMPARISON, NULL, NULL, NULL, NULL},
    [OP_NOT_EQUAL] = {"!=", BINDS_COMPARISON, NULL, NULL, NULL, NULL},
    [OP_LESS] = {"<", BINDS_COMPARISON, NULL, NULL, NULL, NULL},
    [OP_LESS_EQUAL] = {"<=", BINDS_COMPARISON, NULL, NULL, NULL, NULL},
    [OP_GREATER] = {">", BINDS_COMPARISON, NULL, NULL, NULL, NULL},
    [OP_GREATER_EQUAL] = {">=", BINDS_COMPARISON, NULL, NULL, NULL, NULL},
};

int overflow_site(Program *program, const Value *value)
{
    const char *shown =
        value->kind == VALUE_CALL ? "the assignment's total" : spellings[value->op].shown;
    return program_site(
        program, value->at,
        arena_format(program->arena, "overflow: %s does not fit in 64 bits", shown));
}

static const char *arguments(Writer *writer, const Value *value)
{
    Text text = {.arena = writer->arena};
    for (int i = 0; i < value->operands.count; i++)
        text_format(&text, "%s%s", i ? ", " : "", scalar(writer, value->operands.at[i]));
    return text_string(&text);
}

static Code binary(Writer *writer, const Value *value, const Spelling *spelling)
{
    const Value *first = value->operands.at[0];
    Code left = scalar_code(writer, first);
    Code right = scalar_code(writer, value->operands.at[1]);
    if (value->type == TYPE_INT && left.narrow && right.narrow)
        left = (Code){format(writer, "(int64_t)%s", operand(writer, left, BINDS_UNARY)),
                      BINDS_UNARY, false};
    if (first->kind == VALUE_OPERATOR && first->op == value->op && spelling->binds == BINDS_LOOSELY)
        left.binds = BINDS_COMPARISON; /* a && b && c */
    if (first->type == TYPE_BOOL && spelling->binds == BINDS_COMPARISON)
        left = primary(operand(writer, left, BINDS_PRIMARY)); /* !a == b draws a warning */
    return infix(writer, left, spelling->sign, right, spelling->binds);
}

static Code operator_code(Writer *writer, const Value *value)
{
    const Value *first = value->operands.at[0];
    if (first->type == TYPE_SET)
        return value->op == OP_LENGTH ? set_length(writer, first)
                                      : sets_equal(writer, first, value->operands.at[1]);
    if (value->op == OP_LENGTH)
        return primary(format(writer, "%s.count", scalar(writer, first)));
    const Spelling *spelling = &spellings[value->op];
    if (writer->procedure->checked && value_may_overflow(value)) {
        int site = overflow_site(writer->program, value);
        return primary(format(writer, "%s(thread, %d, %s)", spelling->checked, site,
                              arguments(writer, value)));
    }
    if (!spelling->sign) {
        const char *function = first->type == TYPE_REAL ? spelling->of_reals : spelling->of_ints;
        return (Code){format(writer, "%s(%s)", function, arguments(writer, value)), spelling->binds,
                      false};
    }
    if (value->operands.count == 2)
        return binary(writer, value, spelling);
    Code inner = scalar_code(writer, first);
    return (Code){format(writer, "%s%s", spelling->sign, operand(writer, inner, BINDS_PRIMARY)),
                  BINDS_UNARY, inner.narrow};
}

static const char *extern_call(Writer *writer, const Value *value)
{
    Text text = {.arena = writer->arena};
    for (int i = 0; i < value->operands.count; i++) {
        const Value *argument = value->operands.at[i];
        const char *code = scalar(writer, argument);
        text_add(&text, i ? ", " : "");
        text_format(&text, type_is_list(argument->type) ? "(const void *)%s.at" : "%s", code);
    }
    return format(writer, "extern_%s_call(%s)", value->function->name, text_string(&text));
}

static const char *assignment_call(Writer *writer, const Value *value)
{
    const char *matrix = scalar(writer, value->operands.at[0]);
    const char *rows = scalar(writer, value->operands.at[1]);
    const char *shape = format(writer, "%s, %s", rows, scalar(writer, value->operands.at[2]));
    const char *work = format(writer, "assignment_work(thread, &%s, %s)", scratch(writer), shape);
    if (value->type == TYPE_REAL)
        return format(writer, "bbp_assignment_real(%s.at, %s, %s)", matrix, shape, work);
    int site = overflow_site(writer->program, value);
    return format(writer, "assignment_checked(thread, %d, bbp_assignment_int(%s.at, %s, %s, %s))",
                  site, matrix, shape, scalar(writer, value->operands.at[3]), work);
}

static const char *hash_call(Writer *writer, const Value *value)
{
    const char *hash = scalar(writer, value->operands.at[0]);
    const Value *hashed = value->operands.at[1];
    if (hashed->type != TYPE_SET)
        return format(writer, "hash_add(%s, (uint64_t)(%s))", hash, scalar(writer, hashed));
    if (writer->kernel->one_word)
        return format(writer, "hash_add(%s, %s)", hash, set_word(writer, hashed, "0"));
    const char *mixed = fresh(writer, "mixed");
    line(writer, "int64_t %s = %s;", mixed, hash);
    const char *word = open_words(writer, hashed->members);
    line(writer, "%s = hash_add(%s, %s);", mixed, mixed, set_word(writer, hashed, word));
    close_words(writer);
    return mixed;
}

static const char *call(Writer *writer, const Value *value)
{
    if (value->callee == CALL_EXTERN)
        return extern_call(writer, value);
    if (value->callee == CALL_ASSIGNMENT)
        return assignment_call(writer, value);
    if (value->callee == CALL_HASH)
        return hash_call(writer, value);
    const char *all = arguments(writer, value);
    switch (value->callee) {
    case CALL_LIST_NEW:
        return format(writer, "list_new(thread, &%s, %s)", scratch(writer), all);
    case CALL_LIST_COPY:
        return format(writer, "list_copy(thread, &%s, %s)", scratch(writer), all);
    case CALL_LIST_OWN:
        return format(writer, "list_own(thread, %s)", all);
    case CALL_LIST_KEEP:
        return format(writer, "bbp_list_keep(thread, %s)", all);
    case CALL_LIST_SORT:
        return format(writer, "list_sort(thread, &%s, %s.at)", scratch(writer), all);
    case CALL_LIST_EQUAL:
        return format(writer, "list_equal(%s, %s)", all,
                      value->operands.at[0]->type == TYPE_REAL_LIST ? "true" : "false");
    case CALL_ADD_PRODUCT:
        return format(writer, "matrix_add_product(%s)", all);
    case CALL_COST_OF_REAL:
        return format(writer, "bbp_cost_of_real(%s)", all);
    default:
        return format(writer, "bbp_real_of_cost(%s)", all);
    }
}

static Code choice(Writer *writer, const Value *value)
{
    const char *condition =
        operand(writer, scalar_code(writer, value->operands.at[0]), BINDS_COMPARISON);
    Code yes = scalar_code(writer, value->operands.at[1]);
    Code no = scalar_code(writer, value->operands.at[2]);
    return (Code){format(writer, "%s ? %s : %s", condition, operand(writer, yes, BINDS_COMPARISON),
                         operand(writer, no, BINDS_COMPARISON)),
                  BINDS_LOOSELY, yes.narrow && no.narrow};
}

static Code list_at(Writer *writer, const Value *value)
{
    const char *list = scalar(writer, value->operands.at[0]);
    const char *position = scalar(writer, value_offset(writer->program, value->operands.at[1], -1));
    return primary(format(writer, "%s.at[%s].%s", list, position,
                          value->type == TYPE_REAL ? "real" : "integer"));
}

Code scalar_code(Writer *writer, const Value *value)
{
    switch (value->kind) {
    case VALUE_INT:
        return int_literal(writer, value);
    case VALUE_REAL:
        return (Code){real_literal(writer, value->real), BINDS_UNARY, false};
    case VALUE_EXTREME:
        return extreme(value);
    case VALUE_READ:
        if (writer->lanes && value->var->varying)
            return one_lane(writer, value);
        return (Code){element(writer, value, NULL), BINDS_PRIMARY,
                      value->var->home == HOME_NODE || value->var->role == ROLE_ITEMS};
    case VALUE_ARRAY:
        return primary(variable(writer, value->var, value->node));
    case VALUE_OPERATOR:
        return operator_code(writer, value);
    case VALUE_CHOICE:
        return choice(writer, value);
    case VALUE_LIST_AT:
        return list_at(writer, value);
    case VALUE_MEMBER:
        return set_has(writer, value);
    case VALUE_CALL:
        return primary(call(writer, value));
    default: /* the empty list: every other value of these kinds is a set */
        return primary("((BbpList){0, NULL})");
    }
}
