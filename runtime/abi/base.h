/* The types that every part of a solver shares. */
#ifndef BBP_ABI_BASE_H
#define BBP_ABI_BASE_H

#ifdef BBP_FREESTANDING /* libtcc, which runs without system headers */
typedef signed char int8_t;
typedef short int16_t;
typedef int int32_t;
typedef long int64_t;
typedef unsigned char uint8_t;
typedef unsigned short uint16_t;
typedef unsigned uint32_t;
typedef unsigned long uint64_t;
typedef unsigned long size_t;
typedef unsigned long uintptr_t;
#define bool _Bool
#define true 1
#define false 0
#define NULL ((void *)0)
#define INT16_MAX 32767
#define INT32_MAX 2147483647
#define UINT32_MAX 4294967295U
#define INT64_MAX 9223372036854775807L
#define INT64_MIN (-INT64_MAX - 1)
#define UINT64_MAX 18446744073709551615UL
#define SIZE_MAX UINT64_MAX
void *memcpy(void *to, const void *from, size_t bytes);
void *memmove(void *to, const void *from, size_t bytes);
void *memset(void *to, int byte, size_t bytes);
int memcmp(const void *a, const void *b, size_t bytes);
double sqrt(double x);
double floor(double x);
double ceil(double x);
double round(double x);
#else
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#endif

/* Starts the declaration of each function that generated code may call. The build collects these
 * names into the table that libtcc links against. */
#define BBP_API extern

/* The linker's name for one of the spec's `extern` functions. Where bbpc compiles their files it
 * renames them, so that one may be called `round` and leave the C library's as it is. */
#ifdef BBP_RENAMED_EXTERNS
#define BBP_EXTERN(name) "bbp_extern_" name
#else
#define BBP_EXTERN(name) name
#endif

#ifdef __GNUC__
#define BBP_INLINE static inline __attribute__((always_inline, unused))
#define BBP_STATIC static __attribute__((unused))
#define BBP_NOINLINE static __attribute__((noinline, unused))
#define BBP_COLD __attribute__((cold))
#define BBP_NORETURN __attribute__((noreturn, cold))
#define BBP_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define BBP_PREFETCH(address) __builtin_prefetch(address)
#else
#define BBP_INLINE static inline
#define BBP_STATIC static inline
#define BBP_NOINLINE static inline
#define BBP_COLD
#define BBP_NORETURN
#define BBP_UNLIKELY(condition) (condition)
#define BBP_PREFETCH(address) ((void)0)
#endif

enum {
    BBP_MAX_ITEMS = 32767,
    BBP_MAX_RANK = 8,
    BBP_MAX_CHOICES = 8,
    BBP_MAX_TERMS = 8,
    /* The bytes after a list or an array that vector code may load, and store back as they were. */
    BBP_OVERRUN = 256
};

/* A cost, bound or guide. Where the spec's value is real, this is an integer that sorts as the
 * real does, so that the search compares, stores and shares one type only. */
typedef int64_t BbpCost;

#define BBP_INFINITE INT64_MAX  /* no upper bound; the L of a node that has no completion */
#define BBP_UNBOUNDED INT64_MIN /* no lower bound */

typedef union {
    double real;
    int64_t integer;
} BbpNumber;

BBP_INLINE BbpCost bbp_cost_of_real(double value)
{
    BbpNumber bits = {.real = value};
    return bits.integer < 0 ? INT64_MIN - bits.integer : bits.integer;
}

BBP_INLINE double bbp_real_of_cost(BbpCost cost)
{
    BbpNumber bits = {.integer = cost < 0 ? INT64_MIN - cost : cost};
    return bits.real;
}

/* What a cost stands for. Several terms share its bits, the first having the highest, so that costs
 * compare as their terms do. */
typedef struct {
    bool real;
    bool maximises; /* it is a profit, negated */
    int term_count;
    uint8_t bits[BBP_MAX_TERMS];    /* of each, where there are several */
    double divisors[BBP_MAX_TERMS]; /* one made of decimals is this many times what the user sees */
} BbpCostUnit;

/* A term that does not fit gets the least or the greatest value that does, and the rest are then
 * the least, as are those that a bound lacks. That never reverses an order between two costs, so an
 * optimum whose terms all fit is the true one. */
BBP_INLINE BbpCost bbp_cost_of_terms(const BbpCostUnit *unit, int count, const int64_t *terms)
{
    int64_t cost = 0;
    for (int i = 0; i < unit->term_count; i++) {
        const int64_t half = (int64_t)1 << (unit->bits[i] - 1);
        int64_t term = i < count ? terms[i] : -half;
        if (term <= -half || term >= half - 1) {
            term = term < 0 ? -half : half - 1;
            count = 0;
        }
        cost = i ? cost * half * 2 + term + half : term;
    }
    return cost;
}

