/* Iterated local search on a path that is one-way or constrained. Lateness is allowed, at a price
 * that keeps about half of the descents free of it. */
#include "heuristic/common/agenda.h"
#include "heuristic/common/cooling.h"
#include "heuristic/priced/path.h"
#include "heuristic/priced/priced.h"

#include <stdlib.h>

enum {
    MOST_SHAKES = 6,
    REACH = 120, /* of a kick, in positions */
    REACH_WITH_CLOCKS = 20,
    /* So many of its orders may be refused before it replays its changes. */
    REFUSALS = 3
};

typedef struct {
    BbpMethod method;
    BbpPricedPath path;
    BbpAgenda agenda;
    BbpCooling cooling;
    BbpItem *accepted, *best, *shaken;
    bool *is_marked;
    double accepted_cost, accepted_warps[BBP_MOST_CLOCKS];
    double streaks[BBP_MOST_CLOCKS]; /* of descents that ended late, or below 0 on time */
    double best_value;               /* INFINITY while it has had no feasible path */
    double best_before_round;
    bool has_news;
    BbpCost known;
    int refusals;
} Route;

static void wake(Route *route, int position)
{
    bbp_agenda_add(&route->agenda, route->path.stops[position - 1]);
    bbp_agenda_add(&route->agenda, route->path.stops[position]);
}

static void improve_at(Route *route, int stop)
{
    BbpPathChange change = bbp_priced_find_change(&route->path, route->path.position[stop]);
    if (!change.end)
        return;
    wake(route, change.first);
    wake(route, change.middle);
    wake(route, change.end);
    bbp_priced_apply(&route->path, change);
}

/* Marks the stops that must go along with those that are marked, to the front or to the back. */
static void mark_followers(Route *route, int first, int end, bool to_front)
{
    const BbpPrecedences *precedences = route->path.shape->precedences;
    const BbpLinks *links = to_front ? &precedences->later : &precedences->earlier;
    for (int k = 0; k < end - first; k++) {
        int stop = route->path.stops[to_front ? end - 1 - k : first + k];
        for (int link = links->starts[stop]; link < links->starts[stop + 1]; link++)
            route->is_marked[stop] |= route->is_marked[links->at[link]];
    }
}

/* One stretch passes the other, and takes along what the precedences tie to it. */
static void shake(Route *route, int first, int middle, int end)
{
    BbpPricedPath *path = &route->path;
    bool to_front = bbp_random_below(&path->turn->random, 2);
    for (int i = first; i < end; i++)
        route->is_marked[path->stops[i]] = (i >= middle) == to_front;
    if (path->shape->precedences)
        mark_followers(route, first, end, to_front);
    int count = 0;
    for (int part = 0; part < 2; part++)
        for (int i = first; i < end; i++)
            if ((route->is_marked[path->stops[i]] == to_front) != part)
                route->shaken[count++] = path->stops[i];
    for (int i = first; i < end; i++)
        route->is_marked[path->stops[i]] = false;
    path->turn->work += 30 + 10 * count;
    if (path->replays && !bbp_priced_is_allowed(path, first, end, route->shaken))
        return;
    for (int k = 0; k <= count; k++) {
        int at = k < count ? path->position[route->shaken[k]] : end;
        int before = k ? route->shaken[k - 1] : path->stops[first - 1];
        if (path->stops[at - 1] != before)
            wake(route, at);
    }
    bbp_priced_replace(path, first, end, route->shaken);
}

/* From 1 to `most`, the small ones more likely. */
static int draw_length(uint64_t *random, int most)
{
    return 1 + bbp_random_below(random, 1 + bbp_random_below(random, most));
}

/* Anywhere, or where lateness arises. */
static int draw_centre(Route *route)
{
    BbpPricedPath *path = &route->path;
    uint64_t *random = &path->turn->random;
    for (int c = 0; c < path->shape->clocks.count; c++) {
        if (!bbp_priced_is_late(path, c) || bbp_random_below(random, 2))
            continue;
        double warp = bbp_random_fraction(random) * path->heads[c][path->last].warp;
        int at = 1;
        while (path->heads[c][at].warp < warp)
            at++;
        return at;
    }
    return 1 + bbp_random_below(random, path->last - 1);
}

