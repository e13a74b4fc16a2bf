/* MiniZinc's values. The same grammar reads that of -D, since it covers JSON's nested lists. */
#include "data/format/minizinc.h"
#include "data/source/calendar.h"
#include "data/source/text.h"

#include <errno.h>
#include <stdlib.h>

typedef BbpMinizinc Parser;

const char *bbp_minizinc_skip_comments(const char *at)
{
    for (;;) {
        at = bbp_text_skip_space(at);
        const char *end = strncmp(at, "/*", 2) == 0 ? strstr(at + 2, "*/") : NULL;
        if (end)
            at = end + 2;
        else if (*at == '%')
            at += strcspn(at, "\n");
        else
            return at;
    }
}

bool bbp_minizinc_accept(Parser *parser, const char *token)
{
    size_t length = strlen(token);
    if (strncmp(parser->at, token, length) != 0 ||
        (bbp_text_is_letter(*token) && bbp_text_word_length(parser->at) != length))
        return false;
    parser->at = bbp_minizinc_skip_comments(parser->at + length);
    return true;
}

void bbp_minizinc_fail_expecting(Parser *parser, const char *wanted)
{
    const char *at = parser->at;
    bbp_reader_fail(parser->reader, parser->source, at, "expected %s, but found %s", wanted,
                    *at ? bbp_reader_quote(parser->reader, at, 1 + strcspn(at + 1, " \t\n,;|]})"))
                        : "the end of the data");
}

static void expect(Parser *parser, const char *token, const char *wanted)
{
    if (!bbp_minizinc_accept(parser, token))
        bbp_minizinc_fail_expecting(parser, wanted);
}

static void push(Parser *parser, BbpDatum datum)
{
    bbp_reader_limit(parser->reader, parser->source, parser->at, ++parser->value_count);
    *(BbpDatum *)bbp_reader_extend(parser->reader, &parser->pending, 1, sizeof datum) = datum;
}

static BbpDatum pop(Parser *parser, BbpDatumKind kind, const char *at, size_t base)
{
    BbpDatum list = bbp_datum_list(parser->reader, at, parser->pending.count - base);
    for (int i = 0; i < list.count; i++)
        list.items[i] = ((BbpDatum *)parser->pending.at)[base + (size_t)i];
    parser->pending.count = base;
    list.kind = kind;
    return list;
}

static BbpDatum pair(Parser *parser, BbpDatumKind kind, const char *at, BbpDatum a, BbpDatum b)
{
    push(parser, a);
    push(parser, b);
    return pop(parser, kind, at, parser->pending.count - 2);
}

static BbpDatum as_key(Parser *parser, const BbpDatum *index)
{
    if (index->kind != BBP_DATUM_INTEGER && index->kind != BBP_DATUM_TEXT)
        bbp_reader_fail(parser->reader, parser->source, index->at,
                        "an index must be a whole number or a name");
    BbpDatum number = *index;
    number.count = 0; /* a constant's name is not its spelling */
    return bbp_datum_text(bbp_datum_spelling(parser->reader, &number), index->at);
}

/* An entry after `index:`, where (a, b): v is {a: {b: v}}. */
static void push_entry(Parser *parser, const BbpDatum *index, BbpDatum value)
{
    bool is_tuple = index->kind == BBP_DATUM_FLAT && index->count == 2;
    if (is_tuple)
        value = pair(parser, BBP_DATUM_OBJECT, index->at, as_key(parser, &index->items[1]), value);
    push(parser, as_key(parser, is_tuple ? index->items : index));
    push(parser, value);
}

/* items: [item {"," item} [","]]; item: [value ":"] value. If only the first has an index, the
 * others count on from it. */
