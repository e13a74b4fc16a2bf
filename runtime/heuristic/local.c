/* `upper = local`: how much work its methods get, and when. */
#include "core/machine.h"
#include "heuristic/dive.h"
#include "heuristic/effort.h"
#include "heuristic/portfolio.h"
#include "heuristic/replayed/replayed.h"

/* Work is in about nanoseconds. */
static const double opening_per_item = 8000, opening_per_pair = 400, longest_opening = 1.5e6;
static const double longest_dive = 1e8;
static const double shortest_slice = 2e5, longest_slice = 2e7;

/* It is gaining until it has worked so many times as long as its last gain took, and this long for
 * each pair of items. */
static const double patience = 3, patience_per_pair = 1000;

/* Its work for each unit of the search's. While it is gaining, that grows with the square of the
 * size, as ever fewer trees can be searched to the end; at this size it is 1. */
static const double even_size = 36;
static const double most_share = 4, least_share = 0.02;
/* So that what is easy stays quick, it starts low and may grow by 1 with so much of that work. */
static const double first_share = 0.3, ramp = 4e7;
/* A beam finds good orders by itself. */
static const double least_share_beside_beam = 0.1;
/* With a gap this narrow a proof may be near. Beyond so many items it must be narrower still. */
static const double narrow_gap = 0.02, most_for_a_narrow_gap = 100;
/* A large instance whose gap is still so wide after so much search will hardly be proved. A part of
 * all further search then adds to the patience, which keeps the share from falling away. */
static const double hopeless_gap = 0.05, hopeless_after = 5e8, patience_while_hopeless = 0.5;
/* From this size on, such a search is timed if it may be, as its bounds can cost ten times what is
 * counted for them. */
static const double fewest_to_time = 100, seconds_before_timing = 0.1;

struct BbpLocal {
    BbpTurn turn;
    BbpPortfolio portfolio;
    BbpEffort effort;
    BbpCost bound;
    int64_t gained_at;
    double own_seconds, search_seconds;
    double searched;       /* the search's work at the last slice */
    double earned, credit; /* the work of others: all, and what it has yet to take its share of */
};

/* How the thread was set, which is how the caller expects it back. */
typedef struct {
    bool fast, pruning;
} Mode;

static Mode enter(BbpThread *thread, BbpTurn *turn)
{
    Mode before = {thread->kernel != 0, thread->pruning};
    bbp_thread_use_kernel(thread, false);
    thread->pruning = false;
    turn->thread = thread;
    turn->is_stopped = false;
    return before;
}

static void leave(BbpThread *thread, Mode mode)
{
    bbp_thread_use_kernel(thread, mode.fast);
    thread->pruning = mode.pruning;
}

BbpLocal *bbp_local_new(BbpThread *thread, const BbpHeuristicHooks *hooks, uint64_t seed)
{
    BbpLocal *local = bbp_allocate_or_unwind(thread, sizeof *local);
    BbpEffort effort = local->effort = bbp_effort_new(thread, thread->model->join);
    local->bound = BBP_UNBOUNDED;
    local->turn = (BbpTurn){.model = thread->model, .hooks = *hooks, .n = effort.n, .random = seed};
    BbpTurn *turn = &local->turn;
    Mode outside = enter(thread, turn);
    turn->step_work = (int64_t)(BBP_EFFORT_CHEAP_STEP * effort.step_weight) + effort.n / 64;
    turn->cost_work = (int64_t)(BBP_EFFORT_CHEAP_STEP * effort.cost_weight);
    bbp_turn_open(turn);
    bbp_first_order(turn);
    leave(thread, outside);
    return local;
}

void bbp_local_adopt(BbpLocal *local, const BbpItem *order, BbpCost cost)
{
    if (cost >= local->turn.best_cost)
        return;
    bbp_turn_copy_order(&local->turn, local->turn.best, order);
    local->turn.best_cost = cost;
}

void bbp_local_bound(BbpLocal *local, BbpCost bound)
{
    local->bound = bound > local->bound ? bound : local->bound;
}

const BbpItem *bbp_local_nearest(const BbpLocal *local)
{
    return local->turn.best;
}

static bool is_done(const BbpLocal *local)
{
    return local->turn.best_cost <= local->bound ||
           (local->turn.n < 2 && bbp_is_plain(local->turn.model));
}

/* As a share of the best cost; infinite where either side is unknown. */
static double gap_of(const BbpLocal *local)
{
    const BbpTurn *turn = &local->turn;
    if (local->bound == BBP_UNBOUNDED || turn->best_cost == BBP_INFINITE)
        return INFINITY;
    return bbp_turn_excess(turn, turn->best_cost, local->bound) /
           fabs(bbp_turn_value(turn, turn->best_cost));
}

/* The work until which it counts as gaining. */
static double patience_of(const BbpLocal *local)
{
    double n = local->turn.n;
    return patience * (double)local->gained_at + patience_per_pair * n * n;
}

