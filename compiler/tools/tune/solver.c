/* `tune -o`: the winner's solver, guided by a profile where that measures faster. */
#include "tools/tune/tune.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>

#include "cli/signals.h"
#include "core/machine.h"
#include "driver/solver.h"

enum {
    TIMINGS = 2,
    BUILDS_PER_GUIDED = 3, /* two builds, the first of them slowed by its counters */
};

/* A shorter run is mostly start-up; a smaller gain is noise. */
static const double LEAST_WORK = 0.1, MARGIN = 0.02;

/* A solver can read the instance only if it is in a file that can be read twice. */
static bool can_read_again(Arena *arena, const char *operand)
{
    struct stat status;
    return operand && strcmp(operand, "-") != 0 &&
           stat(invocation_data_file(arena, operand), &status) == 0 && S_ISREG(status.st_mode);
}

/* A solver's arguments for as many of the winner's solved instances as took `seconds` in the race.
 * On one thread, each run then does the same work. */
static Strings workload(const Race *race, double seconds)
{
    const Experiment *experiment = race->space.experiment;
    const BbpRunFlags *flags = &experiment->invocation->run;
    Arena *arena = experiment->arena;
    Stage stage = race_last_stage(race);
    const Outcome *outcomes = race->leaders[stage]->records[stage].outcomes;
    Strings arguments = {0};
    strings_add_words(arena, &arguments,
                      arena_format(arena,
                                   "--quiet --threads 1 --time-limit %g --gap %g --seed %" PRId64,
                                   2 * seconds, flags->options.gap, flags->options.seed));
    if (flags->options.memory_limit)
        PUSH(arena, arguments,
             arena_format(arena, "--memory-limit=%zu", flags->options.memory_limit));
    if (flags->layout)
        PUSH(arena, arguments, arena_format(arena, "--layout=%s", flags->layout));
    for (int i = 0; i < flags->defines.count; i++) {
        PUSH(arena, arguments, "-D");
        PUSH(arena, arguments, flags->defines.at[i]);
    }
    PUSH(arena, arguments, "--");
    double total = 0;
    for (int i = 0; i < experiment->instances.count; i++) {
        double work = outcomes[i].seconds * outcomes[i].threads;
        const char *operand = experiment->instances.at[i].operand;
        if (record_is_solved(&outcomes[i]) && total + work <= seconds &&
            can_read_again(arena, operand)) {
            PUSH(arena, arguments, operand);
            total += work;
        }
    }
    return total >= LEAST_WORK ? arguments : (Strings){0};
}

static double time_solver(Workspace *workspace, const char *solver, Strings arguments)
{
    Strings command = {0};
    PUSH(workspace->arena, command, solver);
    strings_add_all(workspace->arena, &command, arguments);
    double started = bbp_clock();
    workspace_start(workspace, command);
    return workspace_finish(workspace) ? bbp_clock() - started : INFINITY;
}

/* Returns the solver to deliver. */
static const char *try_guided(const Race *race, Workspace *workspace,
                              const Compilation *compilation, SolverOptions options, double seconds)
{
    const char *plain = options.output;
    options.output = workspace_path(workspace, "guided");
    options.training = workload(race, seconds / (2 * TIMINGS + 2));
    if (options.training.count == 0 || options.mpi || bbp_signals_caught()) {
        tune_tell(race, "no profile-guided build: the budget and the instances leave no way to "
                        "measure one");
        return plain;
    }
    tune_tell(race, "building it again, guided by a profile");
    if (!solver_build(compilation, &options))
        return plain;
    double before = INFINITY, after = INFINITY;
    for (int i = 0; i < TIMINGS && !bbp_signals_caught(); i++) {
        before = fmin(before, time_solver(workspace, plain, options.training));
        after = fmin(after, time_solver(workspace, options.output, options.training));
    }
    bool faster = !bbp_signals_caught() && after < (1 - MARGIN) * before;
    tune_tell(race, "the guided build took %.3f s and the plain one %.3f s: keeping the %s", after,
              before, faster ? "guided" : "plain");
    return faster ? options.output : plain;
}

bool tune_build_solver(const Race *race, double deadline)
{
    const Invocation *invocation = race->space.experiment->invocation;
    const Compilation *compilation = &race->leaders[race_last_stage(race)]->candidate->compilation;
    Workspace *workspace = workspace_open(invocation->arena);
    SolverOptions options = {.output = workspace_path(workspace, "plain"),
                             .portable = invocation->portable,
                             .mpi = invocation->mpi};
    tune_tell(race, "building %s", invocation->output);
    double started = bbp_clock();
    bool built = workspace->error ? driver_error("%s", workspace->error)
                                  : solver_build(compilation, &options);
    if (built) {
        double spare = deadline - bbp_clock() - BUILDS_PER_GUIDED * (bbp_clock() - started);
        Text solver = {.arena = invocation->arena};
        built = file_read(try_guided(race, workspace, compilation, options, spare), &solver) &&
                bbp_file_replace(invocation->output, solver.bytes, solver.length, 0777);
        if (!built)
            driver_error("cannot write '%s': %s", invocation->output, strerror(errno));
    }
    workspace_close(workspace);
    return built;
}