BbpDatum bbp_minizinc_parse_items(Parser *parser, const char *at, const char *closers)
{
    size_t base = parser->pending.count;
    bool is_indexed = false;
    BbpDatum index = {0};
    while (!strchr(closers, *parser->at)) {
        BbpDatum value = bbp_minizinc_parse_value(parser);
        if ((is_indexed || parser->pending.count == base) && *closers == ']' &&
            bbp_minizinc_accept(parser, ":")) {
            is_indexed = true;
            index = value;
            value = bbp_minizinc_parse_value(parser);
        } else if (is_indexed) {
            index =
                bbp_minizinc_apply(parser, value.at, "+", index, bbp_datum_integer(1, value.at));
        }
        if (is_indexed)
            push_entry(parser, &index, value);
        else
            push(parser, value);
        if (!bbp_minizinc_accept(parser, ","))
            break;
    }
    return pop(parser, is_indexed ? BBP_DATUM_OBJECT : BBP_DATUM_LIST, at, base);
}

/* The `A: B:` at the start of a row. */
static BbpDatum parse_row_indices(Parser *parser)
{
    size_t base = parser->pending.count;
    const char *start = parser->at;
    while (*bbp_minizinc_skip_comments(parser->at + bbp_text_word_length(parser->at)) == ':') {
        BbpDatum index = bbp_minizinc_parse_value(parser);
        push(parser, as_key(parser, &index));
        expect(parser, ":", "':'");
    }
    return pop(parser, BBP_DATUM_LIST, start, base);
}

static BbpDatum under_header(Parser *parser, const BbpDatum *header, const BbpDatum *row)
{
    size_t base = parser->pending.count;
    if (row->count != header->count)
        bbp_reader_fail(parser->reader, parser->source, row->at,
                        "this row has %d values, but there are %d columns", row->count,
                        header->count);
    for (int j = 0; j < row->count; j++)
        push_entry(parser, &header->items[j], row->items[j]);
    return pop(parser, BBP_DATUM_OBJECT, row->at, base);
}

/* rows: [{index ":"} "|"] {[index ":"] items "|"}, up to a "]", or in a layer a "," or "|" */
static BbpDatum parse_rows(Parser *parser, const char *at, const char *closers)
{
    size_t base = parser->pending.count;
    BbpDatum header = {0};
    int indexed = -1;
    while (!*parser->at || !strchr(closers, *parser->at)) {
        BbpDatum indices = parse_row_indices(parser);
        BbpDatum row = bbp_minizinc_parse_items(parser, parser->at, "|");
        expect(parser, "|", "',' or '|'");
        if (row.count == 0) {
            header = indexed < 0 ? indices : header;
            continue;
        }
        indexed = indexed < 0 ? indices.count > 0 : indexed;
        if (indices.count != indexed)
            bbp_reader_fail(parser->reader, parser->source, indices.at,
                            "each row needs one index, or none has any");
        row = header.count ? under_header(parser, &header, &row) : row;
        if (indexed)
            push(parser, *indices.items);
        push(parser, row);
    }
    return pop(parser, indexed > 0 ? BBP_DATUM_OBJECT : BBP_DATUM_LIST, at, base);
}

/* matrix: "[|" (rows | "|" rows {"," "|" rows} "|") "]" */
static BbpDatum parse_matrix(Parser *parser, const char *at)
{
    size_t base = parser->pending.count;
    if (*parser->at != '|' || *bbp_minizinc_skip_comments(parser->at + 1) == ']') {
        BbpDatum rows = parse_rows(parser, at, "]");
        expect(parser, "]", "']'");
        return rows;
    }
    do {
        expect(parser, "|", "'|'");
        push(parser, parse_rows(parser, parser->at, ",|"));
    } while (bbp_minizinc_accept(parser, ","));
    expect(parser, "|", "'|'");
    expect(parser, "]", "']'");
    return pop(parser, BBP_DATUM_LIST, at, base);
}

