/* --upper @FILE: the order in an earlier result, or in a TSPLIB tour. */
#include "data/format/formats.h"
#include "data/input.h"
#include "data/source/text.h"

typedef enum {
    FITS_NOT,
    FITS_FILE_NAME,
    FITS_EXACTLY
} Fit;

static const char *file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static Fit fit(const BbpDatum *result, const char *instance)
{
    const BbpDatum *named = bbp_json_member(result, "instance");
    const char *name = named && named->kind == BBP_DATUM_TEXT ? named->text : NULL;
    if (!name || !instance)
        return name == instance ? FITS_EXACTLY : FITS_NOT;
    if (strcmp(name, instance) == 0)
        return FITS_EXACTLY;
    return strcmp(file_name(name), file_name(instance)) == 0 ? FITS_FILE_NAME : FITS_NOT;
}

static BBP_NORETURN void refuse(BbpReader *reader, const BbpSource *source, const char *at,
                                const char *cause)
{
    bbp_reader_fail(reader, source, at, "--upper wants a result from --json: %s", cause);
}

static bool store_numbers(const BbpDatum *list, int count, BbpNumber *numbers)
{
    bool fits = list && list->kind == BBP_DATUM_LIST && list->count == count;
    for (int i = 0; fits && i < count; i++)
        fits = !bbp_datum_store(&list->items[i], BBP_INT, &numbers[i]);
    return fits;
}

/* In the thread's pool. It has no elements where the result has none. */
static BbpGivenOrder order_of(BbpReader *reader, const BbpSource *source, const BbpDatum *result)
{
    static const char complaint[] = "this has no \"order\" that lists whole numbers";
    const BbpDatum *list =
        result->kind == BBP_DATUM_LIST ? result : bbp_json_member(result, "order");
    if (list && list->kind == BBP_DATUM_NULL)
        return (BbpGivenOrder){0};
    if (!list || list->kind != BBP_DATUM_LIST)
        refuse(reader, source, result->at, complaint);
    const BbpNames names = reader->model->choices;
    size_t numbers = (size_t)list->count * (size_t)(1 + names.count);
    BbpGivenOrder order = {
        .items = {list->count,
                  bbp_allocate_or_unwind(reader->thread, numbers * sizeof(BbpNumber))}};
    if (!store_numbers(list, list->count, order.items.at))
        refuse(reader, source, result->at, complaint);
    const BbpDatum *choices = list == result ? NULL : bbp_json_member(result, "choices");
    for (int i = 0; choices && choices->kind != BBP_DATUM_NULL && i < names.count; i++) {
        BbpNumber *values = order.items.at + (size_t)(i + 1) * (size_t)list->count;
        if (!store_numbers(bbp_json_member(choices, names.at[i].name), list->count, values))
            refuse(reader, source, choices->at,
                   bbp_reader_format(
                       reader, "\"choices\" has no \"%s\" with a whole number for each position",
                       names.at[i].name));
        order.choices[i] = values;
    }
    return order;
}

/* A tour is a cycle through all the nodes, from the first. The items may leave out that one, and
 * the last. */
static BbpList order_of_tour(BbpReader *reader, const BbpSource *source, const BbpDatum *tour,
                             BbpRange items)
{
    int start = 0;
    int64_t spare = tour->count - items.count;
    if (spare < 0 || spare > 2)
        bbp_reader_fail(reader, source, tour->at, "the tour has %d nodes, but there are %lld items",
                        tour->count, (long long)items.count);
    for (int i = 0; i < tour->count; i++)
        start = tour->items[i].number.integer < tour->items[start].number.integer ? i : start;
    BbpList order = {items.count, bbp_allocate_or_unwind(reader->thread, (size_t)(items.count + 1) *
                                                                             sizeof(BbpNumber))};
    for (int64_t i = 0; i < items.count; i++) {
        const BbpDatum *node = &tour->items[(start + i + (spare > 0)) % tour->count];
        uint64_t item =
            (uint64_t)node->number.integer - (tour->items[start].number.integer != 0) - (spare > 0);
        if (item >= (uint64_t)items.count)
            bbp_reader_fail(reader, source, node->at, "node %lld is none of the items",
                            (long long)node->number.integer);
        order.at[i].integer = items.first + (int64_t)item;
    }
    return order;
}

BbpGivenOrder bbp_order_file_read(BbpThread *thread, const char *path, const char *instance,
                                  BbpRange items)
{
    BbpReader reader = {.thread = thread, .model = thread->model};
    const BbpSource *source = bbp_source_load(&reader, path);
    BbpDatum tour = bbp_tsplib_read_tour(&reader, source);
    if (tour.kind == BBP_DATUM_LIST)
        return (BbpGivenOrder){.items = order_of_tour(&reader, source, &tour, items)};
    BbpGivenOrder chosen = {0}; /* of the result whose name fits best, the later of equals */
    Fit chosen_fit = FITS_NOT;
    int count = 0;
    for (const char *cursor = bbp_text_skip_space(source->text); *cursor; count++) {
        const BbpChunk *mark = reader.chunks;
        BbpDatum result = bbp_json_parse(&reader, source, &cursor);
        BbpGivenOrder order = order_of(&reader, source, &result);
        Fit result_fit = fit(&result, instance);
        bbp_release(thread, result_fit >= chosen_fit ? chosen.items.at : order.items.at);
        if (result_fit >= chosen_fit) {
            chosen = order;
            chosen_fit = result_fit;
        }
        bbp_reader_rewind(&reader, mark);
    }
    if (count == 0)
        refuse(&reader, source, source->text, "the file is empty");
    /* A file's only result serves whatever its name: yesterday's plan for today's data. */
    return chosen_fit != FITS_NOT || count == 1 ? chosen : (BbpGivenOrder){0};
}
