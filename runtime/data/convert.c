/* From a value as written to the elements of a parameter, checking its shape and type. */
#include "core/context.h"
#include "data/names.h"
#include "data/source/spec.h"
#include "data/source/text.h"

#include <inttypes.h>

typedef struct {
    BbpData *data;
    BbpReader *reader;
    int parameter;
    const BbpGiven *given;
    BbpValue *value;
    size_t element_size;
    BbpNaming *names;
} Conversion;

static const char *name_of(const Conversion *conversion, int rank, int64_t element)
{
    return bbp_array_element_name(conversion->reader, conversion->parameter, conversion->value,
                                  rank, element);
}

static const BbpParameter *parameter_of(const Conversion *conversion)
{
    return &conversion->reader->model->parameters[conversion->parameter];
}

static const char *advice(const Conversion *conversion, const BbpDatum *datum)
{
    bool square = bbp_spec_is_square(parameter_of(conversion));
    if (datum->kind == BBP_DATUM_BLANK)
        return square ? "; an empty cell does not count as 0, and is a missing arc only if the way "
                        "back is empty too; write inf for one that is missing one way"
                      : "; an empty cell does not count as 0";
    if (datum->kind != BBP_DATUM_TEXT)
        return "";
    BbpDatum word;
    if (bbp_text_is_one_of(datum->text, strlen(datum->text), "-|\u2013|\u2014") ||
        bbp_text_absence(datum->text, strlen(datum->text), &word))
        return conversion->value->rank > 1 ? "; write 0, or inf if it is not allowed"
                                           : "; a dash or NA does not count as 0";
    if (*datum->text == '=')
        return "; the workbook has no value for it, until a spreadsheet program saves it";
    return conversion->data->input->labels && !conversion->names->a_number.at &&
                   conversion->value->type != BBP_REAL && bbp_text_is_letter(*datum->text)
               ? "; a name must be the label of a row or column of the right table"
               : "";
}

static BBP_NORETURN void fail_type(const Conversion *conversion, const BbpDatum *datum,
                                   const char *name, const char *wanted)
{
    bbp_reader_fail(conversion->reader, conversion->given->source, datum->at,
                    "%s must be %s, but is %s%s", name, wanted,
                    bbp_datum_describe(conversion->reader, datum), advice(conversion, datum));
}

static int64_t length_of(const BbpValue *value, int dimension)
{
    return value->dimensions[dimension].count > 0 ? value->dimensions[dimension].count : 0;
}

/* Where a dimension's length comes from: "Jobs = 1..4, n being inferred from 'due'". */
static const char *explain_length(const Conversion *conversion, int d)
{
    BbpReader *reader = conversion->reader;
    const BbpParameter *parameters = reader->model->parameters;
    const BbpDimension *dimension = &parameters[conversion->parameter].dimensions[d];
    int64_t first = conversion->value->dimensions[d].first;
    const char *range = bbp_reader_format(
        reader, "%s%s%" PRId64 "..%" PRId64, dimension->range ? dimension->range : "",
        dimension->range ? " = " : "", first, first + (length_of(conversion->value, d) - 1));
    int size = dimension->size_parameter;
    if (size < 0)
        return range;
    const char *array = conversion->data->loaded[size].inferred_from;
    if (array)
        return bbp_reader_format(reader, "%s, with '%s' inferred from '%s'", range,
                                 parameters[size].name, array);
    if (conversion->data->input->defined.given[size].source)
        return bbp_reader_format(reader, "%s, with '%s' from -D", range, parameters[size].name);
    return range;
}

static void check_length(const Conversion *conversion, const char *at, int dimension,
                         int64_t element, int64_t found)
{
    const BbpValue *value = conversion->value;
    if (found == length_of(value, dimension))
        return;
    bool turned = value->rank == 2 && dimension == 0 && found == length_of(value, 1);
    const char *unit = dimension + 1 < value->rank ? "row" : "value";
    bbp_reader_fail(conversion->reader, conversion->given->source, at,
                    "%s has %" PRId64 " %s%s, but needs %" PRId64 " (%s)%s",
                    name_of(conversion, dimension, element), found, unit, found == 1 ? "" : "s",
                    length_of(value, dimension), explain_length(conversion, dimension),
                    turned ? "; are its rows and columns swapped?"
                    : dimension == 1 && found <= 3 && bbp_spec_is_square(parameter_of(conversion))
                        ? "; if these are coordinates, head them x and y, or latitude and longitude"
                        : "");
}

static int64_t member_bit(const Conversion *conversion, const BbpDatum *member, int64_t element)
{
    BbpRange range = conversion->value->members;
    BbpDatum number = bbp_names_resolve(conversion->names, member);
    uint64_t bit = (uint64_t)number.number.integer - (uint64_t)range.first;
    if (number.kind == BBP_DATUM_INTEGER && range.count > 0 && bit < (uint64_t)range.count)
        return (int64_t)bit;
    BbpReader *reader = conversion->reader;
    fail_type(conversion, member,
              bbp_reader_format(reader, "a member of %s",
                                name_of(conversion, conversion->value->rank, element)),
              bbp_reader_format(reader, "a whole number in %" PRId64 "..%" PRId64, range.first,
                                range.first + (range.count - 1)));
}

