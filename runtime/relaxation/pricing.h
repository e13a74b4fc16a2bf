/* Raising the bound by the prices. They are made best for the smooth bound at one temperature after
 * another, each cooler than the last, which brings that ever nearer to the true bound. */
#ifndef BBP_RELAXATION_PRICING_H
#define BBP_RELAXATION_PRICING_H

#include "relaxation/climb.h"

typedef enum {
    BBP_PRICES_MOVING,  /* the graph has not looked ahead since they last did */
    BBP_PRICES_LEVEL,   /* for this temperature */
    BBP_PRICES_SETTLED, /* a cooler one would close little of the gap; the best are in force */
} BbpPriced;

typedef struct {
    int64_t record; /* the best bound on this graph, and its prices */
    int64_t *best_prices;
    BbpCurvature curvature;

    /* The last temperature at which the prices were level. They are nearly linear in it, and so is
     * the bound. */
    double level_temperature;
    int64_t level_bound; /* -BBP_FAR if that was on another graph */
    int64_t *level_prices;
    double *slopes;
    bool has_slopes;
    double to_gain; /* by cooling from there to zero */

    /* The temperature in hand, in units. */
    double temperature;
    bool is_level;
    int steps;
    double radius;
    int64_t *last_prices;          /* from which the latest climb started */
    double smooth_bound, promised; /* there, and what the core said that the climb gained */

    uint64_t random;
    BbpItem *paths; /* drawn from the cheap ones by the latest step, each ended by BBP_MAX_ITEMS */
    size_t path_length;
} BbpPricing;

BbpPricing bbp_pricing_new(BbpWorkspace *space);
/* Call it for a graph that is new or has been split, once that has looked ahead. */
void bbp_pricing_restart(BbpWorkspace *space, BbpPricing *pricing, BbpGraph *graph,
                         int64_t ceiling);
BbpPriced bbp_pricing_step(BbpWorkspace *space, BbpPricing *pricing, BbpGraph *graph,
                           int64_t ceiling);
/* Whether prices that have settled are worth more steps, now that the ceiling is lower. */
bool bbp_pricing_should_cool(const BbpWorkspace *space, const BbpPricing *pricing,
                             const BbpGraph *graph, int64_t ceiling);

#endif
