#include "heuristic/shapes/clocks.h"

/* How much further than any sampled order has taken it a state is pushed. */
static const double margin = 16;

typedef struct {
    BbpTurn *turn;
    BbpItem *const *orders;
    int order_count;
    BbpNode *node, *child, *pair;
} Trial;

/* The child's reading where the parent's is `reading`; NAN if there is no child. */
static double step_from(BbpTurn *turn, const BbpClock *clock, BbpNode *parent, double reading,
                        BbpItem item, BbpNode *child, uint64_t watched)
{
    BbpNumber kept, *state = (BbpNumber *)((char *)parent + clock->cell.offset);
    kept = *state;
    bbp_probe_write(parent, clock->cell, clock->sign * reading);
    bool is_built = bbp_probe_step(turn, parent, item, child, watched);
    *state = kept;
    return is_built ? clock->sign * bbp_probe_read(child, clock->cell) : NAN;
}

static bool misses_from(BbpTurn *turn, const BbpClock *clock, BbpNode *parent, double reading,
                        BbpItem item, BbpNode *child, uint64_t watched)
{
    step_from(turn, clock, parent, reading, item, child, watched);
    return turn->misses.missed & watched;
}

/* The latest reading that meets the requirements; `beyond` if the clock does not decide that. */
static double bisect(BbpTurn *turn, const BbpClock *clock, BbpNode *parent, BbpItem item,
                     BbpNode *child, uint64_t watched)
{
    double met = -clock->beyond, missed = clock->beyond;
    double grain = clock->cell.is_real ? 1e-12 * clock->beyond : ceil(1e-12 * clock->beyond);
    if (!misses_from(turn, clock, parent, missed, item, child, watched) ||
        misses_from(turn, clock, parent, met, item, child, watched))
        return clock->beyond;
    while (missed - met > grain) {
        double middle = met + floor((missed - met) / grain / 2 + 0.5) * grain;
        *(misses_from(turn, clock, parent, middle, item, child, watched) ? &missed : &met) = middle;
    }
    return met;
}

BbpLeg bbp_clocks_measure(BbpTurn *turn, const BbpClock *clock, BbpNode *parent, BbpItem item,
                          BbpNode *child, uint64_t limits)
{
    double beyond = clock->beyond;
    BbpLeg leg = {step_from(turn, clock, parent, beyond, item, child, limits) - beyond, 0, beyond};
    for (uint64_t rest = turn->misses.missed & limits & ~clock->blunt; rest; rest &= rest - 1)
        leg.latest = fmin(leg.latest, beyond - turn->misses.amounts[__builtin_ctzll(rest)]);
    if (turn->misses.missed & limits & clock->blunt)
        leg.latest =
            fmin(leg.latest, bisect(turn, clock, parent, item, child, limits & clock->blunt));
    leg.earliest = step_from(turn, clock, parent, -beyond, item, child, 0);
    return isnan(leg.duration + leg.earliest) ? (BbpLeg){0, -beyond, beyond} : leg;
}

/* 0 if no step moves it, as where it is the other end's. */
static double greatest_reading(const Trial *trial, BbpCell cell)
{
    BbpTurn *turn = trial->turn;
    double first = bbp_probe_read(turn->root, cell), most = fmax(1, fabs(first));
    bool moves = false;
    for (int k = 0; k < trial->order_count; k++) {
        memcpy(trial->node, turn->root, turn->node_size);
        for (int i = 0; i < turn->n; i++) {
            bbp_probe_step(turn, trial->node, trial->orders[k][i], trial->node, 0);
            most = fmax(most, fabs(bbp_probe_read(trial->node, cell)));
            moves |= bbp_probe_read(trial->node, cell) != first;
        }
    }
    return moves ? ceil(most) : 0;
}

/* The requirements that are missed by as much more as the clock is later. */
static uint64_t limits_at(const Trial *trial, const BbpClock *clock, BbpNode *parent, BbpItem item,
                          BbpMisses *misses)
{
    BbpTurn *turn = trial->turn;
    step_from(turn, clock, parent, clock->beyond, item, trial->child, BBP_ALL_REQUIREMENTS);
    *misses = turn->misses;
    step_from(turn, clock, parent, 2 * clock->beyond, item, trial->child, BBP_ALL_REQUIREMENTS);
    uint64_t limits = 0;
    for (uint64_t rest = misses->missed & turn->misses.missed; rest; rest &= rest - 1) {
        int r = __builtin_ctzll(rest);
        if (bbp_probe_agree(turn->misses.amounts[r] - misses->amounts[r], clock->beyond,
                            clock->beyond))
            limits |= UINT64_C(1) << r;
    }
    return limits;
}

