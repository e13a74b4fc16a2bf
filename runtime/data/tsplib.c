/* TSPLIB: `KEY : value` lines, then sections of numbers that give a distance matrix. */
#include "data/distance.h"
#include "data/formats.h"
#include "data/text.h"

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
    BbpValue *matrix;
} Tsplib;

#define FAIL(file, ...) bbp_reader_fail((file)->reader, (file)->source, __VA_ARGS__)

static bool is_word(const char *at, const char *word)
{
    return bbp_same_word(at, bbp_word_length(at), word);
}

static const char *next_line(const char *at)
{
    return bbp_skip_space(at + strcspn(at, "\n"));
}

static size_t token_length(const char *at)
{
    size_t length = 0;
    while (at[length] && at[length] != '\n' && !bbp_blank_length(at + length))
        length++;
    return length;
}

static const char *quote_token(Tsplib *file, const char *at)
{
    return bbp_reader_quote(file->reader, at, token_length(at));
}

bool bbp_looks_like_tsplib(const BbpSource *source)
{
    const char *first = bbp_skip_space(source->text);
    bool has_header = is_word(first, "NAME") && *bbp_skip_blanks(first + strlen("NAME")) == ':';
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
    if (!bbp_parse_number(at, (size_t)datum.count, '.', &datum) &&
        !bbp_parse_number(at, (size_t)datum.count, ',', &datum))
        FAIL(file, at, "expected a number, but found %s", quote_token(file, at));
    *cursor = bbp_skip_space(at + datum.count);
    return datum;
}

static bool is_section(const char *at)
{
    size_t length = bbp_word_length(at), suffix = strlen("_SECTION");
    return length > suffix && is_word(at + length - suffix, "_SECTION");
}

static bool is_keyword(const char *at)
{
    return bbp_is_letter(*at) && (is_word(at, "EOF") || is_section(at) ||
                                  *bbp_skip_blanks(at + bbp_word_length(at)) == ':');
}

