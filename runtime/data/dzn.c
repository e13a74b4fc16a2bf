/* MiniZinc data. The same grammar reads the value of -D, since it covers JSON's nested lists. */
#include "data/formats.h"
#include "data/text.h"

/* So many names of sizes and index sets are remembered for `array2d(Jobs, 1..m, ...)`. */
enum {
    MOST_CONSTANTS = 64
};

typedef struct {
    const char *name;
    BbpDatum value;
} Constant;

typedef struct {
    BbpReader *reader;
    const BbpSource *source;
    const char *at;
    BbpVector pending; /* the items of the lists that are open */
    int depth, value_count;
    Constant constants[MOST_CONSTANTS];
    int constant_count;
} Parser;

static BbpDatum parse_value(Parser *parser);

/* Stops at a comment that never ends. */
static const char *skip_comments(const char *at)
{
    for (;;) {
        at = bbp_skip_space(at);
        const char *end = strncmp(at, "/*", 2) == 0 ? strstr(at + 2, "*/") : NULL;
        if (end)
            at = end + 2;
        else if (*at == '%')
            at += strcspn(at, "\n");
        else
            return at;
    }
}

static bool accept(Parser *parser, const char *token)
{
    size_t length = strlen(token);
    if (strncmp(parser->at, token, length) != 0)
        return false;
    parser->at = skip_comments(parser->at + length);
    return true;
}

static BBP_NORETURN void fail_expecting(Parser *parser, const char *wanted)
{
    const char *at = parser->at;
    bbp_reader_fail(parser->reader, parser->source, at, "expected %s, but found %s", wanted,
                    *at ? bbp_reader_quote(parser->reader, at, 1 + strcspn(at + 1, " \t\n,;|]})"))
                        : "the end of the data");
}

static void expect(Parser *parser, const char *token, const char *wanted)
{
    if (!accept(parser, token))
        fail_expecting(parser, wanted);
}

static void push(Parser *parser, BbpDatum datum)
{
    *(BbpDatum *)bbp_vector_extend(parser->reader, &parser->pending, 1, sizeof datum) = datum;
}

static BbpDatum pop_list(Parser *parser, const char *at, size_t base)
{
    BbpDatum list = bbp_datum_list(parser->reader, at, parser->pending.count - base);
    for (int i = 0; i < list.count; i++)
        list.items[i] = ((BbpDatum *)parser->pending.at)[base + (size_t)i];
    parser->pending.count = base;
    return list;
}

/* items: [value {"," value} [","]], up to one of the closers or the end of the text */
static BbpDatum parse_items(Parser *parser, const char *at, const char *closers)
{
    size_t base = parser->pending.count;
    while (!strchr(closers, *parser->at)) {
        push(parser, parse_value(parser));
        if (!accept(parser, ","))
            break;
    }
    return pop_list(parser, at, base);
}

/* rows: items {"|" items} "|]" */
static BbpDatum parse_rows(Parser *parser, const char *at)
{
    size_t base = parser->pending.count;
    while (!accept(parser, "]")) {
        BbpDatum row = parse_items(parser, parser->at, "|");
        expect(parser, "|", "',' or '|'");
        if (row.count > 0)
            push(parser, row);
    }
    return pop_list(parser, at, base);
}

/* How many indices an argument of arrayNd stands for, or -1 if only the model knows. */
static int64_t index_count(const BbpDatum *set)
{
    if (set->kind != BBP_DATUM_RANGE)
        return set->kind == BBP_DATUM_SET ? set->count : -1;
    if (set->items[0].kind != BBP_DATUM_INTEGER || set->items[1].kind != BBP_DATUM_INTEGER)
        return -1;
    int64_t first = set->items[0].number.integer, last = set->items[1].number.integer;
    uint64_t span = (uint64_t)last - (uint64_t)first;
    return last < first ? 0 : span < BBP_MAX_VALUES ? (int64_t)span + 1 : BBP_MAX_VALUES + 1;
}

