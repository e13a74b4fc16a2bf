/* TSPLIB: `KEY : value` lines, then sections of numbers that give a distance matrix. */
#include "data/format/formats.h"
#include "data/source/spec.h"
#include "data/source/text.h"
#include "data/table/distance.h"

#include <inttypes.h>

typedef struct {
    const char *name;
    bool lower, diagonal, upper; /* the parts that are written, row by row */
} MatrixForm;

/* One triangle by columns is the other by rows, and both fill a symmetric matrix. */
static const MatrixForm matrix_forms[] = {
    {"FULL_MATRIX", true, true, true},     {"UPPER_ROW", false, false, true},
    {"LOWER_ROW", true, false, false},     {"UPPER_DIAG_ROW", false, true, true},
    {"LOWER_DIAG_ROW", true, true, false}, {"UPPER_COL", true, false, false},
    {"LOWER_COL", false, false, true},     {"UPPER_DIAG_COL", true, true, false},
    {"LOWER_DIAG_COL", false, true, true},
};

typedef struct {
    const char *at; /* its keyword, or NULL where the file has none */
    const char *numbers;
    int64_t count;
} Section;

typedef struct {
    BbpReader *reader;
    const BbpSource *source;
    const char *dimension, *weight_type, *weight_format; /* each at its value, or NULL */
    Section coordinates, weights;
    int64_t n;
    int parameter;
    BbpValues *values;
    BbpVector others; /* the sections that may fill other parameters */
    bool from_zero;   /* the nodes' numbers */
    bool has_windows;
    const char *service_key, *service_time; /* one for all the nodes but the depot, or NULL */
} Tsplib;

#define FAIL(file, ...) bbp_reader_fail((file)->reader, (file)->source, __VA_ARGS__)

static bool is_word(const char *at, const char *word)
{
    return bbp_text_is(at, bbp_text_word_length(at), word);
}

static const char *next_line(const char *at)
{
    return bbp_text_skip_space(at + strcspn(at, "\n"));
}

static size_t token_length(const char *at)
{
    size_t length = 0;
    while (at[length] && at[length] != '\n' && !bbp_text_blank_length(at + length))
        length++;
    return length;
}

static const char *quote_token(Tsplib *file, const char *at)
{
    return bbp_reader_quote(file->reader, at, token_length(at));
}

bool bbp_tsplib_detect(const BbpSource *source)
{
    const char *first = bbp_text_skip_space(source->text);
    bool has_header =
        is_word(first, "NAME") && *bbp_text_skip_blanks(first + strlen("NAME")) == ':';
    for (const char *at = first; *at; at = next_line(at))
        if (is_word(at, "NODE_COORD_SECTION") || is_word(at, "EDGE_WEIGHT_SECTION") ||
            (has_header && is_word(at, "DIMENSION")))
            return true;
    return false;
}

static BbpDatum take_number(Tsplib *file, const char **cursor)
{
    const char *at = *cursor;
    BbpDatum datum = {.at = at, .count = (int)token_length(at)};
    if (!bbp_text_number(at, (size_t)datum.count, '.', &datum) &&
        !bbp_text_absence(at, (size_t)datum.count, &datum) &&
        !bbp_text_number(at, (size_t)datum.count, ',', &datum))
        FAIL(file, at, "expected a number, but found %s", quote_token(file, at));
    *cursor = bbp_text_skip_space(at + datum.count);
    return datum;
}

static bool is_section(const char *at)
{
    size_t length = bbp_text_word_length(at), suffix = strlen("_SECTION");
    return length > suffix && is_word(at + length - suffix, "_SECTION");
}

static bool is_keyword(const char *at)
{
    return bbp_text_is_letter(*at) && (is_word(at, "EOF") || is_section(at) ||
                                       *bbp_text_skip_blanks(at + bbp_text_word_length(at)) == ':');
}

