/* Solving for a request, on the builds that the requests before it have left. */
#include <unistd.h>

#include "cli/batch.h"
#include "cli/signals.h"
#include "core/machine.h"
#include "driver/tiers.h"
#include "output/print.h"
#include "tools/serve/serve.h"

/* The bound may rise at every look, and a plot cannot show steps closer than this share of it. */
static const double FINEST_STEP = 0.01;

static struct {
    Arena arena;
    const char *key; /* the flags that went into the builds */
    Compilation compilation;
    Tiers *tiers;
    double idle_since;
} kept;

typedef struct {
    const Request *request;
    BbpCost told; /* of the latest incumbent: a move to optimised code adopts that again */
    BbpCost bound;
    double bound_at;
} Follower;

void serve_forget(void)
{
    tiers_free(kept.tiers);
    kept.tiers = NULL;
    arena_free(&kept.arena);
    kept.arena = (Arena){0};
}

static const char *copy(const char *text)
{
    return text ? arena_format(&kept.arena, "%s", text) : NULL;
}

static const char *key_of(const Invocation *invocation)
{
    Text key = {.arena = invocation->arena};
    const SextupleFlags *flags = &invocation->sextuple;
    text_format(&key, "%d %d", invocation->backend, invocation->run.options.lanes);
    for (int i = -2; i < LINE_COUNT; i++) {
        const char *text = i == -2 ? invocation->cc : i == -1 ? flags->search : flags->at[i];
        text_format(&key, text ? " %zu:%s" : " -", text ? strlen(text) : 0, text);
    }
    return text_string(&key);
}

static int compile(Invocation invocation)
{
    const char *key = key_of(&invocation);
    if (kept.tiers && !tiers_failed(kept.tiers) && strcmp(key, kept.key) == 0) {
        tiers_discount(kept.tiers, bbp_clock() - kept.idle_since);
        return BBP_EXIT_OK;
    }
    serve_forget();
    kept.key = copy(key);
    invocation.arena = &kept.arena;
    invocation.run.quiet = false; /* that is for progress alone */
    invocation.cc = copy(invocation.cc);
    invocation.sextuple.search = copy(invocation.sextuple.search);
    for (int i = 0; i < LINE_COUNT; i++)
        invocation.sextuple.at[i] = copy(invocation.sextuple.at[i]);
    int status = invocation_read_compilation(&invocation, &kept.compilation);
    if (status)
        return status;
    kept.tiers = tiers_new(&kept.compilation, invocation.backend, invocation.run.options.lanes);
    return kept.tiers ? BBP_EXIT_OK : BBP_EXIT_ERROR;
}

static const BbpModel *choose(void *follower, BbpThread *thread)
{
    (void)follower;
    return tiers_choose(kept.tiers, thread);
}

static const BbpModel *upgrade(void *follower, BbpThread *thread, double seconds)
{
    (void)follower;
    return tiers_upgrade(kept.tiers, thread, seconds);
}

static void reply(const Follower *follower, const char *word, const BbpResult *result)
{
    FILE *out = follower->request->replies;
    flockfile(out);
    fprintf(out, "%s ", word);
    bbp_print_json(out, result, NULL);
    fflush(out);
    funlockfile(out);
}

static BbpResult result_so_far(const BbpProgress *progress)
{
    return (BbpResult){.model = progress->model,
                       .instance = progress->instance,
                       .cost = progress->upper,
                       .bound = progress->bound,
                       .unit = progress->unit,
                       .counts = progress->counts,
                       .seconds = progress->seconds};
}

static void tell_bound(void *context, const BbpProgress *progress)
{
    Follower *follower = context;
    if (progress->bound == follower->bound ||
        progress->seconds < (1 + FINEST_STEP) * follower->bound_at)
        return;
    follower->bound = progress->bound;
    follower->bound_at = progress->seconds;
    BbpResult result = result_so_far(progress);
    reply(follower, "progress", &result);
}

static void tell_incumbent(void *context, const BbpProgress *progress, const BbpInstance *instance,
                           const BbpItem *order)
{
    Follower *follower = context;
    if (progress->upper >= follower->told)
        return;
    follower->told = progress->upper;
    BbpResult result = result_so_far(progress);
    if (follower->request->purpose != PURPOSE_FOLLOW) {
        reply(follower, "progress", &result);
        return;
    }
    result.status = BBP_STATUS_FEASIBLE;
    result.items = instance->items;
    result.length = instance->length;
    result.ways = instance->ways;
    result.order = order;
    result.chosen = progress->chosen;
    result.labels = progress->labels;
    reply(follower, "incumbent", &result);
    char byte;
    if (read(fileno(follower->request->replies), &byte, 1) != 1) {
        bbp_signals_stop();
        follower->told = BBP_UNBOUNDED;
    }
}

static void tell_result(void *follower, const BbpResult *result)
{
    if (result->fault == BBP_OK)
        reply(follower, "result", result);
}

static int solve(const Invocation *invocation)
{
    BbpRunFlags flags = invocation->run;
    int status = flags.report
                     ? invocation_check_output(invocation, kept.compilation.model, flags.report)
                     : BBP_EXIT_OK;
    if (status)
        return status;
    Follower follower = {invocation->request, BBP_INFINITE, .bound = BBP_UNBOUNDED};
    bool may_move = invocation->backend != BACKEND_TCC;
    flags.options.hooks = (BbpHooks){.context = &follower,
                                     .choose = may_move ? choose : NULL,
                                     .upgrade = may_move ? upgrade : NULL,
                                     .progress = tell_bound,
                                     .incumbent = tell_incumbent};
    status = bbp_batch_run(&(BbpBatch){.program = invocation->program,
                                       .model = tiers_model(kept.tiers),
                                       .flags = &flags,
                                       .data = invocation->data,
                                       .is_for_program = true,
                                       .solved = tell_result});
    return tiers_failed(kept.tiers) ? BBP_EXIT_ERROR : status;
}

int serve_solve(const Invocation *invocation)
{
    int status = compile(*invocation);
    if (!status && invocation->request->purpose != PURPOSE_COMPILE)
        status = solve(invocation);
    kept.idle_since = bbp_clock();
    return status;
}
