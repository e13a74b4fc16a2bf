/* From the request to the winner and its solver. */
#include "tools/tune/tune.h"

#include "core/machine.h"
#include "driver/tiers.h"

enum {
    MOST_INSTANCES = 32
};

/* With -o, the race leaves this share of the budget, up to so many seconds, for building. */
static const double BUILD_SHARE = 0.3, MOST_BUILD_SECONDS = 60;

/* More instances would leave too little time for each. */
static void thin_instances(Race *race, Experiment *experiment)
{
    int count = experiment->instances.count;
    if (count <= MOST_INSTANCES)
        return;
    for (int i = 0; i < MOST_INSTANCES; i++)
        experiment->instances.at[i] = experiment->instances.at[(int64_t)i * count / MOST_INSTANCES];
    experiment->instances.count = MOST_INSTANCES;
    tune_tell(race, "racing on %d of the %d instances, evenly spread", MOST_INSTANCES, count);
}

static int check_request(const Experiment *experiment)
{
    const Invocation *invocation = experiment->invocation;
    const char *missing = experiment->compilation.toolchain->missing;
    if (invocation->run.csv)
        return bbp_cli_usage_error(invocation->program, "--csv is for tables: try 'bbpc compare'");
    if (!invocation->output && (invocation->portable || invocation->mpi))
        return bbp_cli_usage_error(invocation->program, "--portable and --mpi go with -o SOLVER");
    if (invocation->output && strcmp(invocation->output, "-") == 0)
        return bbp_cli_usage_error(invocation->program, "a solver cannot go to standard output");
    if (missing && (invocation->output || invocation->backend == BACKEND_CC))
        driver_error("%s", missing);
    else if (!experiment->instances.unreadable && invocation->output)
        return invocation_check_output(invocation, experiment->compilation.model,
                                       invocation->output);
    else if (!experiment->instances.unreadable)
        return BBP_EXIT_OK;
    return BBP_EXIT_ERROR;
}

static bool race_and_deliver(Race *race)
{
    const Invocation *invocation = race->space.experiment->invocation;
    double budget = race->budget, deadline = race->started + budget;
    race_run(race,
             deadline - (invocation->output ? fmin(BUILD_SHARE * budget, MOST_BUILD_SECONDS) : 0));
    if (race->failed)
        return false;
    if (race_last_stage(race) == STAGES) {
        const Space *space = &race->space;
        race->leaders[STAGE_SCREENING] =
            space->baseline->excluded ? space->seeds.at[0] : space->baseline;
    }
    bool announced = tune_announce(race);
    return (!invocation->output || tune_build_solver(race, deadline)) && announced;
}

int tune_run(const Invocation *invocation, double budget)
{
    Experiment experiment;
    Race race = {.space.experiment = &experiment, .started = bbp_clock(), .budget = budget};
    int status = experiment_open(&experiment, invocation);
    if (!status)
        status = check_request(&experiment);
    if (!status) {
        thin_instances(&race, &experiment);
        status = space_open(&race.space, &experiment);
    }
    if (!status && !race_and_deliver(&race))
        status = BBP_EXIT_ERROR;
    experiment_close(&experiment);
    return status;
}
