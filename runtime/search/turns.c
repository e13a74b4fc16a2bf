#include "search/turns.h"

#include "heuristic/heuristic.h"
#include "search/state.h"

struct BbpTurns {
    BbpLocal *local;
    BbpItem *order; /* a copy of the incumbent, which other threads may change */
};

static void found(BbpThread *thread, const BbpItem *order, BbpCost cost)
{
    bbp_search_adopt(thread, order, cost);
}

/* Only the root's bound is consulted: later ones arrive by the clock, and would spoil determinism.
 */
static bool stopping(BbpThread *thread)
{
    BbpSearch *search = bbp_search_of(thread);
    BbpCost floor = search->root->bound;
    bool unbeatable = BBP_SHARED(search->run.wanted) < floor ||
                      (search->options->gap > 0 && BBP_SHARED(search->run.cutoff) <= floor);
    return unbeatable || bbp_stopping(thread) || BBP_SHARED(search->turn_recalled);
}

static const BbpHeuristicHooks hooks = {.found = found, .stopping = stopping};

/* The work of earlier runs buys no effort in this one. */
static BbpCounts counts_of_this_run(BbpSearch *search)
{
    pthread_mutex_lock(&search->lock);
    BbpCounts counts = search->counts;
    counts.generated -= search->resumed.generated;
    counts.branched -= search->resumed.branched;
    pthread_mutex_unlock(&search->lock);
    return counts;
}

static void dive(BbpThread *thread, void *unused)
{
    (void)unused;
    bbp_greedy(thread, &hooks);
}

static BbpTurns *new_turns(BbpThread *thread, const BbpSearch *search)
{
    BbpTurns *turns = bbp_allocate_or_unwind(thread, sizeof *turns);
    turns->order = bbp_allocate_or_unwind(thread, (size_t)search->item_count * sizeof(BbpItem));
    turns->local = bbp_local_new(thread, &hooks, (uint64_t)search->options->seed);
    return turns;
}

static void improve(BbpThread *thread, void *unused)
{
    (void)unused;
    BbpSearch *search = bbp_search_of(thread);
    if (!search->turns)
        search->turns = new_turns(thread, search);
    BbpTurns *turns = search->turns;
    BbpCost upper;
    if (bbp_search_incumbent(search, turns->order, &upper))
        bbp_local_adopt(thread, turns->local, turns->order, upper);

    BbpCounts searched = counts_of_this_run(search);
    int64_t next = bbp_local_turn(thread, turns->local, &searched);
    pthread_mutex_lock(&search->lock);
    search->next_turn = next > searched.branched ? next : searched.branched + 1;
    pthread_mutex_unlock(&search->lock);
}

/* A heuristic that runs out of memory gets no more turns, but the search goes on. */
static void run_heuristic(BbpThread *thread, void (*work)(BbpThread *, void *))
{
    if (bbp_search_of(thread)->item_count == 0 || stopping(thread))
        return;
    BbpFault fault = bbp_guard(thread, work, NULL);
    if (fault != BBP_OK && fault != BBP_OUT_OF_MEMORY)
        bbp_unwind(thread, fault, "%s", bbp_fault_message(thread));
}

void bbp_turn_for_greedy(BbpThread *thread)
{
    run_heuristic(thread, dive);
}

void bbp_turn_for_local(BbpThread *thread)
{
    run_heuristic(thread, improve);
}
