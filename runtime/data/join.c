/* Labels decide, not positions: each array over a range is put in the order of the first labels
 * that the data has for that range. */
#include "data/data.h"
#include "data/source/spec.h"

enum {
    MOST_LISTED = 5
};

/* Labels, and the array that they run along; NULL if they are free, or -D has replaced it. */
typedef struct {
    BbpLabels labels;
    BbpGiven *given;
    BbpDimension range;
    bool of_both; /* dimensions of a square matrix */
} Axis;

typedef struct {
    const BbpData *data;
    BbpReader *reader;
    Axis *axes;
    int count;
    BbpRangeLabels *known;
} Join;

static BbpDimension range_of(const BbpModel *model, const BbpLabels *labels)
{
    if (labels->parameter >= 0)
        return model->parameters[labels->parameter].dimensions[labels->dimension];
    for (int i = 0; i < model->parameter_count; i++)
        for (int d = 0; d < model->parameters[i].rank; d++)
            if (bbp_spec_is_permuted(model, &model->parameters[i].dimensions[d]))
                return model->parameters[i].dimensions[d];
    return (BbpDimension){model->permuted, -1, 0};
}

/* In a square matrix, labels on one side serve for both. */
static bool has_own_labels(const BbpModel *model, const BbpValues *values, int parameter, int d)
{
    for (const BbpLabels *own = values->labels; own; own = own->next)
        if (!own->is_free && own->parameter == parameter &&
            (own->dimension == d || bbp_spec_is_square(&model->parameters[parameter])))
            return true;
    return false;
}

void bbp_join_spread(BbpReader *reader, BbpValues *values)
{
    const BbpModel *model = reader->model;
    for (const BbpLabels *free = values->labels; free; free = free->next) {
        BbpDimension range = range_of(model, free);
        for (int i = 0; free->is_free && i < model->parameter_count; i++) {
            const BbpParameter *parameter = &model->parameters[i];
            for (int d = 0; values->given[i].source && d < parameter->rank; d++) {
                if (!bbp_spec_same_range(&range, &parameter->dimensions[d]) ||
                    has_own_labels(model, values, i, d) ||
                    bbp_values_length(&values->given[i], parameter->rank, d) != free->texts.count)
                    continue;
                BbpLabels *own = bbp_values_label(reader, values, i, d, free->source, free->texts);
                own->is_hidden = free->is_hidden;
                own->is_quoted = free->is_quoted;
                own->also = free->also;
            }
        }
    }
}

static int count_shared(const BbpDatum *texts, const BbpLabelSet *set)
{
    int shared = 0;
    for (int i = 0; i < texts->count; i++)
        shared += bbp_label_place_loosely(set, texts->items[i].text) != BBP_NO_LABEL;
    return shared;
}

static bool count_up(const BbpLabels *labels)
{
    size_t prefix;
    return bbp_label_counts_up(&labels->texts, &prefix);
}

/* Rows and columns that share no label ("Leeds" and "LDS", or names and a frame's numbers) can only
 * be in the same order. Returns whether `b` is then left out; if so, `a` is the better of them. */
static bool merge_sides(Join *join, Axis *a, const Axis *b)
{
    BbpReader *reader = join->reader;
    bool numbered = count_up(&a->labels) || count_up(&b->labels);
    if (a->labels.texts.count != b->labels.texts.count ||
        (count_shared(&b->labels.texts, bbp_label_set_new(reader, &a->labels.texts)) > 0 &&
         !(count_up(&a->labels) && count_up(&b->labels))))
        return false;
    if (!numbered)
        bbp_reader_warn(reader, b->labels.source, b->labels.texts.items->at,
                        "the columns have other labels than the rows, and are taken to be in the "
                        "same order");
    if (count_up(&a->labels) && !count_up(&b->labels))
        a->labels = b->labels;
    return true;
}

static void add_axis(Join *join, const BbpValues *values, const BbpLabels *labels)
{
    const BbpModel *model = join->reader->model;
    Axis axis = {*labels, .range = range_of(model, labels)};
    if (!labels->is_free) {
        axis.given = bbp_data_given(join->data, labels->parameter);
        axis.of_both = bbp_spec_is_square(&model->parameters[labels->parameter]);
    }
    if (!labels->is_free && axis.given != &values->given[labels->parameter]) {
        axis.given = NULL;
        axis.labels.is_guessed = true;
    }
    for (int i = 0; axis.given && axis.of_both && i < join->count; i++) {
        if (join->axes[i].given != axis.given)
            continue;
        if (merge_sides(join, &join->axes[i], &axis))
            return;
        join->axes[i].of_both = axis.of_both = false;
    }
    join->axes[join->count++] = axis;
}

