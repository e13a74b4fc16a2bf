/* bbpc run: compile and solve in one go. */
#include <limits.h>

#include "cli/batch.h"
#include "commands/command.h"
#include "driver/tiers.h"
#include "tools/serve/serve.h"
#include "tools/watch/watch.h"

static bool watching;

static const BbpFlag watch_flags[] = {
    {.name = "watch",
     .kind = BBP_FLAG_SWITCH,
     .help = "run again whenever the spec or its data is saved, and show what changed"},
    {0},
};

typedef struct {
    Tiers *tiers;
    Watch *watch;
    BbpBatch batch;
} Run;

static const BbpModel *choose(void *context, BbpThread *thread)
{
    return tiers_choose(((Run *)context)->tiers, thread);
}

static const BbpModel *upgrade(void *context, BbpThread *thread, double seconds)
{
    return tiers_upgrade(((Run *)context)->tiers, thread, seconds);
}

static void solved(void *context, const BbpResult *result)
{
    Run *run = context;
    run->batch.model = tiers_model(run->tiers);
    if (run->watch)
        watch_compare(run->watch, result);
}

static int solve(const Invocation *invocation, const Compilation *compilation, Watch *watch)
{
    BbpRunFlags flags = invocation->run;
    int status =
        flags.report ? invocation_check_output(invocation, compilation->model, flags.report) : 0;
    if (status)
        return status;
    Run run = {.tiers = tiers_new(compilation, invocation->backend, flags.options.lanes),
               .watch = watch};
    if (!run.tiers)
        return BBP_EXIT_ERROR;
    if (invocation->backend != BACKEND_TCC) {
        flags.options.hooks.choose = choose;
        flags.options.hooks.upgrade = upgrade;
    }
    flags.options.hooks.context = &run;
    run.batch = (BbpBatch){.program = invocation->program,
                           .model = tiers_model(run.tiers),
                           .flags = &flags,
                           .data = invocation->data,
                           .solved = solved};
    status = bbp_batch_run(&run.batch);
    if (tiers_failed(run.tiers))
        status = BBP_EXIT_ERROR;
    tiers_free(run.tiers);
    return status;
}

static int run(Invocation *invocation)
{
    if (invocation->request && watching) {
        watching = false; /* for the next request */
        return bbp_cli_usage_error(invocation->program, "--watch is only for the command line");
    }
    if (invocation->request)
        return serve_solve(invocation);
    if (watching)
        return watch_run(invocation, solve);
    Compilation compilation;
    int status = invocation_read_compilation(invocation, &compilation);
    return status ? status : solve(invocation, &compilation, NULL);
}

const Command command_run = {
    .name = "run",
    .usage = "SPEC [DATA]... [OPTION]...",
    .summary = "compile and solve in one go",
    .description =
        "Compile SPEC and solve each DATA in turn. The search starts at once, and moves\n"
        "to optimised code if it lasts. Optimised builds are cached.",
    .example = "bbpc run flowshop.bbp jobs.json --time-limit 10\n"
               "bbpc run flowshop.bbp jobs.json --select LLB --watch",
    .groups = (const BbpFlagGroup[]){{"Compiling", flags_backend, NULL},
                                     {"Prototyping", watch_flags, &watching},
                                     {"The sextuple", flags_sextuple_but_upper, NULL},
                                     BBP_RUN_FLAG_GROUPS(NULL),
                                     {0}},
    .most_data = INT_MAX,
    .run = run,
};
