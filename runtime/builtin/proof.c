/* Interval arithmetic for the proof of width. abi/builtin.h says how the proof works. */
#include "bbp.h"

enum {
    FUEL = 4000000, /* operations: a few hundredths of a second */
};

#define EXACT_LIMIT 0x1p53

struct BbpIntervals {
    BbpIntervals *next;
    int64_t count;
    const void *elements; /* of a table, and then: */
    BbpType type;
    bool is_table, lengths, has_hull;
    BbpInterval hull;
    BbpInterval at[]; /* of an array */
};

static const BbpInterval everything = {-INFINITY, INFINITY};

static double lesser(double a, double b)
{
    return a < b ? a : b;
}

static double greater(double a, double b)
{
    return a > b ? a : b;
}

static bool is_empty(BbpInterval interval)
{
    return interval.low > interval.high;
}

static double magnitude(BbpInterval interval)
{
    return greater(-interval.low, interval.high);
}

BbpInterval bbp_interval_empty(void)
{
    return (BbpInterval){INFINITY, -INFINITY};
}

BbpInterval bbp_interval(BbpProof *proof, int site, double low, double high)
{
    BbpInterval interval = isnan(low) || isnan(high) ? everything : (BbpInterval){low, high};
    proof->fuel--;
    if (site < 0 || is_empty(interval) || proof->too_wide)
        return interval;
    proof->too_wide = magnitude(interval) >= EXACT_LIMIT;
    if (proof->too_wide || (proof->narrow && magnitude(interval) > proof->widest)) {
        proof->widest = magnitude(interval);
        proof->widest_site = site;
    }
    return interval;
}

BbpInterval bbp_interval_join(BbpInterval a, BbpInterval b)
{
    return (BbpInterval){lesser(a.low, b.low), greater(a.high, b.high)};
}

bool bbp_interval_same(BbpInterval a, BbpInterval b)
{
    return a.low == b.low && a.high == b.high;
}

BbpInterval bbp_interval_meet(BbpInterval a, BbpInterval b)
{
    BbpInterval both = {greater(a.low, b.low), lesser(a.high, b.high)};
    return is_empty(both) ? bbp_interval_empty() : both;
}

static BbpInterval around(double a, double b, double c, double d)
{
    if (isnan(a) || isnan(b) || isnan(c) || isnan(d))
        return everything;
    return (BbpInterval){lesser(lesser(a, b), lesser(c, d)), greater(greater(a, b), greater(c, d))};
}

static BbpInterval divide(BbpInterval a, BbpInterval b, bool by_int)
{
    if (b.low > 0 || b.high < 0)
        return around(a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high);
    /* A divisor of 0 stops the run, and any other int makes nothing larger. */
    return by_int ? (BbpInterval){-magnitude(a), magnitude(a)} : everything;
}

static BbpInterval rounded(BbpInterval interval)
{
    return (BbpInterval){floor(interval.low), ceil(interval.high)};
}

static BbpInterval apply(BbpIntervalOperator op, BbpInterval a, BbpInterval b, bool are_ints)
{
    switch (op) {
    case BBP_INTERVAL_ADD:
        return (BbpInterval){a.low + b.low, a.high + b.high};
    case BBP_INTERVAL_SUBTRACT:
        return (BbpInterval){a.low - b.high, a.high - b.low};
    case BBP_INTERVAL_MULTIPLY:
        return around(a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high);
    case BBP_INTERVAL_DIVIDE:
    case BBP_INTERVAL_DIVIDE_BY_INT:
        return divide(a, b, op == BBP_INTERVAL_DIVIDE_BY_INT);
    case BBP_INTERVAL_FLOOR_DIVIDE:
        return rounded(divide(a, b, are_ints));
    case BBP_INTERVAL_MODULO:
        return are_ints ? (BbpInterval){lesser(b.low, 0), greater(b.high, 0)} : everything;
    case BBP_INTERVAL_MIN:
        return (BbpInterval){lesser(a.low, b.low), lesser(a.high, b.high)};
    case BBP_INTERVAL_MAX:
        return (BbpInterval){greater(a.low, b.low), greater(a.high, b.high)};
    case BBP_INTERVAL_NEGATE:
        return (BbpInterval){-a.high, -a.low};
    case BBP_INTERVAL_ABS:
        return (BbpInterval){greater(greater(a.low, -a.high), 0), magnitude(a)};
    case BBP_INTERVAL_ROUND:
        return rounded(a);
    default:
        return (BbpInterval){sqrt(greater(a.low, 0)), sqrt(greater(a.high, 0))};
    }
}

BbpInterval bbp_interval_apply(BbpProof *proof, int site, BbpIntervalOperator op, BbpInterval a,
                               BbpInterval b)
{
    if (op >= BBP_INTERVAL_NEGATE)
        b = a;
    a = is_empty(a) || is_empty(b) ? bbp_interval_empty() : apply(op, a, b, site >= 0);
    /* Rounding has a check of its own, so only a lane or further arithmetic needs its result small.
     */
    return bbp_interval(proof, op == BBP_INTERVAL_ROUND && !proof->narrow ? -1 : site, a.low,
                        a.high);
}

static int64_t as_int(double number)
{
    return (int64_t)greater(lesser(number, EXACT_LIMIT), -EXACT_LIMIT);
}

int64_t bbp_interval_low(BbpInterval interval)
{
    return as_int(floor(interval.low));
}

int64_t bbp_interval_high(BbpInterval interval)
{
    return as_int(ceil(interval.high));
}

