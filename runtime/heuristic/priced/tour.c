/* Chained Lin-Kernighan. The path is closed by an edge from its end to its start that is never
 * taken out, and a move is a chain of reversals, each from a candidate list. */
#include "heuristic/common/agenda.h"
#include "heuristic/common/cooling.h"
#include "heuristic/priced/candidates.h"
#include "heuristic/priced/priced.h"

enum {
    LONGEST_CHAIN = 12,
    LONGEST_WALK = 12, /* between the cuts of a kick */
    CUTS = 4
};

static const int breadths[LONGEST_CHAIN] = {5, 3, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1};

typedef struct {
    BbpItem *stops, *position;
    double length;
} Cycle;

/* The edge from `loose` to `near` came in, and that from `near` to `next` went out. */
typedef struct {
    int loose, near, next;
    int first, count; /* the positions that were reversed */
} Link;

typedef struct {
    BbpMethod method;
    BbpTurn *turn;
    const BbpNeighbours *shape;
    const BbpCandidates *candidates;
    int size;
    Cycle now, accepted, best;
    bool has_news;
    BbpCost known; /* the turn's best when it was last looked at */
    BbpItem *order;
    BbpAgenda agenda;
    BbpCooling cooling;
    double tolerance;
    /* The chain in hand. */
    int anchor, best_length;
    double best_gain;
    Link links[LONGEST_CHAIN];
} Tour;

static double cost(const Tour *tour, int a, int b)
{
    return bbp_neighbours_cost(tour->shape, a, b);
}

static int beside(const Tour *tour, int stop, bool forward)
{
    int at = tour->now.position[stop] + (forward ? 1 : -1);
    return tour->now.stops[at == tour->size ? 0 : at < 0 ? tour->size - 1 : at];
}

static bool is_fixed(const Tour *tour, int a, int b)
{
    return a >= tour->shape->start && b >= tour->shape->start;
}

static void reverse(Tour *tour, int first, int count)
{
    BbpItem *stops = tour->now.stops, *position = tour->now.position;
    int size = tour->size, last = (first + count + size - 1) % size;
    for (int k = count / 2; k > 0; k--) {
        BbpItem a = stops[first], b = stops[last];
        stops[first] = b;
        stops[last] = a;
        position[b] = (BbpItem)first;
        position[a] = (BbpItem)last;
        first = first + 1 == size ? 0 : first + 1;
        last = (last ? last : size) - 1;
    }
    tour->turn->work += 12 + count * 2 / 3;
}

/* Reverses the stops from one to the other, or the rest if those are fewer. */
static void make_link(Tour *tour, Link *link, int from, int to)
{
    int first = tour->now.position[from], last = tour->now.position[to];
    int count = last - first + 1 + (last < first ? tour->size : 0);
    bool takes_rest = 2 * count > tour->size;
    link->first = takes_rest ? (last + 1) % tour->size : first;
    link->count = takes_rest ? tour->size - count : count;
    reverse(tour, link->first, link->count);
}

static bool came_in(const Tour *tour, int length, int a, int b)
{
    for (const Link *link = tour->links; link < tour->links + length; link++)
        if ((link->loose == a && link->near == b) || (link->loose == b && link->near == a))
            return true;
    return false;
}

typedef struct {
    int near, next;
    double gain;
} Way;

/* The ways to go on from the loose end, best first. */
static int find_ways(const Tour *tour, int length, int loose, double gain, bool forward, Way *ways)
{
    const BbpCandidates *list = &tour->candidates[loose];
    int count = 0;
    for (int k = 0; k < list->count && gain - list->costs[k] > tour->best_gain; k++) {
        int near = list->stops[k], next = beside(tour, near, !forward);
        tour->turn->work += 8;
        if (near == tour->anchor || next == loose || is_fixed(tour, near, next) ||
            came_in(tour, length, near, next))
            continue;
        Way way = {near, next, gain - list->costs[k] + cost(tour, near, next)};
        int at = count++;
        for (; at > 0 && ways[at - 1].gain < way.gain; at--)
            ways[at] = ways[at - 1];
        ways[at] = way;
    }
    return count < breadths[length] ? count : breadths[length];
}

