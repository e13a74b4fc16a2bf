#include "search/turns.h"

#include "heuristic/heuristic.h"
#include "search/state.h"

struct BbpTurns {
    BbpLocal *local;
    /* The heuristics' best, which is not the incumbent while a numeric `upper` beats it. */
    BbpItem *order;
    BbpCost cost;
};

static void found(BbpThread *thread, const BbpItem *order, BbpCost cost)
{
    BbpSearch *search = bbp_search_of(thread);
    BbpTurns *turns = search->turns;
    if (cost < turns->cost) {
        memmove(turns->order, order, (size_t)search->item_count * sizeof *order);
        turns->cost = cost;
    }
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
    return unbeatable || bbp_stopping(thread);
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

static void take_turn(BbpThread *thread, void *unused)
{
    (void)unused;
    BbpSearch *search = bbp_search_of(thread);
    BbpTurns *turns = search->turns;
    if (stopping(thread))
        return;
    BbpCost upper;
    if (bbp_search_incumbent(search, turns->order, &upper))
        turns->cost = upper;
    if (turns->cost != BBP_INFINITE)
        bbp_local_adopt(thread, turns->local, turns->order, turns->cost);

    BbpCounts searched = counts_of_this_run(search);
    int64_t next = bbp_local_turn(thread, turns->local, &searched);
    pthread_mutex_lock(&search->lock);
    search->next_turn = next > searched.branched ? next : searched.branched + 1;
    pthread_mutex_unlock(&search->lock);
}

static void begin(BbpThread *thread, void *local)
{
    BbpSearch *search = bbp_search_of(thread);
    BbpTurns *turns = bbp_allocate_or_unwind(thread, sizeof *turns);
    turns->order = bbp_allocate_or_unwind(thread, (size_t)search->item_count * sizeof(BbpItem));
    turns->cost = BBP_INFINITE;
    search->turns = turns;
    if (!stopping(thread))
        bbp_greedy(thread, &hooks);
    if (*(const bool *)local && !stopping(thread)) {
        turns->local = bbp_local_new(thread, &hooks, (uint64_t)search->options->seed);
        take_turn(thread, NULL);
    }
}

/* A heuristic that runs out of memory gets no more turns, but the search goes on. */
static void run_heuristic(BbpThread *thread, void (*work)(BbpThread *, void *), void *argument)
{
    bool pruning = thread->pruning;
    thread->pruning = false;
    BbpFault fault = bbp_guard(thread, work, argument);
    thread->pruning = pruning;
    if (fault != BBP_OK && fault != BBP_OUT_OF_MEMORY)
        bbp_unwind(thread, fault, "%s", bbp_fault_message(thread));
}

void bbp_turns_begin(BbpThread *thread, bool local)
{
    if (bbp_search_of(thread)->item_count > 0)
        run_heuristic(thread, begin, &local);
}

void bbp_turns_take(BbpThread *thread)
{
    run_heuristic(thread, take_turn, NULL);
}