/* array2d(A, B, [| ... |]) only renumbers the rows and columns. */
static BbpDatum flatten(Parser *parser, const BbpDatum *rows, BbpIndexSet *sets)
{
    size_t base = parser->pending.count;
    for (int i = 0; i < rows->count; i++) {
        const BbpDatum *row = &rows->items[i];
        if (row->kind != BBP_DATUM_LIST || row->count != rows->items->count)
            bbp_reader_fail(parser->reader, parser->source, row->at,
                            "this row is not as long as the first");
        for (int j = 0; j < row->count; j++)
            push(parser, row->items[j]);
    }
    if (bbp_minizinc_set_size(&sets->set) < 0)
        sets->set = pair(parser, BBP_DATUM_RANGE, rows->at, bbp_datum_integer(1, rows->at),
                         bbp_datum_integer(rows->count, rows->at));
    return pop(parser, BBP_DATUM_LIST, rows->at, base);
}

/* array: "arrayNd(" {index-set ","} list ")". The outermost is left flat, for the parameter to say
 * which index set is which dimension. */
static BbpDatum parse_array(Parser *parser, const char *at, int rank)
{
    BbpIndexSet sets[BBP_MAX_RANK + 1];
    int count = 0;
    do {
        sets[count].name = parser->at;
        sets[count].set = bbp_minizinc_parse_value(parser);
    } while (++count <= rank && bbp_minizinc_accept(parser, ",") && *parser->at != ')');
    bbp_minizinc_accept(parser, ",");
    expect(parser, ")", "')'");
    BbpDatum list = sets[count - 1].set;
    if ((count != rank + 1 && count != 1) || list.kind != BBP_DATUM_LIST)
        bbp_reader_fail(parser->reader, parser->source, at,
                        "array%dd takes %d index set%s and a list", rank, rank,
                        rank == 1 ? "" : "s");
    for (int k = 0; count == 1 && k < rank; k++)
        sets[k] = (BbpIndexSet){bbp_datum_blank(at), ""};
    if (rank == 2 && list.count > 0 && list.items->kind == BBP_DATUM_LIST)
        list = flatten(parser, &list, sets);
    if (parser->depth > 1 || (*parser->at && *parser->at != ';'))
        return bbp_minizinc_fold(parser, list, sets, (const int[]){0, 1, 2, 3, 4, 5, 6, 7}, rank);
    memcpy(parser->index_sets, sets, (size_t)rank * sizeof *sets);
    parser->index_set_count = rank;
    return list;
}

BbpDatum bbp_minizinc_parse_word(Parser *parser)
{
    const char *at = parser->at;
    size_t length = bbp_text_word_length(at);
    parser->at = bbp_minizinc_skip_comments(at + length);
    return bbp_datum_text(bbp_reader_copy(parser->reader, at, length), at);
}

/* `anon_enum(4)` and `_(1..4)` are 1..4; `J(2)` is a member of the enum `J(1..4)`. */
static BbpDatum parse_call(Parser *parser, BbpDatum name)
{
    BbpReader *reader = parser->reader;
    BbpDatum argument = bbp_minizinc_parse_value(parser), one = bbp_datum_integer(1, name.at);
    expect(parser, ")", "')'");
    int64_t size = bbp_minizinc_set_size(&argument);
    bool is_whole = argument.kind == BBP_DATUM_INTEGER, is_member = *name.text < 'a';
    if (is_whole && strcmp(name.text, "anon_enum") == 0)
        return pair(parser, BBP_DATUM_RANGE, name.at, one, argument);
    if (size >= 0 && strcmp(name.text, "_") == 0)
        return pair(parser, BBP_DATUM_RANGE, name.at, one, bbp_datum_integer(size, name.at));
    if (size >= 0 && strcmp(name.text, "card") == 0)
        return bbp_datum_integer(size, name.at);
    if (is_whole && is_member)
        return bbp_datum_text(
            bbp_reader_format(reader, "%.40s(%lld)", name.text, (long long)argument.number.integer),
            name.at);
    if (!is_member || argument.kind != BBP_DATUM_RANGE || size < 0 ||
        parser->value_count + (size_t)size > parser->source->length + BBP_MAX_ITEMS)
        bbp_reader_fail(reader, parser->source, name.at,
                        "the function %s is not read; write its value",
                        bbp_reader_quote_all(reader, name.text));
    size_t base = parser->pending.count;
    for (int64_t i = 0; i < size; i++)
        push(parser,
             bbp_datum_text(bbp_reader_format(reader, "%.40s(%lld)", name.text,
                                              (long long)argument.items->number.integer + i),
                            name.at));
    return pop(parser, BBP_DATUM_SET, name.at, base);
}

