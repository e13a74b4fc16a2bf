/* Which states are one node, and why the graph has no cycle. */
#ifndef BBP_RELAXATION_GRAIN_H
#define BBP_RELAXATION_GRAIN_H

#include "relaxation/state.h"

typedef struct {
    int clock; /* a field that moves one way only, or -1 for the depth */
    /* Values of a resource in one bucket of this width are merged, as the best of them. 0: none. */
    double widths[BBP_MOST_RELAXED_FIELDS];
} BbpGrain;

/* What an unfinished exploration has seen. */
typedef struct {
    double spans[BBP_MOST_RELAXED_FIELDS];
    double arcs_per_node;
    double short_move; /* of the clock: the mean over the states of their shortest */
    double tick;       /* what divides every move of the clock */
} BbpSurvey;

bool bbp_grain_is_rounded(const BbpGrain *grain);
/* Narrows the buckets, to give 1 / factor times as many states. */
void bbp_grain_sharpen(BbpGrain *grain, const BbpStateLayout *layout, double factor);
/* Widens them, for very roughly so many arcs. False if it cannot. */
bool bbp_grain_coarsen(BbpGrain *grain, const BbpWorkspace *space, const BbpStateLayout *layout,
                       const BbpSurvey *survey, double arcs);
/* Whether the buckets would each merge only a few of the values of an exact exploration. */
bool bbp_grain_is_nearly_exact(const BbpGrain *grain, const BbpStateLayout *layout,
                               const BbpSurvey *survey);

static inline void bbp_grain_fill_buckets(const BbpGrain *grain, const BbpStateLayout *layout,
                                          const int64_t *vector, int64_t *buckets)
{
    for (int i = 0; i < layout->relaxed_count; i++) {
        double width = grain->widths[i];
        buckets[i] =
            width > 0
                ? bbp_cost_of_real(floor(bbp_field_value(&layout->fields[i], vector[i]) / width))
                : vector[i];
    }
}

#endif
