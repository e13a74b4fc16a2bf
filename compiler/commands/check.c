/* bbpc check: hunt for a wrong bound, dominance, prune or prepend. */
#include "check/check.h"

#include <limits.h>

#include "cli/batch.h"
#include "cli/signals.h"
#include "commands/command.h"
#include "core/machine.h"
#include "driver/jit.h"
#include "output/print.h"
#include "output/write.h"
#include "report/page.h"

/* Many instances share the effort, but each gets at least this much of it. */
static const double LEAST_SHARE = 0.02;
/* Per unit of effort. It only stops a spec whose work was badly misjudged, or that never ends. */
static const double SAFETY_SECONDS = 120;

typedef struct {
    double effort;
    bool as_given;
} HuntFlags;

static HuntFlags hunt_flags = {.effort = 1};

static const BbpFlag own_flags[] = {
    {.name = "effort",
     .kind = BBP_FLAG_NUMBER,
     .offset = offsetof(HuntFlags, effort),
     .argument = "FACTOR",
     .help = "how much to try: 1, the default, takes a few seconds, and 10 ten times as long",
     .least = 0.001,
     .most = 1e6},
    {.name = "as-given",
     .kind = BBP_FLAG_SWITCH,
     .offset = offsetof(HuntFlags, as_given),
     .help = "try only the given instances, not smaller ones cut from them"},
    {0},
};

#define FLAG(flag_name, flag_kind, field, ...)                                                     \
    {                                                                                              \
        .name = (flag_name), .kind = BBP_FLAG_##flag_kind, .offset = offsetof(Invocation, field),  \
        __VA_ARGS__                                                                                \
    }

static const BbpFlag limit_flags[] = {
    FLAG("time-limit", NUMBER, run.options.time_limit, .argument = "SECONDS",
         .help = "stop after this long in all, with what has been found"),
    FLAG("seed", INTEGER, run.options.seed, .argument = "N", .least = -INFINITY,
         .help = "seed of the random choices (default: 0)"),
    {0},
};

static const BbpFlag output_flags[] = {
    FLAG("json", SWITCH, run.json, .help = "print the findings as one line of JSON"),
    FLAG("quiet", SWITCH, run.quiet, .letter = 'q',
         .help = "print nothing unless a fault is found"),
    FLAG("report", TEXT, run.report, .argument = "FILE.html",
         .help = "write a self-contained page of the findings"),
    {0},
};

/* A search block's choice of rules does not narrow the check; only a flag does. */
static int resolve_rules(const Invocation *invocation, Compilation *compilation)
{
    int status = command_resolve(invocation, &invocation->sextuple, compilation);
    if (status || invocation->sextuple.search)
        return status;
    Sextuple *sextuple = &compilation->sextuple;
    if (!invocation->sextuple.bound)
        sextuple->bounds = compilation->model->bounds;
    Routines declared = compilation->model->dominances;
    if (!invocation->sextuple.dominance)
        sextuple->dominances = declared;
    return 0;
}

/* With every rule in force, and the engine that is quickest to compile: it is never run. */
static void put_rules_in_force(Arena *arena, Sextuple *sextuple)
{
    Routines chosen = sextuple->dominances;
    sextuple->dominances = (Routines){0};
    for (int i = 0; i < chosen.count; i++)
        if (!chosen.at[i]->listed.count || sextuple->branch == BBP_BRANCH_APPEND)
            PUSH(arena, sextuple->dominances, chosen.at[i]);
    sextuple->select = BBP_SELECT_DFS;
    sextuple->eliminate = BBP_U_DBAS | BBP_AS_DB | BBP_BFS_DB | BBP_DB_AS | BBP_TIES;
    sextuple->complete_dominance = true;
    sextuple->finish_early = false;
}

typedef struct {
    BbpPool *pool;
    BbpInput *input;
} Source;

/* Returns the number of instances, or 0 after an error. */
static int open_sources(const Invocation *invocation, const BbpModel *model, Source *sources,
                        int count)
{
    int instances = 0;
    for (int i = 0; i < count; i++) {
        const char *path = invocation->data.count ? invocation->data.at[i] : NULL;
        sources[i].input = bbp_batch_open_data(model, &invocation->run, path, &sources[i].pool);
        if (!sources[i].input)
            return 0;
        instances += bbp_input_count(sources[i].input);
    }
    return instances;
}