static void store_set(const Conversion *conversion, const BbpDatum *datum, int64_t element,
                      uint64_t *words)
{
    const BbpDatum *items = datum->items;
    bool is_range = datum->kind == BBP_DATUM_RANGE;
    if (is_range && items[0].kind == BBP_DATUM_INTEGER && items[1].kind == BBP_DATUM_INTEGER &&
        items[0].number.integer > items[1].number.integer)
        return;
    for (int i = 0; i < (is_range ? 1 : datum->count); i++) {
        if (!is_range && items[i].kind == BBP_DATUM_RANGE) {
            store_set(conversion, &items[i], element, words);
            continue;
        }
        int64_t last = member_bit(conversion, &items[i + is_range], element);
        for (int64_t bit = member_bit(conversion, &items[i], element); bit <= last; bit++)
            words[bit / 64] |= (uint64_t)1 << bit % 64;
    }
}

static BbpList make_list(const Conversion *conversion, const BbpDatum *datum, int64_t element)
{
    BbpReader *reader = conversion->reader;
    BbpType type = conversion->value->type == BBP_INT_LIST ? BBP_INT : BBP_REAL;
    BbpList list = {datum->count, bbp_reader_allocate(reader, datum->count, sizeof *list.at)};
    for (int i = 0; i < datum->count; i++) {
        const char *wanted = bbp_datum_store(&datum->items[i], type, &list.at[i]);
        if (wanted)
            fail_type(conversion, &datum->items[i],
                      bbp_reader_format(reader, "item %d of %s", i + 1,
                                        name_of(conversion, conversion->value->rank, element)),
                      wanted);
    }
    return bbp_list_keep(reader->thread, list);
}

/* Returns NULL, or what the datum would have to be. */
static const char *store_number(const Conversion *conversion, const BbpDatum *datum, BbpNumber *to)
{
    const BbpParameter *parameter = parameter_of(conversion);
    const BbpScale *scale = &conversion->data->scale;
    if (scale->no_arc && bbp_datum_is_no_arc(datum, parameter)) {
        *to = parameter->type == BBP_REAL ? (BbpNumber){.real = (double)scale->no_arc}
                                          : (BbpNumber){.integer = scale->no_arc};
        return NULL;
    }
    if (parameter->is_decimal) {
        if (!bbp_datum_is_number(datum))
            return "a number";
        double real = round(bbp_datum_value(datum) * (double)scale->one);
        if (datum->kind == BBP_DATUM_INTEGER
                ? __builtin_mul_overflow(datum->number.integer, scale->one, &to->integer)
                : fabs(real) >= 0x1p63)
            return "a decimal, which has 64 bits";
        to->integer = datum->kind == BBP_DATUM_INTEGER ? to->integer : (int64_t)real;
        return NULL;
    }
    /* A program, or a layout, has no ids. */
    bool may_be_name = parameter->type == BBP_INT && !conversion->given->array;
    BbpDatum number = may_be_name ? bbp_names_resolve(conversion->names, datum) : *datum;
    return bbp_datum_store(&number, parameter->type, to);
}

static void store_element(const Conversion *conversion, const BbpDatum *datum, int64_t element)
{
    const BbpValue *value = conversion->value;
    BbpDatum members;
    if (bbp_spec_holds_members(value->type) &&
        (datum->kind == BBP_DATUM_MEMBERS || datum->kind == BBP_DATUM_NULL)) {
        members = datum->kind == BBP_DATUM_NULL ? bbp_datum_list(conversion->reader, datum->at, 0)
                                                : bbp_names_split(conversion->names, datum);
        datum = &members;
    }
    void *to = (char *)value->elements + (size_t)element * conversion->element_size;
    bool is_list = datum->kind == BBP_DATUM_LIST || datum->kind == BBP_DATUM_FLAT;
    const char *wanted = NULL;
    if (value->type == BBP_SET) {
        if (is_list || datum->kind == BBP_DATUM_SET || datum->kind == BBP_DATUM_RANGE)
            store_set(conversion, datum, element, to);
        else
            wanted = "a set, written as a list of its members";
    } else if (value->type == BBP_INT_LIST || value->type == BBP_REAL_LIST) {
        if (is_list)
            *(BbpList *)to = make_list(conversion, datum, element);
        else
            wanted = "a list";
    } else {
        wanted = store_number(conversion, datum, to);
    }
    if (wanted)
        fail_type(conversion, datum, name_of(conversion, value->rank, element), wanted);
}

/* Where an item of a flat list goes, if the list's own order of dimensions is another. */
static int64_t flat_element(const Conversion *conversion, int64_t item)
{
    const BbpValue *value = conversion->value;
    const int *order = conversion->given->flat_order;
    int64_t indices[BBP_MAX_RANK] = {0}, element = 0;
    for (int k = value->rank - 1; k >= 0; k--) {
        int d = order ? order[k] : k;
        indices[d] = item % value->dimensions[d].count;
        item /= value->dimensions[d].count;
    }
    for (int d = 0; d < value->rank; d++)
        element = element * value->dimensions[d].count + indices[d];
    return element;
}

