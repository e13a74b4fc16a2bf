/* Values as C. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "target/writer.h"

const char *code_text(Writer *writer, const Value *value)
{
    return code_of(writer, value).text;
}

static Code narrow(const char *text, Tightness binds)
{
    return (Code){text, binds, true};
}

static Code int_literal(Writer *writer, const Value *value)
{
    if (value->type == TYPE_BOOL)
        return narrow(value->integer ? "true" : "false", BINDS_PRIMARY);
    if (value->integer == INT64_MIN || value->integer == INT64_MAX)
        return code_primary(value->integer < 0 ? "INT64_MIN" : "INT64_MAX");
    return narrow(code_format(writer, "%" PRId64, value->integer),
                  value->integer < 0 ? BINDS_UNARY : BINDS_PRIMARY);
}

/* Decimal where every C compiler reads it back exactly; libtcc's own parser rounds twice. */
static const char *real_literal(Writer *writer, double real)
{
    if (real > -1e15 && real < 1e15 && real * 16 == (double)(int64_t)(real * 16)) {
        const char *text = code_format(writer, "%.20g", real);
        return strchr(text, '.') ? text : code_format(writer, "%s.0", text);
    }
    const char *shortest = NULL;
    for (int digits = 1; !shortest || strtod(shortest, NULL) != real; digits++)
        shortest = code_format(writer, "%.*e", digits - 1, real);
    return code_format(writer, "%a /* %s */", real, shortest);
}

static Code extreme(const Value *value)
{
    if (value->type == TYPE_REAL)
        return (Code){value->integer < 0 ? "-REAL_INFINITY" : "REAL_INFINITY", BINDS_UNARY, false};
    return code_primary(value->integer < 0 ? "INT64_MIN" : "INT64_MAX");
}

typedef struct {
    const char *sign; /* in C, for an infix operator */
    Tightness binds;
    const char *of_ints, *of_reals; /* functions, otherwise */
    const char *checked;            /* the function that catches overflow */
} Spelling;

static const Spelling spellings[] = {
    [OP_NEGATE] = {"-", BINDS_UNARY, NULL, NULL, "checked_negate"},
    [OP_NOT] = {"!", BINDS_UNARY, NULL, NULL, NULL},
    [OP_ABS] = {NULL, BINDS_PRIMARY, "int_abs", "real_abs", "checked_abs"},
    [OP_TO_REAL] = {"(double)", BINDS_UNARY, NULL, NULL, NULL},
    [OP_FLOOR] = {NULL, BINDS_UNARY, NULL, "(int64_t)floor", NULL},
    [OP_CEIL] = {NULL, BINDS_UNARY, NULL, "(int64_t)ceil", NULL},
    [OP_ROUND] = {NULL, BINDS_UNARY, NULL, "(int64_t)round", NULL},
    [OP_SQRT] = {NULL, BINDS_PRIMARY, NULL, "sqrt", NULL},
    [OP_ADD] = {"+", BINDS_SUM, NULL, NULL, "checked_add"},
    [OP_SUBTRACT] = {"-", BINDS_SUM, NULL, NULL, "checked_subtract"},
    [OP_MULTIPLY] = {"*", BINDS_PRODUCT, NULL, NULL, "checked_multiply"},
    [OP_DIVIDE] = {"/", BINDS_PRODUCT, NULL, NULL, NULL},
    [OP_FLOOR_DIVIDE] = {NULL, BINDS_PRIMARY, "int_floor_divide", "real_floor_divide",
                         "checked_floor_divide"},
    [OP_MODULO] = {NULL, BINDS_PRIMARY, "int_modulo", "real_modulo", NULL},
    [OP_MIN] = {NULL, BINDS_PRIMARY, "int_min", "real_min", NULL},
    [OP_MAX] = {NULL, BINDS_PRIMARY, "int_max", "real_max", NULL},
    [OP_AND] = {"&&", BINDS_LOOSELY, NULL, NULL, NULL},
    [OP_OR] = {"||", BINDS_LOOSELY, NULL, NULL, NULL},
    [OP_EQUAL] = {"==", BINDS_COMPARISON, NULL, NULL, NULL},
    [OP_NOT_EQUAL] = {"!=", BINDS_COMPARISON, NULL, NULL, NULL},
    [OP_LESS] = {"<", BINDS_COMPARISON, NULL, NULL, NULL},
    [OP_LESS_EQUAL] = {"<=", BINDS_COMPARISON, NULL, NULL, NULL},
    [OP_GREATER] = {">", BINDS_COMPARISON, NULL, NULL, NULL},
    [OP_GREATER_EQUAL] = {">=", BINDS_COMPARISON, NULL, NULL, NULL},
};