/* Returns where the section ends. */
static const char *scan_section(Tsplib *file, const char *key, const char *value)
{
    Section section = {key, bbp_text_skip_space(value), 0};
    Section *wanted = is_word(key, "NODE_COORD_SECTION")    ? &file->coordinates
                      : is_word(key, "EDGE_WEIGHT_SECTION") ? &file->weights
                                                            : NULL;
    const char *at = section.numbers;
    for (; *at && !is_keyword(at); section.count++) {
        if (wanted)
            take_number(file, &at);
        else
            at = bbp_text_skip_space(at + token_length(at));
    }
    if (wanted && wanted->at)
        FAIL(file, key, "this section appears twice");
    if (wanted)
        *wanted = section;
    else if (is_word(key, "EDGE_DATA_SECTION") ||
             (is_word(key, "FIXED_EDGES_SECTION") && section.count > 1))
        FAIL(file, key,
             "%s restricts the tours, which a distance matrix cannot express; remove it to solve "
             "the problem without it",
             quote_token(file, key));
    else if (!is_word(key, "DISPLAY_DATA_SECTION"))
        *(Section *)bbp_reader_extend(file->reader, &file->others, 1, sizeof section) = section;
    return at;
}

static int find_vector(const BbpModel *model, const char *wanted)
{
    for (int i = 0; i < model->parameter_count; i++)
        if (model->parameters[i].rank == 1 && bbp_text_has_word(model->parameters[i].name, wanted))
            return i;
    return -1;
}

/* CAPACITY fills the parameter of that name, and so does any key like it. */
static void read_key(Tsplib *file, const char *key, const char *value)
{
    const BbpModel *model = file->reader->model;
    int parameter = bbp_spec_parameter(model, key, bbp_text_word_length(key));
    if (parameter >= 0 && model->parameters[parameter].rank == 0) {
        bbp_values_give(file->reader, file->values, parameter, file->source,
                        take_number(file, &value));
    } else if (is_word(key, "SERVICE_TIME") && find_vector(model, "service|stay") >= 0) {
        file->service_key = key;
        file->service_time = value;
    } else if (bbp_text_is_one_of(key, bbp_text_word_length(key), "SERVICE_TIME|DISTANCE") &&
               *value != '0') {
        bbp_reader_warn(file->reader, file->source, key, "%s matches no parameter and is ignored",
                        bbp_reader_quote(file->reader, key, bbp_text_word_length(key)));
    }
}

static void scan_file(Tsplib *file)
{
    const char *at = bbp_text_skip_space(file->source->text);
    while (*at && !is_word(at, "EOF")) {
        const char *value = bbp_text_skip_blanks(at + bbp_text_word_length(at));
        value = bbp_text_skip_blanks(value + (*value == ':'));
        if (is_word(at, "DIMENSION"))
            file->dimension = value;
        else if (is_word(at, "EDGE_WEIGHT_TYPE"))
            file->weight_type = value;
        else if (is_word(at, "EDGE_WEIGHT_FORMAT"))
            file->weight_format = value;
        else if (!is_section(at) &&
                 !bbp_text_is_one_of(at, bbp_text_word_length(at), "NAME|TYPE|COMMENT"))
            read_key(file, at, value);
        at = is_section(at) ? scan_section(file, at, value) : next_line(at);
    }
    if (*at && *next_line(at))
        bbp_reader_warn(file->reader, file->source, next_line(at), "what follows EOF is ignored");
}

static BbpDatum read_dimension(Tsplib *file)
{
    const char *at = file->dimension;
    if (!at)
        FAIL(file, file->source->text, "the TSPLIB header has no DIMENSION");
    BbpDatum size = take_number(file, &at);
    if (size.kind != BBP_DATUM_INTEGER || size.number.integer < 0)
        FAIL(file, size.at, "DIMENSION must be a whole number, not %s", quote_token(file, size.at));
    file->n = size.number.integer;
    if (file->n > BBP_MAX_VALUES || file->n * file->n > BBP_MAX_VALUES)
        FAIL(file, size.at,
             "DIMENSION %" PRId64 " is too large: the limit for an array is %d elements", file->n,
             BBP_MAX_VALUES);
    return size;
}

