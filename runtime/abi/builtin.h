/* The parts of the language that are too large to inline, and the proof of width. */
#ifndef BBP_ABI_BUILTIN_H
#define BBP_ABI_BUILTIN_H

#include "abi/base.h"

/* The lists that these take must be followed by BBP_OVERRUN bytes of memory. */

/* Sorts the values by their keys, stably. The two may be one array. */
BBP_API void bbp_sort(BbpNumber *values, BbpNumber *keys, int64_t count, BbpNumber *work);
#define BBP_SORT_WORK(count) (2 * (count))

/* Which columns a matrix has, so that an `assignment` can start where the last like it ended. */
typedef struct {
    int64_t site;
    bool is_set;
    BbpList labels; /* the words of a set, or one for each column; none if they go by position */
} BbpColumnLabels;

/* The least total of giving every row its own column. The greatest number forbids a pair, and as
 * the result says that there is no solution; an int total that overflows comes back as INT64_MIN.
 * Once the total is sure to reach `limit`, any lower bound that does may come back. */
BBP_API int64_t bbp_assignment_int(BbpThread *thread, const BbpNumber *matrix, int64_t rows,
                                   int64_t columns, int64_t limit, const BbpColumnLabels *which,
                                   BbpNumber *work);
BBP_API double bbp_assignment_real(const BbpNumber *matrix, int64_t rows, int64_t columns,
                                   BbpNumber *work);
#define BBP_ASSIGNMENT_WORK(rows, columns) (((rows) + 12) * ((columns) + 16))

/* product = left x right, which are rows x terms and terms x columns. Nothing may overflow. It may
 * spoil the BBP_OVERRUN bytes after the product. */
BBP_API void bbp_product(BbpNumber *product, const BbpNumber *left, const BbpNumber *right,
                         int64_t rows, int64_t columns, int64_t terms);

/* A table turned so that one load gives an entry for each child. */
typedef struct {
    const void *elements; /* outer x extent x inner, as the instance holds them */
    int64_t outer, extent, inner;
    int64_t shift;   /* item i has the entry at i + shift along the middle axis, if there is one */
    int64_t members; /* for a table of sets; else 0 */
    int bits;        /* of a lane */
    bool is_whole;   /* a row is the whole middle axis, and no longer, whatever the items are */
} BbpTransposition;

/* A row of 64 * BBP_WORDS(items) lanes for each outer and inner index. For sets, a row of that many
 * bits for each member too. */
BBP_API void *bbp_transpose(BbpThread *thread, const BbpTransposition *table);

static inline void bbp_store_lane(void *lanes, int bits, int64_t at, int64_t value)
{
    if (bits == 16)
        ((uint16_t *)lanes)[at] = (uint16_t)value;
    else if (bits == 32)
        ((uint32_t *)lanes)[at] = (uint32_t)value;
    else
        ((int64_t *)lanes)[at] = value;
}

/* The proof of width runs the spec on intervals: each variable holds every value that it could ever
 * take. Conditions are ignored and assignments only widen, so one run covers every node. Intervals
 * are doubles, which hold every int that the proof accepts exactly, and round as the spec's reals
 * do.
 */
typedef struct {
    double low, high; /* empty if low > high */
} BbpInterval;

/* An interval for each element of an array, or of a table of the instance. */
typedef struct BbpIntervals BbpIntervals;

typedef struct {
    BbpThread *thread;
    int64_t fuel;
    bool narrow; /* the ints met now must fit in a lane, and not just in 64 bits */
    bool too_wide, is_endless;
    double widest;
    int widest_site;
    BbpIntervals *arrays; /* chained, to be released */
} BbpProof;

typedef enum {
    BBP_INTERVAL_ADD,
    BBP_INTERVAL_SUBTRACT,
    BBP_INTERVAL_MULTIPLY,
    BBP_INTERVAL_DIVIDE,
    BBP_INTERVAL_DIVIDE_BY_INT,
    BBP_INTERVAL_FLOOR_DIVIDE,
    BBP_INTERVAL_MODULO,
    BBP_INTERVAL_MIN,
    BBP_INTERVAL_MAX,
    BBP_INTERVAL_NEGATE, /* this and the rest ignore their second operand */
    BBP_INTERVAL_ABS,
    BBP_INTERVAL_ROUND,
    BBP_INTERVAL_SQRT,
} BbpIntervalOperator;

/* Runs `prove`, and records the outcome in thread->instance. */
BBP_API void bbp_prove_width(BbpThread *thread, void (*prove)(BbpProof *proof));
/* Whether to go on: false once the proof has failed or has taken too long. */
BBP_API bool bbp_proof_goes_on(BbpProof *proof);

/* At a `while` that has gone on too long. */
BBP_API void bbp_proof_give_up(BbpProof *proof, int site);

/* `site` says where an int comes from, and is -1 for a real. */
BBP_API BbpInterval bbp_interval(BbpProof *proof, int site, double low, double high);
BBP_API BbpInterval bbp_interval_empty(void);
BBP_API BbpInterval bbp_interval_apply(BbpProof *proof, int site, BbpIntervalOperator op,
                                       BbpInterval a, BbpInterval b);
BBP_API BbpInterval bbp_interval_join(BbpInterval a, BbpInterval b);
BBP_API bool bbp_interval_same(BbpInterval a, BbpInterval b);
BBP_API BbpInterval bbp_interval_meet(BbpInterval a, BbpInterval b);
/* The ends, rounded outwards, and at most 2^53 in size. */
BBP_API int64_t bbp_interval_low(BbpInterval interval);
BBP_API int64_t bbp_interval_high(BbpInterval interval);

/* Adds a dimension to an element's position. An index outside it would have stopped the run. */
BBP_API BbpInterval bbp_interval_index(BbpInterval position, BbpInterval index, int64_t first,
                                       int64_t count);

/* These two give NULL, and end the proof, where there is no room. For a table of lists, the
 * intervals are of their elements or of their lengths. */
BBP_API BbpIntervals *bbp_intervals_of_table(BbpProof *proof, BbpType type, const void *elements,
                                             int64_t count, bool lengths);
BBP_API BbpIntervals *bbp_intervals_new(BbpProof *proof, int64_t count);
BBP_API void bbp_intervals_clear(BbpProof *proof, BbpIntervals *array);
BBP_API BbpInterval bbp_intervals_look_up(BbpProof *proof, int site, BbpIntervals *intervals,
                                          BbpInterval position);
BBP_API void bbp_intervals_widen(BbpProof *proof, BbpIntervals *array, BbpInterval position,
                                 BbpInterval value);

#endif
