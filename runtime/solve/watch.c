#include "solve/watch.h"

#include "core/machine.h"

#include <time.h>

enum {
    COMPILER_STACK = 8 << 20 /* the `upgrade` hook may run the compiler */
};

static const double TICK_SECONDS = 0.01;
/* How long after a stop the spec's own loops are broken off. An engine that answers in time gives a
 * better bound and a fuller checkpoint. After a signal there is less: mpirun kills in a second. */
static const double ENGINE_GRACE = 0.03, CHECKPOINT_GRACE = 2, SIGNAL_GRACE = 0.25;
/* The same for the replay of an order, and at the time limit for all that the user's order needs.
 */
static const double REPLAY_GRACE = 1, OPENING_GRACE = 5;

/* Returns false once the watch is to end. */
static bool rest(BbpWatch *watch)
{
    double now = bbp_clock(), left = bbp_search_time_left(watch->search, now);
    double until = now + (left > 0 ? fmin(left, TICK_SECONDS) : TICK_SECONDS);
    struct timespec deadline = {(time_t)until, (long)(fmod(until, 1) * 1e9)};
    pthread_mutex_lock(&watch->lock);
    if (!watch->ending)
        pthread_cond_timedwait(&watch->ended, &watch->lock, &deadline);
    bool going = !watch->ending;
    pthread_mutex_unlock(&watch->lock);
    return going;
}

/* Returns whether the search has been told to stop, for a reason that will not wait. */
static bool look(BbpWatch *watch, double now)
{
    BbpSearch *search = watch->search;
    const BbpHooks *hooks = &search->options->hooks;
    BbpStop interruption = bbp_search_interruption(search, now);
    bool closing = BBP_SHARED(watch->closing);

    pthread_mutex_lock(&search->lock);
    if (interruption != BBP_STOP_DONE)
        bbp_search_stop_locked(search, interruption);
    bool halted = search->halted, failed = halted && search->stopped == BBP_STOP_DONE;
    BbpProgress progress = bbp_search_progress_locked(search);
    pthread_mutex_unlock(&search->lock);

    if (!halted && !closing && hooks->progress)
        hooks->progress(hooks->context, &progress);
    if (!halted && !closing && watch->may_upgrade && hooks->upgrade) {
        BbpThread *loaded = __atomic_load_n(&watch->loaded, __ATOMIC_ACQUIRE);
        watch->upgrade = hooks->upgrade(hooks->context, loaded, progress.seconds);
        if (watch->upgrade)
            bbp_search_stop(search, BBP_STOP_DONE);
    }
    return interruption != BBP_STOP_DONE || failed;
}

static void *keep_watch(void *argument)
{
    BbpWatch *watch = argument;
    double stopped_at = INFINITY, signalled_at = INFINITY, closing_at = INFINITY;
    while (rest(watch)) {
        double now = bbp_clock();
        if (look(watch, now))
            stopped_at = fmin(stopped_at, now);
        if (bbp_search_interruption(watch->search, now) == BBP_STOP_SIGNAL)
            signalled_at = fmin(signalled_at, now);
        if (BBP_SHARED(watch->closing) && now >= stopped_at)
            closing_at = fmin(closing_at, now);
        if (now - stopped_at >= (BBP_SHARED(watch->saving) ? CHECKPOINT_GRACE : ENGINE_GRACE) ||
            now - signalled_at >= SIGNAL_GRACE)
            __atomic_store_n(&watch->search->abort, 1, __ATOMIC_RELAXED);
        if (watch->upgrade || now - stopped_at >= OPENING_GRACE ||
            now - signalled_at >= REPLAY_GRACE)
            __atomic_store_n(&watch->opening_abort, 1, __ATOMIC_RELAXED);
        if (now - closing_at >= REPLAY_GRACE)
            __atomic_store_n(&watch->closing_abort, 1, __ATOMIC_RELAXED);
    }
    return NULL;
}

static void destroy_locks(BbpWatch *watch)
{
    pthread_cond_destroy(&watch->ended);
    pthread_mutex_destroy(&watch->lock);
}

void bbp_watch_start(BbpWatch *watch)
{
    const BbpOptions *options = watch->search->options;
    if (isinf(options->time_limit) && !options->cancel && !options->hooks.progress &&
        !options->hooks.upgrade)
        return;
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&watch->ended, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_mutex_init(&watch->lock, NULL);
    watch->ending = false;

    size_t stack = options->hooks.upgrade ? COMPILER_STACK : BBP_SMALL_STACK;
    watch->running = bbp_start_thread(&watch->thread, stack, keep_watch, watch);
    if (!watch->running) {
        destroy_locks(watch);
        bbp_search_warn(watch->search, "warning: cannot start a thread to mind the clock; limits "
                                       "and signals take effect only between nodes");
    }
}

void bbp_watch_end(BbpWatch *watch)
{
    if (!watch->running)
        return;
    pthread_mutex_lock(&watch->lock);
    watch->ending = true;
    pthread_cond_signal(&watch->ended);
    pthread_mutex_unlock(&watch->lock);
    pthread_join(watch->thread, NULL);
    destroy_locks(watch);
    watch->running = false;
}