/* Wider ranges come first, since a narrower one follows them. Then the file comes before -D. */
static void collect_axes(Join *join)
{
    const BbpValues *files[] = {join->data->instance, &join->data->input->defined};
    size_t count = 0;
    for (int k = 0; k < 2; k++)
        for (const BbpLabels *labels = files[k]->labels; labels; labels = labels->next)
            count++;
    join->axes = bbp_reader_allocate(join->reader, count, sizeof *join->axes);
    for (int k = 0; k < 4; k++)
        for (const BbpLabels *labels = files[k / 2]->labels; labels; labels = labels->next)
            if (labels->is_free == (k % 2 == 0))
                add_axis(join, files[k / 2], labels);
    for (int i = 1; i < join->count; i++) {
        for (Axis *at = &join->axes[i];
             at > join->axes && at[-1].range.size_offset < at->range.size_offset; at--) {
            Axis later = *at;
            *at = at[-1];
            at[-1] = later;
        }
    }
}

/* Above 0 if other tables give this axis's labels to its own range, below 0 if to the other one. */
static int vote(Join *join, const Axis *axis)
{
    const BbpDimension *other_range = &join->reader->model->parameters[axis->labels.parameter]
                                           .dimensions[!axis->labels.dimension];
    const BbpLabelSet *set = bbp_label_set_new(join->reader, &axis->labels.texts);
    int votes = 0;
    for (const Axis *other = join->axes; other < join->axes + join->count; other++) {
        size_t prefix;
        bool says_nothing = bbp_label_counts_up(&other->labels.texts, &prefix) && prefix == 0;
        if (other->given != axis->given && !says_nothing &&
            2 * count_shared(&other->labels.texts, set) > axis->labels.texts.count)
            votes += bbp_spec_same_range(&other->range, &axis->range) -
                     bbp_spec_same_range(&other->range, other_range);
    }
    return votes;
}

static bool is_rectangle(const BbpGiven *given)
{
    const BbpDatum *rows = given->datum;
    if (!rows || rows->kind != BBP_DATUM_LIST)
        return false;
    for (int i = 0; i < rows->count; i++)
        if (rows->items[i].kind != BBP_DATUM_LIST || rows->items[i].count != rows->items->count)
            return false;
    return true;
}

/* Whether something else says how long one of its ranges is, so that the wrong way would not fit.
 */
static bool is_sized_elsewhere(const Join *join, int parameter, const BbpGiven *given)
{
    const BbpModel *model = join->reader->model;
    for (int d = 0; d < 2 && bbp_values_length(given, 2, 0) != bbp_values_length(given, 2, 1);
         d++) {
        int size = model->parameters[parameter].dimensions[d].size_parameter;
        if (size < 0 || bbp_data_given(join->data, size))
            return true;
        for (int i = 0; i < model->parameter_count; i++)
            if (model->parameters[i].rank == 1 && bbp_data_given(join->data, i) &&
                model->parameters[i].dimensions->size_parameter == size)
                return true;
    }
    return false;
}

static void orient(Join *join, int parameter, BbpGiven *given)
{
    const BbpParameter *own = &join->reader->model->parameters[parameter];
    int votes = 0;
    for (int i = 0; i < join->count; i++)
        votes += join->axes[i].given == given ? vote(join, &join->axes[i]) : 0;
    if (votes < 0 && is_rectangle(given)) {
        *given->datum = bbp_datum_transpose(join->reader, given->datum);
        given->how = "turned to fit the labels of other tables";
        for (Axis *axis = join->axes; axis < join->axes + join->count; axis++)
            if (axis->given == given)
                axis->range = own->dimensions[axis->labels.dimension ^= 1];
    }
    if (votes != 0 || given->lie != BBP_LIES_EITHER_WAY ||
        is_sized_elsewhere(join, parameter, given))
        return;
    const char *rows = own->dimensions[given->is_turned].range;
    const char *columns = own->dimensions[!given->is_turned].range;
    if (rows && columns)
        bbp_reader_warn(join->reader, given->source, given->at,
                        "'%s' could lie either way: its rows are taken for %s and its columns for "
                        "%s; to say which, put the rows' range in the corner of a table",
                        own->name, rows, columns);
}

static BbpDatum reordered(BbpReader *reader, const BbpDatum *list, const int *places)
{
    BbpDatum result = bbp_datum_list(reader, list->at, (size_t)list->count);
    result.kind = list->kind;
    for (int i = 0; i < list->count; i++)
        result.items[places ? places[i] : i] = list->items[i];
    return result;
}

