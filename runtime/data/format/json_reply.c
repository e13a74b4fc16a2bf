/* Finding the matrices in JSON that was not written for the spec, such as a routing service's. */
#include "data/format/formats.h"
#include "data/source/spec.h"
#include "data/source/text.h"
#include "data/table/tables.h"

enum {
    MOST_MATRICES = 16
};

/* Rows of entries; each entry is a number, or else has one under `field`. */
typedef struct {
    BbpDatum rows;
    const char *field;
} Found;

typedef struct {
    BbpReader *reader;
    bool square;
    BbpDatum names;
    Found found[MOST_MATRICES];
} Search;

/* A row may be an object that holds nothing but its list. */
static const BbpDatum *row_of(const BbpDatum *row)
{
    return row->kind == BBP_DATUM_OBJECT && row->count == 2 ? &row->items[1] : row;
}

/* A measure may come with its text: {"text": "5 km", "value": 5012}. */
static const BbpDatum *number_of(const BbpDatum *measure)
{
    const BbpDatum *value = measure ? bbp_json_member(measure, "value") : NULL;
    return value ? value : measure;
}

static void add(Search *search, BbpDatum name, const BbpDatum *rows, const char *field)
{
    for (int i = 0; i < search->names.count; i++)
        if (field && strcmp(search->names.items[i].text, field) == 0)
            return;
    if (search->names.count < MOST_MATRICES) {
        search->found[search->names.count] = (Found){*rows, field};
        search->names.items[search->names.count++] = name;
    }
}

static void consider_rows(Search *search, BbpDatum key, const BbpDatum *rows)
{
    for (int i = 0; i < rows->count; i++) {
        const BbpDatum *row = row_of(&rows->items[i]);
        if (row->kind != BBP_DATUM_LIST || row->count == 0 ||
            row->count != (search->square ? rows->count : row_of(rows->items)->count))
            return;
    }
    const BbpDatum *first = row_of(rows->items);
    if (first->items->kind != BBP_DATUM_OBJECT) {
        if (first->items->kind != BBP_DATUM_TEXT && first->items->kind < BBP_DATUM_LIST)
            add(search, key, rows, NULL);
        return;
    }
    for (const BbpDatum *entry = first->items; entry < first->items + first->count; entry++)
        for (int k = 0; entry->kind == BBP_DATUM_OBJECT && k < entry->count; k += 2)
            if (bbp_datum_is_number(number_of(&entry->items[k + 1])) &&
                !bbp_text_heads_labels(entry->items[k].text))
                add(search, entry->items[k], rows, entry->items[k].text);
}

/* One list for all the rows, beside their count. */
static void consider_flat(Search *search, BbpDatum key, const BbpDatum *flat, const BbpDatum *count)
{
    int64_t n = count->kind == BBP_DATUM_INTEGER ? count->number.integer : 0;
    if (n < 1 || n > flat->count || n * n != flat->count || bbp_text_has_word(key.text, "error"))
        return;
    BbpDatum rows = bbp_datum_list(search->reader, flat->at, (size_t)n);
    for (int i = 0; i < n; i++)
        rows.items[i] =
            (BbpDatum){BBP_DATUM_LIST, (int)n, flat->items[i * n].at, .items = &flat->items[i * n]};
    add(search, key, &rows, NULL);
}

static void search_object(Search *search, const BbpDatum *object)
{
    const BbpDatum *count = bbp_json_member(object, "numOrigins");
    for (int i = 0; i < object->count; i += 2) {
        const BbpDatum *member = &object->items[i + 1];
        if (member->kind == BBP_DATUM_OBJECT)
            search_object(search, member);
        else if (member->kind == BBP_DATUM_LIST && count)
            consider_flat(search, object->items[i], member, count);
        else if (member->kind == BBP_DATUM_LIST && member->count > 0)
            consider_rows(search, object->items[i], member);
    }
}

static BbpDatum extract(BbpReader *reader, const Found *found)
{
    BbpDatum matrix = bbp_datum_list(reader, found->rows.at, (size_t)found->rows.count);
    for (int i = 0; i < matrix.count; i++) {
        BbpDatum *row = &matrix.items[i];
        *row = *row_of(&found->rows.items[i]);
        for (int j = 0; found->field && j < row->count; j++) {
            const BbpDatum *number = number_of(bbp_json_member(&row->items[j], found->field));
            row->items[j] =
                number ? *number
                       : (BbpDatum){BBP_DATUM_NULL, .at = row->items[j].at, .text = "missing"};
        }
    }
    return matrix;
}

bool bbp_json_find_matrix(BbpReader *reader, const BbpSource *source, const BbpDatum *object,
                          int parameter, BbpValues *values)
{
    const BbpParameter *wanted = &reader->model->parameters[parameter];
    Search search = {reader, bbp_spec_is_square(wanted),
                     .names = bbp_datum_list(reader, object->at, MOST_MATRICES)};
    search.names.count = 0;
    search_object(&search, object);
    if (search.names.count == 0)
        return false;
    int chosen = bbp_tables_choose_measure(reader, source, values, parameter, &search.names);
    const BbpDatum *name = &search.names.items[chosen];
    BbpGiven *given =
        bbp_values_give(reader, values, parameter, source, extract(reader, &search.found[chosen]));
    given->how = bbp_reader_format(reader, "key %s", bbp_reader_quote_all(reader, name->text));
    given->lie = bbp_matrix_usual_lie(reader->model, wanted, given);
    if (search.names.count == 1 && !values->part)
        bbp_reader_note(reader, source, name->at, "'%s' is read from the %s", wanted->name,
                        given->how);
    /* Services that send these keys count in seconds. */
    bool is_reply = bbp_json_member(object, "sources") || bbp_json_member(object, "code") ||
                    search.found[chosen].field;
    bbp_values_unit(
        reader, values, source,
        is_reply && bbp_text_is_one_of(name->text, strlen(name->text), "durations|duration|time")
            ? "durations (s)"
            : name->text,
        name->at);
    const BbpDatum *addresses = bbp_json_member(object, "origin_addresses");
    if (addresses)
        bbp_keys_give_labels(reader, values, source, bbp_datum_text("names", addresses->at),
                             *addresses);
    return true;
}