const char *code_arguments(Writer *writer, const Value *value)
{
    Text text = {.arena = writer->arena};
    for (int i = 0; i < value->operands.count; i++)
        text_format(&text, "%s%s", i ? ", " : "", code_text(writer, value->operands.at[i]));
    return text_string(&text);
}

static Code binary(Writer *writer, const Value *value, const Spelling *spelling)
{
    const Value *first = value->operands.at[0];
    Code left = code_of(writer, first);
    Code right = code_of(writer, value->operands.at[1]);
    if (value->type == TYPE_INT && left.narrow && right.narrow)
        left = (Code){code_format(writer, "(int64_t)%s", code_operand(writer, left, BINDS_UNARY)),
                      BINDS_UNARY, false};
    if (first->kind == VALUE_OPERATOR && first->op == value->op && spelling->binds == BINDS_LOOSELY)
        left.binds = BINDS_COMPARISON; /* a && b && c */
    if (first->type == TYPE_BOOL && spelling->binds == BINDS_COMPARISON)
        left =
            code_primary(code_operand(writer, left, BINDS_PRIMARY)); /* !a == b draws a warning */
    return code_infix(writer, left, spelling->sign, right, spelling->binds);
}

static Code operator_code(Writer *writer, const Value *value)
{
    const Value *first = value->operands.at[0];
    if (value->op == OP_LENGTH)
        return code_primary(code_format(writer, "%s.count", code_text(writer, first)));
    const Spelling *spelling = &spellings[value->op];
    if (writer->procedure && writer->procedure->checked && value_may_overflow(value)) {
        int site = program_overflow_site(writer->program, value);
        return code_primary(code_format(writer, "%s(thread, %d, %s)", spelling->checked, site,
                                        code_arguments(writer, value)));
    }
    if (!spelling->sign) {
        const char *function = first->type == TYPE_REAL ? spelling->of_reals : spelling->of_ints;
        return (Code){code_format(writer, "%s(%s)", function, code_arguments(writer, value)),
                      spelling->binds, false};
    }
    if (value->operands.count == 2)
        return binary(writer, value, spelling);
    Code inner = code_of(writer, first);
    return (Code){
        code_format(writer, "%s%s", spelling->sign, code_operand(writer, inner, BINDS_PRIMARY)),
        BINDS_UNARY, inner.narrow};
}

static const char *extern_call(Writer *writer, const Value *value)
{
    Text text = {.arena = writer->arena};
    for (int i = 0; i < value->operands.count; i++) {
        const Value *argument = value->operands.at[i];
        const char *code = code_text(writer, argument);
        text_add(&text, i ? ", " : "");
        text_format(&text, type_is_list(argument->type) ? "(const void *)%s.at" : "%s", code);
    }
    return code_format(writer, "extern_%s_call(%s)", value->function->name, text_string(&text));
}

static const char *hash_call(Writer *writer, const Value *value)
{
    const char *hash = code_text(writer, value->operands.at[0]);
    const Value *hashed = value->operands.at[1];
    if (hashed->type != TYPE_SET)
        return code_format(writer, "hash_add(%s, (uint64_t)(%s))", hash, code_text(writer, hashed));
    if (writer->kernel->one_word)
        return code_format(writer, "hash_add(%s, %s)", hash, code_word(writer, hashed, "0").text);
    const char *mixed = names_fresh(writer, "mixed");
    write_line(writer, "int64_t %s = %s;", mixed, hash);
    const char *word = code_open_words(writer, hashed->members);
    write_line(writer, "%s = hash_add(%s, %s);", mixed, mixed,
               code_word(writer, hashed, word).text);
    code_close_words(writer);
    return mixed;
}