static BbpDatum fold_rows(Parser *parser, BbpDatum flat, const BbpRange *dimensions, int rank)
{
    if (rank == 1 || flat.count == 0)
        return flat;
    BbpDatum rows = bbp_datum_list(parser->reader, flat.at, (size_t)dimensions->count);
    BbpDatum row = flat;
    row.count /= rows.count;
    for (int i = 0; i < rows.count; i++, row.items += row.count) {
        row.at = row.items->at;
        rows.items[i] = fold_rows(parser, row, dimensions + 1, rank - 1);
    }
    return rows;
}

/* array: "arrayNd(" {index-set ","} list ")" */
static BbpDatum parse_array(Parser *parser, const char *at, int rank)
{
    BbpDatum arguments = parse_items(parser, at, ")");
    expect(parser, ")", "',' or ')'");
    if ((arguments.count != rank + 1 && arguments.count != 1) ||
        arguments.items[arguments.count - 1].kind != BBP_DATUM_LIST)
        bbp_reader_fail(parser->reader, parser->source, at,
                        "array%dd takes %d index set%s and a list", rank, rank,
                        rank == 1 ? "" : "s");
    BbpDatum list = arguments.items[arguments.count - 1];
    if (rank == 2 && list.count > 0 && list.items->kind == BBP_DATUM_LIST)
        return list; /* array2d(A, B, [| ... |]) only renumbers the rows and columns */
    BbpValue shape = {.rank = rank};
    for (int d = 0; d < rank; d++) {
        shape.dimensions[d].count = arguments.count > 1 ? index_count(&arguments.items[d]) : -1;
        if (shape.dimensions[d].count < 0) {
            list.kind = BBP_DATUM_FLAT;
            return list;
        }
    }
    if (bbp_element_count(&shape) != list.count)
        bbp_reader_fail(parser->reader, parser->source, list.at,
                        "the list has %d values, but the index sets call for %lld", list.count,
                        (long long)bbp_element_count(&shape));
    if (list.count == 0 && rank > 1)
        list.kind = BBP_DATUM_FLAT;
    return fold_rows(parser, list, shape.dimensions, rank);
}

static BbpDatum parse_word(Parser *parser)
{
    BbpDatum word = {.kind = BBP_DATUM_TEXT, .at = parser->at};
    size_t length = bbp_word_length(word.at);
    word.text = bbp_reader_copy(parser->reader, word.at, length);
    parser->at = skip_comments(word.at + length);
    return word;
}

/* name: "true" | "false" | array | an earlier constant | a member of an enum */
static BbpDatum parse_name(Parser *parser)
{
    BbpDatum datum = parse_word(parser);
    const char *name = datum.text;
    size_t length = strlen(name);
    if (bbp_same_word(name, length, "true") || bbp_same_word(name, length, "false"))
        return (BbpDatum){.kind = BBP_DATUM_BOOL, .at = datum.at, .number.integer = length == 4};
    if (length == strlen("array2d") && strncmp(name, "array", 5) == 0 && name[5] >= '1' &&
        name[5] <= '0' + BBP_MAX_RANK && name[6] == 'd' && accept(parser, "("))
        return parse_array(parser, datum.at, name[5] - '0');
    for (int i = 0; i < parser->constant_count; i++)
        if (strcmp(parser->constants[i].name, name) == 0)
            return parser->constants[i].value;
    return datum;
}

static BbpDatum parse_string(Parser *parser)
{
    const char *start = parser->at, *end = start + 1;
    while (*end && *end != '"' && *end != '\n')
        end += *end == '\\' && end[1] ? 2 : 1;
    if (*end != '"')
        bbp_reader_fail(parser->reader, parser->source, start, "this string has no closing quote");
    char *text = bbp_reader_allocate(parser->reader, (size_t)(end - start), 1), *to = text;
    for (const char *from = start + 1; from < end; from++) {
        from += *from == '\\' && (from[1] == '"' || from[1] == '\\');
        *to++ = *from;
    }
    parser->at = skip_comments(end + 1);
    return (BbpDatum){.kind = BBP_DATUM_TEXT, .at = start, .text = text};
}

