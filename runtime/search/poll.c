/* Counts and quotas. A thread may only branch nodes that it was granted, which makes the node limit
 * exact on any number of threads, and puts the heuristic's slices at exact counts on one. */
#include "core/machine.h"
#include "search/cost.h"
#include "search/heuristics.h"
#include "search/state.h"

enum {
    LONGEST_STRIDE = 1 << 16
};

static const double POLL_SECONDS = 0.001;

static void take_counts(BbpSearch *search, BbpQuota *quota, BbpCounts *counts)
{
    search->counts.generated += counts->generated;
    search->counts.branched += counts->branched;
    if (counts->max_active > search->counts.max_active)
        search->counts.max_active = counts->max_active;
    *counts = (BbpCounts){0};
    search->granted -= quota->granted;
    quota->granted = 0;
    pthread_cond_broadcast(&search->quota_returned);
}

void bbp_hand_in(BbpThread *thread, BbpCounts *counts)
{
    BbpSearch *search = bbp_search_of(thread);
    pthread_mutex_lock(&search->lock);
    take_counts(search, &search->quotas[thread->index], counts);
    pthread_mutex_unlock(&search->lock);
}

void bbp_search_resume_counts(BbpSearch *search, BbpCounts counts)
{
    pthread_mutex_lock(&search->lock);
    search->resumed.generated += counts.generated;
    search->resumed.branched += counts.branched;
    take_counts(search, &(BbpQuota){0}, &counts);
    pthread_mutex_unlock(&search->lock);
}

void bbp_search_claim_counts(BbpSearch *search, BbpCounts earlier)
{
    pthread_mutex_lock(&search->lock);
    if (earlier.branched < search->resumed.branched)
        search->resumed = earlier;
    pthread_mutex_unlock(&search->lock);
}

/* A node may take nanoseconds or seconds. */
static void adapt_stride(BbpQuota *quota, double now)
{
    double interval = now - quota->polled_at;
    quota->polled_at = now;
    if (interval < POLL_SECONDS / 2 && quota->stride < LONGEST_STRIDE)
        quota->stride *= 2;
    else if (interval > 2 * POLL_SECONDS)
        quota->stride /= 2;
    if (quota->stride < 1)
        quota->stride = 1;
}

BbpCounts bbp_search_own_counts_locked(const BbpSearch *search)
{
    return (BbpCounts){search->counts.generated - search->resumed.generated,
                       search->counts.branched - search->resumed.branched,
                       search->counts.max_active};
}

/* Waits while the last nodes under the limit are in other threads' hands. */
static int64_t grant(BbpSearch *search, BbpQuota *quota)
{
    while (!search->halted) {
        int64_t spoken_for = bbp_search_own_counts_locked(search).branched + search->granted;
        int64_t left = search->options->node_limit - spoken_for;
        if (left > 0) {
            int64_t until_slice = search->next_slice - spoken_for;
            quota->granted = bbp_least(quota->stride, left);
            if (until_slice > 0)
                quota->granted = bbp_least(quota->granted, until_slice);
            search->granted += quota->granted;
            return quota->granted;
        }
        if (search->granted == 0)
            bbp_search_stop_locked(search, BBP_STOP_NODES);
        else
            pthread_cond_wait(&search->quota_returned, &search->lock);
    }
    return 0;
}

static bool slice_is_due(const BbpSearch *search)
{
    int64_t branched = bbp_search_own_counts_locked(search).branched;
    return branched >= search->next_slice && branched < search->options->node_limit &&
           !search->halted;
}

/* Lets go of the lock for the slice. */
static void run_due_slice(BbpSearch *search, BbpThread *thread)
{
    if (!slice_is_due(search))
        return;
    search->next_slice = INT64_MAX;
    pthread_mutex_unlock(&search->lock);
    bbp_heuristics_run_slice(thread);
    pthread_mutex_lock(&search->lock);
}

bool bbp_heuristics_are_due(BbpThread *thread)
{
    BbpSearch *search = bbp_search_of(thread);
    pthread_mutex_lock(&search->lock);
    bool due = slice_is_due(search);
    pthread_mutex_unlock(&search->lock);
    return due;
}

void bbp_heuristics_run_if_due(BbpThread *thread)
{
    BbpSearch *search = bbp_search_of(thread);
    pthread_mutex_lock(&search->lock);
    run_due_slice(search, thread);
    pthread_mutex_unlock(&search->lock);
}

int64_t bbp_poll(BbpThread *thread, BbpCounts *counts)
{
    BbpSearch *search = bbp_search_of(thread);
    BbpQuota *quota = &search->quotas[thread->index];
    double now = bbp_clock();
    adapt_stride(quota, now);
    BbpStop interruption = bbp_search_interruption(search, now);

    pthread_mutex_lock(&search->lock);
    take_counts(search, quota, counts);
    if (interruption != BBP_STOP_DONE)
        bbp_search_stop_locked(search, interruption);
    if (!BBP_SHARED(search->slices_delegated))
        run_due_slice(search, thread);
    int64_t granted = grant(search, quota);
    pthread_mutex_unlock(&search->lock);
    return granted;
}