/* The edge from the anchor to `loose` is out, for `gain` so far. Returns whether the chain pays,
 * and then leaves it at its best length. */
static bool extend(Tour *tour, int length, int loose, double gain)
{
    Way ways[BBP_MOST_CANDIDATES];
    bool forward = beside(tour, tour->anchor, true) == loose;
    int count = find_ways(tour, length, loose, gain, forward, ways);
    for (const Way *way = ways; way < ways + count; way++) {
        double closed = way->gain - cost(tour, way->next, tour->anchor);
        if (closed > tour->best_gain) {
            tour->best_gain = closed;
            tour->best_length = length + 1;
        }
        bool goes_on = length + 1 < LONGEST_CHAIN &&
                       way->gain - tour->candidates[way->next].costs[0] > tour->best_gain;
        if (!goes_on && tour->best_length <= length)
            continue;
        Link *link = &tour->links[length];
        *link = (Link){.loose = loose, .near = way->near, .next = way->next};
        make_link(tour, link, forward ? loose : way->next, forward ? way->next : loose);
        if (goes_on)
            extend(tour, length + 1, way->next, way->gain);
        if (tour->best_length > length)
            return true;
        reverse(tour, link->first, link->count);
        if (tour->best_length)
            return true;
    }
    return tour->best_length > 0;
}

static void improve_at(Tour *tour, int anchor)
{
    tour->turn->work += 20;
    for (int side = 0; side < 2; side++) {
        int loose = beside(tour, anchor, side);
        tour->anchor = anchor;
        tour->best_length = 0;
        tour->best_gain = tour->tolerance;
        if (is_fixed(tour, anchor, loose) || !extend(tour, 0, loose, cost(tour, anchor, loose)))
            continue;
        tour->now.length -= tour->best_gain;
        bbp_agenda_add(&tour->agenda, anchor);
        for (const Link *link = tour->links; link < tour->links + tour->best_length; link++) {
            bbp_agenda_add(&tour->agenda, link->loose);
            bbp_agenda_add(&tour->agenda, link->near);
            bbp_agenda_add(&tour->agenda, link->next);
        }
        return;
    }
}

/* Positions, ascending, that are followed by edges near each other. False if there are too few. */
static bool draw_cuts(Tour *tour, int cuts[CUTS])
{
    uint64_t *random = &tour->turn->random;
    int stop = bbp_random_below(random, tour->size), count = 0;
    for (int tries = 0; count < CUTS && tries < 4 * CUTS; tries++) {
        for (int k = bbp_random_below(random, LONGEST_WALK); k >= 0; k--) {
            const BbpCandidates *list = &tour->candidates[stop];
            int way = bbp_random_below(random, list->count + 2) - 2;
            stop = way < 0 ? beside(tour, stop, way + 2) : list->stops[way];
        }
        int cut = tour->now.position[stop], at = 0;
        while (at < count && cuts[at] < cut)
            at++;
        if ((at < count && cuts[at] == cut) || is_fixed(tour, stop, beside(tour, stop, true)))
            continue;
        memmove(cuts + at + 1, cuts + at, (size_t)(count++ - at) * sizeof *cuts);
        cuts[at] = cut;
    }
    return count == CUTS;
}

/* The double bridge, which no chain takes back. */
static void kick(Tour *tour)
{
    int cuts[CUTS], before[CUTS], after[CUTS];
    tour->turn->work += 200;
    if (!draw_cuts(tour, cuts))
        return;
    for (int k = 0; k < CUTS; k++) {
        before[k] = tour->now.stops[cuts[k]];
        after[k] = beside(tour, before[k], true);
        bbp_agenda_add(&tour->agenda, before[k]);
        bbp_agenda_add(&tour->agenda, after[k]);
    }
    for (int k = 0; k < CUTS; k++)
        tour->now.length +=
            cost(tour, before[k], after[(k + 2) % CUTS]) - cost(tour, before[k], after[k]);
    for (int k = 0; k + 1 < CUTS; k++)
        reverse(tour, cuts[k] + 1, cuts[k + 1] - cuts[k]);
    reverse(tour, cuts[0] + 1, cuts[CUTS - 1] - cuts[0]);
}