static const MatrixForm *find_form(Tsplib *file)
{
    if (!file->weight_format)
        FAIL(file, file->weights.at, "the header has no EDGE_WEIGHT_FORMAT for this section");
    for (size_t i = 0; i < sizeof matrix_forms / sizeof *matrix_forms; i++)
        if (is_word(file->weight_format, matrix_forms[i].name))
            return &matrix_forms[i];
    FAIL(file, file->weight_format, "%s is not an EDGE_WEIGHT_FORMAT for explicit weights",
         quote_token(file, file->weight_format));
}

/* SOP files repeat the dimension before the matrix. */
static const char *find_first_weight(Tsplib *file, const MatrixForm *form)
{
    int64_t n = file->n, found = file->weights.count;
    int64_t wanted = (form->lower + form->upper) * n * (n - 1) / 2 + form->diagonal * n;
    const char *at = file->weights.numbers;
    if (found == wanted + 1 && take_number(file, &at).number.integer == n)
        return at;
    if (found != wanted)
        FAIL(file, file->weights.at,
             "a %s of DIMENSION %" PRId64 " has %" PRId64 " numbers, but this section has %" PRId64,
             form->name, n, wanted, found);
    return at;
}

static void read_weights(Tsplib *file)
{
    if (!file->weights.at)
        FAIL(file, file->source->text + file->source->length,
             "the file ends with no EDGE_WEIGHT_SECTION");
    const MatrixForm *form = find_form(file);
    const char *at = find_first_weight(file, form);
    const BbpParameter *parameter = &file->reader->model->parameters[file->parameter];
    int64_t n = file->n;
    BbpValue *matrix = bbp_array_new(file->reader, parameter->type, 2, (int64_t[]){n, n});
    BbpNumber *elements = matrix->elements;
    for (int64_t i = 0; i < n; i++) {
        for (int64_t j = 0; j < n; j++) {
            if (!(j < i ? form->lower : j > i ? form->upper : form->diagonal))
                continue;
            BbpDatum weight = take_number(file, &at);
            const char *wanted = bbp_array_store(matrix, i * n + j, &weight, parameter);
            if (wanted)
                FAIL(file, weight.at, "an element of '%s' must be %s, but is %s", parameter->name,
                     wanted, quote_token(file, weight.at));
            if (form->lower != form->upper)
                elements[j * n + i] = elements[i * n + j];
        }
    }
    bbp_values_give_array(file->reader, file->values, file->parameter, file->source,
                          file->dimension, matrix)
        ->how = form->name;
}

/* A line for each node: its number and `width` values. Nodes are numbered from 1, or all from 0,
 * and may come in any order. Returns the values, node by node. */
static const BbpDatum *read_nodes(Tsplib *file, const Section *section, int width, const char *what)
{
    int64_t n = file->n, count = 0;
    BbpDatum *values =
        bbp_reader_allocate(file->reader, (size_t)(n + 1) * (size_t)width, sizeof *values);
    bool *seen = bbp_reader_allocate(file->reader, (size_t)n + 1, sizeof *seen);
    for (const char *at = section->numbers; *at && !is_keyword(at); count++) {
        BbpDatum node = take_number(file, &at);
        int64_t number = node.number.integer;
        const char *end = node.at + strcspn(node.at, "\n");
        if (node.kind != BBP_DATUM_INTEGER || number < 0 || number > n ||
            (number == 0 && seen[n]) || (number == n && seen[0]))
            FAIL(file, node.at, "node %s is not in 1..%" PRId64 ", as DIMENSION requires",
                 quote_token(file, node.at), n);
        if (seen[number])
            FAIL(file, node.at, "node %" PRId64 " appears twice", number);
        seen[number] = true;
        for (int k = 0; k < width; k++) {
            if (at >= end)
                FAIL(file, end, "a node needs its number and %d %s", width, what);
            values[number * width + k] = take_number(file, &at);
        }
        if (at < end)
            FAIL(file, at, "a node has only its number and %d %s", width, what);
    }
    if (count != n)
        FAIL(file, section->at, "DIMENSION is %" PRId64 ", but this section has %" PRId64 " nodes",
             n, count);
    file->from_zero |= seen[0];
    return seen[0] ? values : values + width;
}

