/* JSON, parsed by jansson. Its values carry no positions, so a cursor follows them through the
 * text, which by then is known to be valid. */
#include "data/formats.h"
#include "data/text.h"

#include <jansson.h>

/* What jansson allocates for a value, outside the pool, and what we allocate in it. */
enum {
    BYTES_PER_VALUE = 96
};

typedef struct {
    BbpReader *reader;
    const BbpSource *source;
    BbpValues *values;
    json_t *root;
    const char *cursor;
} Json;

/* Steps over the next key, scalar or opening bracket, and returns where it starts. */
static const char *next_token(Json *json)
{
    const char *start = json->cursor + strspn(json->cursor, " \t\n,:]}"), *at = start + 1;
    if (*start == '"') {
        while (*at != '"')
            at += *at == '\\' ? 2 : 1;
        at++;
    } else if (*start != '[' && *start != '{') {
        at += strcspn(at, " \t\n,]}");
    }
    json->cursor = at;
    return start;
}

static BbpDatum convert(Json *json, json_t *node, int depth)
{
    BbpReader *reader = json->reader;
    BbpDatum datum = {.kind = BBP_DATUM_OTHER, .at = next_token(json), .text = "null"};
    if (depth > BBP_MAX_NESTING)
        bbp_reader_fail(reader, json->source, datum.at, "values nest deeper than the limit of %d",
                        BBP_MAX_NESTING);
    if (json_is_array(node)) {
        datum = bbp_datum_list(reader, datum.at, json_array_size(node));
        for (int i = 0; i < datum.count; i++)
            datum.items[i] = convert(json, json_array_get(node, (size_t)i), depth + 1);
    } else if (json_is_object(node)) {
        datum.text = "an object";
        for (void *at = json_object_iter(node); at; at = json_object_iter_next(node, at)) {
            BbpDatum key = {
                .kind = BBP_DATUM_TEXT, .at = next_token(json), .text = json_object_iter_key(at)};
            BbpDatum member = convert(json, json_object_iter_value(at), depth + 1);
            if (depth == 0)
                bbp_values_assign(reader, json->values, json->source, key, member);
        }
    } else if (json_is_string(node)) {
        datum.kind = BBP_DATUM_TEXT;
        datum.text = bbp_reader_copy(reader, json_string_value(node), json_string_length(node));
    } else if (json_is_boolean(node)) {
        datum.kind = BBP_DATUM_BOOL;
        datum.number.integer = json_is_true(node);
    } else if (json_is_number(node)) {
        datum.count = (int)(json->cursor - datum.at);
        if (!bbp_parse_number(datum.at, (size_t)datum.count, '.', &datum))
            datum.text = "a number of too many digits";
    }
    return datum;
}

static void convert_root(BbpThread *thread, void *argument)
{
    (void)thread;
    Json *json = argument;
    if (!json_is_object(json->root))
        bbp_reader_fail(json->reader, json->source, next_token(json),
                        "JSON data must be an object keyed by parameter name; for one parameter's "
                        "value, pass -D name=@FILE");
    convert(json, json->root, 0);
}

static void free_root(void *argument)
{
    json_decref(((Json *)argument)->root);
}

static void check_size(BbpReader *reader, const BbpSource *source)
{
    size_t count = 0;
    for (const char *at = source->text; *at; at++)
        count += *at == ',' ? 1 : *at == '[' || *at == '{' ? 2 : 0;
    if (count > BBP_MAX_VALUES)
        bbp_reader_fail(reader, source, source->text,
                        "the file holds more than the limit of %d values", BBP_MAX_VALUES);
    if (count * BYTES_PER_VALUE > bbp_memory_left(reader->thread))
        bbp_unwind(reader->thread, BBP_OUT_OF_MEMORY,
                   "%s: error: the file does not fit within the memory limit", source->name);
}

static BBP_NORETURN void fail_syntax(BbpReader *reader, const BbpSource *source,
                                     json_error_t *error)
{
    for (char *c = error->text; *c; c++)
        if (*c < ' ' || *c > '~')
            *c = '?';
    const char *at = source->text + (error->position > 0 ? error->position - 1 : 0);
    bbp_reader_fail(reader, source, at, "invalid JSON: %s", error->text);
}

void bbp_read_json(BbpReader *reader, const BbpSource *source, BbpValues *values)
{
    check_size(reader, source);
    json_error_t error;
    Json json = {reader, source, values, NULL, source->text};
    json.root = json_loadb(source->text, source->length,
                           JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &error);
    if (!json.root)
        fail_syntax(reader, source, &error);
    bbp_reader_protect(reader, convert_root, free_root, &json);
}
