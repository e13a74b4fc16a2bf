#include "heuristic/priced/path.h"

enum {
    LONGEST_RUN = 3, /* of stops that are tried in every place */
    LONGEST_REVERSAL = 50,
    OUTWEIGHS = 4
};

#define INLINE static inline __attribute__((always_inline))

static const BbpStretch no_stretch = {{0, -INFINITY, INFINITY}, 0};

INLINE double cost(const BbpPricedPath *path, int from, int to)
{
    return bbp_neighbours_cost(path->shape, from, to);
}

INLINE BbpStretch leg(const BbpPricedPath *path, int clock, int from, int to)
{
    return (BbpStretch){
        path->shape->clocks.at[clock].legs[bbp_neighbours_arc(path->shape, from, to)], 0};
}

/* One stretch that ends at `from`, the arc, and one that starts at `to`. */
INLINE BbpStretch bridge(const BbpPricedPath *path, int clock, BbpStretch first, int from, int to,
                         BbpStretch second)
{
    return bbp_clocks_join(bbp_clocks_join(first, leg(path, clock, from, to)), second);
}

INLINE double timing_of(const BbpPricedPath *path, int clock, BbpStretch whole)
{
    return path->warp_prices[clock] * whole.warp +
           path->shape->clocks.at[clock].price * whole.leg.earliest;
}

void bbp_priced_open(BbpTurn *turn, BbpPricedPath *path, const BbpNeighbours *shape)
{
    *path = (BbpPricedPath){turn, shape, bbp_candidates_list(turn, shape, false), shape->size - 1,
                            .tolerance = 1e-14 * shape->forbidden};
    path->stops = BBP_TURN_NEW(turn, BbpItem, 2 * shape->size);
    path->position = path->stops + shape->size;
    path->trial = BBP_TURN_NEW(turn, BbpItem, 2 * shape->size);
    path->stops[0] = (BbpItem)shape->start;
    path->stops[path->last] = (BbpItem)shape->end;
    path->position[shape->end] = (BbpItem)path->last;
    for (int c = 0; c < shape->clocks.count; c++) {
        path->heads[c] = BBP_TURN_NEW(turn, BbpStretch, shape->size);
        path->tails[c] = BBP_TURN_NEW(turn, BbpStretch, shape->size);
        path->heads[c][0] = (BbpStretch){{0, shape->first_readings[c], INFINITY}, 0};
        path->tails[c][path->last] = no_stretch;
        path->warp_prices[c] = 1;
    }
}

void bbp_priced_reprice(BbpPricedPath *path)
{
    path->timing = 0;
    for (int c = 0; c < path->shape->clocks.count; c++)
        path->timing += timing_of(path, c, path->heads[c][path->last]);
}

bool bbp_priced_is_late(const BbpPricedPath *path, int clock)
{
    return path->heads[clock][path->last].warp > 1e-14 * path->shape->clocks.at[clock].beyond;
}

static double arcs_around(const BbpPricedPath *path, int first, int end)
{
    double sum = 0;
    for (int i = first; i <= end; i++)
        sum += cost(path, path->stops[i - 1], path->stops[i]);
    return sum;
}

void bbp_priced_replace(BbpPricedPath *path, int first, int end, const BbpItem *new_stops)
{
    BbpItem *stops = path->stops;
    path->arcs -= arcs_around(path, first, end);
    for (int i = first; i < end; i++) {
        stops[i] = new_stops[i - first];
        path->position[stops[i]] = (BbpItem)i;
    }
    path->arcs += arcs_around(path, first, end);
    for (int c = 0; c < path->shape->clocks.count; c++) {
        BbpStretch *heads = path->heads[c], *tails = path->tails[c];
        for (int i = first; i <= path->last; i++)
            heads[i] = bbp_clocks_join(heads[i - 1], leg(path, c, stops[i - 1], stops[i]));
        for (int i = end - 1; i >= 0; i--)
            tails[i] = bbp_clocks_join(leg(path, c, stops[i], stops[i + 1]), tails[i + 1]);
        path->turn->work += 4 * (int64_t)path->last;
    }
    path->turn->work += 20 + 3 * (end - first);
    bbp_priced_reprice(path);
}

