/* JSON text to values. It is our own parser because each value must know its place in the text,
 * all memory must come from the pool, and no locale may be consulted. */
#include "data/format/formats.h"
#include "data/source/text.h"

#include <stdlib.h>

#define DIGITS "0123456789"

typedef struct {
    BbpReader *reader;
    const BbpSource *source;
    const char *at;
    BbpVector open; /* the items so far of the lists and objects around the cursor */
    size_t values;
    BbpDatum root;
} Json;

static BBP_NORETURN void fail(const Json *json, const char *cause)
{
    bbp_reader_fail(json->reader, json->source, json->at, "invalid JSON: %s%s", cause,
                    *json->at ? "" : ", but the file ends");
}

static char peek(Json *json)
{
    json->at += strspn(json->at, " \t\n");
    return *json->at;
}

static bool take(Json *json, const char *word)
{
    bool found = peek(json) == *word && strncmp(json->at, word, strlen(word)) == 0;
    json->at += found ? strlen(word) : 0;
    return found;
}

/* The code unit of a \uXXXX, or -1. */
static int32_t code_unit(const char *at)
{
    if (at[0] != '\\' || at[1] != 'u' || strspn(at + 2, DIGITS "abcdefABCDEF") < 4)
        return -1;
    return (int32_t)strtol((char[]){at[2], at[3], at[4], at[5], 0}, NULL, 16);
}

static int32_t parse_escape(Json *json)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = json->at[1] ? strchr(letters, json->at[1]) : NULL;
    int32_t code = letter ? meanings[letter - letters] : code_unit(json->at);
    if (code < 0)
        fail(json, "this is no escape; a backslash is written \\\\");
    int length = letter ? 2 : 6;
    if (code >> 10 == 0xD800 >> 10 && code_unit(json->at + 6) >> 10 == 0xDC00 >> 10) {
        code = 0x10000 + ((code & 0x3FF) << 10 | (code_unit(json->at + 6) & 0x3FF));
        length = 12;
    }
    if (code == 0 || (code >= 0xD800 && code <= 0xDFFF))
        fail(json, "this escape stands for no character");
    json->at += length;
    return code;
}

static BbpDatum parse_string(Json *json)
{
    const char *start = json->at, *end = start + 1;
    while ((unsigned char)*end >= ' ' && *end != '"')
        end += *end == '\\' && end[1] ? 2 : 1;
    json->at = *end == '"' ? start + 1 : end;
    if (*end != '"')
        fail(json, "expected the '\"' that ends the string");
    char *text = bbp_reader_allocate(json->reader, (size_t)(end - start), 1), *to = text;
    while (json->at < end) {
        if (*json->at == '\\')
            to += bbp_source_encode_utf8(parse_escape(json), to);
        else
            *to++ = *json->at++;
    }
    json->at++;
    return (BbpDatum){.kind = BBP_DATUM_TEXT, .at = start, .text = text};
}

static void skip_digits(Json *json)
{
    if (!bbp_text_is_digit(*json->at))
        fail(json, "expected a digit");
    json->at += strspn(json->at, DIGITS);
}

static BbpDatum parse_number(Json *json)
{
    BbpDatum datum = {.kind = BBP_DATUM_OTHER, .at = json->at};
    json->at += *json->at == '-';
    if (json->at[0] == '0' && bbp_text_is_digit(json->at[1]))
        fail(json, "a number may not start with a spare 0");
    skip_digits(json);
    if (*json->at == '.') {
        json->at++;
        skip_digits(json);
    }
    if (*json->at == 'e' || *json->at == 'E') {
        json->at += json->at[1] == '+' || json->at[1] == '-' ? 2 : 1;
        skip_digits(json);
    }
    datum.count = (int)(json->at - datum.at);
    if (!bbp_text_number(datum.at, (size_t)datum.count, '.', &datum))
        datum.text = "a number of too many digits";
    return datum;
}

static int compare_keys(const void *a, const void *b)
{
    const BbpDatum *first = a, *second = b;
    int order = strcmp(first->text, second->text);
    return order ? order : (first->at > second->at) - (first->at < second->at);
}