/* A list of the wrong length stays as it is, to be refused later. */
static void reorder_lists(BbpReader *reader, BbpDatum *datum, int depth, const int *places,
                          int count)
{
    if (datum->kind != BBP_DATUM_LIST && datum->kind != BBP_DATUM_FLAT)
        return;
    if (depth == 0 && datum->count == count)
        *datum = reordered(reader, datum, places);
    for (int i = 0; depth > 0 && i < datum->count; i++)
        reorder_lists(reader, &datum->items[i], depth - 1, places, count);
}

static void reorder_array(BbpReader *reader, BbpGiven *given, int dimension, const int *places,
                          int count)
{
    const BbpValue *old = given->array;
    if (dimension >= old->rank || old->dimensions[dimension].count != count ||
        bbp_spec_holds_members(old->type))
        return;
    BbpValue *array = bbp_array_copy(reader, old);
    int64_t stride = 1, total = bbp_array_count(old);
    for (int d = dimension + 1; d < old->rank; d++)
        stride *= old->dimensions[d].count;
    for (int64_t block = 0; block < total; block += stride * count)
        for (int i = 0; i < count; i++)
            memcpy((BbpNumber *)array->elements + block + places[i] * stride,
                   (const BbpNumber *)old->elements + block + i * stride,
                   (size_t)stride * sizeof(BbpNumber));
    given->array = array;
}

static void reorder(BbpReader *reader, const Axis *axis, const int *places)
{
    int count = axis->labels.texts.count;
    for (int d = 0; d < BBP_MAX_RANK; d++) {
        if (d != axis->labels.dimension && !(axis->of_both && d < 2))
            continue;
        if (axis->given->array)
            reorder_array(reader, axis->given, d, places, count);
        else
            reorder_lists(reader, axis->given->datum, d, places, count);
    }
}

static bool are_identical(const BbpDatum *a, const BbpDatum *b)
{
    for (int i = 0; a->count == b->count && a->items != b->items && i < a->count; i++)
        if (strcmp(a->items[i].text, b->items[i].text) != 0)
            return false;
    return a->count == b->count;
}

/* The place of each among the known labels, if they are a run of those; else NULL. */
static const int *find_places(BbpReader *reader, const BbpDatum *texts, const BbpRangeLabels *known,
                              int *offset)
{
    int *places = bbp_reader_allocate(reader, (size_t)texts->count, sizeof *places);
    bool *taken = bbp_reader_allocate(reader, (size_t)texts->count, sizeof *taken);
    *offset = INT32_MAX;
    for (int i = 0; i < texts->count; i++) {
        places[i] = bbp_label_place_loosely(known->set, texts->items[i].text);
        *offset = places[i] < *offset ? places[i] : *offset;
    }
    for (int i = 0; i < texts->count; i++) {
        if (*offset < 0 || (places[i] -= *offset) >= texts->count || taken[places[i]])
            return NULL;
        taken[places[i]] = true;
    }
    return places;
}

/* "'a', 'b' and 3 more" of those that the set lacks, or has twice. */
static const char *list_labels(BbpReader *reader, const char *lead, const BbpDatum *texts,
                               const BbpLabelSet *set, int sought)
{
    const char *list = "";
    int count = 0;
    BbpDatum distinct = bbp_label_distinct(reader, texts);
    for (int i = 0; i < distinct.count; i++) {
        const char *text = distinct.items[i].text;
        if (bbp_label_place_loosely(set, text) == sought && ++count <= MOST_LISTED)
            list = bbp_reader_format(reader, "%s%s%s", list, *list ? ", " : lead,
                                     bbp_reader_quote_all(reader, text));
    }
    return count > MOST_LISTED
               ? bbp_reader_format(reader, "%s and %d more", list, count - MOST_LISTED)
               : list;
}

static BBP_NORETURN void fail_to_match(BbpReader *reader, const BbpLabels *labels,
                                       const BbpRangeLabels *known)
{
    const BbpDatum *here = &labels->texts, *there = &known->labels.texts;
    const BbpLabelSet *own = bbp_label_set_new(reader, here);
    const char *at = here->at;
    for (int i = here->count - 1; i >= 0; i--)
        if (bbp_label_place_loosely(known->set, here->items[i].text) < 0)
            at = here->items[i].at;
    bbp_reader_fail(
        reader, labels->source, at, "the labels of %s do not match those at %s%s%s%s%s",
        known->range.range ? known->range.range : "these rows",
        bbp_reader_locate(reader, known->labels.source,
                          there->count ? there->items->at : there->at),
        list_labels(reader, "; only here: ", here, known->set, BBP_NO_LABEL),
        list_labels(reader, "; only there: ", there, own, BBP_NO_LABEL),
        list_labels(reader, "; more than once here: ", here, own, BBP_REPEATED_LABEL),
        list_labels(reader, "; more than once there: ", there, known->set, BBP_REPEATED_LABEL));
}