static void copy(const Tour *tour, Cycle *to, const Cycle *from)
{
    memcpy(to->stops, from->stops, 2 * (size_t)tour->size * sizeof(BbpItem));
    to->length = from->length;
    tour->turn->work += tour->size / 8;
}

static void end_descent(Tour *tour)
{
    if (tour->now.length < tour->best.length - tour->tolerance) {
        copy(tour, &tour->best, &tour->now);
        tour->has_news = true;
    }
    double loss = tour->now.length - tour->accepted.length - tour->tolerance;
    if (bbp_cooling_accepts(&tour->cooling, &tour->turn->random, loss))
        copy(tour, &tour->accepted, &tour->now);
    else
        copy(tour, &tour->now, &tour->accepted);
    bbp_cooling_advance(&tour->cooling);
    kick(tour);
}

/* Goes on from the order if it is the best so far. */
static void take_up(Tour *tour, const BbpItem *order)
{
    int n = tour->turn->n;
    double length = cost(tour, tour->shape->start, order[0]);
    for (int i = 0; i < n; i++)
        length += cost(tour, order[i], i + 1 < n ? order[i + 1] : tour->shape->end);
    if (length >= tour->best.length - tour->tolerance)
        return;
    for (int i = 0; i < tour->size; i++) {
        int stop = i < n ? order[i] : i == n ? tour->shape->end : tour->shape->start;
        tour->now.stops[i] = (BbpItem)stop;
        tour->now.position[stop] = (BbpItem)i;
        bbp_agenda_add(&tour->agenda, stop);
    }
    tour->now.length = length;
    copy(tour, &tour->accepted, &tour->now);
    copy(tour, &tour->best, &tour->now);
}

static void read_order(const Tour *tour, const Cycle *cycle, BbpItem *order)
{
    int size = tour->size, at = cycle->position[tour->shape->start];
    int stride = cycle->stops[(at + 1) % size] == tour->shape->end ? size - 1 : 1;
    for (int i = 0; i < tour->turn->n; i++)
        order[i] = cycle->stops[at = (at + stride) % size];
}

static double price(const BbpMethod *method, BbpItem *order)
{
    const Tour *tour = (const Tour *)method;
    read_order(tour, &tour->now, order);
    return tour->now.length < tour->shape->forbidden / 2 ? tour->now.length : INFINITY;
}

static bool offer(Tour *tour)
{
    read_order(tour, &tour->best, tour->order);
    tour->has_news = false;
    return bbp_turn_offer(tour->turn, tour->order) != BBP_INFINITE ||
           tour->best.length > tour->shape->forbidden / 2;
}

static bool run(BbpMethod *method, BbpTurn *turn)
{
    Tour *tour = (Tour *)method;
    if (turn->best_cost < tour->known)
        take_up(tour, turn->best);
    while (bbp_turn_goes_on(turn)) {
        if (tour->agenda.count)
            improve_at(tour, bbp_agenda_take(&tour->agenda, &turn->random));
        else
            end_descent(tour);
    }
    bool is_heard = !tour->has_news || offer(tour);
    tour->known = turn->best_cost;
    return is_heard;
}

BbpMethod *bbp_tour_new(BbpTurn *turn, const BbpNeighbours *shape)
{
    Tour *tour = BBP_TURN_NEW(turn, Tour, 1);
    *tour = (Tour){{run, price},
                   turn,
                   shape,
                   bbp_candidates_list(turn, shape, true),
                   shape->size,
                   .has_news = true,
                   .known = BBP_INFINITE,
                   .cooling = {.hottest = 0.2, .coldest = 0.02, .length = 2 * shape->size},
                   .tolerance = 1e-14 * shape->forbidden};
    Cycle *cycles[] = {&tour->now, &tour->accepted, &tour->best};
    for (int k = 0; k < 3; k++) {
        BbpItem *stops = BBP_TURN_NEW(turn, BbpItem, 2 * shape->size);
        *cycles[k] = (Cycle){stops, stops + shape->size, INFINITY};
    }
    tour->agenda = bbp_agenda_new(turn, shape->size);
    tour->order = BBP_TURN_NEW(turn, BbpItem, turn->n);
    bbp_candidates_follow_nearest(turn, shape, tour->order);
    take_up(tour, tour->order);
    return &tour->method;
}