/* Returns where the section ends. */
static const char *scan_section(Tsplib *file, const char *key, const char *value)
{
    Section section = {key, bbp_skip_space(value), 0};
    Section *wanted = is_word(key, "NODE_COORD_SECTION")    ? &file->coordinates
                      : is_word(key, "EDGE_WEIGHT_SECTION") ? &file->weights
                                                            : NULL;
    const char *at = section.numbers;
    for (; *at && !is_keyword(at); section.count++) {
        if (wanted)
            take_number(file, &at);
        else
            at = bbp_skip_space(at + token_length(at));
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
        bbp_reader_warn(file->reader, file->source, key, "%s is ignored", quote_token(file, key));
    return at;
}

static void scan_file(Tsplib *file)
{
    const char *at = bbp_skip_space(file->source->text);
    while (*at && !is_word(at, "EOF")) {
        const char *value = bbp_skip_blanks(at + bbp_word_length(at));
        value = bbp_skip_blanks(value + (*value == ':'));
        if (is_word(at, "DIMENSION"))
            file->dimension = value;
        else if (is_word(at, "EDGE_WEIGHT_TYPE"))
            file->weight_type = value;
        else if (is_word(at, "EDGE_WEIGHT_FORMAT"))
            file->weight_format = value;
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

static BbpNumber *make_matrix(Tsplib *file)
{
    BbpReader *reader = file->reader;
    file->matrix = bbp_reader_allocate(reader, 1, sizeof *file->matrix);
    *file->matrix = (BbpValue){
        .type = reader->model->parameters[file->parameter].type,
        .rank = 2,
        .dimensions = {{1, file->n}, {1, file->n}},
        .elements = bbp_reader_allocate(reader, (size_t)(file->n * file->n), sizeof(BbpNumber))};
    return file->matrix->elements;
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
    BbpNumber *elements = make_matrix(file);
    int64_t n = file->n;
    for (int64_t i = 0; i < n; i++) {
        for (int64_t j = 0; j < n; j++) {
            if (!(j < i ? form->lower : j > i ? form->upper : form->diagonal))
                continue;
            BbpDatum weight = take_number(file, &at);
            const char *wanted = bbp_datum_store(&weight, file->matrix->type, &elements[i * n + j]);
            if (wanted)
                FAIL(file, weight.at, "an element of '%s' must be %s, but is %s",
                     file->reader->model->parameters[file->parameter].name, wanted,
                     quote_token(file, weight.at));
            if (form->lower != form->upper)
                elements[j * n + i] = elements[i * n + j];
        }
    }
}

static BbpPoint take_point(Tsplib *file, const char **at, const char *line, int coordinates)
{
    const char *end = line + strcspn(line, "\n");
    BbpNumber axes[3] = {0};
    for (int axis = 0; axis < coordinates; axis++) {
        if (*at >= end)
            FAIL(file, end, "a node needs its number and %d coordinates", coordinates);
        BbpDatum coordinate = take_number(file, at);
        bbp_datum_store(&coordinate, BBP_REAL, &axes[axis]);
        if (fabs(axes[axis].real) > 1e15)
            FAIL(file, coordinate.at, "this coordinate is too large");
    }
    if (*at < end)
        FAIL(file, *at, "a node has only its number and %d coordinates", coordinates);
    return (BbpPoint){axes[0].real, axes[1].real, axes[2].real};
}

/* Nodes are numbered from 1, or all from 0, and may come in any order. */
static const BbpPoint *read_points(Tsplib *file, int coordinates)
{
    int64_t n = file->n, count = 0;
    BbpPoint *points = bbp_reader_allocate(file->reader, (size_t)n + 1, sizeof *points);
    bool *seen = bbp_reader_allocate(file->reader, (size_t)n + 1, sizeof *seen);
    for (const char *at = file->coordinates.numbers; *at && !is_keyword(at); count++) {
        BbpDatum node = take_number(file, &at);
        int64_t number = node.number.integer;
        if (node.kind != BBP_DATUM_INTEGER || number < 0 || number > n ||
            (number == 0 && seen[n]) || (number == n && seen[0]))
            FAIL(file, node.at, "node %s is not in 1..%" PRId64 ", as DIMENSION requires",
                 quote_token(file, node.at), n);
        if (seen[number])
            FAIL(file, node.at, "node %" PRId64 " appears twice", number);
        seen[number] = true;
        points[number] = take_point(file, &at, node.at, coordinates);
    }
    if (count != n)
        FAIL(file, file->coordinates.at,
             "DIMENSION is %" PRId64 ", but this section has %" PRId64 " nodes", n, count);
    return seen[0] ? points : points + 1;
}

static void compute_distances(Tsplib *file)
{
    const char *type = file->weight_type;
    const BbpDistance *distance = bbp_find_distance(type, bbp_word_length(type));
    if (!distance)
        FAIL(file, type, "%s is not an EDGE_WEIGHT_TYPE that TSPLIB defines a distance for",
             quote_token(file, type));
    if (!file->coordinates.at)
        FAIL(file, type, "%s needs a NODE_COORD_SECTION", distance->name);
    const BbpPoint *points = read_points(file, distance->coordinates);
    BbpNumber *elements = make_matrix(file);
    int64_t n = file->n;
    for (int64_t i = 0; i < n; i++) {
        for (int64_t j = 0; j < i; j++) {
            BbpNumber length = {.real = distance->between(points[i], points[j])};
            if (file->matrix->type != BBP_REAL)
                length.integer = (int64_t)length.real;
            elements[i * n + j] = elements[j * n + i] = length;
        }
    }
}

void bbp_read_tsplib(BbpReader *reader, const BbpSource *source, int size, int matrix,
                     BbpValues *values)
{
    Tsplib file = {.reader = reader, .source = source, .parameter = matrix};
    scan_file(&file);
    BbpDatum dimension = read_dimension(&file);
    if (!file.weight_type && !file.weights.at)
        FAIL(&file, source->text, "the TSPLIB header has no EDGE_WEIGHT_TYPE");
    if (!file.weight_type || is_word(file.weight_type, "EXPLICIT"))
        read_weights(&file);
    else
        compute_distances(&file);
    if (size >= 0)
        bbp_values_give(reader, values, size, source, dimension);
    values->given[matrix] = (BbpGiven){.source = source, .at = dimension.at, .array = file.matrix};
}