static void check_sources(const Invocation *invocation, Check *check, const Source *sources,
                          int instances)
{
    double limit = invocation->run.options.time_limit, started = bbp_clock();
    check->effort = hunt_flags.effort * fmax(1.0 / instances, LEAST_SHARE);
    check->cancel = bbp_signals_catch();
    for (int instance = 0; instances > 0 && !*check->cancel; instances--) {
        check->time_limit = isfinite(limit) ? (limit - (bbp_clock() - started)) / instances
                                            : SAFETY_SECONDS * fmax(check->effort, 1);
        check_instance(check, sources->input, instance);
        if (++instance == bbp_input_count(sources->input)) {
            sources++;
            instance = 0;
        }
    }
    bbp_signals_release();
}

static int show(const Invocation *invocation, const Findings *findings)
{
    for (int i = 0; i < findings->errors.count; i++)
        bbp_write_message(stderr, findings->errors.at[i]);
    if (findings->errors.count && !invocation->data.count && !findings->trials.at[0]->bounds)
        fprintf(stderr, "%s: note: rules are tested on instances, so give one: %s SPEC DATA\n",
                invocation->program, invocation->program);
    if (invocation->run.json)
        findings_print_json(findings, stdout);
    else if (!invocation->run.quiet || !findings_ok(findings))
        findings_print_text(invocation->arena, findings, stdout);
    const char *report = invocation->run.report;
    bool saved =
        !report || findings_save_page(invocation->arena, findings, invocation->program, report);
    return bbp_output_flush(invocation->program, stdout) && saved && findings_ok(findings)
               ? BBP_EXIT_OK
               : BBP_EXIT_ERROR;
}

static int check_module(const Invocation *invocation, const Module *module, Findings *findings)
{
    int count = invocation->data.count ? invocation->data.count : 1;
    Source *sources = NEW_ARRAY(invocation->arena, Source, count);
    int instances = open_sources(invocation, module->model, sources, count);
    Check check = {invocation->arena, findings, module->model, .as_given = hunt_flags.as_given};
    if (instances)
        check_sources(invocation, &check, sources, instances);
    for (int i = 0; i < count; i++)
        bbp_pool_free(sources[i].pool);
    return instances ? show(invocation, findings) : BBP_EXIT_ERROR;
}

static int run(Invocation *invocation)
{
    const char *report = invocation->run.report;
    Compilation compilation;
    int status = command_read_spec(invocation, &compilation);
    if (!status)
        status = resolve_rules(invocation, &compilation);
    if (!status && report)
        status = command_check_output(invocation, compilation.model, report);
    if (status)
        return status;
    if (report && !bbp_page_check_path(invocation->program, report))
        return BBP_EXIT_ERROR;
    put_rules_in_force(invocation->arena, &compilation.sextuple);
    Findings findings;
    compilation.model = check_prepare(invocation->arena, compilation.model, &compilation.sextuple,
                                      invocation->run.options.seed, &findings);
    Module *module = jit_load(invocation->arena, &compilation);
    status = module ? check_module(invocation, module, &findings) : BBP_EXIT_ERROR;
    module_free(module);
    return status;
}

const Command check_command = {
    .name = "check",
    .usage = "SPEC [DATA]... [OPTION]...",
    .summary = "hunt for a wrong bound, dominance or prune",
    .description =
        "Test every bound, dominance, prune and prepend of SPEC on each DATA, and show a\n"
        "counterexample to any that is wrong. --search, --bound and --dominance narrow\n"
        "the rules tested. Small instances are enumerated; large ones are sampled.",
    .example = "bbpc check flowshop.bbp jobs.json\n"
               "bbpc check flowshop.bbp jobs.json --bound machine --effort 10",
    .groups = (const BbpFlagGroup[]){{"The hunt", own_flags, &hunt_flags},
                                     {"Limits", limit_flags, NULL},
                                     {"The sextuple", sextuple_flags, NULL},
                                     {"Data", bbp_run_flags_data, NULL},
                                     {"Output", output_flags, NULL},
                                     {0}},
    .most_data = INT_MAX,
    .run = run,
};
