/* bbpc tune: find the fastest sextuple for the user's instances. */
#include "tools/tune/tune.h"

#include <limits.h>

#include "commands/command.h"

static double budget = 60;

static const BbpFlag budget_flags[] = {
    {.name = "budget",
     .kind = BBP_FLAG_NUMBER,
     .argument = "SECONDS",
     .help = "the time for the whole command (default: 60)",
     .least = 0.1,
     .most = 1e7},
    {0},
};

static int run(Invocation *invocation)
{
    return tune_run(invocation, budget);
}

const Command command_tune = {
    .name = "tune",
    .usage = "SPEC [DATA]... [--budget SECONDS] [-o SOLVER] [OPTION]...",
    .summary = "find the fastest search for your instances",
    .description =
        "Race sextuples on each DATA within the budget, and print the winner as a search\n"
        "block to paste, with its gain over the spec's default. A sextuple flag keeps its\n"
        "line to the values given. Ctrl-C prints the best so far. SPEC is never changed.",
    .example = "bbpc tune flowshop.bbp *.txt --budget 120 -o solver\n"
               "bbpc tune flowshop.bbp *.txt --select DFS --select BEAM",
    .groups = (const BbpFlagGroup[]){{"Tuning", budget_flags, &budget},
                                     {"The values to try (each flag may be repeated)",
                                      flags_sextuple_repeated, NULL},
                                     {"Building the winner", flags_solver, NULL},
                                     {"Compiling", flags_backend, NULL},
                                     {"Data", bbp_run_flags_data, NULL},
                                     {"Limits on each run", bbp_run_flags_limit, NULL},
                                     {"Output", bbp_run_flags_output, NULL},
                                     {0}},
    .most_data = INT_MAX,
    .run = run,
};