static void kick(Route *route)
{
    BbpPricedPath *path = &route->path;
    uint64_t *random = &path->turn->random;
    int centre = draw_centre(route);
    int reach = 1 + draw_length(random, path->shape->clocks.count ? REACH_WITH_CLOCKS : REACH);
    for (int shakes = 2 + bbp_random_below(random, MOST_SHAKES - 1); shakes > 0; shakes--) {
        int middle = centre + bbp_random_below(random, 2 * reach + 1) - reach;
        middle = middle < 2 ? 2 : middle > path->last - 1 ? path->last - 1 : middle;
        int first = middle - draw_length(random, reach), end = middle + draw_length(random, reach);
        shake(route, first < 1 ? 1 : first, middle, end > path->last ? path->last : end);
    }
}

static bool is_feasible(const BbpPricedPath *path)
{
    for (int c = 0; c < path->shape->clocks.count; c++)
        if (bbp_priced_is_late(path, c))
            return false;
    return path->arcs < path->shape->forbidden / 2;
}

static void accept(Route *route)
{
    const BbpPricedPath *path = &route->path;
    bbp_turn_copy_order(path->turn, route->accepted, path->stops + 1);
    route->accepted_cost = bbp_priced_value(path);
    for (int c = 0; c < path->shape->clocks.count; c++) {
        route->accepted_warps[c] = path->heads[c][path->last].warp;
        route->accepted_cost -= path->warp_prices[c] * route->accepted_warps[c];
    }
}

static void go_back(Route *route)
{
    BbpPricedPath *path = &route->path;
    int first = 1, end = path->last;
    while (first < end && path->stops[first] == route->accepted[first - 1])
        first++;
    while (first < end && path->stops[end - 1] == route->accepted[end - 2])
        end--;
    path->turn->work += path->last / 2;
    if (first < end)
        bbp_priced_replace(path, first, end, route->accepted + first - 1);
}

static void keep_if_best(Route *route)
{
    const BbpPricedPath *path = &route->path;
    if (is_feasible(path) && bbp_priced_value(path) < route->best_value - path->tolerance) {
        bbp_turn_copy_order(path->turn, route->best, path->stops + 1);
        route->best_value = bbp_priced_value(path);
        route->has_news = true;
    }
}

static void go_to(Route *route, const BbpItem *order)
{
    bbp_turn_copy_order(route->path.turn, route->shaken, order);
    bbp_precedences_enforce(route->path.turn, route->path.shape->precedences, route->shaken);
    bbp_priced_set(&route->path, route->shaken);
    for (int i = 1; i <= route->path.last; i++)
        wake(route, i);
    accept(route);
}

/* Kicks seldom change the broad lines of a path, so a round that gains nothing is followed by one
 * from a random order. Clocks fix those lines anyway. */
static void start_round(Route *route)
{
    const BbpPricedPath *path = &route->path;
    bool was_fruitless = route->best_value >= route->best_before_round;
    route->best_before_round = route->best_value;
    if (!was_fruitless || path->replays || path->shape->clocks.count)
        return;
    route->cooling.length *= 0.75;
    bbp_random_shuffle(&path->turn->random, route->accepted, path->turn->n);
    go_to(route, route->accepted);
}

/* A price moves the faster, the longer it has been too low or too high. */
static void adjust_prices(Route *route)
{
    BbpPricedPath *path = &route->path;
    for (int c = 0; c < path->shape->clocks.count; c++) {
        int sign = bbp_priced_is_late(path, c) ? 1 : -1;
        route->streaks[c] = route->streaks[c] * sign > 0 ? route->streaks[c] + sign : sign;
        double factor = exp(sign * fmin(0.01 + 0.002 * sign * route->streaks[c], 0.2));
        path->warp_prices[c] = fmin(fmax(path->warp_prices[c] * factor, 1e-9), 1e9);
    }
    bbp_priced_reprice(path);
}