BbpInterval bbp_interval_index(BbpInterval position, BbpInterval index, int64_t first,
                               int64_t count)
{
    BbpInterval offset = {greater(index.low - (double)first, 0),
                          lesser(index.high - (double)first, (double)count - 1)};
    if (is_empty(position) || is_empty(offset))
        return bbp_interval_empty();
    return (BbpInterval){position.low * (double)count + offset.low,
                         position.high * (double)count + offset.high};
}

static BbpInterval of_number(BbpNumber number, bool is_real)
{
    double value = is_real ? number.real : (double)number.integer;
    return isnan(value) ? everything : (BbpInterval){value, value};
}

static BbpInterval of_element(BbpProof *proof, const BbpIntervals *table, int64_t at)
{
    if (table->type != BBP_INT_LIST && table->type != BBP_REAL_LIST)
        return of_number(((const BbpNumber *)table->elements)[at], table->type == BBP_REAL);
    BbpList list = ((const BbpList *)table->elements)[at];
    if (table->lengths)
        return (BbpInterval){(double)list.count, (double)list.count};
    BbpInterval interval = bbp_interval_empty();
    proof->fuel -= list.count / 8;
    for (int64_t i = 0; i < list.count; i++)
        interval = bbp_interval_join(interval, of_number(list.at[i], table->type == BBP_REAL_LIST));
    return interval;
}

static BbpIntervals *new_intervals(BbpProof *proof, int64_t count, int64_t stored)
{
    BbpIntervals *intervals = NULL;
    if (stored < proof->fuel)
        intervals =
            bbp_allocate(proof->thread, sizeof *intervals + (size_t)stored * sizeof(BbpInterval));
    if (!intervals) {
        proof->fuel = 0;
        return NULL;
    }
    intervals->count = count;
    intervals->next = proof->arrays;
    proof->arrays = intervals;
    return intervals;
}

BbpIntervals *bbp_intervals_of_table(BbpProof *proof, BbpType type, const void *elements,
                                     int64_t count, bool lengths)
{
    BbpIntervals *table = new_intervals(proof, count, 0);
    if (table) {
        table->is_table = true;
        table->type = type;
        table->elements = elements;
        table->lengths = lengths;
    }
    return table;
}

BbpIntervals *bbp_intervals_new(BbpProof *proof, int64_t count)
{
    BbpIntervals *array = new_intervals(proof, count, count);
    bbp_intervals_clear(proof, array);
    return array;
}

void bbp_intervals_clear(BbpProof *proof, BbpIntervals *array)
{
    for (int64_t i = 0; array && i < array->count; i++, proof->fuel--)
        array->at[i] = bbp_interval_empty();
}

static BbpInterval look_up_in_table(BbpProof *proof, BbpIntervals *table, BbpInterval position)
{
    if (position.low == position.high && table->count > 1)
        return of_element(proof, table, (int64_t)position.low);
    if (!table->has_hull) {
        table->has_hull = true;
        table->hull = bbp_interval_empty();
        for (int64_t at = 0; at < table->count; at++)
            table->hull = bbp_interval_join(table->hull, of_element(proof, table, at));
    }
    return table->hull;
}

/* The last element of the array that the position can reach; it pays for visiting them. */
static int64_t reach(BbpProof *proof, const BbpIntervals *array, BbpInterval position)
{
    int64_t last = as_int(lesser(position.high, array ? (double)array->count - 1 : -1));
    proof->fuel -= 1 + as_int(greater((double)last - position.low, 0)) / 8;
    return last;
}

BbpInterval bbp_intervals_look_up(BbpProof *proof, int site, BbpIntervals *intervals,
                                  BbpInterval position)
{
    BbpInterval found = bbp_interval_empty();
    if (intervals && intervals->is_table && !is_empty(position)) {
        found = look_up_in_table(proof, intervals, position);
        return bbp_interval(proof, site, found.low, found.high);
    }
    int64_t last = reach(proof, intervals, position);
    for (int64_t at = as_int(position.low); at <= last; at++)
        found = bbp_interval_join(found, intervals->at[at]);
    return site < 0 ? found : bbp_interval(proof, site, found.low, found.high);
}

void bbp_intervals_widen(BbpProof *proof, BbpIntervals *array, BbpInterval position,
                         BbpInterval value)
{
    int64_t last = reach(proof, array, position);
    for (int64_t at = as_int(position.low); at <= last; at++)
        array->at[at] = bbp_interval_join(array->at[at], value);
}

bool bbp_proof_goes_on(BbpProof *proof)
{
    return --proof->fuel > 0 && !proof->too_wide;
}

void bbp_proof_give_up(BbpProof *proof, int site)
{
    proof->is_endless = proof->too_wide = true;
    proof->widest_site = site;
}

void bbp_prove_width(BbpThread *thread, void (*prove)(BbpProof *proof))
{
    BbpInstance *instance = thread->instance;
    BbpProof proof = {.thread = thread, .fuel = FUEL, .widest_site = -1};
    prove(&proof);
    for (BbpIntervals *array = proof.arrays, *next = NULL; array; array = next) {
        next = array->next;
        bbp_release(thread, array);
    }
    instance->widest = proof.widest < 0x1p63 ? (int64_t)proof.widest : INT64_MAX;
    instance->widest_site = proof.widest_site;
    instance->unproved = proof.is_endless ? BBP_UNPROVED_ENDLESS
                         : proof.too_wide ? BBP_UNPROVED_WIDE
                                          : BBP_UNPROVED_LONG;
    /* Strictly less, since the ends of a lane's range stand for "no value yet" and "no cutoff". */
    if (proof.fuel > 0 && !proof.too_wide)
        instance->proved_bits = proof.widest < INT16_MAX ? 16 : proof.widest < INT32_MAX ? 32 : 64;
}
