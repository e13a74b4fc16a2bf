/* Interval arithmetic for the proof of width. abi/builtin.h says how the proof works. */
#include "bbp.h"

enum {
    FUEL = 4000000, /* operations: a few hundredths of a second */
};

#define EXACT_LIMIT 0x1p53

/* The arrays of one proof, chained so that they can be released. */
typedef struct Array {
    struct Array *next;
    BbpSpan spans[];
} Array;

static const BbpSpan everything = {-INFINITY, INFINITY};

static double lesser(double a, double b)
{
    return a < b ? a : b;
}

static double greater(double a, double b)
{
    return a > b ? a : b;
}

static bool is_empty(BbpSpan span)
{
    return span.low > span.high;
}

static double magnitude(BbpSpan span)
{
    return greater(-span.low, span.high);
}

BbpSpan bbp_span_empty(void)
{
    return (BbpSpan){INFINITY, -INFINITY};
}

BbpSpan bbp_span(BbpProof *proof, int site, double low, double high)
{
    BbpSpan span = isnan(low) || isnan(high) ? everything : (BbpSpan){low, high};
    proof->fuel--;
    if (site < 0 || is_empty(span) || proof->too_wide)
        return span;
    proof->too_wide = magnitude(span) >= EXACT_LIMIT;
    if (proof->too_wide || (proof->narrow && magnitude(span) > proof->widest)) {
        proof->widest = magnitude(span);
        proof->widest_site = site;
    }
    return span;
}

void bbp_span_widen(BbpSpan *span, BbpSpan more)
{
    span->low = lesser(span->low, more.low);
    span->high = greater(span->high, more.high);
}

static BbpSpan around(double a, double b, double c, double d)
{
    if (isnan(a) || isnan(b) || isnan(c) || isnan(d))
        return everything;
    return (BbpSpan){lesser(lesser(a, b), lesser(c, d)), greater(greater(a, b), greater(c, d))};
}

static BbpSpan divide(BbpSpan a, BbpSpan b, bool by_int)
{
    if (b.low > 0 || b.high < 0)
        return around(a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high);
    /* A divisor of 0 stops the run, and any other int makes nothing larger. */
    return by_int ? (BbpSpan){-magnitude(a), magnitude(a)} : everything;
}

static BbpSpan rounded(BbpSpan span)
{
    return (BbpSpan){floor(span.low), ceil(span.high)};
}

static BbpSpan apply(BbpSpanOperator op, BbpSpan a, BbpSpan b, bool are_ints)
{
    switch (op) {
    case BBP_SPAN_ADD:
        return (BbpSpan){a.low + b.low, a.high + b.high};
    case BBP_SPAN_SUBTRACT:
        return (BbpSpan){a.low - b.high, a.high - b.low};
    case BBP_SPAN_MULTIPLY:
        return around(a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high);
    case BBP_SPAN_DIVIDE:
    case BBP_SPAN_DIVIDE_BY_INT:
        return divide(a, b, op == BBP_SPAN_DIVIDE_BY_INT);
    case BBP_SPAN_FLOOR_DIVIDE:
        return rounded(divide(a, b, are_ints));
    case BBP_SPAN_MODULO:
        return are_ints ? (BbpSpan){lesser(b.low, 0), greater(b.high, 0)} : everything;
    case BBP_SPAN_MIN:
        return (BbpSpan){lesser(a.low, b.low), lesser(a.high, b.high)};
    case BBP_SPAN_MAX:
        return (BbpSpan){greater(a.low, b.low), greater(a.high, b.high)};
    case BBP_SPAN_NEGATE:
        return (BbpSpan){-a.high, -a.low};
    case BBP_SPAN_ABS:
        return (BbpSpan){greater(greater(a.low, -a.high), 0), magnitude(a)};
    case BBP_SPAN_ROUND:
        return rounded(a);
    default:
        return (BbpSpan){sqrt(greater(a.low, 0)), sqrt(greater(a.high, 0))};
    }
}

BbpSpan bbp_span_apply(BbpProof *proof, int site, BbpSpanOperator op, BbpSpan a, BbpSpan b)
{
    if (op >= BBP_SPAN_NEGATE)
        b = a;
    if (op == BBP_SPAN_EITHER)
        bbp_span_widen(&a, b);
    else
        a = is_empty(a) || is_empty(b) ? bbp_span_empty() : apply(op, a, b, site >= 0);
    /* Rounding has a check of its own, so only a lane or further arithmetic needs its result small.
     */
    return bbp_span(proof, op == BBP_SPAN_ROUND && !proof->narrow ? -1 : site, a.low, a.high);
}

static int64_t as_int(double number)
{
    return (int64_t)greater(lesser(number, EXACT_LIMIT), -EXACT_LIMIT);
}