static void compute_distances(Tsplib *file)
{
    const char *type = file->weight_type;
    const BbpDistance *distance = bbp_distance_find(type, bbp_text_word_length(type));
    if (!distance)
        FAIL(file, type, "%s is not an EDGE_WEIGHT_TYPE that TSPLIB defines a distance for",
             quote_token(file, type));
    if (!file->coordinates.at)
        FAIL(file, type, "%s needs a NODE_COORD_SECTION", distance->name);
    int width = distance->coordinates;
    const BbpDatum *axis = read_nodes(file, &file->coordinates, width, "coordinates");
    for (int64_t i = 0; i < file->n * width; i++)
        if (!bbp_datum_is_number(&axis[i]))
            FAIL(file, axis[i].at, "expected a number, but found %s",
                 quote_token(file, axis[i].at));
    BbpPoint *points = bbp_reader_allocate(file->reader, (size_t)file->n, sizeof *points);
    for (int64_t i = 0; i < file->n; i++, axis += width)
        points[i] = (BbpPoint){bbp_datum_value(axis), bbp_datum_value(axis + 1),
                               width > 2 ? bbp_datum_value(axis + 2) : 0, axis->at};
    bbp_distance_give(file->reader, file->values, file->parameter, file->source, points, file->n,
                      distance);
}

/* A parameter that has no place for the depot gets the other nodes' values. */
static void give_nodes(Tsplib *file, const Section *section, int parameter, const BbpDatum *values,
                       int width)
{
    const BbpParameter *parameters = file->reader->model->parameters;
    const BbpDimension *own = parameters[parameter].dimensions,
                       *all = parameters[file->parameter].dimensions;
    int skipped = file->n > 0 && own->size_parameter == all->size_parameter &&
                  own->size_offset == all->size_offset - 1;
    BbpDatum list = bbp_datum_list(file->reader, section->at, (size_t)(file->n - skipped));
    for (int i = 0; i < list.count; i++)
        list.items[i] = values[(i + skipped) * width];
    bbp_values_give(file->reader, file->values, parameter, file->source, list)->how =
        bbp_reader_copy(file->reader, section->at, bbp_text_word_length(section->at));
}

static void give_service_time(Tsplib *file)
{
    BbpDatum *times = bbp_reader_allocate(file->reader, (size_t)file->n + 1, sizeof *times);
    times[0] = (BbpDatum){BBP_DATUM_INTEGER, .at = file->service_time};
    for (int64_t i = 1; i < file->n; i++)
        times[i] = take_number(file, &(const char *){file->service_time});
    give_nodes(file, &(Section){.at = file->service_key},
               find_vector(file->reader->model, "service|stay"), times, 1);
}

/* A window's two ends go by their names, or else to the only two arrays that lack values. */
static bool read_windows(Tsplib *file, const Section *section)
{
    const BbpModel *model = file->reader->model;
    int ends[] = {find_vector(model, "opens|open|opening|earliest|early|ready|release|start|from"),
                  find_vector(model, "closes|close|closing|latest|late|due|deadline|end|until"),
                  -1};
    if (ends[0] < 0 || ends[1] < 0 || ends[0] == ends[1]) {
        int count = 0;
        for (int i = 0; i < model->parameter_count && count < 3; i++)
            if (model->parameters[i].rank == 1 && bbp_values_lack(model, file->values, i))
                ends[count++] = i;
        if (count != 2)
            return false;
        bbp_reader_note(file->reader, file->source, section->at,
                        "the windows are read as '%s' to '%s'", model->parameters[ends[0]].name,
                        model->parameters[ends[1]].name);
    }
    const BbpDatum *windows = read_nodes(file, section, 2, "times");
    for (int end = 0; end < 2; end++)
        give_nodes(file, section, ends[end], windows + end, 2);
    return file->has_windows = true;
}

