#include "data/values.h"

#include "data/text.h"

#include <inttypes.h>

BbpValues bbp_values_new(BbpReader *reader)
{
    size_t count = (size_t)reader->model->parameter_count;
    return (BbpValues){.given = bbp_reader_allocate(reader, count, sizeof(BbpGiven))};
}

static bool is_spelt(const char *text, size_t length, const char *name)
{
    return strncmp(text, name, length) == 0 && strlen(name) == length;
}

int bbp_find_parameter(const BbpModel *model, const char *name, size_t length)
{
    int found = -1, matches = 0;
    for (int i = 0; i < model->parameter_count; i++) {
        if (is_spelt(name, length, model->parameters[i].name))
            return i;
        if (bbp_same_word(name, length, model->parameters[i].name)) {
            found = i;
            matches++;
        }
    }
    return matches == 1 ? found : -1;
}

static BbpGiven keep(BbpReader *reader, const BbpSource *source, BbpDatum datum)
{
    BbpDatum *kept = bbp_reader_allocate(reader, 1, sizeof *kept);
    *kept = datum;
    return (BbpGiven){.source = source, .at = datum.at, .datum = kept};
}

void bbp_values_give(BbpReader *reader, BbpValues *values, int parameter, const BbpSource *source,
                     BbpDatum datum)
{
    const BbpGiven *earlier = &values->given[parameter];
    if (earlier->source)
        bbp_reader_fail(reader, source, datum.at, "'%s' is given twice, first on line %d",
                        reader->model->parameters[parameter].name,
                        bbp_source_line(earlier->source, earlier->at));
    values->given[parameter] = keep(reader, source, datum);
}

void bbp_values_label(BbpReader *reader, BbpValues *values, int parameter, int dimension,
                      const BbpSource *source, BbpDatum texts)
{
    BbpLabels *labels = bbp_reader_allocate(reader, 1, sizeof *labels);
    *labels = (BbpLabels){parameter, dimension, keep(reader, source, texts), values->labels};
    values->labels = labels;
}

static bool holds_texts(const BbpDatum *datum)
{
    if (datum->kind != BBP_DATUM_LIST && datum->kind != BBP_DATUM_SET)
        return false;
    for (int i = 0; i < datum->count; i++)
        if (datum->items[i].kind != BBP_DATUM_TEXT)
            return false;
    return true;
}

/* Labels under a range's name are that range's. Under "labels" they are the items'. */
static bool assign_labels(BbpReader *reader, BbpValues *values, const BbpSource *source,
                          const char *key, BbpDatum texts)
{
    const BbpModel *model = reader->model;
    size_t length = strlen(key);
    if (bbp_names_labels(key, length) || bbp_names_range(key, length, model->permuted)) {
        bbp_values_label(reader, values, -1, 0, source, texts);
        return true;
    }
    for (int i = 0; i < model->parameter_count; i++) {
        for (int d = 0; d < model->parameters[i].rank; d++) {
            if (bbp_names_range(key, length, model->parameters[i].dimensions[d].range)) {
                bbp_values_label(reader, values, i, d, source, texts);
                return true;
            }
        }
    }
    return false;
}

void bbp_values_assign(BbpReader *reader, BbpValues *values, const BbpSource *source, BbpDatum key,
                       BbpDatum datum)
{
    int parameter = bbp_find_parameter(reader->model, key.text, strlen(key.text));
    if (parameter >= 0)
        bbp_values_give(reader, values, parameter, source, datum);
    else if (!holds_texts(&datum) || !assign_labels(reader, values, source, key.text, datum))
        bbp_reader_warn(reader, source, key.at, "%s matches no parameter and is ignored",
                        bbp_reader_quote(reader, key.text, strlen(key.text)));
}

BbpDatum bbp_datum_list(BbpReader *reader, const char *at, size_t count)
{
    return (BbpDatum){.kind = BBP_DATUM_LIST,
                      .count = (int)count,
                      .at = at,
                      .items = bbp_reader_allocate(reader, count, sizeof(BbpDatum))};
}

const char *bbp_datum_describe(BbpReader *reader, const BbpDatum *datum)
{
    switch (datum->kind) {
    case BBP_DATUM_INTEGER:
    case BBP_DATUM_REAL:
        return bbp_reader_quote(reader, datum->at, (size_t)datum->count);
    case BBP_DATUM_BOOL:
        return datum->number.integer ? "true" : "false";
    case BBP_DATUM_TEXT:
        return bbp_reader_format(reader, "the text %s",
                                 bbp_reader_quote(reader, datum->text, strlen(datum->text)));
    case BBP_DATUM_OTHER:
        return datum->text;
    case BBP_DATUM_OBJECT:
        return "an object";
    case BBP_DATUM_LIST:
    case BBP_DATUM_FLAT:
        return bbp_reader_format(reader, "a list of %d", datum->count);
    default:
        return "a set";
    }
}

const char *bbp_datum_store(const BbpDatum *datum, BbpType type, BbpNumber *number)
{
    bool whole = datum->kind == BBP_DATUM_INTEGER, real = datum->kind == BBP_DATUM_REAL;
    if (type == BBP_REAL) {
        if (!whole && !real)
            return "a number";
        number->real = whole ? (double)datum->number.integer : datum->number.real;
        return NULL;
    }
    if (type == BBP_BOOL) {
        if (datum->kind != BBP_DATUM_BOOL && !(whole && (uint64_t)datum->number.integer <= 1))
            return "true, false, 0 or 1";
    } else if (!whole) {
        return real && fabs(datum->number.real) >= 0x1p63 ? "an int, which has 64 bits"
                                                          : "a whole number";
    }
    *number = datum->number;
    return NULL;
}

int64_t bbp_element_count(const BbpValue *value)
{
    const int64_t too_many = (int64_t)BBP_MAX_VALUES + 1;
    int64_t count = 1;
    for (int d = 0; d < value->rank; d++) {
        int64_t extent = value->dimensions[d].count;
        if (extent <= 0)
            return 0;
        if (__builtin_mul_overflow(count, extent, &count))
            count = INT64_MAX;
    }
    return count == INT64_MAX ? too_many : count;
}

const char *bbp_element_name(BbpReader *reader, int parameter, const BbpValue *value, int rank,
                             int64_t element)
{
    const char *name = reader->model->parameters[parameter].name, *indices = "";
    for (int d = value->rank - 1; d >= 0; d--) {
        BbpRange range = value->dimensions[d];
        int64_t count = range.count > 0 ? range.count : 1;
        if (d < rank)
            indices = bbp_reader_format(reader, "%s%" PRId64 "%s", d ? ", " : "",
                                        range.first + element % count, indices);
        element /= count;
    }
    return rank ? bbp_reader_format(reader, "'%s[%s]'", name, indices)
                : bbp_reader_format(reader, "'%s'", name);
}