int64_t bbp_span_first(BbpSpan span)
{
    return as_int(span.low);
}

int64_t bbp_span_last(BbpSpan span)
{
    return as_int(span.high);
}

BbpSpan bbp_span_index(BbpSpan position, BbpSpan index, int64_t first, int64_t count)
{
    BbpSpan offset = {greater(index.low - (double)first, 0),
                      lesser(index.high - (double)first, (double)count - 1)};
    if (is_empty(position) || is_empty(offset))
        return bbp_span_empty();
    return (BbpSpan){position.low * (double)count + offset.low,
                     position.high * (double)count + offset.high};
}

static BbpSpan of_number(BbpNumber number, bool is_real)
{
    double value = is_real ? number.real : (double)number.integer;
    return isnan(value) ? everything : (BbpSpan){value, value};
}

static BbpSpan of_element(BbpProof *proof, const BbpSpanTable *table, int64_t at)
{
    if (table->type != BBP_INT_LIST && table->type != BBP_REAL_LIST)
        return of_number(((const BbpNumber *)table->elements)[at], table->type == BBP_REAL);
    BbpList list = ((const BbpList *)table->elements)[at];
    if (table->lengths)
        return (BbpSpan){(double)list.count, (double)list.count};
    BbpSpan span = bbp_span_empty();
    proof->fuel -= list.count / 8;
    for (int64_t i = 0; i < list.count; i++)
        bbp_span_widen(&span, of_number(list.at[i], table->type == BBP_REAL_LIST));
    return span;
}

BbpSpan bbp_span_look_up(BbpProof *proof, int site, BbpSpanTable *table, BbpSpan position)
{
    if (is_empty(position))
        return position;
    if (position.low == position.high && table->count > 1) {
        BbpSpan span = of_element(proof, table, (int64_t)position.low);
        return bbp_span(proof, site, span.low, span.high);
    }
    if (!table->has_hull) {
        table->has_hull = true;
        table->hull = bbp_span_empty();
        for (int64_t at = 0; at < table->count; at++)
            bbp_span_widen(&table->hull, of_element(proof, table, at));
    }
    return bbp_span(proof, site, table->hull.low, table->hull.high);
}

void bbp_span_clear(BbpProof *proof, BbpSpanArray *array, int64_t count)
{
    proof->fuel -= count > FUEL ? FUEL : count;
    if (!array->at && proof->fuel > 0) {
        Array *room = bbp_allocate(proof->thread, sizeof *room + (size_t)count * sizeof(BbpSpan));
        if (room) {
            room->next = proof->arrays;
            proof->arrays = room;
            *array = (BbpSpanArray){room->spans, count};
        } else {
            proof->fuel = 0;
        }
    }
    for (int64_t i = 0; i < array->count; i++)
        array->at[i] = bbp_span_empty();
}

/* The last element of the array that the position can reach; it pays for visiting them. */
static int64_t reach(BbpProof *proof, const BbpSpanArray *array, BbpSpan position)
{
    int64_t last = as_int(lesser(position.high, (double)array->count - 1));
    proof->fuel -= 1 + as_int(greater((double)last - position.low, 0)) / 8;
    return last;
}

BbpSpan bbp_span_get(BbpProof *proof, const BbpSpanArray *array, BbpSpan position)
{
    BbpSpan span = bbp_span_empty();
    int64_t last = reach(proof, array, position);
    for (int64_t at = as_int(position.low); at <= last; at++)
        bbp_span_widen(&span, array->at[at]);
    return span;
}

void bbp_span_put(BbpProof *proof, BbpSpanArray *array, BbpSpan position, BbpSpan value)
{
    int64_t last = reach(proof, array, position);
    for (int64_t at = as_int(position.low); at <= last; at++)
        bbp_span_widen(&array->at[at], value);
}

bool bbp_proof_goes_on(BbpProof *proof)
{
    return --proof->fuel > 0 && !proof->too_wide;
}

void bbp_prove_width(BbpThread *thread, void (*prove)(BbpProof *proof))
{
    BbpInstance *instance = thread->instance;
    BbpProof proof = {.thread = thread, .fuel = FUEL, .widest_site = -1};
    prove(&proof);
    for (Array *array = proof.arrays, *next = NULL; array; array = next) {
        next = array->next;
        bbp_release(thread, array);
    }
    instance->widest = proof.widest < 0x1p63 ? (int64_t)proof.widest : INT64_MAX;
    instance->widest_site = proof.widest_site;
    instance->proof_gave_up = proof.fuel <= 0 && !proof.too_wide;
    /* Strictly less, since the ends of a lane's range stand for "no value yet" and "no cutoff". */
    if (proof.fuel > 0 && !proof.too_wide)
        instance->proved_bits = proof.widest < INT16_MAX ? 16 : proof.widest < INT32_MAX ? 32 : 64;
}
