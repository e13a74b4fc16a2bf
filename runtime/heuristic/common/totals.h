/* What a prefix has cost so far, and how much it has used, as far as its states tell. */
#ifndef BBP_HEURISTIC_COMMON_TOTALS_H
#define BBP_HEURISTIC_COMMON_TOTALS_H

#include "heuristic/common/probe.h"

enum {
    BBP_MOST_TOTALS = 8
};

typedef struct {
    int count;
    BbpCell cells[BBP_MOST_TOTALS];
    double weights[BBP_MOST_TOTALS]; /* in the cost */
} BbpTotals;

/* None are found where the node has no cost. It is left as it was. */
BbpTotals bbp_totals_weigh(BbpTurn *turn, BbpNode *node);

/* How much more the totals of `a` add to the cost than those of `b`. */
static inline double bbp_totals_excess(const BbpTotals *totals, const BbpNode *a, const BbpNode *b)
{
    double excess = 0;
    for (int i = 0; i < totals->count; i++)
        excess += totals->weights[i] *
                  (bbp_probe_read(a, totals->cells[i]) - bbp_probe_read(b, totals->cells[i]));
    return excess;
}

/* The same of the resources, all together. */
double bbp_totals_extra_use(const BbpTurn *turn, const BbpNode *a, const BbpNode *b);

typedef enum {
    BBP_FUTURE_SAME,
    BBP_FUTURE_WORSE, /* or no better */
    BBP_FUTURE_OTHER
} BbpFuture;

/* That of `a` against that of `b`, by the states that are no totals. */
static inline BbpFuture bbp_totals_compare_rest(const BbpTurn *turn, const BbpNode *a,
                                                const BbpNode *b)
{
    BbpFuture future = BBP_FUTURE_SAME;
    for (const BbpField *field = turn->fields; field < turn->fields + turn->field_count; field++) {
        const int64_t *x = (const int64_t *)((const char *)a + field->offset);
        const int64_t *y = (const int64_t *)((const char *)b + field->offset);
        for (int64_t w = 0; field->kind != BBP_STATE_TOTAL && w < field->words; w++) {
            if (x[w] == y[w])
                continue;
            BbpCell cell = bbp_probe_cell(field, w);
            bool is_more = bbp_probe_read(a, cell) > bbp_probe_read(b, cell);
            if (field->kind != (is_more ? BBP_STATE_LESS : BBP_STATE_MORE))
                return BBP_FUTURE_OTHER;
            future = BBP_FUTURE_WORSE;
        }
    }
    return future;
}

#endif