void bbp_priced_set(BbpPricedPath *path, const BbpItem *order)
{
    bbp_priced_replace(path, 1, path->last, order);
    path->arcs = arcs_around(path, 1, path->last);
}

bool bbp_priced_is_allowed(BbpPricedPath *path, int first, int end, const BbpItem *stops)
{
    BbpItem *trial = path->trial + path->shape->size;
    memcpy(trial, path->stops, (size_t)path->last * sizeof *trial);
    memcpy(trial + first, stops, (size_t)(end - first) * sizeof *trial);
    return bbp_turn_replay(path->turn, trial + 1) != BBP_INFINITE;
}

/* Returns the stops that the change puts from its `first` on. */
static const BbpItem *spell_out(const BbpPricedPath *path, BbpPathChange change)
{
    BbpItem *to = path->trial;
    for (int i = change.middle; i < change.end; i++)
        *to++ = path->stops[change.turns_second ? change.middle + change.end - 1 - i : i];
    for (int i = change.first; i < change.middle; i++)
        *to++ = path->stops[change.turns_first ? change.first + change.middle - 1 - i : i];
    return path->trial;
}

void bbp_priced_apply(BbpPricedPath *path, BbpPathChange change)
{
    bbp_priced_replace(path, change.first, change.end, spell_out(path, change));
}

INLINE void consider(BbpPricedPath *path, BbpPathChange *best, BbpPathChange change)
{
    if (change.gain > best->gain &&
        (!path->replays ||
         bbp_priced_is_allowed(path, change.first, change.end, spell_out(path, change))))
        *best = change;
}

/* Whether one of the stop's links lies at the positions from `first` up to `end`. */
INLINE bool is_tied(const BbpPricedPath *path, const BbpLinks *links, int stop, int first, int end)
{
    for (int k = links->starts[stop]; k < links->starts[stop + 1]; k++)
        if ((unsigned)(path->position[links->at[k]] - first) < (unsigned)(end - first))
            return true;
    return false;
}

static bool may_exchange(const BbpPricedPath *path, int first, int middle, int end)
{
    const BbpPrecedences *precedences = path->shape->precedences;
    bool by_first = middle - first < end - middle;
    for (int k = 0; k < (by_first ? middle - first : end - middle); k++) {
        path->turn->work += 5;
        if (by_first ? is_tied(path, &precedences->later, path->stops[middle - 1 - k], middle, end)
                     : is_tied(path, &precedences->earlier, path->stops[middle + k], first, middle))
            return false;
    }
    return true;
}

/* It may stop short, at any figure above `most`. */
static double timing_of_exchange(const BbpPricedPath *path, int first, int middle, int end,
                                 double most)
{
    double timing = 0;
    for (int c = 0; c < path->shape->clocks.count; c++) {
        BbpStretch head = path->heads[c][first - 1];
        int from = path->stops[first - 1], at = middle;
        do {
            head = bbp_clocks_join(head, leg(path, c, from, path->stops[at]));
            from = path->stops[at];
            at = at + 1 < end ? at + 1 : first;
            path->turn->work += 4;
            if (path->warp_prices[c] * head.warp > most)
                return INFINITY;
        } while (at != middle);
        timing +=
            timing_of(path, c, bridge(path, c, head, from, path->stops[end], path->tails[c][end]));
    }
    return timing;
}

/* The arcs after the three positions are out. They are in this order round the path, if they are in
 * any that an exchange can have. */
INLINE void try_exchange(BbpPricedPath *path, int p, int q, int r, double gain, BbpPathChange *best)
{
    int first = 1 + (p < q && p < r ? p : q < r ? q : r);
    int end = 1 + (p > q && p > r ? p : q > r ? q : r), middle = p + q + r + 3 - first - end;
    if (path->shape->precedences && !may_exchange(path, first, middle, end))
        return;
    gain += path->timing;
    gain -= timing_of_exchange(path, first, middle, end, gain - best->gain);
    consider(path, best, (BbpPathChange){first, middle, end, .gain = gain});
}