static const char *list_of(Writer *writer, const Value *value)
{
    if (!value->operands.count)
        return "((BbpList){0, NULL})";
    Text room = {.arena = writer->arena};
    for (int i = 0; i < value->operands.count; i++) {
        const Range *members = value->operands.at[i]->members;
        text_format(&room, "%s%s", i ? " + " : "",
                    members ? access_word_count(writer, members) : "1");
    }
    const char *list = names_fresh(writer, "numbers");
    write_line(writer, "BbpList %s = list_new(thread, &%s, %s);", list, access_scratch(writer),
               text_string(&room));
    for (int i = 0; i < value->operands.count; i++) {
        const Value *element = value->operands.at[i];
        const char *word = element->members ? code_open_words(writer, element->members) : NULL;
        write_line(writer, "%s.at[%s.count++].integer = %s%s;", list, list, word ? "(int64_t)" : "",
                   word ? code_word(writer, element, word).text : code_text(writer, element));
        if (word)
            code_close_words(writer);
    }
    return list;
}

static const char *columns_code(Writer *writer, int site, Value *labels)
{
    bool is_set = labels && labels->members;
    if (!labels || is_set)
        labels = value_call(writer->program, CALL_LIST_OF, TYPE_INT_LIST, is_set, &labels);
    const char *list = code_text(writer, labels);
    const char *which = names_fresh(writer, "which");
    write_line(writer, "const BbpColumnLabels %s = {%d, %s, %s};", which, site,
               is_set ? "true" : "false", list);
    return code_format(writer, "&%s", which);
}

static const char *assignment_call(Writer *writer, const Value *value)
{
    const char *matrix = code_text(writer, value->operands.at[0]);
    const char *rows = code_text(writer, value->operands.at[1]);
    const char *shape =
        code_format(writer, "%s, %s", rows, code_text(writer, value->operands.at[2]));
    const char *work =
        code_format(writer, "assignment_work(thread, &%s, %s)", access_scratch(writer), shape);
    if (value->type == TYPE_REAL)
        return code_format(writer, "bbp_assignment_real(%s.at, %s, %s)", matrix, shape, work);
    int site = program_overflow_site(writer->program, value);
    const char *which =
        columns_code(writer, site, value->operands.count > 4 ? value->operands.at[4] : NULL);
    return code_format(
        writer, "assignment_checked(thread, %d, bbp_assignment_int(thread, %s.at, %s, %s, %s, %s))",
        site, matrix, shape, code_text(writer, value->operands.at[3]), which, work);
}

static const char *call(Writer *writer, const Value *value)
{
    if (value->callee == CALL_EXTERN)
        return extern_call(writer, value);
    if (value->callee == CALL_ASSIGNMENT)
        return assignment_call(writer, value);
    if (value->callee == CALL_HASH)
        return hash_call(writer, value);
    if (value->callee == CALL_LIST_OF)
        return list_of(writer, value);
    const char *all = code_arguments(writer, value);
    switch (value->callee) {
    case CALL_LIST_NEW:
        return code_format(writer, "list_new(thread, &%s, %s)", access_scratch(writer), all);
    case CALL_LIST_COPY:
        return code_format(writer, "list_copy(thread, &%s, %s)", access_scratch(writer), all);
    case CALL_LIST_OWN:
        return code_format(writer, "list_own(thread, %s)", all);
    case CALL_LIST_KEEP:
        return code_format(writer, "bbp_list_keep(thread, %s)", all);
    case CALL_LIST_SORT:
        return code_format(writer, "list_sort(thread, &%s, %s.at)", access_scratch(writer), all);
    case CALL_LIST_EQUAL:
        return code_format(writer, "list_equal(%s, %s)", all,
                           value->operands.at[0]->type == TYPE_REAL_LIST ? "true" : "false");
    case CALL_IS_WATCHED:
        return code_format(writer, "is_watched(thread, %s)", all);
    case CALL_NOTE_MISS:
        return code_format(writer, "note_miss(thread, %s)", all);
    case CALL_COUNT_WORK:
        return code_format(writer, "count_work(thread, %s)", all);
    case CALL_COST_OF_TERMS:
        return code_format(writer,
                           "bbp_cost_of_terms(&thread->instance->unit, %d, (int64_t[]){%s})",
                           value->operands.count, all);
    case CALL_PRODUCT:
        return code_format(writer, "matrix_product(thread, &%s, %s)", access_scratch(writer), all);
    case CALL_RECALL_LIST:
        return code_format(writer, "bbp_memo_list(thread, %s)", all);
    case CALL_RECALL:
        return code_format(writer, "bbp_memo_recall(thread, %s)", all);
    case CALL_REMEMBER:
        return code_format(writer, "bbp_memo_remember(thread, %s%s)", all,
                           value->operands.count == 3 ? ", NULL" : "");
    case CALL_BOTH:
        return code_format(writer, "bool_both(%s)", all);
    case CALL_SELECT:
        return code_format(writer, "int_select(%s)", all);
    case CALL_BITS_OF_REAL:
        return code_format(writer, "real_bits(%s)", all);
    case CALL_REAL_OF_BITS:
        return code_format(writer, "(BbpNumber){.integer = %s}.real", all);
    case CALL_COST_OF_REAL:
        return code_format(writer, "bbp_cost_of_real(%s)", all);
    default:
        return code_format(writer, "bbp_real_of_cost(%s)", all);
    }
}