/* Of the limits that the item has in its place, those that it would not have after `last` alone. */
static uint64_t limits_of_context(const Trial *trial, const BbpClock *clock, BbpItem item,
                                  uint64_t limits, const BbpMisses *in_place)
{
    BbpMisses alone;
    uint64_t others = limits_at(trial, clock, trial->pair, item, &alone);
    uint64_t differ = limits ^ others;
    for (uint64_t rest = limits & others; rest; rest &= rest - 1) {
        int r = __builtin_ctzll(rest);
        if (!bbp_probe_agree(in_place->amounts[r], alone.amounts[r], clock->beyond))
            differ |= UINT64_C(1) << r;
    }
    return differ;
}

/* The other requirements that the item meets after its neighbour alone until the clock is late.
 * Adds to `contextual` those that it still meets then in its place. */
static uint64_t find_blunt(const Trial *trial, const BbpClock *clock, BbpItem item, uint64_t known,
                           uint64_t *contextual)
{
    BbpTurn *turn = trial->turn;
    uint64_t blunt = 0;
    step_from(turn, clock, trial->pair, clock->beyond, item, trial->child, ~known);
    for (uint64_t rest = turn->misses.missed & ~known; rest; rest &= rest - 1) {
        uint64_t one = rest & -rest;
        double latest = bisect(turn, clock, trial->pair, item, trial->child, one);
        if (latest == clock->beyond)
            continue;
        blunt |= one;
        if (!misses_from(turn, clock, trial->node, latest + 1, item, trial->child, one))
            *contextual |= one;
    }
    return blunt;
}

/* Whether legs explain its readings along the order. Adds to the three sets of requirements. */
static bool follow(const Trial *trial, BbpClock *clock, const BbpItem *order, uint64_t *timed,
                   uint64_t *contextual)
{
    BbpTurn *turn = trial->turn;
    memcpy(trial->node, turn->root, turn->node_size);
    for (int i = 0; i < turn->n; i++) {
        BbpMisses misses;
        uint64_t limits = limits_at(trial, clock, trial->node, order[i], &misses);
        *timed |= limits;
        if (!bbp_probe_walk(turn, order + i - (i > 0), i > 0, trial->pair))
            return false;
        if (i < turn->n - 1) {
            *contextual |= limits_of_context(trial, clock, order[i], limits, &misses);
            clock->blunt |= find_blunt(trial, clock, order[i], *timed, contextual);
        }
        BbpLeg leg = bbp_clocks_measure(turn, clock, trial->pair, order[i], trial->child, 0);
        double before = clock->sign * bbp_probe_read(trial->node, clock->cell);
        if (!bbp_probe_step(turn, trial->node, order[i], trial->node, 0))
            return false;
        double after = clock->sign * bbp_probe_read(trial->node, clock->cell);
        if (i < turn->n - 1 &&
            !bbp_probe_agree(after, fmax(before + leg.duration, leg.earliest), clock->beyond))
            return false;
    }
    return true;
}

/* Of the complete node in hand. */
static double price_of(const Trial *trial, const BbpClock *clock)
{
    double costs[2];
    for (int i = 0; i < 2; i++) {
        bbp_probe_write(trial->node, clock->cell, (1 + i) * clock->beyond);
        costs[i] = bbp_probe_cost(trial->turn, trial->node);
    }
    return isfinite(costs[1] - costs[0]) ? (costs[1] - costs[0]) / clock->beyond : 0;
}

BbpClocks bbp_clocks_find(BbpTurn *turn, BbpItem *const *orders, int order_count)
{
    BbpNode *nodes = bbp_turn_new_nodes(turn, 3);
    Trial trial = {turn,
                   orders,
                   order_count,
                   nodes,
                   bbp_turn_node_at(turn, nodes, 1),
                   bbp_turn_node_at(turn, nodes, 2)};
    BbpClocks clocks = {0};
    for (int i = 0; i < 2 * turn->field_count && clocks.count < BBP_MOST_CLOCKS; i++) {
        const BbpField *field = &turn->fields[i / 2];
        if (!field->is_number || field->kind == BBP_STATE_TOTAL)
            continue;
        BbpClock clock = {bbp_probe_cell(field, 0), .sign = i % 2 ? -1 : 1};
        clock.beyond = margin * greatest_reading(&trial, clock.cell);
        uint64_t timed = 0, contextual = 0;
        bool fits = clock.beyond > 0;
        for (int k = 0; k < order_count && fits; k++)
            fits = follow(&trial, &clock, orders[k], &timed, &contextual);
        if (fits && clock.sign > 0 && turn->model->state_facts)
            clock.price = price_of(&trial, &clock);
        clock.blunt &= fits ? ~timed : 0;
        timed |= clock.blunt;
        clock.limits = timed & ~contextual;
        clocks.timed |= timed;
        if (fits && (clock.limits || clock.price != 0))
            clocks.at[clocks.count++] = clock;
    }
    return clocks;
}
