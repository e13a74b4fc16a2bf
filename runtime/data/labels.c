/* Which of the names in the data are those of the permuted items. */
#include "core/format.h"
#include "data/data.h"
#include "data/source/spec.h"

#include <inttypes.h>

static bool any_dimension_is_permuted(const BbpModel *model)
{
    for (int i = 0; i < model->parameter_count; i++)
        for (int d = 0; d < model->parameters[i].rank; d++)
            if (bbp_spec_is_permuted(model, &model->parameters[i].dimensions[d]))
                return true;
    return false;
}

static bool barely_contains(BbpRange range, BbpRange items)
{
    return range.first <= items.first && range.count >= items.count &&
           range.count - items.count <= BBP_MOST_UNPERMUTED &&
           (uint64_t)items.first - (uint64_t)range.first <= (uint64_t)(range.count - items.count);
}

/* "labels" may name the depot as well as the items. */
static BbpRange range_of(const BbpData *data, const BbpLabels *labels, BbpRange items)
{
    if (labels->parameter >= 0)
        return data->loaded[labels->parameter].value.dimensions[labels->dimension];
    for (int i = 0; labels->texts.count != items.count && i < data->reader->model->parameter_count;
         i++) {
        const BbpValue *value = &data->loaded[i].value;
        if (value->rank > 0 && value->dimensions->count == labels->texts.count &&
            barely_contains(*value->dimensions, items))
            return *value->dimensions;
    }
    return items;
}

/* Names beat a mere count, and the items' own range beats one around it. */
static int merit(const BbpModel *model, const BbpRangeLabels *known)
{
    size_t prefix;
    bool is_count = bbp_label_counts_up(&known->labels.texts, &prefix) && prefix == 0;
    return 2 * !is_count + bbp_spec_is_permuted(model, &known->range);
}

static const BbpLabels *choose_labels(const BbpData *data, BbpRange items)
{
    const BbpModel *model = data->reader->model;
    const BbpRangeLabels *best = NULL;
    int size = -1; /* the parameter that a range around the items must be sized by */
    bool is_sized = any_dimension_is_permuted(model), ambiguous = false;
    for (int i = 0; i < model->parameter_count; i++)
        for (int d = 0; d < model->parameters[i].rank; d++)
            if (bbp_spec_is_permuted(model, &model->parameters[i].dimensions[d]))
                size = model->parameters[i].dimensions[d].size_parameter;
    for (const BbpRangeLabels *known = data->input->labels; known; known = known->next) {
        BbpRange range = range_of(data, &known->labels, items);
        if (known->labels.is_hidden)
            continue;
        if (!bbp_spec_is_permuted(model, &known->range)) {
            if (!barely_contains(range, items) ||
                (is_sized && (known->range.size_parameter != size || range.count == items.count)))
                continue;
            ambiguous |= best && best->range.size_parameter != known->range.size_parameter;
        }
        best = !best || merit(model, known) > merit(model, best) ? known : best;
    }
    return !best || (ambiguous && !bbp_spec_is_permuted(model, &best->range)) ? NULL
                                                                              : &best->labels;
}

/* Only now is it known at which end a range has more places than one within it. */
static void check_alignment(const BbpData *data, const BbpRangeLabels *known, BbpRange items)
{
    const BbpLabels *wider = &known->within->labels;
    uint64_t offset = (uint64_t)range_of(data, &known->labels, items).first -
                      (uint64_t)range_of(data, wider, items).first;
    if (offset != (uint64_t)known->offset && offset <= BBP_MOST_UNPERMUTED &&
        known->labels.texts.count > 0)
        bbp_reader_fail(
            data->reader, known->labels.source, known->labels.texts.at,
            "the labels do not match those in %s, whose %s is %s; a depot must stand "
            "where the spec has it",
            wider->source->name, offset ? "first" : "last",
            bbp_reader_quote_all(data->reader,
                                 wider->texts.items[offset ? 0 : wider->texts.count - 1].text));
}

const char *const *bbp_data_labels(BbpThread *thread, const BbpData *data)
{
    BbpReader *reader = data->reader;
    reader->thread = thread;
    BbpRange items = thread->instance->items;
    for (const BbpRangeLabels *known = data->input->labels; known; known = known->next)
        if (known->within)
            check_alignment(data, known, items);
    const BbpLabels *labels = items.count > 0 ? choose_labels(data, items) : NULL;
    if (!labels)
        return NULL;
    BbpRange range = range_of(data, labels, items);
    const BbpDatum *texts = &labels->texts;
    if (texts->count != range.count)
        bbp_reader_fail(reader, labels->source, texts->at,
                        "there are %d labels for %" PRId64 " items", texts->count, range.count);
    const char **result = bbp_reader_allocate(reader, (size_t)items.count, sizeof *result);
    bool any = false;
    for (int64_t i = 0; i < items.count; i++) {
        const char *text = texts->items[items.first - range.first + i].text;
        result[i] = bbp_reader_copy(reader, text, strlen(text));
        /* A file's numbers for its nodes say nothing where they are the spec's. */
        any |= *text != '\0' && !(labels->are_numbers &&
                                  strcmp(text, bbp_format_cost(items.first + i, false).text) == 0);
    }
    return any ? result : NULL;
}