/* An item, counted from 0 whatever number the spec's range starts at. In an order or a move it is a
 * pick: the item times BbpInstance.ways, plus the way in which it is placed. */
typedef uint16_t BbpItem;

/* The pick that ends an order early, and fills the rest of it. */
#define BBP_STOP ((BbpItem)BBP_MAX_ITEMS)

typedef enum {
    BBP_APPEND,
    BBP_PREPEND
} BbpEnd;

/* An edge of the tree: an item and the end that it is placed at. */
typedef uint16_t BbpMove;

#define BBP_MOVE(item, end) ((BbpMove)((item) << 1 | (end)))
#define BBP_MOVE_ITEM(move) ((BbpItem)((move) >> 1))
#define BBP_MOVE_END(move) ((BbpEnd)((move)&1))
#define BBP_MOVE_STOP BBP_MOVE(BBP_STOP, BBP_APPEND)

/* What became of a node. */
typedef enum {
    BBP_ALIVE,
    BBP_INFEASIBLE, /* failed a `require`: never generated */
    BBP_PRUNED,     /* met a `prune`: never generated */
    BBP_BOUNDED,    /* its L reached the cutoff */
    BBP_DOMINATED,
    BBP_TOO_WIDE, /* fell outside the beam */
    /* There is no such child: the loops of `append` lack that way. BBP_NO_WAY + k says that so they
     * do all later ways that agree with it in the first k loops. */
    BBP_NO_WAY,
} BbpFate;

/* The moves from the root to a node. It names the node on every kernel, thread and machine. */
typedef struct {
    const BbpMove *moves;
    int length;
} BbpPath;

/* The head of a node. The set of remaining items follows it, a bit per item, then the spec's state.
 * A node is thread->node_size bytes, a multiple of 8, and may be moved with memcpy. */
typedef struct {
    BbpCost bound; /* L; of a complete node, its cost */
    uint16_t appended, prepended;
    uint32_t link; /* the engine's own; a child starts with its parent's */
} BbpNode;

/* A node has 24 bytes or more. For a few dozen, a call to memcpy costs more than the copy. */
BBP_INLINE void bbp_node_copy(BbpNode *child, const BbpNode *parent, size_t size)
{
    char *to = (char *)child;
    const char *from = (const char *)parent;
#ifdef __GNUC__
    if (!__builtin_constant_p(size) && size <= 32) {
        memcpy(to, from, 16);
        memcpy(to + size - 16, from + size - 16, 16);
        return;
    }
    if (!__builtin_constant_p(size) && size <= 256) {
        /* gcc would make two moves of a memcpy of this size. */
        typedef char Piece __attribute__((vector_size(32), aligned(1), may_alias));
        for (size_t at = 0; at + 32 < size; at += 32)
            *(Piece *)(to + at) = *(const Piece *)(from + at);
        *(Piece *)(to + size - 32) = *(const Piece *)(from + size - 32);
        return;
    }
#endif
    memcpy(to, from, size);
}

#define BBP_DEPTH(node) ((node)->appended + (node)->prepended)
#define BBP_REMAINING(node) ((const uint64_t *)((const BbpNode *)(node) + 1))

typedef enum {
    BBP_INT,       /* int64_t */
    BBP_REAL,      /* double */
    BBP_BOOL,      /* int64_t, 0 or 1 */
    BBP_SET,       /* BBP_WORDS(members.count) of uint64_t; bit i stands for members.first + i */
    BBP_INT_LIST,  /* BbpList */
    BBP_REAL_LIST, /* BbpList */
    BBP_TIME,      /* in a result only: BbpTimeOutput */
} BbpType;

#define BBP_WORDS(count) ((count) > 64 ? ((count) + 63) / 64 : 1)

typedef struct {
    int64_t first, count;
} BbpRange;

typedef struct {
    int64_t count;
    BbpNumber *at;
} BbpList;

/* A value of the spec as the runtime sees it: one element, or an array, last index fastest. */
typedef struct {
    BbpType type;
    int rank;
    BbpRange dimensions[BBP_MAX_RANK];
    BbpRange members; /* of BBP_SET */
    void *elements;
} BbpValue;

/* How an instance holds the numbers of its data. */
typedef struct {
    int64_t one;           /* of a `decimal`: 1, 10, 100 and so on */
    int64_t no_arc;        /* stands for an arc that does not exist; 0 if all of them do */
    int64_t infinite;      /* a number this large has been made from that one */
    BbpCost infinite_cost; /* and a bound this large says that no order is feasible */
} BbpScale;

typedef struct BbpModel BbpModel;
typedef struct BbpThread BbpThread;
typedef struct BbpRun BbpRun;

#endif
