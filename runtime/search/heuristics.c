#include "search/heuristics.h"

#include "core/machine.h"
#include "heuristic/effort.h"
#include "heuristic/heuristic.h"
#include "search/derived.h"
#include "search/state.h"

enum {
    FEWEST_FOR_A_THREAD = 60, /* items */
    THREADS_TURN = 1000000    /* in nanoseconds, between its looks at the search */
};

struct BbpHeuristics {
    BbpLocal *local; /* NULL once it has run out of memory */
    BbpItem *order;  /* a copy of the incumbent, which other threads may change */
    /* Its own context, for turns during set-up and for a thread of its own. */
    BbpThread *context;
    pthread_t thread;
    bool has_thread;
    double left_at, search_seconds;   /* when the last slice ended; the time between slices */
    BbpFault fault;                   /* on that thread */
    int is_away, recalled, is_set_up; /* atomic; while it is away, only that thread runs `local` */
};

static void found(BbpThread *thread, const BbpItem *order, BbpCost cost)
{
    bbp_search_adopt(thread, order, cost);
}

static bool is_set_up(const BbpSearch *search)
{
    return !search->heuristics || __atomic_load_n(&search->heuristics->is_set_up, __ATOMIC_ACQUIRE);
}

/* Only the root's bound is consulted: later ones arrive by the clock, and would spoil determinism.
 */
static bool stopping(BbpThread *thread)
{
    BbpSearch *search = bbp_search_of(thread);
    BbpCost floor = is_set_up(search) ? search->root->bound : BBP_UNBOUNDED;
    bool unbeatable = BBP_SHARED(search->run.wanted) < floor ||
                      (search->options->gap > 0 && BBP_SHARED(search->run.cutoff) <= floor);
    return unbeatable || bbp_stopping(thread) || BBP_SHARED(search->slice_cancelled) ||
           (search->heuristics && BBP_SHARED(search->heuristics->recalled));
}

static const BbpHeuristicHooks hooks = {.found = found, .stopping = stopping};

/* A heuristic that runs out of memory gets no more turns, but the search goes on. */
static BbpFault run_heuristic(BbpThread *thread, void (*work)(BbpThread *, void *), void *argument)
{
    BbpSearch *search = bbp_search_of(thread);
    if (search->length == 0 || stopping(thread))
        return BBP_OK;
    BbpFault fault = bbp_guard(thread, work, argument);
    if (fault == BBP_OUT_OF_MEMORY && search->heuristics)
        search->heuristics->local = NULL;
    return fault == BBP_OUT_OF_MEMORY ? BBP_OK : fault;
}

static void pass_on(BbpThread *thread, const BbpHeuristics *heuristics, BbpFault fault)
{
    if (fault)
        bbp_unwind(thread, fault, "%s", bbp_fault_message(heuristics->context));
}

static void tell_of_incumbent(BbpSearch *search)
{
    BbpHeuristics *heuristics = search->heuristics;
    BbpCost upper;
    if (bbp_search_incumbent(search, heuristics->order, &upper))
        bbp_local_adopt(heuristics->local, heuristics->order, upper);
}

/* The work of earlier runs buys no effort in this one. */
static BbpCounts counts_of_this_run(BbpSearch *search)
{
    pthread_mutex_lock(&search->lock);
    BbpCounts counts = bbp_search_own_counts_locked(search);
    pthread_mutex_unlock(&search->lock);
    return counts;
}

/* A set-up may be run again on faster code, which then starts with the incumbent of the first run.
 * To heed it would make the result depend on the back end, unless the clock decides that anyway. */
static void earn(BbpThread *thread, void *work)
{
    BbpSearch *search = bbp_search_of(thread);
    if (!search->heuristics->local)
        return;
    if (search->run.threads > 1 || bbp_search_ends_by_the_clock(search))
        tell_of_incumbent(search);
    bbp_local_earn(thread, search->heuristics->local, *(double *)work);
}

static void take_turn(BbpThread *thread)
{
    BbpHeuristics *heuristics = bbp_search_of(thread)->heuristics;
    double rounds = (double)(thread->rounds - thread->rounds_at_turn);
    thread->rounds_at_turn = thread->rounds;
    if (heuristics && heuristics->context &&
        !__atomic_load_n(&heuristics->is_away, __ATOMIC_ACQUIRE))
        pass_on(thread, heuristics, run_heuristic(heuristics->context, earn, &rounds));
}

static void work_while_gaining(BbpThread *thread, void *unused)
{
    (void)unused;
    BbpSearch *search = bbp_search_of(thread);
    BbpLocal *local = search->heuristics->local;
    while (bbp_local_is_gaining(local) && !stopping(thread)) {
        if (is_set_up(search)) {
            bbp_local_bound(local, search->root->bound);
            bbp_local_run_slice(thread, local, &(BbpCounts){0}, 0);
        }
        earn(thread, &(double){THREADS_TURN});
    }
}