/* Visits the part of the array that starts at `element` and holds `span` elements. Until there is
 * room for them it only checks the shape. */
static void walk(const Conversion *conversion, const BbpDatum *datum, int dimension,
                 int64_t element, int64_t span)
{
    const BbpValue *value = conversion->value;
    if (dimension == value->rank) {
        if (value->elements)
            store_element(conversion, datum, element);
        return;
    }
    if (datum->kind == BBP_DATUM_FLAT && dimension + 1 < value->rank) {
        if (datum->count != span)
            fail_type(conversion, datum, name_of(conversion, dimension, element),
                      bbp_reader_format(conversion->reader, "%" PRId64 " values", span));
        for (int i = 0; i < datum->count; i++)
            walk(conversion, &datum->items[i], value->rank,
                 dimension == 0 ? flat_element(conversion, i) : element + i, 1);
        return;
    }
    if (datum->kind != BBP_DATUM_LIST && datum->kind != BBP_DATUM_FLAT)
        fail_type(conversion, datum, name_of(conversion, dimension, element),
                  dimension + 1 < value->rank ? "a list of rows" : "a list");
    check_length(conversion, datum->at, dimension, element, datum->count);
    for (int i = 0; i < datum->count; i++)
        walk(conversion, &datum->items[i], dimension + 1, element + i * (span / datum->count),
             span / datum->count);
}

/* An array has its shape, but may hold ints where reals are declared, or worse. */
static void copy_element(const Conversion *conversion, int64_t element)
{
    const BbpValue *value = conversion->value, *array = conversion->given->array;
    size_t offset = (size_t)element * conversion->element_size;
    void *to = (char *)value->elements + offset;
    const void *from = (const char *)array->elements + offset;
    if (value->type == BBP_SET) {
        int64_t count = value->members.count > 0 ? value->members.count : 0;
        memcpy(to, from, conversion->element_size);
        if ((count == 0 || count % 64) && ((uint64_t *)to)[count / 64] >> count % 64)
            bbp_reader_fail(conversion->reader, conversion->given->source, conversion->given->at,
                            "%s has a member outside its range",
                            name_of(conversion, value->rank, element));
    } else if (bbp_spec_holds_members(value->type)) {
        *(BbpList *)to = bbp_list_keep(conversion->reader->thread, *(const BbpList *)from);
    } else if (value->type == BBP_BOOL && array->type != BBP_REAL) {
        *(int64_t *)to = *(const int64_t *)from != 0;
    } else {
        BbpDatum datum = bbp_array_element(array, element, conversion->given->at);
        store_element(conversion, &datum, element);
    }
}

static size_t element_size(const BbpValue *value)
{
    if (value->type == BBP_SET)
        return (size_t)BBP_WORDS(value->members.count) * sizeof(uint64_t);
    bool is_list = value->type == BBP_INT_LIST || value->type == BBP_REAL_LIST;
    return is_list ? sizeof(BbpList) : sizeof(BbpNumber);
}

void bbp_data_convert(BbpData *data, int parameter, const BbpGiven *given, BbpValue *value)
{
    BbpReader *reader = data->reader;
    int64_t count = bbp_array_count(value);
    if (count > BBP_MAX_VALUES || (value->type == BBP_SET && value->members.count > BBP_MAX_VALUES))
        bbp_reader_fail(reader, given->source, given->at,
                        "'%s' would be larger than the limit of %d elements",
                        reader->model->parameters[parameter].name, BBP_MAX_VALUES);
    BbpNaming names = {
        .data = data, .parameter = parameter, .value = value, .source = given->source};
    Conversion conversion = {data, reader, parameter, given, value, element_size(value), &names};
    value->elements = NULL;
    if (given->datum)
        walk(&conversion, given->datum, 0, 0, count);
    for (int d = 0; given->array && d < value->rank; d++)
        if (count > 0 || bbp_array_count(given->array) > 0)
            check_length(&conversion, given->at, d, 0, given->array->dimensions[d].count);

    size_t bytes = (size_t)count * conversion.element_size;
    bool is_same = !given->datum && value->type == BBP_INT && given->array->type == BBP_INT &&
                   !data->scale.no_arc && data->scale.one == 1;
    /* The input lasts as long as the search. Only a result outlives it, and may point to what has
     * an element for each item. The table still counts as the run's memory. */
    if (is_same && count > BBP_MAX_ITEMS &&
        bbp_pool_charge(bbp_thread_pool(reader->thread), (ptrdiff_t)bytes)) {
        value->elements = given->array->elements;
        return;
    }
    value->elements = bbp_allocate_or_unwind(reader->thread, bytes ? bytes : 1);
    if (given->datum)
        walk(&conversion, given->datum, 0, 0, count);
    else if (is_same)
        memcpy(value->elements, given->array->elements, bytes);
    else
        for (int64_t element = 0; element < count; element++)
            copy_element(&conversion, element);
}
