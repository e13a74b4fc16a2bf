/* The two sides of a run: the best order, and the bound that no order beats. */
#include "search/cost.h"
#include "search/replay.h"
#include "search/state.h"
#include "search/ties.h"

/* Every node that was dropped against the incumbent had an L of at least this. A gap is measured
 * from an order, so a bare number is not widened by it. */
static BbpCost least_dropped(const BbpSearch *search)
{
    double gap = search->has_order && !search->run.all ? search->options->gap : 0;
    return bbp_cost_less_gap(search->run.upper, gap, search->unit);
}

static BbpCost cutoff_for(const BbpSearch *search)
{
    const BbpModel *model = search->model;
    BbpCost upper = search->run.upper;
    if (search->options->gap > 0 && search->has_order && !search->run.all)
        return least_dropped(search);
    if (!(model->eliminate & (BBP_U_DBAS | BBP_TIES)))
        return BBP_INFINITE;
    if (search->run.all)
        return bbp_cost_with_slack(upper, model->real_cost) + 1;
    return model->eliminate & BBP_TIES ? upper : upper + 1;
}

static void set_upper(BbpSearch *search, BbpCost cost)
{
    BbpRun *run = &search->run;
    BbpCost wanted = run->all ? bbp_cost_last_tie(cost, search->model->real_cost) : cost;
    if (search->has_order && !run->all && cost != BBP_UNBOUNDED)
        wanted--;
    __atomic_store_n(&run->upper, cost, __ATOMIC_RELAXED);
    __atomic_store_n(&run->wanted, wanted, __ATOMIC_RELAXED);
    __atomic_store_n(&run->cutoff, cutoff_for(search), __ATOMIC_RELAXED);
    if (search->ties)
        bbp_ties_drop_above(search->ties, wanted);
    bbp_search_record_locked(search);
}

static void find_choices(BbpThread *thread, void *argument)
{
    BbpSearch *search = argument;
    bbp_replay_choices(thread, &search->replay, search->order, search->chosen);
}

static void announce(BbpThread *thread)
{
    BbpSearch *search = bbp_search_of(thread);
    const BbpHooks *hooks = &search->options->hooks;
    if (hooks->incumbent) {
        BbpProgress progress = bbp_search_progress_locked(search);
        if (search->chosen && bbp_guard(thread, find_choices, search) == BBP_OK)
            progress.chosen = search->chosen;
        hooks->incumbent(hooks->context, &progress, search->instance, search->order);
    }
}

static bool keep_order(BbpThread *thread, const BbpItem *order, BbpCost cost)
{
    BbpSearch *search = bbp_search_of(thread);
    if (cost > search->run.wanted)
        return false;
    bool better = cost < search->run.upper || !search->has_order;
    if (better) {
        memmove(search->order, order, (size_t)search->length * sizeof *order);
        search->has_order = true;
        search->has_path = search->audited = false;
        set_upper(search, cost);
        announce(thread);
    }
    if (search->ties && !bbp_ties_add(search->ties, order, cost))
        bbp_search_stop_locked(search, BBP_STOP_MEMORY);
    return better;
}

static bool keep_number(BbpSearch *search, BbpCost cost)
{
    if (cost >= search->run.upper)
        return false;
    search->has_order = false;
    set_upper(search, cost);
    return true;
}

bool bbp_search_adopt(BbpThread *thread, const BbpItem *order, BbpCost cost)
{
    BbpSearch *search = bbp_search_of(thread);
    pthread_mutex_lock(&search->lock);
    bool changed = order ? keep_order(thread, order, cost) : keep_number(search, cost);
    pthread_mutex_unlock(&search->lock);
    return changed;
}

void bbp_offer(BbpThread *thread, BbpPath path, BbpCost cost, BbpCost parent_bound)
{
    BbpSearch *search = bbp_search_of(thread);
    if (cost < parent_bound && bbp_cost_clearly_below(cost, parent_bound, search->model->real_cost))
        bbp_replay_refutation(thread, path, cost, parent_bound);
    if (cost > BBP_SHARED(search->run.wanted))
        return;
    pthread_mutex_lock(&search->lock);
    bbp_path_to_order(path, search->instance, search->candidate);
    if (keep_order(thread, search->candidate, cost)) {
        bbp_path_complete(path, search->instance, search->path);
        search->has_path = true;
    }
    pthread_mutex_unlock(&search->lock);
}

bool bbp_search_incumbent(BbpSearch *search, BbpItem *order, BbpCost *cost)
{
    pthread_mutex_lock(&search->lock);
    bool held = search->has_order;
    if (held)
        memcpy(order, search->order, (size_t)search->length * sizeof *order);
    *cost = search->run.upper;
    pthread_mutex_unlock(&search->lock);
    return held;
}

void bbp_search_visit_ties(BbpSearch *search, void (*visit)(void *context, const BbpItem *order),
                           void *context)
{
    pthread_mutex_lock(&search->lock);
    for (size_t i = 0; search->ties && i < search->ties->count; i++)
        visit(context, bbp_ties_order(search->ties, i));
    pthread_mutex_unlock(&search->lock);
}

static void prove_locked(BbpSearch *search, BbpCost bound)
{
    if (bound > search->proved) {
        search->proved = bound;
        bbp_search_record_locked(search);
    }
}

void bbp_search_prove(BbpSearch *search, BbpCost bound)
{
    pthread_mutex_lock(&search->lock);
    prove_locked(search, bound);
    pthread_mutex_unlock(&search->lock);
}

/* With --all, an order that there was no room for is not open any more, but nor is it held. */
static bool lost_a_tie(const BbpSearch *search)
{
    return search->ties && search->ties->overflowed;
}

void bbp_report_bound(BbpThread *thread, BbpCost bound, double share)
{
    BbpSearch *search = bbp_search_of(thread);
    pthread_mutex_lock(&search->lock);
    if (share >= 0)
        search->share = share;
    BbpCost dropped = search->run.upper == BBP_INFINITE ? BBP_INFINITE : least_dropped(search);
    prove_locked(search, bound < dropped ? bound : dropped);
    pthread_mutex_unlock(&search->lock);
}

void bbp_report_finished(BbpThread *thread)
{
    BbpSearch *search = bbp_search_of(thread);
    bbp_report_bound(thread, BBP_INFINITE, 1);
    pthread_mutex_lock(&search->lock);
    search->finished = !lost_a_tie(search);
    pthread_mutex_unlock(&search->lock);
}