bool bbp_local_is_gaining(const BbpLocal *local)
{
    return !is_done(local) && (double)local->turn.work < patience_of(local);
}

static double share_of(const BbpLocal *local)
{
    const BbpTurn *turn = &local->turn;
    double size = turn->n / even_size, gap = gap_of(local), until = patience_of(local);
    if (size > 1 && gap > hopeless_gap)
        until += patience_while_hopeless * fmax(0, local->earned - hopeless_after);
    double least = turn->model->select == BBP_SELECT_BEAM ? least_share_beside_beam : 1;
    double share = fmin(fmax(size * size, least), most_share);
    double fresh = fmin(until / (double)(turn->work + 1), 1);
    double beyond = fmax(turn->n / most_for_a_narrow_gap, 1);
    share = size > 1 && gap * beyond * beyond > narrow_gap ? share * fresh
                                                           : fmin(share, 1) * fresh * fresh;
    return fmax(fmin(share, first_share + local->earned / ramp), least_share);
}

/* One turn, of at most so much work if that can be helped. Returns how much it was. */
static double take_turn(BbpLocal *local, double most)
{
    BbpTurn *turn = &local->turn;
    int64_t started = turn->work;
    BbpCost before = turn->best_cost;
    double began = bbp_clock();
    bbp_portfolio_run(&local->portfolio, turn, started + 1 + (int64_t)fmin(most, longest_slice));
    local->own_seconds += bbp_clock() - began;
    if (turn->best_cost < before)
        local->gained_at = turn->work;
    return (double)(turn->work - started);
}

static bool may_go_on(const BbpLocal *local)
{
    return !is_done(local) && !local->turn.is_stopped;
}

static void take_share_of(BbpLocal *local, double work)
{
    local->earned += work;
    local->credit += work;
    while (local->credit > 0 && may_go_on(local)) {
        double share = share_of(local);
        local->credit -= take_turn(local, share * local->credit) / share;
    }
    /* What measuring a shape has overdrawn is no reason to leave it unused. */
    local->credit = fmax(local->credit, -shortest_slice);
}

void bbp_local_earn(BbpThread *thread, BbpLocal *local, double work)
{
    Mode outside = enter(thread, &local->turn);
    take_share_of(local, work);
    leave(thread, outside);
}

static void dive(BbpLocal *local)
{
    BbpTurn *turn = &local->turn;
    const BbpTurnBlock *mark = turn->blocks;
    BbpItem *order = BBP_TURN_NEW(turn, BbpItem, turn->n);
    bbp_thread_use_kernel(turn->thread, true);
    BbpCost cost = bbp_dive(turn->thread, &turn->hooks, order);
    bbp_thread_use_kernel(turn->thread, false);
    if (cost < turn->best_cost)
        bbp_turn_offer(turn, order);
    bbp_turn_release(turn, mark);
}

/* The search cannot be interrupted within a node. Where its first way down will take long, the
 * heuristic has its share of that in advance, for as long as it gains. */
static void open_search(BbpLocal *local)
{
    BbpTurn *turn = &local->turn;
    local->effort = bbp_effort_new(turn->thread, turn->model->join);
    double n = turn->n, descent = bbp_effort_of_dive(&local->effort);
    turn->is_set_up = true;
    if (descent <= longest_dive)
        dive(local);
    double left = fmin((opening_per_item + opening_per_pair * n) * n, longest_opening);
    while (left > 0 && may_go_on(local))
        left -= take_turn(local, left);
    local->earned += descent;
    while (descent > longest_opening && may_go_on(local) && bbp_local_is_gaining(local))
        descent -= take_turn(local, longest_slice) / share_of(local);
}

/* What it would have done itself in that time. */
static double timed_work(BbpLocal *local, double seconds)
{
    local->search_seconds += seconds;
    bool is_timed = local->turn.n >= fewest_to_time && gap_of(local) > hopeless_gap &&
                    local->search_seconds > seconds_before_timing && local->own_seconds > 0;
    return is_timed ? seconds * (double)local->turn.work / local->own_seconds : 0;
}

int64_t bbp_local_run_slice(BbpThread *thread, BbpLocal *local, const BbpCounts *searched,
                            double seconds)
{
    const BbpEffort *effort = &local->effort;
    double step = BBP_EFFORT_CHEAP_STEP * effort->step_weight;
    Mode outside = enter(thread, &local->turn);
    if (!local->turn.is_set_up)
        open_search(local);
    double work = step * bbp_effort_of_search(effort, searched);
    take_share_of(local, fmax(timed_work(local, seconds), work - local->searched));
    local->searched = work;
    leave(thread, outside);

    double slice = fmin(fmax((double)local->turn.work / 8, shortest_slice), longest_slice);
    double nodes = slice / share_of(local) / (step * bbp_effort_per_branching(effort, searched));
    return is_done(local) ? INT64_MAX : searched->branched + 1 + (int64_t)nodes;
}