/* name: "true" | "false" | array | call | an earlier constant | a member of an enum */
static BbpDatum parse_name(Parser *parser)
{
    BbpDatum datum = bbp_minizinc_parse_word(parser);
    const char *name = datum.text;
    size_t length = strlen(name);
    if (bbp_text_is_one_of(name, length, "true|false"))
        return (BbpDatum){.kind = BBP_DATUM_BOOL, .at = datum.at, .number.integer = length == 4};
    if (bbp_minizinc_accept(parser, "(")) {
        bool is_array = length == strlen("array2d") && strncmp(name, "array", 5) == 0 &&
                        name[5] >= '1' && name[5] <= '0' + BBP_MAX_RANK && name[6] == 'd';
        return is_array ? parse_array(parser, datum.at, name[5] - '0') : parse_call(parser, datum);
    }
    for (int i = 0; i < parser->constant_count; i++) {
        if (strcmp(parser->constants[i].name, name) == 0) {
            BbpDatum value = parser->constants[i].value;
            value.count = bbp_datum_is_number(&value) ? 0 : value.count;
            value.at = datum.at;
            return value;
        }
    }
    return datum;
}

/* A name may be in single quotes. */
static BbpDatum parse_string(Parser *parser)
{
    const char *start = parser->at, *end = start + 1;
    while (*end && *end != *start && *end != '\n')
        end += *end == '\\' && end[1] ? 2 : 1;
    if (*end != *start)
        bbp_reader_fail(parser->reader, parser->source, start, "this string has no closing quote");
    char *text = bbp_reader_allocate(parser->reader, (size_t)(end - start), 1), *to = text;
    for (const char *from = start + 1; from < end; from++) {
        from += *from == '\\' && (from[1] == *start || from[1] == '\\');
        *to++ = *from;
    }
    parser->at = bbp_minizinc_skip_comments(end + 1);
    return bbp_datum_text(text, start);
}

static bool ends_number(const Parser *parser, const char *start, const char *at)
{
    if (*at == '+' || *at == '-')
        return parser->has_operators && at > start && (at[-1] | ' ') != 'e';
    return strchr(",;:|]})%/*\n", *at) || bbp_text_blank_length(at) || strncmp(at, "..", 2) == 0 ||
           *at == '<';
}

/* 0x1F, 0o17 and 0b101. */
static bool parse_in_base(const char *text, size_t length, BbpDatum *datum)
{
    const char *digits = text + (*text == '-');
    int base = *digits != '0'     ? 0
               : digits[1] == 'x' ? 16
               : digits[1] == 'o' ? 8
               : digits[1] == 'b' ? 2
                                  : 0;
    if (!base || bbp_text_word_length(digits + 2) == 0)
        return false;
    char *end;
    errno = 0;
    int64_t number = strtoll(digits + 2, &end, base);
    *datum = bbp_datum_integer(*text == '-' ? -number : number, text);
    return errno == 0 && end == text + length;
}

static BbpDatum parse_number(Parser *parser)
{
    const char *start = parser->at, *end = start;
    while (!ends_number(parser, start, end))
        end++;
    size_t length = (size_t)(end - start);
    BbpDatum datum = {.count = (int)length, .at = start};
    if (!parser->has_operators && strchr(":/-.", *end ? *end : '-')) {
        size_t whole = strcspn(start, ",]\n");
        BbpTime time;
        const char *text =
            whole < sizeof(BbpFigure) ? bbp_reader_copy(parser->reader, start, whole) : "";
        if (bbp_calendar_parse(text, &time)) {
            parser->at = bbp_minizinc_skip_comments(start + whole);
            return bbp_datum_text(text, start);
        }
    }
    if (!bbp_text_number(start, length, '.', &datum) && !parse_in_base(start, length, &datum))
        bbp_minizinc_fail_expecting(parser, "a value");
    parser->at = bbp_minizinc_skip_comments(end);
    return datum;
}