static void end_descent(Route *route)
{
    BbpPricedPath *path = &route->path;
    keep_if_best(route);
    double loss = bbp_priced_value(path) - route->accepted_cost - path->tolerance;
    for (int c = 0; c < path->shape->clocks.count; c++)
        loss -= path->warp_prices[c] * route->accepted_warps[c];
    if (bbp_cooling_accepts(&route->cooling, &path->turn->random, loss))
        accept(route);
    else
        go_back(route);
    adjust_prices(route);
    if (bbp_cooling_advance(&route->cooling))
        start_round(route);
    kick(route);
}

static void take_up_best(Route *route)
{
    go_to(route, route->path.turn->best);
    keep_if_best(route);
}

static bool run(BbpMethod *method, BbpTurn *turn)
{
    Route *route = (Route *)method;
    if (route->path.replays && turn->best_cost == BBP_INFINITE)
        return false;
    if (turn->best_cost < route->known)
        take_up_best(route);
    while (bbp_turn_goes_on(turn)) {
        if (route->agenda.count)
            improve_at(route, bbp_agenda_take(&route->agenda, &turn->random));
        else
            end_descent(route);
    }
    bool is_refused = route->has_news && bbp_turn_offer(turn, route->best) == BBP_INFINITE;
    route->has_news = false;
    route->known = is_refused ? BBP_INFINITE : turn->best_cost;
    if (is_refused) {
        route->best_value = INFINITY;
        route->path.replays = ++route->refusals >= REFUSALS;
    }
    return true;
}

static double price(const BbpMethod *method, BbpItem *order)
{
    const BbpPricedPath *path = &((const Route *)method)->path;
    bbp_turn_copy_order(path->turn, order, path->stops + 1);
    return is_feasible(path) ? bbp_priced_value(path) : INFINITY;
}

static int sooner_first(const void *left, const void *right, void *keys)
{
    BbpItem a = *(const BbpItem *)left, b = *(const BbpItem *)right;
    const double *key = keys;
    return key[a] == key[b] ? a - b : key[a] < key[b] ? -1 : 1;
}

/* By the middle of each item's window. */
static void sort_by_clock(BbpTurn *turn, const BbpNeighbours *shape, BbpItem *order)
{
    double *keys = BBP_TURN_NEW(turn, double, turn->n);
    for (int item = 0; item < turn->n; item++) {
        BbpLeg leg = shape->clocks.at[0].legs[bbp_neighbours_arc(shape, !item, item)];
        keys[item] = fmax(leg.earliest, shape->first_readings[0]) + leg.latest + leg.duration;
    }
    qsort_r(order, (size_t)turn->n, sizeof *order, sooner_first, keys);
}

BbpMethod *bbp_route_new(BbpTurn *turn, const BbpNeighbours *shape)
{
    Route *route = BBP_TURN_NEW(turn, Route, 1);
    *route = (Route){{run, price},
                     .cooling = {.hottest = 1, .coldest = 0.05, .length = 5 * shape->size},
                     .best_value = INFINITY,
                     .best_before_round = INFINITY};
    bbp_priced_open(turn, &route->path, shape);
    route->agenda = bbp_agenda_new(turn, shape->size);
    route->accepted = BBP_TURN_NEW(turn, BbpItem, turn->n);
    route->best = BBP_TURN_NEW(turn, BbpItem, turn->n);
    route->shaken = BBP_TURN_NEW(turn, BbpItem, turn->n);
    route->is_marked = BBP_TURN_NEW(turn, bool, turn->n);
    BbpItem *fresh = BBP_TURN_NEW(turn, BbpItem, turn->n);
    bbp_candidates_follow_nearest(turn, shape, fresh);
    if (shape->clocks.count)
        sort_by_clock(turn, shape, fresh);
    go_to(route, fresh);
    double fresh_value = bbp_priced_value(&route->path);
    if (turn->best_cost != BBP_INFINITE)
        take_up_best(route);
    if (fresh_value < route->best_value)
        go_to(route, fresh);
    route->known = turn->best_cost;
    return &route->method;
}
