#include "data/names.h"

#include <stdlib.h>

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const BbpIndexedName *)a)->text, ((const BbpIndexedName *)b)->text);
}

/* Returns how many labels the instance has, and lists them unless `to` is NULL. */
static size_t list_names(const BbpData *data, BbpIndexedName *to)
{
    const BbpLabels *lists[] = {data->instance ? data->instance->labels : NULL,
                                data->input->defined.labels};
    size_t count = 0;
    for (int k = 0; k < 2; k++)
        for (const BbpLabels *labels = lists[k]; labels; labels = labels->next)
            for (int i = 0; i < labels->given.datum->count; i++, count++)
                if (to)
                    to[count] = (BbpIndexedName){labels->given.datum->items[i].text, labels, i};
    return count;
}

static void index_names(BbpNameIndex *names)
{
    names->count = list_names(names->data, NULL);
    names->sorted =
        bbp_reader_allocate(names->data->reader, names->count + 1, sizeof(BbpIndexedName));
    list_names(names->data, names->sorted);
    qsort(names->sorted, names->count, sizeof(BbpIndexedName), compare_names);
}

static BBP_NORETURN void refuse(const BbpNameIndex *names, const BbpDatum *name, const char *why)
{
    BbpReader *reader = names->data->reader;
    bbp_reader_fail(reader, names->source, name->at, "'%s' holds the label %s, %s",
                    reader->model->parameters[names->parameter].name,
                    bbp_reader_quote(reader, name->text, strlen(name->text)), why);
}

/* Only a parameter that has been asked for shows where its ranges start. */
static int64_t number_of(const BbpNameIndex *names, const BbpIndexedName *name,
                         const BbpDatum *datum)
{
    const BbpModel *model = names->data->reader->model;
    const BbpLabels *labels = name->labels;
    const char *range =
        labels->parameter < 0
            ? model->permuted
            : model->parameters[labels->parameter].dimensions[labels->dimension].range;
    for (int i = 0; i <= names->parameter; i++) {
        const BbpValue *value =
            i == names->parameter ? names->value : &names->data->loaded[i].value;
        for (int d = 0; d < value->rank; d++) {
            const char *own = model->parameters[i].dimensions[d].range;
            if ((i == labels->parameter && d == labels->dimension) ||
                (range && own && strcmp(range, own) == 0))
                return (int64_t)((uint64_t)value->dimensions[d].first + (uint64_t)name->position);
        }
    }
    refuse(names, datum,
           bbp_reader_format(names->data->reader, "so the spec must declare it after %s",
                             labels->parameter < 0 ? "an array over the items"
                                                   : model->parameters[labels->parameter].name));
}

static BbpDatum look_up(BbpNameIndex *names, const BbpDatum *datum)
{
    if (!names->sorted)
        index_names(names);
    BbpIndexedName key = {.text = datum->text};
    const BbpIndexedName *name =
        bsearch(&key, names->sorted, names->count, sizeof key, compare_names);
    if (!name)
        return *datum;
    while (name > names->sorted && compare_names(name - 1, &key) == 0)
        name--;
    int64_t number = number_of(names, name, datum);
    while (++name < names->sorted + names->count && compare_names(name, &key) == 0)
        if (number_of(names, name, datum) != number)
            refuse(names, datum, "which the data gives to more than one row or column");
    names->a_name = datum;
    return (BbpDatum){.kind = BBP_DATUM_INTEGER, .at = datum->at, .number.integer = number};
}

BbpDatum bbp_names_resolve(BbpNameIndex *names, const BbpDatum *datum)
{
    if (datum->kind == BBP_DATUM_INTEGER)
        names->a_number = datum;
    BbpDatum result = datum->kind == BBP_DATUM_TEXT ? look_up(names, datum) : *datum;
    /* A label among numbers is more likely a cell out of place. */
    if (names->a_name && names->a_number)
        refuse(names, names->a_name, "and numbers too; write only labels or only numbers");
    return result;
}
