/* bbpc check: look for a wrong bound, dominance, prune or prepend. */
#include "tools/check/check.h"

#include <limits.h>

#include "commands/command.h"

static CheckOptions options = {.effort = 1};

static const BbpFlag own_flags[] = {
    {.name = "effort",
     .kind = BBP_FLAG_NUMBER,
     .offset = offsetof(CheckOptions, effort),
     .argument = "FACTOR",
     .help = "how much to try: 1, the default, takes a few seconds, and 10 ten times as long",
     .least = 0.001,
     .most = 1e6},
    {.name = "as-given",
     .kind = BBP_FLAG_SWITCH,
     .offset = offsetof(CheckOptions, as_given),
     .help = "try only the given instances: cut no smaller ones, and invent no data"},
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

static int run(Invocation *invocation)
{
    return check_run(invocation, options);
}

const Command command_check = {
    .name = "check",
    .usage = "SPEC [DATA]... [OPTION]...",
    .summary = "look for a wrong bound, dominance or prune",
    .description =
        "Test every bound, dominance, prune and prepend of SPEC on each DATA, and show a\n"
        "counterexample to any that is wrong. --search, --bound and --dominance narrow\n"
        "the rules tested. Small instances are enumerated and large ones sampled; smaller\n"
        "ones are cut from each, and others invented, as far as the spec's asserts allow.",
    .example = "bbpc check flowshop.bbp jobs.json\n"
               "bbpc check flowshop.bbp jobs.json --bound machine --effort 10",
    .groups = (const BbpFlagGroup[]){{"Testing", own_flags, &options},
                                     {"Limits", limit_flags, NULL},
                                     {"The sextuple", flags_sextuple, NULL},
                                     {"Data", bbp_run_flags_data, NULL},
                                     {"Output", output_flags, NULL},
                                     {0}},
    .most_data = INT_MAX,
    .run = run,
};
