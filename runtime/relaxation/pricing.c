#include "relaxation/pricing.h"

enum {
    PATHS = 32,
    MOST_STEPS = 20, /* at one temperature */
};

/* The first temperature, as a share of the gap for each item, and each next as one of the last. */
static const double HOT = 0.5, FIRST_COOLING = 0.5, COOLING = 0.4;
/* Cooling goes on while it may close this share of the gap. */
static const double WORTH_COOLING = 0.2;

/* These are in temperatures. */
static const double FIRST_RADIUS = 8, GREATEST_RADIUS = 64;
static const double TRUSTED_MOVE = 4; /* a core that is level so near its start is not rebuilt */
static const double ROUNDING = 0.5;   /* of the smooth bound */
static const double LEAST_GAIN_PER_ITEM = 0.04;
/* Prices that stray further from their line have turned a corner, which says nothing of the next.
 */
static const double GREATEST_BEND = 12;

BbpPricing bbp_pricing_new(BbpWorkspace *space)
{
    size_t items = (size_t)space->items;
    return (BbpPricing){
        .best_prices = bbp_workspace_take_kept(space, items, sizeof(int64_t)),
        .curvature = bbp_climb_curvature(space),
        .level_prices = bbp_workspace_take_kept(space, items, sizeof(int64_t)),
        .slopes = bbp_workspace_take_kept(space, items, sizeof(double)),
        .last_prices = bbp_workspace_take_kept(space, items, sizeof(int64_t)),
        .paths = bbp_workspace_take_kept(space, PATHS * (size_t)space->length, sizeof(BbpItem)),
    };
}

static void copy_prices(const BbpWorkspace *space, int64_t *to, const int64_t *from)
{
    memcpy(to, from, (size_t)space->items * sizeof *to);
}

static int64_t moved_price(int64_t price, double change)
{
    double moved = (double)price + change;
    return (int64_t)fmax(-(double)BBP_GREATEST_PRICE, fmin((double)BBP_GREATEST_PRICE, moved));
}

/* Without an incumbent, a part of the cost of an average path stands in for it. */
static double gap_of(const BbpWorkspace *space, const BbpPricing *pricing, const BbpGraph *graph,
                     int64_t ceiling)
{
    if (ceiling < BBP_FAR / 2)
        return (double)(ceiling - pricing->record) + (graph->is_real ? 1 : graph->scale);
    double sum = 0;
    uint32_t arcs = bbp_graph_arc_count(graph), stride = arcs / 256 + 1;
    for (uint32_t i = 0; i < arcs; i += stride)
        sum += fabs((double)graph->arcs[i].cost);
    return 1 + sum * stride / arcs * space->items / 4;
}

static void set_temperature(const BbpWorkspace *space, BbpPricing *pricing, BbpGraph *graph,
                            double temperature)
{
    pricing->temperature = fmax(1, fmin(temperature, (double)BBP_GREATEST_PRICE / GREATEST_RADIUS));
    pricing->is_level = false;
    pricing->steps = 0;
    pricing->radius = FIRST_RADIUS;
    double change = pricing->temperature - pricing->level_temperature;
    for (int item = 0; item < space->items; item++)
        graph->prices[item] =
            moved_price(pricing->level_prices[item], pricing->slopes[item] * change);
}

void bbp_pricing_restart(BbpWorkspace *space, BbpPricing *pricing, BbpGraph *graph, int64_t ceiling)
{
    pricing->record = graph->bound;
    copy_prices(space, pricing->best_prices, graph->prices);
    pricing->level_bound = -BBP_FAR;
    set_temperature(space, pricing, graph,
                    HOT * gap_of(space, pricing, graph, ceiling) / space->items);
}

