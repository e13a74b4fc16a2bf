/* Setting a run up, stopping it, and saying how it stands. */
#include "search/state.h"

#include "core/machine.h"
#include "observe/recorder.h"
#include "search/ties.h"

#include <stdarg.h>
#include <stdio.h>

static int thread_count(const BbpModel *model, const BbpOptions *options, bool observed)
{
    bool parallel = model->select == BBP_SELECT_DFS || model->select == BBP_SELECT_BEAM;
    if (observed || !parallel)
        return 1;
    int64_t threads = options->threads > 0 ? options->threads : bbp_machine_cores();
    return threads < BBP_MAX_THREADS ? (int)threads : BBP_MAX_THREADS;
}

void bbp_search_init(BbpSearch *search, const BbpModel *model, const BbpOptions *options)
{
    bool observed = options->trace || options->observe;
    bool derives = model->derived && !options->skips_derived;
    *search = (BbpSearch){
        .run = {.upper = BBP_INFINITE,
                .cutoff = BBP_INFINITE,
                .wanted = BBP_INFINITE - 1,
                .threads = thread_count(model, options, observed),
                .all = options->all,
                .observed = observed,
                .has_callback = options->hooks.incumbent != NULL},
        .options = options,
        .model = model,
        .next_local = INT64_MAX,
        .next_derived = derives ? 0 : INT64_MAX,
        .next_slice = derives ? 0 : INT64_MAX,
        .proved = BBP_UNBOUNDED,
        .share = -1,
    };
    pthread_mutex_init(&search->lock, NULL);
    pthread_cond_init(&search->quota_returned, NULL);
}

void bbp_search_attach(BbpSearch *search, BbpThread *thread)
{
    search->instance = thread->instance;
    search->unit = bbp_cost_unit(thread);
    search->length = (int)thread->instance->length;
    size_t items = (size_t)search->length, threads = (size_t)search->run.threads;
    search->order = bbp_allocate_or_unwind(thread, items * sizeof(BbpItem));
    search->candidate = bbp_allocate_or_unwind(thread, items * sizeof(BbpItem));
    search->path = bbp_allocate_or_unwind(thread, items * sizeof(BbpMove));
    search->quotas = bbp_allocate_or_unwind(thread, threads * sizeof(BbpQuota));
    size_t choices = (size_t)search->model->choices.count;
    if (choices && search->options->hooks.incumbent) {
        search->replay = bbp_replay_new(thread);
        search->chosen = bbp_allocate_or_unwind(thread, choices * items * sizeof *search->chosen);
    }
    if (search->run.all)
        search->ties = bbp_ties_new(thread, search->length);
    if (search->run.observed) {
        search->run.recorder = bbp_recorder_new(thread, search->options->trace);
        if (!search->run.recorder)
            bbp_unwind(thread, BBP_OUT_OF_MEMORY, "error: out of memory");
    }
    thread->run = &search->run;
    thread->pruning = !search->run.all;
    search->root = bbp_allocate_or_unwind(thread, thread->node_size);
    search->model->root_state(thread, search->root);
}

void bbp_search_bound_root(BbpThread *thread, BbpNode *room)
{
    BbpSearch *search = bbp_search_of(thread);
    bool fast = thread->kernel != 0;
    bbp_thread_use_kernel(thread, false);
    double started = bbp_clock();
    int64_t rounds = thread->rounds;
    search->model->root(thread, room);
    thread->instance->bound_rounds = thread->rounds - rounds;
    thread->take_turn = NULL;
    /* C code cannot be counted. */
    double nanoseconds = 1e9 * (bbp_clock() - started);
    if (search->model->has_externs && bbp_search_ends_by_the_clock(search) && nanoseconds > 1e4)
        thread->instance->bound_rounds += (int64_t)nanoseconds;
    search->root->bound = room->bound;
    bbp_thread_use_kernel(thread, fast);
    bbp_search_prove(search, room->bound);
}

void bbp_search_destroy(BbpSearch *search)
{
    pthread_mutex_destroy(&search->lock);
    pthread_cond_destroy(&search->quota_returned);
}

double bbp_search_time_left(const BbpSearch *search, double now)
{
    return search->options->time_limit - search->options->time_spent - (now - search->started);
}

bool bbp_search_ends_by_the_clock(const BbpSearch *search)
{
    return isfinite(search->options->time_limit) && search->options->node_limit == INT64_MAX;
}

static bool cancelled(const BbpSearch *search)
{
    const volatile int *cancel = search->options->cancel;
    return cancel && BBP_SHARED(*cancel);
}

BbpStop bbp_search_interruption(const BbpSearch *search, double now)
{
    if (cancelled(search))
        return BBP_STOP_SIGNAL;
    return bbp_search_time_left(search, now) <= 0 ? BBP_STOP_TIME : BBP_STOP_DONE;
}

void bbp_search_stop_locked(BbpSearch *search, BbpStop reason)
{
    if (search->stopped == BBP_STOP_DONE)
        search->stopped = reason;
    __atomic_store_n(&search->halted, 1, __ATOMIC_RELAXED);
    __atomic_store_n(&search->run.attention, 1, __ATOMIC_RELAXED);
    pthread_cond_broadcast(&search->quota_returned);
}

void bbp_search_stop(BbpSearch *search, BbpStop reason)
{
    pthread_mutex_lock(&search->lock);
    bbp_search_stop_locked(search, reason);
    pthread_mutex_unlock(&search->lock);
}

bool bbp_stopping(BbpThread *thread)
{
    BbpSearch *search = bbp_search_of(thread);
    if (!BBP_SHARED(search->halted) && cancelled(search))
        bbp_search_stop(search, BBP_STOP_SIGNAL);
    return BBP_SHARED(search->halted);
}

void bbp_stop_for_memory(BbpThread *thread)
{
    bbp_search_stop(bbp_search_of(thread), BBP_STOP_MEMORY);
}

BbpProgress bbp_search_progress_locked(const BbpSearch *search)
{
    BbpCost upper = search->run.upper;
    return (BbpProgress){
        .model = search->model,
        .instance = search->instance_name,
        .labels = BBP_SHARED(search->labels),
        .seconds = bbp_clock() - search->started,
        .upper = upper,
        .bound = search->proved < upper ? search->proved : upper,
        .unit = search->unit,
        .counts = search->counts,
        .share = search->share,
        .memory = bbp_pool_used(search->pool),
    };
}

BbpProgress bbp_search_progress(BbpThread *thread)
{
    BbpSearch *search = bbp_search_of(thread);
    pthread_mutex_lock(&search->lock);
    BbpProgress progress = bbp_search_progress_locked(search);
    pthread_mutex_unlock(&search->lock);
    return progress;
}

void bbp_search_record_locked(const BbpSearch *search)
{
    if (!search->run.recorder)
        return;
    BbpProgress now = bbp_search_progress_locked(search);
    bbp_recorder_progress(search->run.recorder, now.seconds, now.upper, now.bound);
}

void bbp_search_warn(const BbpSearch *search, const char *format, ...)
{
    const BbpHooks *hooks = &search->options->hooks;
    if (!hooks->warn)
        return;
    char message[BBP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    hooks->warn(hooks->context, message);
}
