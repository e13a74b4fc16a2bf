#include "data/source/datum.h"

#include "core/format.h"
#include "data/source/spec.h"
#include "data/source/text.h"

#include <float.h>
#include <inttypes.h>

BbpDatum bbp_datum_list(BbpReader *reader, const char *at, size_t count)
{
    return (BbpDatum){.kind = BBP_DATUM_LIST,
                      .count = (int)count,
                      .at = at,
                      .items = bbp_reader_allocate(reader, count, sizeof(BbpDatum))};
}

BbpDatum bbp_datum_text(const char *text, const char *at)
{
    return (BbpDatum){.kind = BBP_DATUM_TEXT, .at = at, .text = text};
}

BbpDatum bbp_datum_integer(int64_t integer, const char *at)
{
    return (BbpDatum){.kind = BBP_DATUM_INTEGER, .at = at, .number.integer = integer};
}

BbpDatum bbp_datum_real(double real, const char *at)
{
    if (isnan(real))
        return (BbpDatum){.kind = BBP_DATUM_NULL, .at = at, .text = "not a finite number"};
    if (isinf(real))
        return (BbpDatum){real > 0 ? BBP_DATUM_INFINITE : BBP_DATUM_OTHER, .at = at,
                          .text = "not a finite number"};
    if (real == trunc(real) && fabs(real) < 0x1p63)
        return bbp_datum_integer((int64_t)real, at);
    return (BbpDatum){.kind = BBP_DATUM_REAL, .at = at, .number.real = real};
}

BbpDatum bbp_datum_blank(const char *at)
{
    return (BbpDatum){.kind = BBP_DATUM_BLANK, .at = at, .text = "missing"};
}

BbpDatum bbp_datum_counting(BbpReader *reader, const char *at, int64_t first, int64_t count)
{
    BbpDatum texts = bbp_datum_list(reader, at, (size_t)count);
    for (int i = 0; i < texts.count; i++)
        texts.items[i] = bbp_datum_text(bbp_reader_format(reader, "%" PRId64, first + i), at);
    return texts;
}

BbpDatum bbp_datum_transpose(BbpReader *reader, const BbpDatum *rows)
{
    BbpDatum columns = bbp_datum_list(reader, rows->at, rows->count ? rows->items->count : 0);
    for (int j = 0; j < columns.count; j++) {
        columns.items[j] = bbp_datum_list(reader, rows->items->items[j].at, (size_t)rows->count);
        for (int i = 0; i < rows->count; i++)
            columns.items[j].items[i] = rows->items[i].items[j];
    }
    return columns;
}

bool bbp_datum_is_number(const BbpDatum *datum)
{
    return datum->kind == BBP_DATUM_INTEGER || datum->kind == BBP_DATUM_REAL;
}

bool bbp_datum_equal(const BbpDatum *a, const BbpDatum *b)
{
    if (a->kind != b->kind || a->kind >= BBP_DATUM_OTHER)
        return false;
    if (a->kind == BBP_DATUM_TEXT)
        return strcmp(a->text, b->text) == 0;
    return a->kind > BBP_DATUM_TEXT || a->number.integer == b->number.integer;
}

double bbp_datum_value(const BbpDatum *number)
{
    return number->kind == BBP_DATUM_REAL ? number->number.real : (double)number->number.integer;
}

const char *bbp_datum_spelling(BbpReader *reader, const BbpDatum *datum)
{
    if (!bbp_datum_is_number(datum))
        return datum->kind == BBP_DATUM_TEXT ? datum->text : NULL;
    if (datum->count > 0)
        return bbp_reader_copy(reader, datum->at, (size_t)datum->count);
    return datum->kind == BBP_DATUM_REAL
               ? bbp_reader_format(reader, "%s", bbp_format_real(datum->number.real).text)
               : bbp_reader_format(reader, "%" PRId64, datum->number.integer);
}

const char *bbp_datum_describe(BbpReader *reader, const BbpDatum *datum)
{
    switch (datum->kind) {
    case BBP_DATUM_INTEGER:
    case BBP_DATUM_REAL:
        return bbp_reader_quote_all(reader, bbp_datum_spelling(reader, datum));
    case BBP_DATUM_BOOL:
        return datum->number.integer ? "true" : "false";
    case BBP_DATUM_TEXT:
        return bbp_reader_format(reader, "the text %s", bbp_reader_quote_all(reader, datum->text));
    case BBP_DATUM_INFINITE:
    case BBP_DATUM_NULL:
    case BBP_DATUM_BLANK:
    case BBP_DATUM_OTHER:
        return datum->text;
    case BBP_DATUM_OBJECT:
        return "an object";
    case BBP_DATUM_LIST:
    case BBP_DATUM_FLAT:
        return bbp_reader_format(reader, "a list of %d", datum->count);
    default:
        return "a set";
    }
}

const char *bbp_datum_store(const BbpDatum *datum, BbpType type, BbpNumber *number)
{
    bool whole = datum->kind == BBP_DATUM_INTEGER, real = datum->kind == BBP_DATUM_REAL;
    if (type == BBP_REAL) {
        if (!whole && !real)
            return "a number";
        number->real = bbp_datum_value(datum);
        return NULL;
    }
    if (type == BBP_BOOL) {
        if (datum->kind != BBP_DATUM_BOOL && !(whole && (uint64_t)datum->number.integer <= 1))
            return "true, false, 0 or 1";
    } else if (!whole) {
        return real && fabs(datum->number.real) >= 0x1p63 ? "an int, which has 64 bits"
                                                          : "a whole number";
    }
    *number = datum->number;
    return NULL;
}

bool bbp_datum_is_no_arc(const BbpDatum *datum, const BbpParameter *parameter)
{
    BbpDatum word;
    if (datum->kind == BBP_DATUM_TEXT && bbp_text_absence(datum->text, strlen(datum->text), &word))
        datum = &word;
    if (parameter->rank < 2 || !bbp_spec_holds_numbers(parameter))
        return false;
    if (datum->kind == BBP_DATUM_INTEGER)
        return datum->number.integer == INT64_MAX;
    /* A program may have turned 2^63 - 1 into a double, and printed either with 15 digits. */
    if (datum->kind == BBP_DATUM_REAL)
        return datum->number.real > 0.99999 * DBL_MAX ||
               fabs(datum->number.real - 0x1p63) <= 0x1p13;
    if (datum->kind != BBP_DATUM_NULL)
        return datum->kind == BBP_DATUM_INFINITE;
    /* In a table of jobs by machines, NA is a gap in the data. */
    const BbpDimension *from = &parameter->dimensions[parameter->rank - 2], *to = from + 1;
    return bbp_spec_same_range(from, to) ||
           (from->size_parameter >= 0 && from->size_parameter == to->size_parameter);
}
