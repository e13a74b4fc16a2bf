/* What was understood of each parameter, for `bbpc explain`. */
#include "data/data.h"
#include "data/source/spec.h"

#include <inttypes.h>

enum {
    MOST_SHOWN = 8,
    MOST_ROWS = 3,
    LINE_BYTES = 1024
};

static void add_set(BbpText *text, const BbpValue *value, int64_t element)
{
    const uint64_t *words =
        (const uint64_t *)value->elements + element * BBP_WORDS(value->members.count);
    int shown = 0;
    for (int64_t i = 0; i < value->members.count && shown <= MOST_SHOWN; i++) {
        if (words[i / 64] >> i % 64 & 1 && ++shown <= MOST_SHOWN)
            bbp_text_add(text, "%s%" PRId64, shown > 1 ? ", " : "{", value->members.first + i);
    }
    bbp_text_add(text, "%s}", shown > MOST_SHOWN ? ", ..." : shown ? "" : "{");
}

static void add_list(BbpText *text, const BbpValue *value, int64_t element)
{
    BbpList list = ((const BbpList *)value->elements)[element];
    bbp_text_add(text, "[");
    for (int64_t i = 0; i < list.count && i < MOST_SHOWN; i++)
        bbp_text_add(text, "%s%s", i ? ", " : "",
                     value->type == BBP_REAL_LIST
                         ? bbp_format_real(list.at[i].real).text
                         : bbp_format_cost(list.at[i].integer, false).text);
    bbp_text_add(text, "%s]", list.count > MOST_SHOWN ? ", ..." : "");
}

static void add_number(BbpText *text, const BbpData *data, int parameter, int64_t element)
{
    const BbpValue *value = &data->loaded[parameter].value;
    const BbpGiven *given = bbp_data_given(data, parameter);
    BbpNumber number = ((const BbpNumber *)value->elements)[element];
    int64_t one = data->reader->model->parameters[parameter].is_decimal ? data->scale.one : 1;
    double real = value->type == BBP_REAL ? number.real : (double)number.integer / (double)one;
    if (bbp_data_is_no_arc(data, value, element))
        bbp_text_add(text, "none");
    else if (value->type == BBP_BOOL)
        bbp_text_add(text, "%s", number.integer ? "true" : "false");
    else if (value->type == BBP_REAL || one > 1)
        bbp_text_add(text, "%s", bbp_format_real(real).text);
    else
        bbp_text_add(text, "%" PRId64, number.integer);
    if (given && given->is_timed)
        bbp_text_add(text, " (%s)", bbp_times_format(&data->input->clock, real).text);
}

static void add_values(BbpText *text, const BbpData *data, int parameter, int64_t first,
                       int64_t count)
{
    const BbpValue *value = &data->loaded[parameter].value;
    for (int64_t i = 0; i < count && i < MOST_SHOWN; i++) {
        bbp_text_add(text, "%s", i ? ", " : "");
        if (value->type == BBP_SET)
            add_set(text, value, first + i);
        else if (bbp_spec_holds_members(value->type))
            add_list(text, value, first + i);
        else
            add_number(text, data, parameter, first + i);
    }
    bbp_text_add(text, "%s", count > MOST_SHOWN ? ", ..." : "");
}

static void add_labels(BbpText *text, const BbpData *data, const BbpDimension *range)
{
    for (const BbpRangeLabels *known = data->input->labels; known; known = known->next) {
        const BbpDatum *texts = &known->labels.texts;
        if (known->labels.is_hidden || !bbp_spec_same_range(&known->range, range))
            continue;
        bbp_text_add(text, "\n    %s:", range->range ? range->range : "labels");
        for (int i = 0; i < texts->count && i < MOST_SHOWN; i++)
            bbp_text_add(text, "%s %s", i ? "," : "",
                         bbp_reader_quote_all(data->reader, texts->items[i].text));
        bbp_text_add(text, "%s", texts->count > MOST_SHOWN ? ", ..." : "");
    }
}

/* A file's name may hold anything. */
static const char *locate(const BbpData *data, const BbpGiven *given)
{
    char *place = bbp_reader_format(data->reader, "%s",
                                    bbp_reader_locate(data->reader, given->source, given->at));
    for (char *at = place; *at; at++)
        *at = (unsigned char)*at < ' ' || *at == 0x7F ? '?' : *at;
    return place;
}

static void add_source(BbpText *text, const BbpData *data, int parameter)
{
    const BbpGiven *given = bbp_data_given(data, parameter);
    if (given)
        bbp_text_add(text, ", from %s%s%s", locate(data, given), given->how ? ", " : "",
                     given->how ? given->how : "");
    else if (data->loaded[parameter].inferred_from)
        bbp_text_add(text, ", from the shape of %s", data->loaded[parameter].inferred_from);
    else
        bbp_text_add(text, ": its default");
}

const char *bbp_data_describe(const BbpData *data, int parameter)
{
    const BbpParameter *own = &data->reader->model->parameters[parameter];
    const BbpValue *value = &data->loaded[parameter].value;
    if (own->is_decimal_one)
        return "";
    size_t size = (size_t)LINE_BYTES * (MOST_ROWS + BBP_MAX_RANK);
    BbpText text = bbp_text_in(bbp_reader_allocate(data->reader, size, 1), size);
    bbp_text_add(&text, "  %s", own->name);
    for (int d = 0; d < own->rank; d++)
        bbp_text_add(&text, "%s%s%s%" PRId64 "..%" PRId64 "%s", d ? ", " : "[",
                     own->dimensions[d].range ? own->dimensions[d].range : "",
                     own->dimensions[d].range ? " = " : "", value->dimensions[d].first,
                     value->dimensions[d].first + (value->dimensions[d].count - 1),
                     d + 1 < own->rank ? "" : "]");
    if (own->rank == 0 && value->elements) {
        bbp_text_add(&text, " = ");
        add_values(&text, data, parameter, 0, 1);
    }
    add_source(&text, data, parameter);
    for (int d = 0; d < own->rank && value->elements; d++)
        if (d == 0 || !bbp_spec_same_range(&own->dimensions[d], &own->dimensions[d - 1]))
            add_labels(&text, data, &own->dimensions[d]);
    int64_t count = own->rank && value->elements ? bbp_array_count(value) : 0, missing = 0;
    int64_t width = count ? value->dimensions[own->rank - 1].count : 1;
    for (int64_t row = 0; row < count / width && row <= MOST_ROWS; row++) {
        bbp_text_add(&text, "\n    %s", row < MOST_ROWS ? "" : "...");
        add_values(&text, data, parameter, row * width, row < MOST_ROWS ? width : 0);
    }
    for (int64_t element = 0; data->scale.no_arc && element < count; element++)
        missing += bbp_data_is_no_arc(data, value, element);
    if (missing)
        bbp_text_add(&text, "\n    arcs that do not exist: %" PRId64, missing);
    bbp_text_add(&text, "\n");
    return text.bytes;
}
