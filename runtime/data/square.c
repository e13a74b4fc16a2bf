/* What the gaps in a matrix from place to place mean. */
#include "data/data.h"
#include "data/source/spec.h"
#include "data/source/text.h"

static bool is_dash(const BbpDatum *datum)
{
    return datum->kind == BBP_DATUM_TEXT &&
           bbp_text_is_one_of(datum->text, strlen(datum->text), "-|--|\u2013|\u2014");
}

static bool is_zero(const BbpDatum *datum)
{
    return datum->kind == BBP_DATUM_INTEGER && datum->number.integer == 0;
}

static bool is_null(const BbpDatum *datum)
{
    BbpDatum word = *datum;
    if (datum->kind == BBP_DATUM_TEXT)
        bbp_text_absence(datum->text, strlen(datum->text), &word);
    return word.kind == BBP_DATUM_NULL;
}

/* Rows of 1, 2, 3 values are the lower half, and of 3, 2, 1 the upper. Without the diagonal there
 * is one more place, and its row may be left out. */
void bbp_square_pad(BbpReader *reader, BbpGiven *given)
{
    BbpDatum *rows = given->datum;
    if (!rows || rows->kind != BBP_DATUM_LIST || rows->count < 3)
        return;
    int count = rows->count, step = rows->items[1].count - rows->items[0].count;
    int shortest = rows->items[step > 0 ? 0 : count - 1].count;
    bool has_diagonal = shortest == 1;
    for (int i = 0; i < count; i++) {
        const BbpDatum *row = &rows->items[i];
        if (row->kind != BBP_DATUM_LIST || (step != 1 && step != -1) || shortest > 1 ||
            row->count != rows->items->count + i * step)
            return;
        const BbpDatum *end = has_diagonal ? &row->items[step > 0 ? i : 0] : NULL;
        has_diagonal = end && (is_zero(end) || !bbp_datum_is_number(end));
    }
    int added = shortest == 1 && !has_diagonal, n = count + added;
    BbpDatum square = bbp_datum_list(reader, rows->at, (size_t)n);
    for (int i = 0; i < n; i++) {
        int from = step > 0 ? i - added : i;
        BbpDatum row = from >= 0 && from < count ? rows->items[from] : (BbpDatum){.at = rows->at};
        int first = step > 0 ? 0 : n - row.count;
        square.items[i] = bbp_datum_list(reader, row.at, (size_t)n);
        for (int j = 0; j < n; j++)
            square.items[i].items[j] = j >= first && j < first + row.count
                                           ? row.items[j - first]
                                           : bbp_datum_blank(row.at);
    }
    *rows = square;
}

static BbpDatum *entry(const BbpGiven *given, int i, int j)
{
    return &given->datum->items[i].items[j];
}

/* Half a matrix has no pair both ways. A null says more than a blank, so there it takes every pair
 * one way. A dash may stand for either. */
static bool is_half(const BbpGiven *given, int n)
{
    int64_t one_way = 0, neither = 0;
    bool all_blank = true;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < i; j++) {
            int gaps = 0;
            for (int back = 0; back < 2; back++) {
                const BbpDatum *datum = back ? entry(given, j, i) : entry(given, i, j);
                gaps += datum->kind == BBP_DATUM_BLANK || is_null(datum) || is_dash(datum);
                all_blank &= !is_null(datum) && !is_dash(datum);
            }
            if (gaps == 0)
                return false;
            ++*(gaps == 1 ? &one_way : &neither);
        }
    }
    return one_way > 0 && (all_blank || (neither == 0 && n > 2));
}

static void fill_diagonal(BbpReader *reader, int parameter, BbpGiven *given, int n)
{
    const BbpLayout *tsplib = bbp_spec_layout(reader->model, true);
    const BbpDatum *first = NULL;
    for (int i = n - 1; i >= 0; i--) {
        BbpDatum *datum = entry(given, i, i);
        if (datum->kind == BBP_DATUM_BLANK || is_dash(datum)) {
            *datum = bbp_datum_integer(0, datum->at);
            first = datum;
        }
    }
    /* A tour never goes from a place to itself; another problem may. */
    if (first && !(tsplib && tsplib->tsplib_matrix == parameter))
        bbp_reader_note(reader, given->source, first->at,
                        "a dash or a gap on the diagonal of '%s' is read as 0; write inf if that "
                        "pair is not allowed, or 0 if it is",
                        reader->model->parameters[parameter].name);
}

/* numpy's triu and tril fill the other half with zeros. */
static void doubt_zeros(BbpReader *reader, int parameter, const BbpGiven *given, int n)
{
    const BbpLayout *tsplib = bbp_spec_layout(reader->model, true);
    int64_t filled[2] = {0}, pairs = (int64_t)n * (n - 1) / 2;
    if (!tsplib || tsplib->tsplib_matrix != parameter || n < 4)
        return;
    for (int64_t i = 0; i < n && (filled[0] == 0 || filled[1] == 0); i++) {
        for (int64_t j = 0; j < n; j++) {
            BbpDatum datum = given->array ? bbp_array_element(given->array, i * n + j, NULL)
                                          : *entry(given, (int)i, (int)j);
            filled[i < j] += i != j && !is_zero(&datum);
        }
    }
    if ((filled[0] == 0 || filled[1] == 0) && filled[0] + filled[1] == pairs)
        bbp_reader_warn(reader, given->source, given->at,
                        "half of '%s' is zeros, and is read as distances of 0; to mirror the other "
                        "half, leave it empty",
                        reader->model->parameters[parameter].name);
}

/* An array has no blanks, so half of one is NaN where the other half is not. */
static void mirror_array(BbpReader *reader, BbpGiven *given, int64_t n)
{
    const BbpNumber *old = given->array->elements;
    if (given->array->type != BBP_REAL || n < 3)
        return;
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < i; j++)
            if (!isnan(old[i * n + j].real) == !isnan(old[j * n + i].real))
                return;
    given->array = bbp_array_copy(reader, given->array);
    given->how = "half a matrix, mirrored";
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < n; j++)
            if (isnan(old[i * n + j].real))
                ((BbpNumber *)given->array->elements)[i * n + j] = old[j * n + i];
}

void bbp_square_complete(BbpReader *reader, int parameter, BbpGiven *given)
{
    int n = (int)bbp_values_length(given, 2, 0);
    if (n < 1 || bbp_values_length(given, 2, 1) != n)
        return;
    for (int i = 0; given->datum && i < n; i++)
        if (given->datum->items[i].kind != BBP_DATUM_LIST || given->datum->items[i].count != n)
            return;
    doubt_zeros(reader, parameter, given, n);
    if (!given->datum) {
        mirror_array(reader, given, n);
        return;
    }
    bool half = is_half(given, n);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < i; j++) {
            BbpDatum *there = entry(given, i, j), *back = entry(given, j, i);
            if (there->kind == BBP_DATUM_BLANK && back->kind == BBP_DATUM_BLANK)
                there->kind = back->kind = BBP_DATUM_NULL;
            else if (half && (there->kind == BBP_DATUM_BLANK || is_null(there) || is_dash(there)))
                *there = *back;
            else if (half)
                *back = *there;
        }
    }
    if (half)
        given->how = "half a matrix, mirrored";
    fill_diagonal(reader, parameter, given, n);
}
