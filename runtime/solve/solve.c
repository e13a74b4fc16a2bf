/* A solve is one attempt, or two where the caller moves it to another build of the spec. */
#include "solve/solve.h"

#include "checkpoint/checkpoint.h"
#include "core/machine.h"
#include "search/cost.h"
#include "search/heuristics.h"
#include "solve/conclude.h"
#include "solve/diagnose.h"
#include "solve/upper.h"
#include "solve/watch.h"

#include <stdio.h>

enum {
    NARROWEST_LANES = 16,
    HEADROOM = 16 << 20 /* beyond the memory limit, to cost an order and to give its outputs */
};

/* An audit of the bounds may take this long, plus this share of the time so far. */
static const double AUDIT_SECONDS = 0.1, AUDIT_SHARE = 0.05;

/* What a first attempt hands to the second. */
typedef struct {
    const BbpModel *model;
    double started;
    bool has_upper; /* `upper` has been applied, and this is what became of it */
    BbpCost upper;
    bool has_checkpoint;
    BbpCounts resumed; /* from that checkpoint */
    BbpResult result;
} Handover;

typedef struct {
    BbpSearch search;
    BbpWatch watch;
    const BbpInput *input;
    int instance;
    const Handover *earlier; /* NULL in a first attempt */
    BbpReplay replay;
    bool has_upper, has_checkpoint, has_bounds; /* how far it has got */
    const BbpModel *chosen;
    BbpFault fault; /* how the search ended */
    BbpResult *result;
} Attempt;

/* What it takes to cost an order. */
static BbpData *load(BbpThread *thread, const BbpInput *input, int instance)
{
    BbpData *data = bbp_input_data(thread, input, instance);
    bbp_data_load_first(thread, data);
    bbp_thread_use_kernel(thread, false);
    return data;
}

/* What only a search needs. */
static void prepare(BbpThread *thread, int lanes)
{
    thread->model->load_rest(thread);
    /* Only the checked kernel looks out for arcs that do not exist. */
    if (lanes != BBP_LANES_NONE && !thread->instance->scale.no_arc) {
        thread->model->prepare(thread, lanes == BBP_LANES_AUTO ? NARROWEST_LANES : lanes);
        bbp_thread_use_kernel(thread, true);
    }
}

const BbpData *bbp_solve_load(BbpThread *thread, const BbpInput *input, int instance, int lanes)
{
    BbpData *data = load(thread, input, instance);
    prepare(thread, lanes);
    bbp_data_labels(thread, data); /* for its errors */
    return data;
}

static void let_caller_choose(Attempt *attempt, BbpThread *thread)
{
    BbpSearch *search = &attempt->search;
    const BbpHooks *hooks = &search->options->hooks;
    if (!hooks->choose || attempt->earlier || bbp_search_interruption(search, bbp_clock()))
        return;
    bbp_watch_end(&attempt->watch);
    if (search->halted) { /* it was upgraded during set-up, or has just been stopped */
        attempt->chosen = attempt->watch.upgrade;
    } else {
        double before = bbp_clock();
        attempt->chosen = hooks->choose(hooks->context, thread);
        search->started += bbp_clock() - before;
    }
    attempt->watch.may_upgrade = !attempt->chosen;
    if (!attempt->chosen)
        bbp_watch_start(&attempt->watch);
}

static double audit_seconds(const BbpSearch *search)
{
    double now = bbp_clock();
    double left = bbp_search_interruption(search, now) ? 0 : bbp_search_time_left(search, now);
    return fmin(AUDIT_SECONDS + AUDIT_SHARE * (now - search->started), 0.01 + AUDIT_SHARE * left);
}

static void start_incumbent(Attempt *attempt, BbpThread *thread)
{
    const Handover *earlier = attempt->earlier;
    if (earlier)
        bbp_search_prove(&attempt->search, earlier->result.bound);
    if (earlier && earlier->upper != BBP_INFINITE)
        bbp_search_adopt(thread, earlier->result.order, earlier->upper);
    if (!attempt->has_upper)
        bbp_upper_adopt(thread, &attempt->replay);
    attempt->has_upper = true;
}

/* Comes before all that is slow, so that no stop loses the orders that the run is given. */
static void load_with_incumbent(Attempt *attempt, BbpThread *thread)
{
    BbpSearch *search = &attempt->search;
    const Handover *earlier = attempt->earlier;
    size_t limit = bbp_options_memory_left(search->options);
    if (bbp_upper_gives_order(search)) {
        bbp_pool_set_limit(search->pool, limit + HEADROOM);
        thread->abort = attempt->has_upper ? &search->abort : &attempt->watch.opening_abort;
    }
    search->data = load(thread, attempt->input, attempt->instance);
    bbp_conclude_reserve(thread, bbp_data_labels(thread, search->data), attempt->result);
    __atomic_store_n(&search->labels, attempt->result->labels, __ATOMIC_RELAXED);
    attempt->replay = bbp_replay_new(thread);
    bbp_search_attach(search, thread);
    start_incumbent(attempt, thread);
    thread->abort = &search->abort;
    bbp_pool_set_limit(search->pool, limit);

    bbp_checkpoint_open(thread);
    attempt->has_checkpoint = true;
    /* What a first attempt saved is work of this run, under the same node limit. */
    if (earlier && earlier->has_checkpoint)
        bbp_search_claim_counts(search, earlier->resumed);
}