/* primary: matrix | "[" items "]" | "{" items "}" | "(" items ")" | "<>" | string | name | number
 */
static BbpDatum parse_primary(Parser *parser)
{
    const char *at = parser->at;
    if (*at == '[' && *bbp_minizinc_skip_comments(at + 1) == '|') {
        bbp_minizinc_accept(parser, "[");
        bbp_minizinc_accept(parser, "|");
        return parse_matrix(parser, at);
    }
    if (*at == '[' || *at == '{' || *at == '(') {
        const char *closer = *at == '[' ? "]" : *at == '{' ? "}" : ")";
        parser->at = bbp_minizinc_skip_comments(at + 1);
        BbpDatum list = bbp_minizinc_parse_items(parser, at, closer);
        expect(parser, closer,
               *at == '['   ? "',' or ']'"
               : *at == '{' ? "',' or '}'"
                            : "',' or ')'");
        list.kind = *at == '{' ? BBP_DATUM_SET : *at == '(' ? BBP_DATUM_FLAT : list.kind;
        return *at == '(' && list.count == 1 ? list.items[0] : list;
    }
    if (bbp_minizinc_accept(parser, "<>"))
        return (BbpDatum){.kind = BBP_DATUM_NULL, .at = at, .text = "absent"};
    if (*at == '"' || *at == '\'')
        return parse_string(parser);
    return bbp_text_is_letter(*at) || *at == '_' ? parse_name(parser) : parse_number(parser);
}

enum {
    JOINING,
    SPANNING,
    ADDING,
    MULTIPLYING,
    LEVELS
};

static const char *accept_operator(Parser *parser, int level)
{
    static const char *const operators[LEVELS][5] = {
        {"++", "union"}, {"..<", ".."}, {"+", "-"}, {"*", "/", "div", "mod"}};
    if ((!parser->has_operators && level != SPANNING) ||
        (level == ADDING && strncmp(parser->at, "++", 2) == 0))
        return NULL;
    for (const char *const *op = operators[level]; *op; op++)
        if (*parser->at == **op && bbp_minizinc_accept(parser, *op))
            return *op;
    return NULL;
}

static BbpDatum parse_level(Parser *parser, int level)
{
    const char *at = parser->at;
    if (level == LEVELS) {
        bool negated = *at == '-' && (at[1] == '(' || at[1] == ' ' || bbp_text_is_letter(at[1])) &&
                       bbp_minizinc_accept(parser, "-");
        BbpDatum datum = parse_primary(parser);
        return negated ? bbp_minizinc_apply(parser, at, "-", bbp_datum_integer(0, at), datum)
                       : datum;
    }
    BbpDatum left = parse_level(parser, level + 1);
    for (const char *op; (op = accept_operator(parser, level));) {
        BbpDatum right = parse_level(parser, level + 1);
        if (level != SPANNING) {
            left = bbp_minizinc_apply(parser, at, op, left, right);
            continue;
        }
        if (op[2])
            right = bbp_minizinc_apply(parser, at, "-", right, bbp_datum_integer(1, at));
        return pair(parser, BBP_DATUM_RANGE, at, left, right);
    }
    return left;
}

BbpDatum bbp_minizinc_parse_value(Parser *parser)
{
    if (++parser->depth > BBP_MAX_NESTING)
        bbp_reader_fail(parser->reader, parser->source, parser->at,
                        "values nest deeper than the limit of %d", BBP_MAX_NESTING);
    BbpDatum datum = parse_level(parser, JOINING);
    parser->depth--;
    return datum;
}
