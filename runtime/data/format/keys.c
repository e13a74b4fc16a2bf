/* What a key names, and values that are keyed by label. */
#include "data/format/formats.h"
#include "data/source/label_set.h"
#include "data/source/spec.h"
#include "data/source/text.h"
#include "data/table/tables.h"

enum {
    MOST_NAMINGS = 4 /* of one range: "names", "ids" and so on */
};

typedef struct {
    BbpReader *reader;
    const BbpSource *source;
    const BbpParameter *parameter;
    /* Of each dimension, from the first object there. */
    BbpDatum labels[BBP_MAX_RANK];
    const BbpLabelSet *sets[BBP_MAX_RANK];
} Keyed;

static BbpDatum keys_of(BbpReader *reader, const BbpDatum *object)
{
    BbpDatum keys = bbp_datum_list(reader, object->at, (size_t)object->count / 2);
    for (int i = 0; i < keys.count; i++)
        keys.items[i] = object->items[2 * i];
    return keys;
}

/* Turns each object into a list, in the order of its dimension's labels. */
static void unkey(Keyed *keyed, BbpDatum *datum, int dimension)
{
    BbpReader *reader = keyed->reader;
    if (dimension == keyed->parameter->rank)
        return;
    if (datum->kind == BBP_DATUM_OBJECT) {
        BbpDatum keys = keys_of(reader, datum), *labels = &keyed->labels[dimension];
        if (!keyed->sets[dimension]) {
            *labels = bbp_label_distinct(reader, &keys);
            keyed->sets[dimension] = bbp_label_set_new(reader, labels);
        }
        BbpDatum list = bbp_datum_list(reader, datum->at, (size_t)labels->count);
        for (int i = 0; i < keys.count; i++) {
            int place = bbp_label_place(keyed->sets[dimension], keys.items[i].text);
            if (place < 0 || list.items[place].at)
                bbp_reader_fail(reader, keyed->source, keys.items[i].at, "the key %s %s",
                                bbp_reader_quote_all(reader, keys.items[i].text),
                                place < 0 ? "is not in the first row" : "is given twice");
            list.items[place] = datum->items[2 * i + 1];
        }
        for (int i = 0; i < list.count; i++)
            if (!list.items[i].at)
                bbp_reader_fail(reader, keyed->source, datum->at, "this row lacks the key %s",
                                bbp_reader_quote_all(reader, labels->items[i].text));
        *datum = list;
    }
    for (int i = 0; datum->kind == BBP_DATUM_LIST && i < datum->count; i++)
        unkey(keyed, &datum->items[i], dimension + 1);
}

/* How many values an object of objects holds; -1 if it is something else. */
static int64_t count_pairs(const BbpDatum *datum)
{
    int64_t count = datum->kind == BBP_DATUM_OBJECT ? 0 : -1;
    for (int i = 1; count >= 0 && i < datum->count; i += 2)
        count = datum->items[i].kind == BBP_DATUM_OBJECT ? count + datum->items[i].count / 2 : -1;
    return count;
}

static BbpGiven *give_nested(BbpReader *reader, BbpValues *values, int parameter,
                             const BbpSource *source, const BbpDatum *object)
{
    BbpDatum lists[3];
    for (int k = 0; k < 3; k++)
        lists[k] = bbp_datum_list(reader, object->at, (size_t)count_pairs(object));
    for (int i = 0, count = 0; i < object->count; i += 2) {
        const BbpDatum *row = &object->items[i + 1];
        for (int j = 0; j < row->count; j += 2, count++) {
            lists[0].items[count] = object->items[i];
            lists[1].items[count] = row->items[j];
            lists[2].items[count] = row->items[j + 1];
        }
    }
    BbpGiven *given = bbp_pairs_give(reader, values, parameter, source, lists, &lists[2]);
    given->how = "nested objects, the outer key being the first index";
    return given;
}

BbpGiven *bbp_keys_give(BbpReader *reader, BbpValues *values, int parameter,
                        const BbpSource *source, BbpDatum datum)
{
    Keyed keyed = {reader, source, .parameter = &reader->model->parameters[parameter]};
    bool is_keyed = datum.kind == BBP_DATUM_OBJECT && keyed.parameter->rank == 2;
    BbpGiven *given;
    if (is_keyed && count_pairs(&datum) > 0) {
        given = give_nested(reader, values, parameter, source, &datum);
    } else {
        unkey(&keyed, &datum, 0);
        given = bbp_values_give(reader, values, parameter, source, datum);
    }
    for (int d = 0; d < keyed.parameter->rank; d++)
        if (keyed.sets[d])
            bbp_values_label(reader, values, parameter, d, source, keyed.labels[d]);
    if (is_keyed)
        given->lie = bbp_matrix_usual_lie(reader->model, keyed.parameter, given);
    return given;
}

