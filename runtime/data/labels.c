/* Which of the names in the data are those of the permuted items. */
#include "data/data.h"

#include <inttypes.h>

/* A range that labels run over may hold a depot, or two ends, besides the items. */
enum {
    MOST_UNPERMUTED = 2
};

static bool is_permuted(const BbpModel *model, const BbpDimension *dimension)
{
    return dimension->range && strcmp(dimension->range, model->permuted) == 0;
}

static bool any_dimension_is_permuted(const BbpModel *model)
{
    for (int i = 0; i < model->parameter_count; i++)
        for (int d = 0; d < model->parameters[i].rank; d++)
            if (is_permuted(model, &model->parameters[i].dimensions[d]))
                return true;
    return false;
}

static const BbpDimension *dimension_of(const BbpModel *model, const BbpLabels *labels)
{
    return &model->parameters[labels->parameter].dimensions[labels->dimension];
}

static BbpRange range_of(const BbpData *data, const BbpLabels *labels, BbpRange items)
{
    return labels->parameter < 0
               ? items
               : data->loaded[labels->parameter].value.dimensions[labels->dimension];
}

static bool barely_contains(BbpRange range, BbpRange items)
{
    return range.first <= items.first && range.count >= items.count &&
           range.count - items.count <= MOST_UNPERMUTED &&
           (uint64_t)items.first - (uint64_t)range.first <= (uint64_t)(range.count - items.count);
}

static const BbpLabels *choose_labels(const BbpData *data, BbpRange items)
{
    const BbpModel *model = data->reader->model;
    const BbpLabels *lists[] = {data->instance->labels, data->input->defined.labels};
    const BbpLabels *near = NULL;
    bool ambiguous = any_dimension_is_permuted(model);
    for (int i = 0; i < 2; i++) {
        for (const BbpLabels *labels = lists[i]; labels; labels = labels->next) {
            if (labels->parameter < 0 || is_permuted(model, dimension_of(model, labels)))
                return labels;
            if (!barely_contains(range_of(data, labels, items), items))
                continue;
            ambiguous |= near && dimension_of(model, near)->size_parameter !=
                                     dimension_of(model, labels)->size_parameter;
            near = labels;
        }
    }
    return ambiguous ? NULL : near;
}

const char *const *bbp_data_labels(BbpThread *thread, const BbpData *data)
{
    BbpReader *reader = data->reader;
    reader->thread = thread;
    BbpRange items = thread->instance->items;
    const BbpLabels *labels = items.count > 0 ? choose_labels(data, items) : NULL;
    if (!labels)
        return NULL;
    BbpRange range = range_of(data, labels, items);
    const BbpDatum *texts = labels->given.datum;
    if (texts->count != range.count)
        bbp_reader_fail(reader, labels->given.source, texts->at,
                        "there are %d labels for %" PRId64 " items", texts->count, range.count);
    const char **result = bbp_reader_allocate(reader, (size_t)items.count, sizeof *result);
    bool any = false;
    for (int64_t i = 0; i < items.count; i++) {
        const char *text = texts->items[items.first - range.first + i].text;
        result[i] = bbp_reader_copy(reader, text, strlen(text));
        any |= *text != '\0';
    }
    return any ? result : NULL;
}
