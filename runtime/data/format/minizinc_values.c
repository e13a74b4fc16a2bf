/* What MiniZinc's operators and arrayNd make of their arguments. */
#include "data/format/minizinc.h"

enum {
    MOST_COPIES = 16 /* of each value, as joining lists copies them */
};

int64_t bbp_minizinc_set_size(const BbpDatum *set)
{
    if (set->kind != BBP_DATUM_RANGE) {
        int64_t size = set->kind == BBP_DATUM_SET ? set->count : -1;
        for (int i = 0; i < size; i++)
            size = set->items[i].kind == BBP_DATUM_RANGE ? -1 : size;
        return size;
    }
    if (set->items[0].kind != BBP_DATUM_INTEGER || set->items[1].kind != BBP_DATUM_INTEGER)
        return -1;
    int64_t first = set->items[0].number.integer, last = set->items[1].number.integer;
    uint64_t span = (uint64_t)last - (uint64_t)first;
    return last < first ? 0 : span < BBP_MAX_VALUES ? (int64_t)span + 1 : BBP_MAX_VALUES + 1;
}

static bool is_set(const BbpDatum *datum)
{
    return datum->kind == BBP_DATUM_SET || datum->kind == BBP_DATUM_RANGE;
}

/* A range stays whole, as a member of the set. */
static BbpDatum concatenate(BbpMinizinc *parser, const BbpDatum parts[2])
{
    int counts[2];
    for (int i = 0; i < 2; i++)
        counts[i] = parts[i].kind == BBP_DATUM_RANGE ? 1 : parts[i].count;
    bbp_reader_limit(parser->reader, parser->source, parts->at,
                     parser->value_count += (size_t)counts[0] + (size_t)counts[1]);
    if (parser->value_count > MOST_COPIES * parser->source->length + BBP_MAX_ITEMS)
        bbp_reader_fail(parser->reader, parser->source, parts->at,
                        "too many lists or sets are joined here; write them as one");
    BbpDatum whole =
        bbp_datum_list(parser->reader, parts->at, (size_t)counts[0] + (size_t)counts[1]);
    for (int i = 0; i < 2; i++)
        memcpy(whole.items + i * counts[0],
               parts[i].kind == BBP_DATUM_RANGE ? &parts[i] : parts[i].items,
               (size_t)counts[i] * sizeof whole);
    whole.kind = is_set(parts) ? BBP_DATUM_SET : BBP_DATUM_LIST;
    return whole;
}

/* Returns false where the result is no int. */
static bool calculate(char op, int64_t a, int64_t b, int64_t *result)
{
    if (op == '+' || op == '-' || op == '*')
        return !(op == '+'   ? __builtin_add_overflow(a, b, result)
                 : op == '-' ? __builtin_sub_overflow(a, b, result)
                             : __builtin_mul_overflow(a, b, result));
    if (b == 0 || (b == -1 && a == INT64_MIN))
        return false;
    *result = op == 'd' ? a / b : a % b;
    return true;
}

BbpDatum bbp_minizinc_apply(BbpMinizinc *parser, const char *at, const char *op, BbpDatum left,
                            BbpDatum right)
{
    bool joins = *op == 'u' || op[1] == '+';
    if (joins && ((is_set(&left) && is_set(&right)) ||
                  (*op == '+' && left.kind == BBP_DATUM_LIST && right.kind == BBP_DATUM_LIST)))
        return concatenate(parser, (BbpDatum[]){left, right});
    if (!joins && left.kind == BBP_DATUM_INTEGER && right.kind == BBP_DATUM_INTEGER && *op != '/') {
        int64_t result;
        if (calculate(*op, left.number.integer, right.number.integer, &result))
            return bbp_datum_integer(result, left.at);
    } else if (!joins && !op[1] && bbp_datum_is_number(&left) && bbp_datum_is_number(&right)) {
        double a = bbp_datum_value(&left), b = bbp_datum_value(&right);
        double result = *op == '+' ? a + b : *op == '-' ? a - b : *op == '*' ? a * b : a / b;
        if (isfinite(result))
            return bbp_datum_real(result, left.at);
    }
    bbp_reader_fail(parser->reader, parser->source, at, "cannot work out '%s' of %s and %s", op,
                    bbp_datum_describe(parser->reader, &left),
                    bbp_datum_describe(parser->reader, &right));
}

typedef struct {
    BbpReader *reader;
    int rank;
    int64_t lengths[BBP_MAX_RANK], strides[BBP_MAX_RANK]; /* by dimension */
} Folding;

static BbpDatum fold_from(const Folding *folding, const BbpDatum *first, int dimension)
{
    if (dimension == folding->rank)
        return *first;
    BbpDatum rows = bbp_datum_list(folding->reader, first->at, (size_t)folding->lengths[dimension]);
    for (int i = 0; i < rows.count; i++)
        rows.items[i] = fold_from(folding, first + i * folding->strides[dimension], dimension + 1);
    return rows;
}

BbpDatum bbp_minizinc_fold(BbpMinizinc *parser, BbpDatum list, const BbpIndexSet *sets,
                           const int *order, int rank)
{
    BbpValue shape = {.rank = rank};
    int unknown = 0, last_unknown = 0;
    for (int k = 0; k < rank; k++) {
        int64_t size = bbp_minizinc_set_size(&sets[k].set);
        shape.dimensions[k].count = size < 0 ? 1 : size;
        unknown += size < 0;
        last_unknown = size < 0 ? k : last_unknown;
    }
    int64_t known = bbp_array_count(&shape);
    if (unknown == 0 && known != list.count)
        bbp_reader_fail(parser->reader, parser->source, list.at,
                        "the list has %d values, but the index sets call for %lld", list.count,
                        (long long)known);
    if (unknown > 1 || list.count == 0 || known == 0 || list.count % known != 0) {
        list.kind = BBP_DATUM_FLAT;
        return list;
    }
    shape.dimensions[last_unknown].count *= list.count / known;
    Folding folding = {.reader = parser->reader, .rank = rank};
    for (int64_t k = rank - 1, stride = 1; k >= 0; stride *= shape.dimensions[k--].count) {
        folding.lengths[order[k]] = shape.dimensions[k].count;
        folding.strides[order[k]] = stride;
    }
    return fold_from(&folding, list.items, 0);
}
