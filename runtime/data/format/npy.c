/* numpy's .npy: a header that is a Python dictionary, and then the array's bytes. */
#include "data/format/formats.h"
#include "data/source/spec.h"
#include "data/source/text.h"
#include "data/table/distance.h"
#include "data/table/tables.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    CHARACTER_BYTES = 4,
    LONGEST_TEXT = 1 << 16
};

typedef struct {
    BbpReader *reader;
    const BbpSource *source;
    char kind; /* 'b', 'i', 'u', 'f', or 'U' for text */
    int size, rank;
    bool big_endian, by_columns;
    int64_t lengths[BBP_MAX_RANK];
    const unsigned char *elements;
} Npy;

static BBP_NORETURN void fail(const Npy *npy, const char *cause)
{
    bbp_reader_fail(npy->reader, npy->source, NULL, "the numpy array %s", cause);
}

static uint64_t read_unsigned(const unsigned char *bytes, int size, bool big_endian)
{
    uint64_t value = 0;
    for (int i = 0; i < size; i++)
        value = value << 8 | bytes[big_endian ? i : size - 1 - i];
    return value;
}

static const char *find_field(const Npy *npy, const char *header, const char *key)
{
    const char *at = strstr(header, key);
    if (!at)
        fail(npy, "has a damaged header");
    at += strlen(key);
    return at + strspn(at, ": ");
}

static void read_shape(Npy *npy, const char *at)
{
    for (at += *at == '('; *(at += strspn(at, ", L")) != ')'; at += strspn(at, "0123456789")) {
        if (!bbp_text_is_digit(*at) || npy->rank == BBP_MAX_RANK)
            fail(npy, "has a damaged shape, or too many dimensions");
        int64_t length = npy->lengths[npy->rank++] = strtoll(at, NULL, 10);
        bbp_reader_limit(npy->reader, npy->source, NULL, (size_t)length);
    }
}

/* '<f8', '|b1' or '<U12'. */
static void read_type(Npy *npy, const char *type)
{
    char *end = NULL;
    long size = strnlen(type, 5) < 5 ? 0 : strtol(type + 3, &end, 10);
    if (size < 1 || *end != *type || !strchr("<>|=", type[1]) ||
        (type[2] == 'U' ? size > LONGEST_TEXT
                        : !strchr("biuf", type[2]) || size > 8 ||
                              !strchr(type[2] == 'f' ? "48" : "1248", '0' + (int)size)))
        fail(npy, "holds something other than bools, ints, float32, float64 or str; convert it "
                  "with astype(float) or astype(str)");
    npy->big_endian = type[1] == '>';
    npy->kind = type[2];
    npy->size = (int)size * (npy->kind == 'U' ? CHARACTER_BYTES : 1);
}

static void read_header(Npy *npy)
{
    enum {
        VERSION_AT = 6,
        LENGTH_AT = 8
    };
    const unsigned char *bytes = npy->source->bytes;
    size_t count = npy->source->byte_count;
    if (count < LENGTH_AT + 4 || memcmp(bytes, "\x93NUMPY", VERSION_AT) != 0)
        fail(npy, "has a damaged header");
    int width = bytes[VERSION_AT] == 1 ? 2 : 4;
    size_t start = LENGTH_AT + (size_t)width,
           length = read_unsigned(bytes + LENGTH_AT, width, false);
    if (length > count - start)
        fail(npy, "is cut short");
    const char *header = bbp_reader_copy(npy->reader, (const char *)bytes + start, length);
    read_type(npy, find_field(npy, header, "'descr'"));
    npy->by_columns = *find_field(npy, header, "'fortran_order'") == 'T';
    read_shape(npy, find_field(npy, header, "'shape'"));
    BbpValue shape = {.rank = npy->rank};
    for (int d = 0; d < npy->rank; d++)
        shape.dimensions[d].count = npy->lengths[d];
    size_t elements = (size_t)bbp_array_count(&shape), room = count - start - length;
    bbp_reader_limit(npy->reader, npy->source, NULL, elements);
    if (elements * (size_t)npy->size != room)
        fail(npy,
             elements * (size_t)npy->size > room ? "is cut short" : "is followed by other data");
    npy->elements = bytes + start + length;
}

/* The decimal that was meant: 0.1, and not the 0.10000000149 that a float32 makes of it. */
static double widen(float single)
{
    if (single == __FLT_MAX__)
        return INFINITY;
    for (double scale = 1; scale < 1e13; scale *= 10) { // NOLINT(cert-flp30-c): exact
        double rounded = round(single * scale) / scale;
        if ((float)rounded == single)
            return rounded;
    }
    return single;
}

static BbpNumber read_element(const Npy *npy, int64_t element)
{
    uint64_t bits = read_unsigned(npy->elements + element * npy->size, npy->size, npy->big_endian);
    uint64_t sign = (uint64_t)1 << (8 * npy->size - 1);
    if (npy->kind == 'f' && npy->size == 4) {
        float single;
        memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
        return (BbpNumber){.real = widen(single)};
    }
    if (npy->kind == 'u' && bits > INT64_MAX && bits != UINT64_MAX)
        fail(npy, "holds a number that does not fit in an int");
    if (npy->kind == 'u' && bits == UINT64_MAX)
        bits = INT64_MAX;
    return (BbpNumber){.integer = (int64_t)(npy->kind == 'i' ? (bits ^ sign) - sign : bits)};
}

