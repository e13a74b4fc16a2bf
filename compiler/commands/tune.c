/* bbpc tune: find the fastest sextuple for the user's instances. */
#include "commands/tune.h"

#include <limits.h>

#include "core/machine.h"
#include "driver/tiers.h"

enum {
    MOST_INSTANCES = 32
};

/* With -o, the race leaves this share of the budget, up to so many seconds, for building. */
static const double BUILD_SHARE = 0.3, MOST_BUILD_SECONDS = 60;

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

/* More instances would leave too little time for each. */
static void thin_instances(Race *race, Contest *contest)
{
    int count = contest->instances.count;
    if (count <= MOST_INSTANCES)
        return;
    for (int i = 0; i < MOST_INSTANCES; i++)
        contest->instances.at[i] = contest->instances.at[(int64_t)i * count / MOST_INSTANCES];
    contest->instances.count = MOST_INSTANCES;
    tune_tell(race, "racing on %d of the %d instances, evenly spread", MOST_INSTANCES, count);
}

static int check_request(const Contest *contest)
{
    const Invocation *invocation = contest->invocation;
    const char *missing = contest->compilation.toolchain->missing;
    if (invocation->run.csv)
        return bbp_cli_usage_error(invocation->program, "--csv is for tables: try 'bbpc compare'");
    if (!invocation->output && (invocation->portable || invocation->mpi))
        return bbp_cli_usage_error(invocation->program, "--portable and --mpi go with -o SOLVER");
    if (invocation->output && strcmp(invocation->output, "-") == 0)
        return bbp_cli_usage_error(invocation->program, "a solver cannot go to standard output");
    if (missing && (invocation->output || invocation->backend == BACKEND_CC))
        driver_error("%s", missing);
    else if (!contest->unreadable && invocation->output)
        return command_check_output(invocation, contest->compilation.model, invocation->output);
    else if (!contest->unreadable)
        return BBP_EXIT_OK;
    return BBP_EXIT_ERROR;
}

static bool race_and_deliver(Race *race)
{
    const Invocation *invocation = race->space.contest->invocation;
    double deadline = race->started + budget;
    race_run(race,
             deadline - (invocation->output ? fmin(BUILD_SHARE * budget, MOST_BUILD_SECONDS) : 0));
    if (race->failed)
        return false;
    if (race_last_stage(race) == STAGES) {
        const Space *space = &race->space;
        race->champions[STAGE_SCREENING] =
            space->baseline->barred ? space->seeds.at[0] : space->baseline;
    }
    bool announced = tune_announce(race);
    return (!invocation->output || tune_build_solver(race, deadline)) && announced;
}

static int tune(Invocation *invocation)
{
    Contest contest;
    Race race = {.space.contest = &contest, .started = bbp_clock(), .budget = budget};
    int status = contest_open(&contest, invocation);
    if (!status)
        status = check_request(&contest);
    if (!status) {
        thin_instances(&race, &contest);
        status = space_open(&race.space, &contest);
    }
    if (!status && !race_and_deliver(&race))
        status = BBP_EXIT_ERROR;
    contest_close(&contest);
    return status;
}

const Command tune_command = {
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
                                      repeated_sextuple_flags, NULL},
                                     {"Building the winner", solver_flags, NULL},
                                     {"Compiling", backend_flags, NULL},
                                     {"Data", bbp_run_flags_data, NULL},
                                     {"Limits on each run", bbp_run_flags_limit, NULL},
                                     {"Output", bbp_run_flags_output, NULL},
                                     {0}},
    .most_data = INT_MAX,
    .run = tune,
};