/* Specs start from the first node, unless they have a parameter for another. */
static bool read_depot(Tsplib *file, const Section *section, int parameter)
{
    const char *at = section->numbers;
    if (section->count == 0 || section->count > 2)
        return section->count == 0;
    BbpDatum depot = take_number(file, &at);
    if (parameter >= 0 && file->reader->model->parameters[parameter].rank == 0)
        bbp_values_give(file->reader, file->values, parameter, file->source, depot);
    else if (depot.kind != BBP_DATUM_INTEGER || depot.number.integer > !file->from_zero)
        bbp_reader_warn(file->reader, file->source, depot.at,
                        "the depot is node %s, but the spec has no parameter 'depot', and may well "
                        "start from the first node",
                        quote_token(file, depot.at));
    return true;
}

/* DEMAND_SECTION fills `demand`, and so on. */
static bool read_other(Tsplib *file, const Section *section)
{
    const BbpModel *model = file->reader->model;
    size_t length = bbp_text_word_length(section->at) - strlen("_SECTION");
    int parameter = bbp_spec_parameter(model, section->at, length);
    if (is_word(section->at, "DEPOT_SECTION"))
        return read_depot(file, section, parameter);
    for (int i = 0; parameter < 0 && i < model->parameter_count; i++)
        parameter = bbp_text_names_range(section->at, length, model->parameters[i].name) ? i : -1;
    if (parameter < 0 && is_word(section->at, "SERVICE_TIME_SECTION"))
        parameter = find_vector(model, "service|stay");
    if (parameter < 0 || model->parameters[parameter].rank != 1)
        return false;
    give_nodes(file, section, parameter, read_nodes(file, section, 1, "value"), 1);
    return true;
}

void bbp_tsplib_read(BbpReader *reader, const BbpSource *source, int size, int matrix,
                     BbpValues *values)
{
    Tsplib file = {.reader = reader, .source = source, .parameter = matrix, .values = values};
    scan_file(&file);
    BbpDatum dimension = read_dimension(&file);
    if (!file.weight_type && !file.weights.at)
        FAIL(&file, source->text, "the TSPLIB header has no EDGE_WEIGHT_TYPE");
    if (!file.weight_type || is_word(file.weight_type, "EXPLICIT"))
        read_weights(&file);
    else
        compute_distances(&file);
    if (size >= 0)
        bbp_values_give(reader, values, size, source, dimension)->how = "DIMENSION";
    if (file.service_key)
        give_service_time(&file);
    for (int windows = 0; windows < 2; windows++) {
        for (size_t i = 0; i < file.others.count; i++) {
            const Section *section = (Section *)file.others.at + i;
            if (is_word(section->at, "TIME_WINDOW_SECTION") == windows &&
                !(windows ? read_windows : read_other)(&file, section))
                bbp_reader_warn(reader, source, section->at, "%s is ignored",
                                quote_token(&file, section->at));
        }
    }
    BbpLabels *nodes =
        bbp_values_label(reader, values, matrix, 0, source,
                         bbp_datum_counting(reader, dimension.at, !file.from_zero, file.n));
    nodes->is_free = nodes->are_numbers = true;
    /* A tour should be told in the file's numbers. Specs with windows tend to count from 0. */
    nodes->is_hidden = !file.from_zero && !file.has_windows;
}

BbpDatum bbp_tsplib_read_tour(BbpReader *reader, const BbpSource *source)
{
    Tsplib file = {.reader = reader, .source = source};
    const char *at = bbp_text_skip_space(source->text);
    while (*at && !is_word(at, "TOUR_SECTION"))
        at = next_line(at);
    if (!*at)
        return bbp_datum_blank(NULL);
    BbpVector nodes = {0};
    const char *start = at;
    for (at = bbp_text_skip_space(at + token_length(at)); *at && !is_keyword(at) && *at != '-';) {
        BbpDatum node = take_number(&file, &at);
        if (node.kind != BBP_DATUM_INTEGER)
            FAIL(&file, node.at, "a node must be a whole number, not %s",
                 quote_token(&file, node.at));
        bbp_reader_limit(reader, source, node.at, nodes.count + 1);
        *(BbpDatum *)bbp_reader_extend(reader, &nodes, 1, sizeof node) = node;
    }
    return (BbpDatum){BBP_DATUM_LIST, (int)nodes.count, start, .items = nodes.at};
}