/* One core and one climb. Returns whether the smooth bound is as high as it gets. */
static bool move_prices(BbpWorkspace *space, BbpPricing *pricing, BbpGraph *graph)
{
    size_t items = (size_t)space->items;
    double expected = pricing->steps++ ? pricing->smooth_bound - ROUNDING : -INFINITY;
    BbpCore core = bbp_smooth_core(space, graph, pricing->temperature, expected);
    if (core.bound < expected) { /* the last core lacked some paths, which the next will have */
        copy_prices(space, graph->prices, pricing->last_prices);
        pricing->radius *= 0.7;
        return false;
    }
    if (pricing->steps > 1 && core.bound - pricing->smooth_bound > 0.7 * pricing->promised)
        pricing->radius = fmin(GREATEST_RADIUS, 2 * pricing->radius);
    copy_prices(space, pricing->last_prices, graph->prices);
    BbpClimb climb = bbp_climb(space, &pricing->curvature, &core, pricing->radius);
    pricing->smooth_bound = core.bound;
    pricing->promised = climb.gain;
    pricing->path_length = bbp_smooth_draw(space, &core, &pricing->random, pricing->paths,
                                           PATHS * (size_t)space->length);
    for (size_t item = 0; item < items; item++)
        graph->prices[item] =
            moved_price(graph->prices[item], climb.raises[item] * pricing->temperature);
    return (climb.is_level && climb.largest < TRUSTED_MOVE) ||
           (climb.gain < LEAST_GAIN_PER_ITEM * (double)items && pricing->radius >= TRUSTED_MOVE);
}

static void fit_slopes(const BbpWorkspace *space, BbpPricing *pricing, const BbpGraph *graph,
                       double cooled)
{
    for (int item = 0; pricing->has_slopes && item < space->items; item++) {
        double slope = (double)(graph->prices[item] - pricing->level_prices[item]) / cooled;
        if (fabs(slope - pricing->slopes[item]) > GREATEST_BEND)
            return;
    }
    for (int item = 0; item < space->items; item++)
        pricing->slopes[item] =
            (double)(graph->prices[item] - pricing->level_prices[item]) / cooled;
    pricing->has_slopes = true;
}

static void note_level(BbpWorkspace *space, BbpPricing *pricing, const BbpGraph *graph)
{
    double cooled = pricing->temperature - pricing->level_temperature;
    pricing->to_gain = pricing->temperature * space->items;
    if (pricing->level_bound != -BBP_FAR && cooled < 0) {
        fit_slopes(space, pricing, graph, cooled);
        pricing->to_gain =
            fabs((double)(graph->bound - pricing->level_bound) / cooled) * pricing->temperature;
    }
    pricing->is_level = true;
    pricing->level_temperature = pricing->temperature;
    pricing->level_bound = graph->bound;
    copy_prices(space, pricing->level_prices, graph->prices);
    if (graph->bound > pricing->record) {
        pricing->record = graph->bound;
        copy_prices(space, pricing->best_prices, graph->prices);
    }
}

bool bbp_pricing_should_cool(const BbpWorkspace *space, const BbpPricing *pricing,
                             const BbpGraph *graph, int64_t ceiling)
{
    double gap = gap_of(space, pricing, graph, ceiling);
    bool is_hot = pricing->temperature * space->items > 2 * gap;
    /* Prices that did not come to rest would be slower still to do so where it is cooler. */
    return pricing->temperature > 1 &&
           (is_hot || (pricing->to_gain > WORTH_COOLING * gap && pricing->steps < MOST_STEPS));
}

BbpPriced bbp_pricing_step(BbpWorkspace *space, BbpPricing *pricing, BbpGraph *graph,
                           int64_t ceiling)
{
    if (pricing->is_level)
        set_temperature(space, pricing, graph,
                        pricing->temperature * (pricing->has_slopes ? COOLING : FIRST_COOLING));
    if (!move_prices(space, pricing, graph) && pricing->steps < MOST_STEPS)
        return BBP_PRICES_MOVING;
    bbp_graph_look_ahead(space, graph);
    note_level(space, pricing, graph);
    if (bbp_pricing_should_cool(space, pricing, graph, ceiling))
        return BBP_PRICES_LEVEL;
    if (graph->bound < pricing->record) {
        copy_prices(space, graph->prices, pricing->best_prices);
        bbp_graph_look_ahead(space, graph);
    }
    return BBP_PRICES_SETTLED;
}
