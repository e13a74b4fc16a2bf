#include "search/heuristics.h"

#include "heuristic/heuristic.h"
#include "search/derived.h"
#include "search/state.h"

struct BbpHeuristics {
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
    return unbeatable || bbp_stopping(thread) || BBP_SHARED(search->slice_cancelled);
}

static const BbpHeuristicHooks hooks = {.found = found, .stopping = stopping};

static void dive(BbpThread *thread, void *unused)
{
    (void)unused;
    bbp_heuristic_greedy(thread, &hooks);
}

static BbpHeuristics *new_heuristics(BbpThread *thread, const BbpSearch *search)
{
    BbpHeuristics *heuristics = bbp_allocate_or_unwind(thread, sizeof *heuristics);
    heuristics->order = bbp_allocate_or_unwind(thread, (size_t)search->length * sizeof(BbpItem));
    heuristics->local = bbp_local_new(thread, &hooks, (uint64_t)search->options->seed);
    return heuristics;
}

/* The work of earlier runs buys no effort in this one. */
static BbpCounts counts_of_this_run(BbpSearch *search)
{
    pthread_mutex_lock(&search->lock);
    BbpCounts counts = bbp_search_own_counts_locked(search);
    pthread_mutex_unlock(&search->lock);
    return counts;
}

static void improve(BbpThread *thread, void *unused)
{
    (void)unused;
    BbpSearch *search = bbp_search_of(thread);
    if (!search->heuristics)
        search->heuristics = new_heuristics(thread, search);
    BbpHeuristics *heuristics = search->heuristics;
    BbpCost upper;
    if (bbp_search_incumbent(search, heuristics->order, &upper))
        bbp_local_adopt(thread, heuristics->local, heuristics->order, upper);

    BbpCounts searched = counts_of_this_run(search);
    searched.generated += bbp_derived_work_in_children(thread);
    search->next_local = bbp_local_run_slice(thread, heuristics->local, &searched);
}

/* A heuristic that runs out of memory gets no more slices, but the search goes on. */
static void run_heuristic(BbpThread *thread, void (*work)(BbpThread *, void *))
{
    if (bbp_search_of(thread)->length == 0 || stopping(thread))
        return;
    BbpFault fault = bbp_guard(thread, work, NULL);
    if (fault != BBP_OUT_OF_MEMORY)
        bbp_rethrow(thread, fault);
}

static void schedule(BbpSearch *search)
{
    int64_t next =
        search->next_local < search->next_derived ? search->next_local : search->next_derived;
    pthread_mutex_lock(&search->lock);
    search->next_slice = next;
    pthread_mutex_unlock(&search->lock);
}

void bbp_heuristics_run_greedy(BbpThread *thread)
{
    run_heuristic(thread, dive);
}

void bbp_heuristics_run_local(BbpThread *thread)
{
    BbpSearch *search = bbp_search_of(thread);
    search->next_local = INT64_MAX;
    run_heuristic(thread, bbp_is_plain(search->model) ? improve : dive);
    schedule(search);
}

void bbp_heuristics_run_slice(BbpThread *thread)
{
    BbpSearch *search = bbp_search_of(thread);
    BbpCounts searched = counts_of_this_run(search);
    if (searched.branched >= search->next_derived)
        search->next_derived = bbp_derived_run_slice(thread, &searched);
    if (searched.branched >= search->next_local)
        bbp_heuristics_run_local(thread);
    else
        schedule(search);
}