/* It sorts the members, each a key and a value. */
static void refuse_repeated_key(Json *json, BbpDatum *members, size_t count)
{
    qsort(members, count, 2 * sizeof *members, compare_keys);
    for (const BbpDatum *key = members + 2; key < members + 2 * count; key += 2)
        if (strcmp(key->text, key[-2].text) == 0)
            bbp_reader_fail(json->reader, json->source, key->at,
                            "invalid JSON: the key %s is given twice, first on line %d",
                            bbp_reader_quote(json->reader, key->text, strlen(key->text)),
                            bbp_source_line(json->source, key[-2].at));
}

static void push(Json *json, BbpDatum datum)
{
    bbp_reader_limit(json->reader, json->source, json->source->text, ++json->values);
    *(BbpDatum *)bbp_reader_extend(json->reader, &json->open, 1, sizeof datum) = datum;
}

static BbpDatum parse_value(Json *json, int depth);

static BbpDatum parse_items(Json *json, int depth)
{
    const char *start = json->at++;
    bool is_object = *start == '{';
    size_t first = json->open.count;
    while (!take(json, is_object ? "}" : "]")) {
        if (json->open.count > first && !take(json, ","))
            fail(json, is_object ? "expected ',' or '}'" : "expected ',' or ']'");
        if (is_object) {
            if (peek(json) != '"')
                fail(json, "expected a key in double quotes");
            push(json, parse_string(json));
            if (!take(json, ":"))
                fail(json, "expected ':'");
        }
        push(json, parse_value(json, depth + 1));
    }
    size_t count = json->open.count - first;
    BbpDatum datum = bbp_datum_list(json->reader, start, count);
    if (count > 0)
        memcpy(datum.items, (BbpDatum *)json->open.at + first, count * sizeof datum);
    if (is_object && count > 0)
        refuse_repeated_key(json, (BbpDatum *)json->open.at + first, count / 2);
    json->open.count = first;
    datum.kind = is_object ? BBP_DATUM_OBJECT : BBP_DATUM_LIST;
    return datum;
}

static BbpDatum parse_value(Json *json, int depth)
{
    char first = peek(json);
    const char *start = json->at;
    if (depth > BBP_MAX_NESTING)
        bbp_reader_fail(json->reader, json->source, start,
                        "values nest deeper than the limit of %d", BBP_MAX_NESTING);
    if (first == '[' || first == '{')
        return parse_items(json, depth);
    if (first == '"')
        return parse_string(json);
    /* Python writes these three, though JSON has no such words. */
    if (take(json, "-Infinity"))
        return bbp_datum_real(-INFINITY, start);
    if (take(json, "Infinity") || take(json, "NaN"))
        return bbp_datum_real(first == 'I' ? INFINITY : NAN, start);
    if (first == '-' || bbp_text_is_digit(first))
        return parse_number(json);
    if (take(json, "true") || take(json, "false"))
        return (BbpDatum){.kind = BBP_DATUM_BOOL, .at = start, .number.integer = first == 't'};
    if (!take(json, "null"))
        fail(json, "expected a value");
    return (BbpDatum){.kind = BBP_DATUM_NULL, .at = start, .text = "null"};
}

static void parse_root(BbpThread *thread, void *argument)
{
    Json *json = argument;
    json->root = parse_value(json, 0);
    peek(json);
    bbp_release(thread, json->open.at);
}

BbpDatum bbp_json_parse(BbpReader *reader, const BbpSource *source, const char **cursor)
{
    Json json = {.reader = reader, .source = source, .at = *cursor};
    BbpFault fault = bbp_guard(reader->thread, parse_root, &json);
    if (fault != BBP_OK)
        bbp_release(reader->thread, json.open.at);
    if (fault == BBP_OUT_OF_MEMORY)
        bbp_unwind(reader->thread, fault,
                   "%s: error: the file does not fit within the memory limit", source->name);
    if (fault != BBP_OK)
        bbp_reader_rethrow(reader, fault);
    *cursor = json.at;
    return json.root;
}

const BbpDatum *bbp_json_member(const BbpDatum *object, const char *key)
{
    for (int i = 0; object->kind == BBP_DATUM_OBJECT && i < object->count; i += 2)
        if (strcmp(object->items[i].text, key) == 0)
            return &object->items[i + 1];
    return NULL;
}