static Code choice(Writer *writer, const Value *value)
{
    const char *condition =
        code_operand(writer, code_of(writer, value->operands.at[0]), BINDS_COMPARISON);
    Code yes = code_of(writer, value->operands.at[1]);
    Code no = code_of(writer, value->operands.at[2]);
    return (Code){code_format(writer, "%s ? %s : %s", condition,
                              code_operand(writer, yes, BINDS_COMPARISON),
                              code_operand(writer, no, BINDS_COMPARISON)),
                  BINDS_LOOSELY, yes.narrow && no.narrow};
}

static Code list_at(Writer *writer, const Value *value)
{
    const char *list = code_text(writer, value->operands.at[0]);
    const char *position =
        code_text(writer, value_offset(writer->program, value->operands.at[1], -1));
    return code_primary(code_format(writer, "%s.at[%s].%s", list, position,
                                    value->type == TYPE_REAL ? "real" : "integer"));
}

/* An order holds its items counted from 0. */
static Code read_code(Writer *writer, const Value *read)
{
    const Var *var = read->var;
    Code code = {access_element(writer, read, NULL), BINDS_PRIMARY,
                 var->home == HOME_NODE || var->role == ROLE_ITEMS || var->is_narrow};
    if (var->role != ROLE_ITEMS || value_is(var->low, 0))
        return code;
    code = (Code){code_format(writer, "(int64_t)%s", code.text), BINDS_UNARY, false};
    return code_infix(writer, code, "+", code_of(writer, var->low), BINDS_SUM);
}

Code code_of(Writer *writer, const Value *value)
{
    if (value->kind == VALUE_MEMBER || value_is_call(value, CALL_MEMBERS) ||
        (value->kind == VALUE_OPERATOR && value->operands.at[0]->members))
        return code_of_set_question(writer, value);
    Code special = code_of_interval(writer, value);
    special = special.text ? special : code_of_lanes(writer, value);
    if (special.text)
        return special;
    switch (value->kind) {
    case VALUE_INT:
        return int_literal(writer, value);
    case VALUE_REAL:
        return (Code){real_literal(writer, value->real), BINDS_UNARY, false};
    case VALUE_EXTREME:
        return extreme(value);
    case VALUE_READ:
        return read_code(writer, value);
    case VALUE_ARRAY:
        return code_primary(code_format(writer, "%s%s", value->var->rank ? "" : "&",
                                        access_variable(writer, value->var, value->node)));
    case VALUE_OPERATOR:
        return operator_code(writer, value);
    case VALUE_CHOICE:
        return choice(writer, value);
    case VALUE_LIST_AT:
        return list_at(writer, value);
    case VALUE_CALL:
        return code_primary(call(writer, value));
    default: /* the empty list: every other value of these kinds is a set */
        return code_primary("((BbpList){0, NULL})");
    }
}