static void load_and_search(BbpThread *thread, void *argument)
{
    Attempt *attempt = argument;
    BbpSearch *search = &attempt->search;
    const BbpOptions *options = search->options;
    load_with_incumbent(attempt, thread);
    bbp_upper_find_first_order(thread);
    prepare(thread, search->run.observed ? BBP_LANES_NONE : options->lanes);
    attempt->result->lane_bits = thread->kernel ? thread->instance->lane_bits : 0;
    let_caller_choose(attempt, thread);
    if (attempt->chosen)
        return;
    if (options->hooks.upgrade)
        __atomic_store_n(&attempt->watch.loaded, bbp_thread_fork(thread), __ATOMIC_RELEASE);
    bbp_search_bound_root(thread, attempt->replay.node);
    attempt->has_bounds = true;

    if (options->extension && options->extension->begin)
        options->extension->begin(thread, options->extension->context);
    bbp_upper_start_heuristics(thread);
    bbp_replay_audit(thread, &attempt->replay, audit_seconds(search));
    __atomic_store_n(&attempt->watch.saving, search->checkpoint != NULL, __ATOMIC_RELAXED);
    search->model->search(thread);
}

static void end_heuristics(BbpThread *thread, void *unused)
{
    (void)unused;
    bbp_heuristics_end(thread);
}

static void end_extension(BbpThread *thread, void *argument)
{
    const Attempt *attempt = argument;
    const BbpExtension *extension = attempt->search.options->extension;
    extension->end(thread, extension->context, attempt->fault);
}

static void verify_order(BbpThread *thread, void *argument)
{
    Attempt *attempt = argument;
    bbp_conclude_verify(thread, &attempt->replay, attempt->result);
}

static void audit_bounds(BbpThread *thread, void *argument)
{
    Attempt *attempt = argument;
    bbp_replay_audit(thread, &attempt->replay, audit_seconds(&attempt->search));
}

/* An order can only beat a proved bound if some rule threw a better one away. */
static void check_proof(BbpThread *thread, void *argument)
{
    const BbpSearch *search = &((const Attempt *)argument)->search;
    bool real = search->model->real_cost;
    /* In a cluster, a bound may have been reported while a better order was on its way. */
    if (search->options->extension ||
        !bbp_cost_clearly_below(search->run.upper, search->proved, real))
        return;
    char bytes[BBP_MESSAGE_SIZE];
    BbpText order = bbp_text_in(bytes, sizeof bytes);
    bbp_text_add_items(&order, search->instance, search->order, search->length);
    bbp_unwind(thread, BBP_SPEC_ERROR,
               "%s: error: the order %s %s %s, but the search had ruled out all %s %s; a "
               "bound, dominance or prune is wrong, and `bbpc check` looks for it",
               search->model->spec_path, bytes, bbp_cost_verb(search->unit),
               bbp_cost_text(search->run.upper, search->unit).text,
               search->unit.maximises ? "above" : "below",
               bbp_cost_text(search->proved, search->unit).text);
}

/* Keeps the first error. Running out of time or memory is none. */
static BbpFault perform(Attempt *attempt, BbpThread *thread, void (*step)(BbpThread *, void *))
{
    BbpFault fault = bbp_guard(thread, step, attempt);
    BbpResult *result = attempt->result;
    if ((fault == BBP_SPEC_ERROR || fault == BBP_DATA_ERROR) && result->fault == BBP_OK) {
        result->fault = fault;
        snprintf(result->error, sizeof result->error, "%s", bbp_fault_message(thread));
    }
    return fault;
}

static void check_result(Attempt *attempt, BbpThread *thread)
{
    BbpSearch *search = &attempt->search;
    thread->abort = &attempt->watch.closing_abort;
    BbpFault fault = perform(attempt, thread, verify_order);
    thread->abort = &search->abort;
    if (fault == BBP_ABORTED || fault == BBP_OUT_OF_MEMORY)
        bbp_search_warn(search,
                        "warning: no %s was left to replay the best order, so it has no outputs%s",
                        fault == BBP_ABORTED ? "time" : "memory",
                        search->model->choices.count ? " and may lack its choices" : "");
    if (attempt->result->fault == BBP_OK && attempt->has_bounds)
        perform(attempt, thread, audit_bounds);
    perform(attempt, thread, check_proof);
}

static void diagnose(BbpThread *thread, void *result)
{
    bbp_diagnose(thread, result);
}

/* It is an extra, so whatever stops it is passed over. */
static void say_what_is_known(Attempt *attempt, BbpThread *thread)
{
    const BbpResult *result = attempt->result;
    bool lacks_order = result->status == BBP_STATUS_INFEASIBLE ||
                       (result->status == BBP_STATUS_UNKNOWN && result->stopped != BBP_STOP_DONE &&
                        attempt->search.run.upper == BBP_INFINITE);
    if (!lacks_order || !attempt->has_upper || !bbp_steps_may_fail(thread))
        return;
    thread->abort = &attempt->watch.closing_abort;
    bbp_guard(thread, diagnose, attempt->result);
    thread->abort = &attempt->search.abort;
}