/* Three arcs give way to three others, of which two are candidates. No stretch is reversed. */
static void scan_exchanges(BbpPricedPath *path, int p, BbpPathChange *best)
{
    const BbpItem *stops = path->stops;
    const BbpCandidates *list = &path->candidates[stops[p]];
    double removed = cost(path, stops[p], stops[p + 1]);
    for (int k = 0; k < list->count && list->costs[k] < removed; k++) {
        int q = path->position[list->stops[k]] - 1;
        const BbpCandidates *others = &path->candidates[stops[q]];
        double so_far = removed - list->costs[k] + cost(path, stops[q], stops[q + 1]);
        for (int m = 0; m < others->count && others->costs[m] < so_far; m++) {
            int r = path->position[others->stops[m]] - 1;
            path->turn->work += 5;
            if ((p < q) + (q < r) + (r < p) != 2)
                continue;
            double gain = so_far - others->costs[m] + cost(path, stops[r], stops[r + 1]) -
                          cost(path, stops[r], stops[p + 1]);
            if (gain > best->gain)
                try_exchange(path, p, q, r, gain, best);
        }
    }
}

/* A few stops, to be put elsewhere. */
typedef struct {
    int first, end;
    bool is_turned;
    int entry, exit; /* its first stop and its last, as it will be */
    double saving;   /* by the arcs, from taking it out */
    BbpStretch stretches[BBP_MOST_CLOCKS];
} Run;

INLINE Run run_at(const BbpPricedPath *path, int clocks, int first, int end, bool is_turned)
{
    const BbpItem *stops = path->stops;
    Run run = {first,
               end,
               is_turned,
               stops[is_turned ? end - 1 : first],
               stops[is_turned ? first : end - 1],
               .saving = cost(path, stops[first - 1], stops[first]) +
                         cost(path, stops[end - 1], stops[end]) -
                         cost(path, stops[first - 1], stops[end])};
    for (int i = first + 1; is_turned && i < end; i++)
        run.saving += cost(path, stops[i - 1], stops[i]) - cost(path, stops[i], stops[i - 1]);
    for (int c = 0; c < clocks; c++) {
        run.stretches[c] = no_stretch;
        for (int i = first + 1; i < end; i++)
            run.stretches[c] =
                is_turned ? bbp_clocks_join(leg(path, c, stops[i], stops[i - 1]), run.stretches[c])
                          : bbp_clocks_join(run.stretches[c], leg(path, c, stops[i - 1], stops[i]));
    }
    return run;
}

INLINE bool may_pass(const BbpPricedPath *path, const Run *run, int stop, bool later)
{
    const BbpPrecedences *precedences = path->shape->precedences;
    for (int i = run->first; precedences && i < run->end; i++)
        if (bbp_precedences_hold(precedences, later ? path->stops[i] : stop,
                                 later ? stop : path->stops[i]))
            return false;
    return true;
}

/* The run passes one more stop at a time, so the stretch of those passed grows by one leg. It goes
 * no further once the lateness that it has caused far outweighs what taking it out saves. */
INLINE void scan_places(BbpPricedPath *path, int clocks, const Run *run, bool later,
                        BbpPathChange *best)
{
    const BbpItem *stops = path->stops;
    BbpStretch passed[BBP_MOST_CLOCKS];
    int step = later ? 1 : -1, from = later ? run->end : run->first - 1;
    int gap = stops[later ? run->first - 1 : run->end], at = from;
    for (int c = 0; c < clocks; c++)
        passed[c] = later ? path->heads[c][run->first - 1] : path->tails[c][run->end];
    for (; at > 0 && at < path->last && may_pass(path, run, stops[at], later); at += step) {
        int left = later ? at : at - 1, previous = at == from ? gap : stops[at - step];
        double gain = run->saving + cost(path, stops[left], stops[left + 1]) -
                      cost(path, stops[left], run->entry) - cost(path, run->exit, stops[left + 1]);
        double timing = 0, unavoidable = 0;
        for (int c = 0; c < clocks; c++) {
            BbpStretch part, whole;
            if (later) {
                passed[c] = bbp_clocks_join(passed[c], leg(path, c, previous, stops[at]));
                part = bridge(path, c, passed[c], stops[at], run->entry, run->stretches[c]);
                whole = bridge(path, c, part, run->exit, stops[at + 1], path->tails[c][at + 1]);
                unavoidable += path->warp_prices[c] * (part.warp + path->tails[c][at + 1].warp);
            } else {
                passed[c] = bbp_clocks_join(leg(path, c, stops[at], previous), passed[c]);
                part = bridge(path, c, run->stretches[c], run->exit, stops[at], passed[c]);
                whole = bridge(path, c, path->heads[c][left], stops[left], run->entry, part);
                unavoidable +=
                    path->warp_prices[c] * (whole.warp - path->heads[c][path->last].warp);
            }
            unavoidable -= later ? path->warp_prices[c] * path->heads[c][path->last].warp : 0;
            timing += timing_of(path, c, whole);
        }
        gain += path->timing - timing;
        consider(path, best,
                 later ? (BbpPathChange){run->first, run->end, at + 1, run->is_turned, false, gain}
                       : (BbpPathChange){at, run->first, run->end, false, run->is_turned, gain});
        if (clocks && unavoidable > OUTWEIGHS * fabs(run->saving) + path->tolerance)
            break;
    }
    path->turn->work += 30 + (4 + 10 * clocks) * (int64_t)((at - from) * step);
}