/* Labels that only number the rows, or may not be labels at all, leave the order to position. */
static bool may_differ(const BbpLabels *a, const BbpLabels *b, bool overlap)
{
    size_t prefixes[2];
    bool numbered[] = {bbp_label_counts_up(&a->texts, &prefixes[0]),
                       bbp_label_counts_up(&b->texts, &prefixes[1])};
    if (numbered[0] && numbered[1])
        return true;
    return !overlap && (numbered[0] || numbered[1] || a->is_guessed || b->is_guessed);
}

static BbpRangeLabels *add_known(Join *join, const Axis *axis, const BbpLabels *labels,
                                 const int *places)
{
    BbpRangeLabels **end = &join->known;
    BbpDatum texts = places ? reordered(join->reader, &labels->texts, places) : labels->texts;
    for (; *end; end = &(*end)->next)
        if (bbp_spec_same_range(&(*end)->range, &axis->range) &&
            are_identical(&(*end)->labels.texts, &texts) &&
            (labels->is_hidden || !(*end)->labels.is_hidden))
            return *end;
    *end = bbp_reader_allocate(join->reader, 1, sizeof **end);
    **end = (BbpRangeLabels){axis->range, *labels, .set = bbp_label_set_new(join->reader, &texts)};
    (*end)->labels.texts = texts;
    return *end;
}

/* How many more members the known range has, if the axis's lies within it; else -1. */
static int64_t excess(const Axis *axis, const BbpRangeLabels *known)
{
    if (bbp_spec_same_range(&axis->range, &known->range))
        return 0;
    int64_t more =
        (int64_t)((uint64_t)known->range.size_offset - (uint64_t)axis->range.size_offset);
    bool related = axis->range.size_parameter >= 0 &&
                   axis->range.size_parameter == known->range.size_parameter;
    return related && more > 0 && more <= BBP_MOST_UNPERMUTED ? more : -1;
}

/* Returns false if these labels do not say where the rows go. */
static bool follow(Join *join, const Axis *axis, const BbpLabels *labels,
                   const BbpRangeLabels *known)
{
    int64_t more = excess(axis, known);
    const BbpDatum *texts = &labels->texts;
    const int *places = NULL;
    int offset = 0;
    if (more < 0 || (more > 0 && count_up(labels) && count_up(&known->labels)))
        return false;
    if (!are_identical(texts, &known->labels.texts)) {
        if (texts->count + more == known->labels.texts.count)
            places = find_places(join->reader, texts, known, &offset);
        if (!places && count_shared(texts, known->set) > 0 &&
            !may_differ(labels, &known->labels, true))
            fail_to_match(join->reader, labels, known);
        if (!places)
            return false;
    }
    if (places && axis->given)
        reorder(join->reader, axis, places);
    for (const BbpLabels *each = &axis->labels; each; each = each->also) {
        BbpRangeLabels *added = add_known(join, axis, each, places);
        if (more > 0 && each == labels) {
            added->within = known;
            added->offset = offset;
        }
    }
    return true;
}

static void join_axis(Join *join, const Axis *axis)
{
    for (const BbpLabels *labels = &axis->labels; labels; labels = labels->also)
        for (const BbpRangeLabels *known = join->known; known; known = known->next)
            if (follow(join, axis, labels, known))
                return;
    const BbpLabels *labels = &axis->labels;
    for (const BbpRangeLabels *known = join->known; known; known = known->next) {
        if (!bbp_spec_same_range(&axis->range, &known->range))
            continue;
        if (!may_differ(labels, &known->labels, false))
            fail_to_match(join->reader, labels, known);
        if (axis->given && !labels->is_hidden && !known->labels.is_hidden &&
            labels->source != known->labels.source &&
            !(count_up(labels) && count_up(&known->labels))) {
            bbp_reader_warn(join->reader, labels->source, labels->texts.at,
                            "no label here is among those in %s, so the two are taken to be in the "
                            "same order",
                            known->labels.source->name);
            break;
        }
    }
    for (; labels; labels = labels->also)
        add_known(join, axis, labels, NULL);
}

