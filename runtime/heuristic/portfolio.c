#include "heuristic/portfolio.h"

#include "core/guard.h"
#include "heuristic/priced/priced.h"
#include "heuristic/replayed/replayed.h"

enum {
    SHORTEST_TURN = 200000,
    REPLAYS_PER_TURN = 20, /* at least, so that checking its result is a small part of a turn */
    FEWEST_TO_MEASURE = 8,
    /* An easy instance is solved before its shape would repay the measuring. */
    WORK_BEFORE_MEASURING = 1000000,
    DOUBTED_GAINS = 8, /* so few may be luck */
    IDLE_TURNS = 50    /* that a method sits out when it has had nothing to do */
};

/* Against iterated local search by replay: a method that prices its moves; rebuilding, where there
 * is more to choose than the order; and the rest. */
static const double priced_merit = 30, picks_merit = 10, minor_merit = 0.4;

static BbpMethod *open_neighbours(BbpTurn *turn)
{
    const BbpNeighbours *shape = bbp_neighbours_measure(turn);
    if (!shape)
        return NULL;
    return shape->is_symmetric && !shape->is_constrained ? bbp_tour_new(turn, shape)
                                                         : bbp_route_new(turn, shape);
}

static BbpMethod *open_pairs(BbpTurn *turn)
{
    const BbpPairs *shape = bbp_pairs_measure(turn);
    return shape ? bbp_anneal_new(turn, shape) : NULL;
}

static BbpMethod *open_resources(BbpTurn *turn)
{
    const BbpResources *shape = bbp_resources_measure(turn);
    return shape ? bbp_critical_new(turn, shape) : NULL;
}

typedef struct {
    BbpTurn *turn;
    BbpMethod *(*open)(BbpTurn *turn);
    BbpMethod *method;
    bool is_busy;
} Call;

static void open_method(BbpThread *thread, void *argument)
{
    (void)thread;
    Call *call = argument;
    call->method = call->open(call->turn);
}

static void run_method(BbpThread *thread, void *argument)
{
    (void)thread;
    Call *call = argument;
    call->is_busy = call->method->run(call->method, call->turn);
}

static BbpEntry *next_entry(BbpPortfolio *portfolio)
{
    BbpEntry *next = portfolio->entries;
    for (BbpEntry *entry = next; entry < portfolio->entries + portfolio->count; entry++)
        next = entry->due <= next->due ? entry : next;
    return next;
}

/* An error here comes from a made-up node, and only shows that the method does not suit. */
static bool add(BbpPortfolio *portfolio, BbpTurn *turn, BbpMethod *(*open)(BbpTurn *), double merit)
{
    Call call = {.turn = turn, .open = open};
    const BbpTurnBlock *mark = turn->blocks;
    if (!turn->is_stopped)
        turn->is_stopped |= bbp_guard(turn->thread, open_method, &call) == BBP_ABORTED;
    if (!call.method) {
        bbp_turn_release(turn, mark);
        return false;
    }
    double due = next_entry(portfolio)->due;
    portfolio->entries[portfolio->count++] =
        (BbpEntry){call.method, merit, .due = due, .invents = open != bbp_iterate_new};
    return true;
}

static bool add_priced(BbpPortfolio *portfolio, BbpTurn *turn)
{
    const BbpModel *model = turn->model;
    if (model->choices.count || model->stops || !model->survives_misses ||
        turn->n < FEWEST_TO_MEASURE)
        return false;
    bbp_turn_number_copies(turn, true);
    bool is_added = add(portfolio, turn, open_neighbours, priced_merit) ||
                    add(portfolio, turn, open_pairs, priced_merit) ||
                    add(portfolio, turn, open_resources, priced_merit);
    bbp_turn_number_copies(turn, false);
    return is_added;
}

/* A stage that is cut short by a stop is tried again. */
static void add_methods(BbpPortfolio *portfolio, BbpTurn *turn)
{
    const BbpModel *model = turn->model;
    bool has_picks = model->choices.count || model->stops;
    int count = portfolio->count;
    if (portfolio->stage == BBP_STAGE_FIRST) {
        add(portfolio, turn, bbp_iterate_new, 1);
        if (has_picks && model->costs_prefixes)
            add(portfolio, turn, bbp_rebuild_new, picks_merit);
    } else if (portfolio->stage == BBP_STAGE_SHAPES && turn->work >= WORK_BEFORE_MEASURING) {
        if (!add_priced(portfolio, turn) && !has_picks && model->costs_prefixes && !model->join)
            add(portfolio, turn, bbp_rebuild_new, minor_merit);
    } else if (portfolio->stage == BBP_STAGE_WINDOW && turn->is_set_up) {
        if (model->costs_prefixes)
            add(portfolio, turn, bbp_window_new, minor_merit);
    } else {
        return;
    }
    portfolio->stage += portfolio->count > count || !turn->is_stopped;
}

/* Its merit, and as much again as all have together if it alone has been gaining. */
static double weight_of(const BbpPortfolio *portfolio, const BbpEntry *entry, double turn_work)
{
    double merits = 0, rates = 0, work = 0;
    for (const BbpEntry *other = portfolio->entries; other < portfolio->entries + portfolio->count;
         other++) {
        merits += other->merit;
        rates += other->gains / (other->work + turn_work);
        work += other->work;
    }
    return entry->merit + merits * entry->gains / (entry->work + turn_work) /
                              (rates + DOUBTED_GAINS / (work + turn_work));
}

static void fade(BbpPortfolio *portfolio, int64_t work)
{
    if (work < portfolio->faded_at + portfolio->faded_at / 8)
        return;
    portfolio->faded_at = work;
    for (int i = 0; i < portfolio->count; i++) {
        portfolio->entries[i].gains /= 2;
        portfolio->entries[i].work /= 2;
    }
}

void bbp_portfolio_run(BbpPortfolio *portfolio, BbpTurn *turn, int64_t until)
{
    add_methods(portfolio, turn);
    if (!portfolio->count)
        turn->work = until;
    if (!portfolio->count || turn->is_stopped)
        return;
    int64_t length = REPLAYS_PER_TURN * (turn->n * turn->step_work + turn->cost_work);
    length = length > SHORTEST_TURN ? length : SHORTEST_TURN;
    BbpEntry *entry = next_entry(portfolio);
    int64_t started = turn->work;
    BbpCost before = turn->best_cost;
    turn->until = started + length < until || entry->method->price ? started + length : until;
    Call call = {.turn = turn, .method = entry->method};
    bbp_turn_number_copies(turn, entry->method->price != NULL);
    BbpFault fault = bbp_guard(turn->thread, run_method, &call);
    bbp_turn_number_copies(turn, false);
    if (fault == BBP_SPEC_ERROR && entry->invents) {
        *entry = portfolio->entries[--portfolio->count];
        return;
    }
    bbp_rethrow(turn->thread, fault);
    turn->work += turn->n;

    double work = (double)(turn->work - started);
    entry->gains += turn->best_cost < before;
    entry->work += work;
    entry->due += call.is_busy ? work / weight_of(portfolio, entry, (double)length)
                               : IDLE_TURNS * (double)length;
    fade(portfolio, turn->work);
}