/* Of the stops from `first` on. */
INLINE void scan_reversals(BbpPricedPath *path, int clocks, int first, BbpPathChange *best)
{
    const BbpItem *stops = path->stops;
    const BbpPrecedences *precedences = path->shape->precedences;
    BbpStretch turned[BBP_MOST_CLOCKS];
    for (int c = 0; c < clocks; c++)
        turned[c] = no_stretch;
    double inside = cost(path, stops[first - 1], stops[first]);
    for (int at = first + 1; at < path->last && at < first + LONGEST_REVERSAL; at++) {
        if (precedences && is_tied(path, &precedences->earlier, stops[at], first, at))
            return;
        inside += cost(path, stops[at - 1], stops[at]) - cost(path, stops[at], stops[at - 1]);
        double gain = inside + cost(path, stops[at], stops[at + 1]) + path->timing -
                      cost(path, stops[first - 1], stops[at]) -
                      cost(path, stops[first], stops[at + 1]);
        bool is_hopeless = false;
        for (int c = 0; c < clocks; c++) {
            turned[c] = bbp_clocks_join(leg(path, c, stops[at], stops[at - 1]), turned[c]);
            BbpStretch head =
                bridge(path, c, path->heads[c][first - 1], stops[first - 1], stops[at], turned[c]);
            gain -= timing_of(
                path, c,
                bridge(path, c, head, stops[first], stops[at + 1], path->tails[c][at + 1]));
            is_hopeless |= turned[c].warp > path->heads[c][path->last].warp;
        }
        path->turn->work += 6 + 10 * clocks;
        consider(path, best, (BbpPathChange){first, at + 1, at + 1, true, false, gain});
        if (is_hopeless)
            return;
    }
}

/* Constraints rule out most candidates, and leave few enough places to try them all. */
INLINE void scan_all_places(BbpPricedPath *path, int clocks, int position, BbpPathChange *best)
{
    const BbpPrecedences *precedences = path->shape->precedences;
    bool may_turn = true;
    for (int end = position + 1; end <= position + LONGEST_RUN && end <= path->last; end++) {
        may_turn &= !precedences ||
                    !is_tied(path, &precedences->earlier, path->stops[end - 1], position, end);
        for (int turned = 0; turned <= (may_turn && end > position + 1); turned++) {
            Run run = run_at(path, clocks, position, end, turned);
            scan_places(path, clocks, &run, true, best);
            scan_places(path, clocks, &run, false, best);
        }
        if (best->end)
            return;
    }
    scan_reversals(path, clocks, position, best);
}

BbpPathChange bbp_priced_find_change(BbpPricedPath *path, int position)
{
    BbpPathChange best = {.gain = path->tolerance + 1e-12 * fabs(path->timing)};
    int clocks = path->shape->clocks.count;
    path->turn->work += 20;
    if (position < path->last)
        scan_exchanges(path, position, &best);
    if (best.end || position == 0 || position == path->last || !path->shape->is_constrained)
        return best;
    /* The usual counts get code of their own. */
    if (clocks == 0)
        scan_all_places(path, 0, position, &best);
    else if (clocks == 1)
        scan_all_places(path, 1, position, &best);
    else
        scan_all_places(path, clocks, position, &best);
    return best;
}