static const char *read_text(const Npy *npy, int64_t element)
{
    char *text = bbp_reader_allocate(npy->reader, (size_t)npy->size + 1, 1), *end = text;
    for (int at = 0; at < npy->size; at += CHARACTER_BYTES) {
        uint64_t code = read_unsigned(npy->elements + element * npy->size + at, CHARACTER_BYTES,
                                      npy->big_endian);
        if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
            fail(npy, "holds text that is not Unicode");
        end += bbp_source_encode_utf8((int32_t)code, end);
    }
    return text;
}

/* Where the file has the element, which is counted with the last index fastest. */
static int64_t written_at(const Npy *npy, int64_t element)
{
    int64_t written = npy->by_columns ? 0 : element;
    for (int d = npy->rank - 1; npy->by_columns && d >= 0; element /= npy->lengths[d--])
        written = written * npy->lengths[d] + element % npy->lengths[d];
    return written;
}

static BbpValue *read_array(const Npy *npy)
{
    BbpValue *array =
        bbp_array_new(npy->reader, npy->kind == 'f' ? BBP_REAL : BBP_INT, npy->rank, npy->lengths);
    int64_t count = bbp_array_count(array);
    for (int64_t element = 0; element < count; element++)
        ((BbpNumber *)array->elements)[element] = read_element(npy, written_at(npy, element));
    return array;
}

/* The elements from `*next` on, as lists within lists. */
static BbpDatum read_lists(const Npy *npy, int dimension, int64_t *next)
{
    const char *at = npy->source->text;
    if (dimension < npy->rank) {
        if (npy->lengths[dimension] > (int64_t)npy->source->byte_count ||
            (npy->lengths[dimension] == 0 && dimension > 1))
            fail(npy, "is empty");
        BbpDatum list = bbp_datum_list(npy->reader, at, (size_t)npy->lengths[dimension]);
        for (int i = 0; i < list.count; i++)
            list.items[i] = read_lists(npy, dimension + 1, next);
        return list;
    }
    int64_t element = written_at(npy, (*next)++);
    if (npy->kind == 'U')
        return bbp_datum_text(read_text(npy, element), at);
    BbpNumber number = read_element(npy, element);
    return npy->kind == 'f' ? bbp_datum_real(number.real, at)
                            : bbp_datum_integer(number.integer, at);
}

int bbp_npy_rank(BbpReader *reader, const BbpSource *source)
{
    Npy npy = {.reader = reader, .source = source};
    read_header(&npy);
    return npy.rank;
}

BbpDatum bbp_npy_read_lists(BbpReader *reader, const BbpSource *source)
{
    Npy npy = {.reader = reader, .source = source};
    read_header(&npy);
    return read_lists(&npy, 0, &(int64_t){0});
}

static void give_points(const Npy *npy, const BbpValue *array, int parameter, BbpValues *values)
{
    BbpPoint *points = bbp_reader_allocate(npy->reader, (size_t)npy->lengths[0], sizeof *points);
    for (int64_t i = 0; i < npy->lengths[0]; i++) {
        BbpDatum x = bbp_array_element(array, 2 * i, NULL),
                 y = bbp_array_element(array, 2 * i + 1, NULL);
        if (!bbp_datum_is_number(&x) || !bbp_datum_is_number(&y))
            fail(npy, "holds a coordinate that is not a finite number");
        points[i] = (BbpPoint){.x = bbp_datum_value(&x), .y = bbp_datum_value(&y)};
    }
    bbp_distance_give_plain(npy->reader, values, parameter, npy->source, points, npy->lengths[0],
                            false);
}

int bbp_npy_read(BbpReader *reader, const BbpSource *source, int parameter, BbpValues *values)
{
    Npy npy = {.reader = reader, .source = source};
    read_header(&npy);
    bool is_named = parameter >= 0;
    parameter = is_named ? parameter : bbp_values_unnamed(reader->model, values, npy.rank);
    const BbpParameter *wanted = parameter < 0 ? NULL : &reader->model->parameters[parameter];
    if (is_named && wanted && (npy.kind == 'U' || bbp_spec_holds_members(wanted->type))) {
        bbp_values_give(reader, values, parameter, source, read_lists(&npy, 0, &(int64_t){0}));
        return parameter;
    }
    if (is_named && wanted && wanted->rank != npy.rank)
        bbp_reader_fail(reader, source, NULL, "the numpy array has %d dimension%s, but '%s' has %d",
                        npy.rank, npy.rank == 1 ? "" : "s", wanted->name, wanted->rank);
    if (!wanted || npy.kind == 'U' || bbp_spec_holds_members(wanted->type))
        bbp_reader_fail(
            reader, source, NULL,
            "the numpy array has %d dimension%s, and there is not just one parameter of "
            "numbers that it fits; pass each array as -D name=@FILE",
            npy.rank, npy.rank == 1 ? "" : "s");
    const BbpValue *array = read_array(&npy);
    if (bbp_spec_is_square(wanted) && npy.lengths[0] > 2 && npy.lengths[1] == 2) {
        give_points(&npy, array, parameter, values);
        return parameter;
    }
    BbpGiven *given = bbp_values_give_array(reader, values, parameter, source, NULL, array);
    if (npy.rank == 2 && !is_named)
        given->lie = bbp_matrix_usual_lie(reader->model, wanted, given);
    return parameter;
}