int bbp_keys_find(BbpReader *reader, BbpValues *values, const BbpSource *source, BbpDatum key)
{
    const char *unit;
    int parameter = bbp_spec_parameter(reader->model, key.text, strlen(key.text));
    if (parameter < 0 && bbp_text_unit(key.text, &unit) != 0)
        parameter = bbp_spec_heading(reader->model, key.text);
    if (parameter >= 0)
        bbp_values_unit(reader, values, source, key.text, key.at);
    return parameter;
}

BbpDatum bbp_keys_as_labels(BbpReader *reader, const BbpDatum *datum)
{
    const BbpDatum *items = datum->items;
    if (datum->kind == BBP_DATUM_RANGE && items[0].kind == BBP_DATUM_INTEGER &&
        items[1].kind == BBP_DATUM_INTEGER) {
        uint64_t span = (uint64_t)items[1].number.integer - (uint64_t)items[0].number.integer;
        if (span < BBP_MAX_ITEMS && items[0].number.integer <= items[1].number.integer)
            return bbp_datum_counting(reader, datum->at, items->number.integer, (int64_t)span + 1);
    }
    if (datum->kind != BBP_DATUM_LIST && datum->kind != BBP_DATUM_SET)
        return bbp_datum_blank(NULL);
    BbpDatum texts = bbp_datum_list(reader, datum->at, (size_t)datum->count);
    for (int i = 0; i < datum->count; i++) {
        if (items[i].kind != BBP_DATUM_TEXT && items[i].kind != BBP_DATUM_INTEGER)
            return bbp_datum_blank(NULL);
        texts.items[i] = bbp_datum_text(bbp_datum_spelling(reader, &items[i]), items[i].at);
    }
    bool is_sorted = datum->kind == BBP_DATUM_SET && datum->count && items->kind != BBP_DATUM_TEXT;
    return is_sorted ? bbp_label_distinct(reader, &texts) : texts;
}

/* Labels under a range's name are that range's. Under "labels" they are the items'. */
bool bbp_keys_give_labels(BbpReader *reader, BbpValues *values, const BbpSource *source,
                          BbpDatum key, BbpDatum datum)
{
    const BbpModel *model = reader->model;
    size_t length = strlen(key.text);
    int parameter = -1, dimension = 0;
    bool of_items = bbp_text_names_labels(key.text, length) ||
                    bbp_text_names_range(key.text, length, model->permuted);
    for (int i = model->parameter_count - 1; i >= 0 && !of_items; i--) {
        for (int d = model->parameters[i].rank - 1; d >= 0; d--) {
            if (bbp_text_names_range(key.text, length, model->parameters[i].dimensions[d].range)) {
                parameter = i;
                dimension = d;
            }
        }
    }
    BbpLabels *last = values->labels;
    while (last && !(last->is_free && last->parameter == parameter && last->dimension == dimension))
        last = last->next;
    int namings = last != NULL;
    for (; last && last->also; last = last->also)
        namings++;
    BbpDatum texts =
        of_items || parameter >= 0 ? bbp_keys_as_labels(reader, &datum) : bbp_datum_blank(NULL);
    if (texts.kind != BBP_DATUM_LIST || namings == MOST_NAMINGS ||
        (last && last->texts.count != texts.count))
        return false;
    BbpValues aside = {0};
    BbpLabels *labels =
        bbp_values_label(reader, last ? &aside : values, parameter, dimension, source, texts);
    if (last)
        last->also = labels;
    labels->is_free = true;
    labels->is_hidden = datum.kind == BBP_DATUM_RANGE;
    labels->is_quoted = datum.count > 0 && datum.items->kind == BBP_DATUM_TEXT;
    return true;
}

void bbp_keys_warn(BbpReader *reader, const BbpSource *source, BbpDatum key)
{
    bbp_reader_warn(reader, source, key.at, "%s matches no parameter and is ignored",
                    bbp_reader_quote_all(reader, key.text));
}