static BbpDatum parse_number(Parser *parser)
{
    BbpDatum datum = {.at = parser->at};
    const char *end = datum.at;
    while (!strchr(",;|]})%/\n", *end) && !bbp_blank_length(end) && strncmp(end, "..", 2) != 0)
        end++;
    datum.count = (int)(end - datum.at);
    if (!bbp_parse_number(datum.at, (size_t)datum.count, '.', &datum))
        fail_expecting(parser, "a value");
    parser->at = skip_comments(end);
    return datum;
}

/* primary: "[|" rows | "[" items "]" | "{" items "}" | string | name | number */
static BbpDatum parse_primary(Parser *parser)
{
    const char *at = parser->at;
    if (accept(parser, "[")) {
        if (accept(parser, "|"))
            return parse_rows(parser, at);
        BbpDatum list = parse_items(parser, at, "]");
        expect(parser, "]", "',' or ']'");
        return list;
    }
    if (accept(parser, "{")) {
        BbpDatum set = parse_items(parser, at, "}");
        expect(parser, "}", "',' or '}'");
        set.kind = BBP_DATUM_SET;
        return set;
    }
    if (*at == '"')
        return parse_string(parser);
    return bbp_is_letter(*at) ? parse_name(parser) : parse_number(parser);
}

/* value: primary [".." primary] */
static BbpDatum parse_value(Parser *parser)
{
    if (++parser->depth > BBP_MAX_NESTING)
        bbp_reader_fail(parser->reader, parser->source, parser->at,
                        "values nest deeper than the limit of %d", BBP_MAX_NESTING);
    if (++parser->value_count > BBP_MAX_VALUES)
        bbp_reader_fail(parser->reader, parser->source, parser->at,
                        "the file holds more than the limit of %d values", BBP_MAX_VALUES);
    const char *at = parser->at;
    BbpDatum datum = parse_primary(parser);
    if (accept(parser, "..")) {
        BbpDatum range = bbp_datum_list(parser->reader, at, 2);
        range.kind = BBP_DATUM_RANGE;
        range.items[0] = datum;
        range.items[1] = parse_primary(parser);
        datum = range;
    }
    parser->depth--;
    return datum;
}

bool bbp_looks_like_dzn(const BbpSource *source)
{
    const char *name = skip_comments(source->text);
    bool names_delimiter = strncmp(name, "sep=", 4) == 0 && strchr(",;\t", name[4]); /* Excel */
    bool assigns = bbp_is_letter(*name) && *skip_comments(name + bbp_word_length(name)) == '=';
    return (assigns && !names_delimiter) || (strstr(name, "= [") && strstr(name, "];"));
}

/* file: {name "=" value ";"}, where the last ";" may be missing */
void bbp_read_dzn(BbpReader *reader, const BbpSource *source, BbpValues *values)
{
    Parser parser = {.reader = reader, .source = source, .at = skip_comments(source->text)};
    while (*parser.at) {
        if (!bbp_is_letter(*parser.at))
            fail_expecting(&parser, "a parameter's name");
        BbpDatum key = parse_word(&parser);
        expect(&parser, "=", "'='");
        BbpDatum value = parse_value(&parser);
        if (*parser.at)
            expect(&parser, ";", "';'");
        bbp_values_assign(reader, values, source, key, value);
        bool may_index = value.kind == BBP_DATUM_INTEGER || index_count(&value) >= 0;
        if (may_index && parser.constant_count < MOST_CONSTANTS)
            parser.constants[parser.constant_count++] = (Constant){key.text, value};
    }
    bbp_release(reader->thread, parser.pending.at);
}

BbpDatum bbp_read_value(BbpReader *reader, const BbpSource *source)
{
    Parser parser = {.reader = reader, .source = source, .at = skip_comments(source->text)};
    BbpDatum list = parse_items(&parser, parser.at, "");
    if (*parser.at || list.count == 0)
        fail_expecting(&parser, list.count ? "the end of the value" : "a value");
    bbp_release(reader->thread, parser.pending.at);
    return list.count == 1 ? list.items[0] : list;
}