static void *run_away(void *argument)
{
    BbpHeuristics *heuristics = argument;
    heuristics->fault = run_heuristic(heuristics->context, work_while_gaining, NULL);
    if (heuristics->fault)
        bbp_search_stop(bbp_search_of(heuristics->context), BBP_STOP_DONE);
    __atomic_store_n(&heuristics->is_away, 0, __ATOMIC_RELEASE);
    return NULL;
}

static void begin(BbpThread *thread, void *unused)
{
    (void)unused;
    BbpSearch *search = bbp_search_of(thread);
    BbpHeuristics *heuristics = bbp_allocate_or_unwind(thread, sizeof *heuristics);
    heuristics->order = bbp_allocate_or_unwind(thread, (size_t)search->length * sizeof(BbpItem));
    heuristics->context = bbp_thread_fork(thread);
    search->heuristics = heuristics;
    heuristics->local = bbp_local_new(thread, &hooks, (uint64_t)search->options->seed);
    if (search->run.threads == 1 || search->length < FEWEST_FOR_A_THREAD ||
        search->options->extension || !heuristics->context)
        return;
    heuristics->is_away = 1;
    size_t stack = search->model->has_externs || search->run.has_callback ? bbp_machine_stack()
                                                                          : BBP_SMALL_STACK;
    heuristics->has_thread = bbp_start_thread(&heuristics->thread, stack, run_away, heuristics);
    if (!heuristics->has_thread)
        heuristics->is_away = 0;
}

void bbp_heuristics_begin_local(BbpThread *thread)
{
    bbp_rethrow(thread, run_heuristic(thread, begin, NULL));
    thread->take_turn = take_turn;
}

void bbp_heuristics_end(BbpThread *thread)
{
    BbpHeuristics *heuristics = bbp_search_of(thread)->heuristics;
    thread->take_turn = NULL;
    if (!heuristics || !heuristics->has_thread)
        return;
    __atomic_store_n(&heuristics->recalled, 1, __ATOMIC_RELAXED);
    pthread_join(heuristics->thread, NULL);
    heuristics->has_thread = false;
    pass_on(thread, heuristics, heuristics->fault);
}

const BbpItem *bbp_heuristics_nearest(BbpThread *thread)
{
    const BbpHeuristics *heuristics = bbp_search_of(thread)->heuristics;
    return heuristics && heuristics->local ? bbp_local_nearest(heuristics->local) : NULL;
}

static void dive(BbpThread *thread, void *unused)
{
    (void)unused;
    bbp_heuristic_greedy(thread, &hooks);
}

void bbp_heuristics_run_greedy(BbpThread *thread)
{
    bbp_rethrow(thread, run_heuristic(thread, dive, NULL));
}

static void improve(BbpThread *thread, void *unused)
{
    (void)unused;
    BbpSearch *search = bbp_search_of(thread);
    BbpHeuristics *heuristics = search->heuristics;
    BbpCounts searched = counts_of_this_run(search);
    if (__atomic_load_n(&heuristics->is_away, __ATOMIC_ACQUIRE)) {
        search->next_local = searched.branched + searched.branched / 4 + search->length;
    } else if (heuristics->local) {
        tell_of_incumbent(search);
        bbp_local_bound(heuristics->local, search->root->bound);
        bbp_local_bound(heuristics->local, bbp_derived_bound(thread));
        if (search->model->select == BBP_SELECT_BEAM) /* which reports by layer, not by the clock */
            bbp_local_bound(heuristics->local, bbp_search_progress(thread).bound);
        searched.generated += bbp_derived_work_in_children(thread);
        double seconds = bbp_search_ends_by_the_clock(search) ? heuristics->search_seconds : 0;
        search->next_local = bbp_local_run_slice(thread, heuristics->local, &searched, seconds);
    }
    heuristics->search_seconds = 0;
}

static void schedule(BbpSearch *search)
{
    int64_t next =
        search->next_local < search->next_derived ? search->next_local : search->next_derived;
    if (search->heuristics)
        search->heuristics->left_at = bbp_clock();
    pthread_mutex_lock(&search->lock);
    search->next_slice = next;
    pthread_mutex_unlock(&search->lock);
}

void bbp_heuristics_run_local(BbpThread *thread)
{
    BbpSearch *search = bbp_search_of(thread);
    search->next_local = INT64_MAX;
    if (search->heuristics) {
        __atomic_store_n(&search->heuristics->is_set_up, 1, __ATOMIC_RELEASE);
        bbp_rethrow(thread, run_heuristic(thread, improve, NULL));
    }
    schedule(search);
}

void bbp_heuristics_run_slice(BbpThread *thread)
{
    BbpSearch *search = bbp_search_of(thread);
    BbpCounts searched = counts_of_this_run(search);
    if (search->heuristics)
        search->heuristics->search_seconds += bbp_clock() - search->heuristics->left_at;
    if (searched.branched >= search->next_derived)
        search->next_derived = bbp_derived_run_slice(thread, &searched);
    if (searched.branched >= search->next_local)
        bbp_heuristics_run_local(thread);
    else
        schedule(search);
}
