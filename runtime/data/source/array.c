#include "data/source/array.h"

#include <float.h>
#include <inttypes.h>

BbpValue *bbp_array_new(BbpReader *reader, BbpType type, int rank, const int64_t *lengths)
{
    BbpValue *array = bbp_reader_allocate(reader, 1, sizeof *array);
    *array = (BbpValue){.type = type, .rank = rank};
    for (int d = 0; d < rank; d++)
        array->dimensions[d] = (BbpRange){1, lengths[d]};
    array->elements =
        bbp_reader_allocate(reader, (size_t)bbp_array_count(array), sizeof(BbpNumber));
    return array;
}

BbpValue *bbp_array_copy(BbpReader *reader, const BbpValue *array)
{
    size_t count = (size_t)bbp_array_count(array);
    BbpValue *copy = bbp_reader_allocate(reader, 1, sizeof *copy);
    *copy = *array;
    copy->elements = memcpy(bbp_reader_allocate(reader, count, sizeof(BbpNumber)), array->elements,
                            count * sizeof(BbpNumber));
    return copy;
}

BbpDatum bbp_array_element(const BbpValue *array, int64_t element, const char *at)
{
    BbpNumber number = ((const BbpNumber *)array->elements)[element];
    if (array->type != BBP_REAL)
        return bbp_datum_integer(number.integer, at);
    return bbp_datum_real(number.real, at);
}

BbpNumber bbp_array_no_arc(BbpType type)
{
    return type == BBP_REAL ? (BbpNumber){.real = DBL_MAX} : (BbpNumber){.integer = INT64_MAX};
}

const char *bbp_array_store(BbpValue *array, int64_t element, const BbpDatum *datum,
                            const BbpParameter *parameter)
{
    BbpNumber *numbers = array->elements;
    if (bbp_datum_is_no_arc(datum, parameter)) {
        numbers[element] = bbp_array_no_arc(array->type);
        return NULL;
    }
    if (parameter->is_decimal && array->type == BBP_INT && datum->kind == BBP_DATUM_REAL) {
        array->type = BBP_REAL;
        for (int64_t i = bbp_array_count(array) - 1; i >= 0; i--)
            numbers[i].real = (double)numbers[i].integer;
    }
    return bbp_datum_store(datum, array->type, &numbers[element]);
}

int64_t bbp_array_count(const BbpValue *value)
{
    const int64_t too_many = (int64_t)BBP_MAX_VALUES + 1;
    int64_t count = 1;
    for (int d = 0; d < value->rank; d++) {
        int64_t extent = value->dimensions[d].count;
        if (extent <= 0)
            return 0;
        if (__builtin_mul_overflow(count, extent, &count))
            count = INT64_MAX;
    }
    return count == INT64_MAX ? too_many : count;
}

const char *bbp_array_element_name(BbpReader *reader, int parameter, const BbpValue *value,
                                   int rank, int64_t element)
{
    const char *name = reader->model->parameters[parameter].name, *indices = "";
    for (int d = value->rank - 1; d >= 0; d--) {
        BbpRange range = value->dimensions[d];
        int64_t count = range.count > 0 ? range.count : 1;
        if (d < rank)
            indices = bbp_reader_format(reader, "%s%" PRId64 "%s", d ? ", " : "",
                                        range.first + element % count, indices);
        element /= count;
    }
    return rank ? bbp_reader_format(reader, "'%s[%s]'", name, indices)
                : bbp_reader_format(reader, "'%s'", name);
}