static bool has_labels(const Join *join, const BbpGiven *given)
{
    for (int k = 0; k < join->count; k++)
        if (join->axes[k].given == given)
            return true;
    return false;
}

/* Rows numbered 3, 1, 2 beside an array without labels could go by either. */
static void doubt_positions(Join *join, const BbpRangeLabels *known)
{
    const BbpModel *model = join->reader->model;
    BbpLabels sorted = known->labels;
    sorted.texts = bbp_label_distinct(join->reader, &sorted.texts);
    if (count_up(&known->labels) || !count_up(&sorted) ||
        sorted.texts.count != known->labels.texts.count)
        return;
    for (int i = 0; i < model->parameter_count; i++) {
        const BbpGiven *given = bbp_data_given(join->data, i);
        bool is_plain = false;
        for (int d = 0; given && given->source != sorted.source && d < model->parameters[i].rank;
             d++)
            is_plain |= bbp_spec_same_range(&known->range, &model->parameters[i].dimensions[d]);
        if (is_plain && !has_labels(join, given))
            bbp_reader_warn(join->reader, sorted.source, known->labels.texts.at,
                            "these ids are out of order, and '%s' has none; it is taken to be in "
                            "the order of these rows",
                            model->parameters[i].name);
    }
}

/* The array over the range that others follow: one with labels, or else the file's before -D's. */
static const BbpGiven *find_leader(const Join *join, const BbpDimension *range)
{
    const BbpModel *model = join->reader->model;
    const BbpGiven *leader = NULL;
    int best = -1;
    for (int i = 0; i < model->parameter_count; i++) {
        const BbpGiven *given = bbp_data_given(join->data, i);
        for (int d = 0; given && d < model->parameters[i].rank; d++) {
            int score = 4 * has_labels(join, given) + 2 * (given->index.count == 0) +
                        (given == &join->data->instance->given[i]);
            if (score > best && bbp_spec_same_range(range, &model->parameters[i].dimensions[d])) {
                leader = given;
                best = score;
            }
        }
    }
    return leader;
}

/* A frame keeps its row numbers when it is sorted, and may have nothing else to be joined by. */
static void join_by_index(Join *join, int parameter, BbpGiven *given)
{
    BbpReader *reader = join->reader;
    const BbpParameter *own = &reader->model->parameters[parameter];
    const BbpGiven *leader = find_leader(join, own->dimensions);
    if (!leader || leader->source == given->source || are_identical(&leader->index, &given->index))
        return;
    const int *places = NULL;
    if (leader->index.count == given->index.count) {
        BbpRangeLabels rows = {.set = bbp_label_set_new(reader, &leader->index)};
        places = find_places(reader, &given->index, &rows, &(int){0});
    }
    BbpDatum sorted = bbp_label_distinct(reader, &given->index);
    if (places)
        reorder_lists(reader, given->datum, 0, places, given->index.count);
    else if (!are_identical(&sorted, &given->index))
        bbp_reader_warn(reader, given->source, given->index.at,
                        "these row numbers are out of order, and %s does not share them; '%s' is "
                        "taken as its rows stand",
                        leader->source->name, own->name);
}

const BbpRangeLabels *bbp_join_by_label(const BbpData *data)
{
    const BbpModel *model = data->reader->model;
    Join join = {data, .reader = data->reader};
    collect_axes(&join);
    for (int i = 0; i < model->parameter_count; i++) {
        const BbpParameter *parameter = &model->parameters[i];
        BbpGiven *given = bbp_data_given(data, i);
        if (given && given->lie != BBP_LIES_AS_SAID && parameter->rank == 2 &&
            !bbp_spec_same_range(&parameter->dimensions[0], &parameter->dimensions[1]))
            orient(&join, i, given);
        if (given && given->index.count > 0 && !has_labels(&join, given))
            join_by_index(&join, i, given);
    }
    for (int i = 0; i < join.count; i++)
        if (join.axes[i].given || join.axes[i].labels.is_free)
            join_axis(&join, &join.axes[i]);
    for (int i = 0; i < join.count; i++) {
        bool is_new = !join.axes[i].given;
        for (const BbpRangeLabels *known = join.known; known; known = known->next)
            is_new &= !bbp_spec_same_range(&known->range, &join.axes[i].range);
        if (is_new)
            add_known(&join, &join.axes[i], &join.axes[i].labels, NULL);
    }
    for (const BbpRangeLabels *known = join.known; known; known = known->next)
        doubt_positions(&join, known);
    return join.known;
}