static void run_attempt(Attempt *attempt, BbpThread *thread)
{
    BbpSearch *search = &attempt->search;
    const BbpExtension *extension = search->options->extension;
    thread->abort = &search->abort;
    bbp_watch_start(&attempt->watch);
    attempt->fault = perform(attempt, thread, load_and_search);
    thread->run = &search->run;
    perform(attempt, thread, end_heuristics);
    __atomic_store_n(&attempt->watch.closing, 1, __ATOMIC_RELAXED);
    __atomic_store_n(&attempt->watch.saving, 0, __ATOMIC_RELAXED);
    if (attempt->fault == BBP_OUT_OF_MEMORY)
        bbp_search_stop(search, BBP_STOP_MEMORY);
    if (!attempt->has_upper && !attempt->result->fault && BBP_SHARED(search->stopped) &&
        bbp_upper_gives_order(search))
        bbp_search_warn(search,
                        "warning: the run was stopped before the order of `upper` could be costed");

    attempt->result->peak_memory = bbp_pool_peak(search->pool);
    bbp_pool_set_limit(search->pool,
                       attempt->result->peak_memory + HEADROOM + bbp_pool_left(search->pool) / 2);
    if (extension && extension->end)
        perform(attempt, thread, end_extension);
    bbp_checkpoint_close(thread, attempt->result->fault != BBP_OK);
    bbp_conclude_search(search, attempt->result);
    if (attempt->result->fault == BBP_OK && attempt->result->order)
        check_result(attempt, thread);
    else if (attempt->result->fault == BBP_OK)
        say_what_is_known(attempt, thread);
}

/* Fills next->result, and sets next->model if another attempt is called for. */
static void attempt_solve(const BbpModel *model, const BbpInput *input, int instance,
                          const BbpOptions *options, const Handover *earlier, Handover *next)
{
    BbpResult *result = &next->result;
    Attempt attempt = {.input = input,
                       .instance = instance,
                       .earlier = earlier,
                       .has_upper = earlier && earlier->has_upper,
                       .result = result};
    BbpSearch *search = &attempt.search;
    bbp_search_init(search, model, options);
    search->instance_name = bbp_input_name(input, instance);
    search->started = earlier ? earlier->started : bbp_clock();
    search->pool = bbp_pool_new(bbp_options_memory_left(options));
    attempt.watch = (BbpWatch){.search = search, .may_upgrade = !earlier};
    *result = (BbpResult){
        .model = model,
        .instance = search->instance_name,
        .stopped = BBP_STOP_MEMORY,
        .cost = BBP_INFINITE,
        .bound = BBP_UNBOUNDED,
        .all = options->all,
        .trace = options->trace,
        .pool = bbp_pool_new(SIZE_MAX),
        .workspace = search->pool,
    };

    /* A context is needed even to fail in, so the limit does not apply to it. */
    BbpThread *thread = NULL;
    if (search->pool && result->pool) {
        size_t limit = bbp_pool_left(search->pool);
        bbp_pool_set_limit(search->pool, SIZE_MAX);
        thread = bbp_thread_new(model, search->pool);
        bbp_pool_set_limit(search->pool, limit);
        bbp_pool_fail_from(search->pool, options->failing_allocation);
    }
    if (thread)
        run_attempt(&attempt, thread);
    result->seconds = bbp_clock() - search->started;
    bbp_watch_end(&attempt.watch);
    result->recorder = search->run.recorder;

    bool unfinished = !search->finished && result->stopped == BBP_STOP_DONE && !result->fault;
    next->model = attempt.chosen ? attempt.chosen : unfinished ? attempt.watch.upgrade : NULL;
    next->started = search->started;
    next->has_upper = attempt.has_upper;
    next->has_checkpoint = attempt.has_checkpoint;
    next->resumed = search->resumed;
    next->upper = search->run.upper;
    bbp_search_destroy(search);
}

/* The second attempt was stopped before it had taken over the first one's incumbent. */
static bool fell_behind(const BbpResult *first, const BbpResult *second)
{
    return second->fault == BBP_OK && first->order && !second->order;
}

bool bbp_solve(const BbpModel *model, const BbpInput *input, int instance,
               const BbpOptions *options, BbpResult *result)
{
    BbpOptions adjusted = *options;
    if (options->extension && options->extension->adjust)
        options->extension->adjust(&adjusted, options->extension->context);
    options = &adjusted;

    Handover first, second;
    attempt_solve(model, input, instance, options, NULL, &first);
    Handover *last = &first;
    if (first.model) {
        bbp_result_trim(&first.result);
        attempt_solve(first.model, input, instance, options, &first, &second);
        if (fell_behind(&first.result, &second.result)) {
            first.result.stopped = second.result.stopped;
            first.result.seconds = second.result.seconds;
        } else {
            last = &second;
        }
        bbp_result_free(last == &first ? &second.result : &first.result);
    }
    *result = last->result;
    return result->fault == BBP_OK;
}
