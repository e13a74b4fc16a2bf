/* The race: from the seeds, climb one line at a time, giving the instances longer while some stay
 * unsolved and the budget allows.
 *
 * A search scores its total time. An unsolved instance counts as twice the time limit plus a share
 * for its gap. A challenger is stopped once it falls behind the best so far, and close races are
 * run again. The first fifth of the time screens searches under libtcc; the rest races optimised
 * builds, the most promising changes first. */
#include "tools/tune/tune.h"

#include "core/machine.h"
#include "driver/tiers.h"

enum {
    FIRST_LIMIT_RUNS = 60, /* a stage starts with time for this many runs of every instance */
    LIMIT_GROWTH = 3,
};

static const double SCREENING_SHARE = 0.2;
/* In seconds. */
static const double LEAST_FOR_FINALS = 5, LEAST_LIMIT = 0.01, MOST_FIRST_LIMIT = 0.2;
/* Instances that take less in all under libtcc cannot tell optimised searches apart. */
static const double TOO_EASY = 0.005;
/* A challenger wins by this share of the leader's time; within the second, both run again. */
static const double MARGIN = 0.03, CLOSE = 0.15;
/* The share of a stage that may go to longer limits before the first climb. */
static const double GROWTH_SHARE[STAGES] = {0.3, 0.55};
static const double NEWS_INTERVAL = 5;

static Record *record_of(const Race *race, Configuration *configuration)
{
    return &configuration->records[race->stage];
}

static int unsolved(const Race *race)
{
    const Experiment *experiment = race->space.experiment;
    Configuration *leader = race->leaders[race->stage];
    return experiment->instances.count -
           (leader ? record_summary(experiment, record_of(race, leader)).solved : 0);
}

static bool beats(const Race *race, Configuration *configuration, Configuration *leader,
                  double margin)
{
    const Record *record = record_of(race, configuration), *best = record_of(race, leader);
    double seconds = record_summary(race->space.experiment, best).seconds;
    return record->whole && record->score < best->score - margin * seconds;
}

static void challenge(Race *race, Configuration *configuration)
{
    Configuration *leader = race->leaders[race->stage];
    if (!race_measure(race, configuration) || configuration->excluded || configuration == leader)
        return;
    if (leader && beats(race, configuration, leader, -CLOSE)) {
        race_measure_again(race, configuration);
        race_measure_again(race, leader);
    }
    /* Nothing replaces the spec's own search unless it is clearly better. */
    if (leader && !beats(race, configuration, leader,
                         configuration == race->space.baseline ? -MARGIN : MARGIN))
        return;
    race->leaders[race->stage] = configuration;
    tune_tell(race, "best so far: %s: %s", configuration->candidate->name,
              record_summary_text(race->space.experiment, record_of(race, configuration)));
}

static void build(Race *race, Configurations configurations)
{
    if (race->stage != STAGE_FINALS)
        return;
    Experiment *experiment = race->space.experiment;
    Candidates candidates = {0};
    for (int i = 0; i < configurations.count; i++)
        PUSH(experiment->arena, candidates, configurations.at[i]->candidate);
    const char *error = experiment_build(experiment, candidates, race->deadline);
    if (!error)
        return;
    if (experiment->invocation->backend == BACKEND_CC)
        race->failed = !driver_error("%s", error);
    else
        tune_tell(race, "warning: no optimised code could be raced: %s", error);
    race->deadline = 0;
}

static void add_once(Arena *arena, Configurations *configurations, Configuration *configuration)
{
    for (int i = 0; i < configurations->count; i++) {
        if (configurations->at[i] == configuration)
            return;
    }
    if (configuration)
        PUSH(arena, *configurations, configuration);
}

/* Those that get a new chance under each new limit. A short limit favours whatever closes the gap
 * soonest, which need not be what finishes first, so the seeds always do. */
static Configurations favourites(const Race *race)
{
    Arena *arena = race->space.experiment->arena;
    Configurations configurations = {0};
    add_once(arena, &configurations, race->leaders[race->stage]);
    add_once(arena, &configurations, race->leaders[STAGE_SCREENING]);
    for (int i = 0; i < race->space.seeds.count; i++)
        add_once(arena, &configurations, race->space.seeds.at[i]);
    add_once(arena, &configurations, race->space.baseline);
    return configurations;
}

static void race_favourites(Race *race)
{
    Configurations configurations = favourites(race);
    build(race, configurations);
    for (int i = 0; i < configurations.count; i++)
        challenge(race, configurations.at[i]);
}

static bool lengthen_limit(Race *race, double until)
{
    double runs = (double)unsolved(race) * favourites(race).count;
    double affordable = (until - bbp_clock()) / fmax(runs, 1);
    double limit = fmin(fmin(LIMIT_GROWTH * race->limit, affordable),
                        race->space.experiment->options.time_limit);
    if (runs == 0 || limit < 1.5 * race->limit || race_is_over(race))
        return false;
    race->limit = limit;
    race_favourites(race);
    return true;
}

static bool is_more_promising(const Race *race, const Move *a, const Move *b)
{
    int tries = a->tries[race->stage] - b->tries[race->stage];
    return tries ? tries < 0 : a->ratio < b->ratio;
}

/* The next few of the leader's neighbours that have not run under this limit. */
static Configurations next_neighbours(Race *race, int most, Moves *chosen)
{
    Arena *arena = race->space.experiment->arena;
    Configuration *leader = race->leaders[race->stage];
    Moves moves = space_moves(&race->space, leader);
    Configurations configurations = {0};
    while (configurations.count < most && moves.count > 0) {
        int best = 0;
        for (int i = 1; i < moves.count; i++)
            best = is_more_promising(race, moves.at[i], moves.at[best]) ? i : best;
        Move *move = moves.at[best];
        memmove(moves.at + best, moves.at + best + 1, (size_t)(--moves.count - best) * sizeof move);
        Configuration *configuration = space_apply(&race->space, leader, move);
        if (configuration && record_of(race, configuration)->limit != race->limit)
            add_once(arena, &configurations, configuration);
        if (chosen->count < configurations.count)
            PUSH(arena, *chosen, move);
    }
    return configurations;
}

/* Returns whether it stopped for want of neighbours. */
static bool climb(Race *race, double until)
{
    double told = bbp_clock();
    while (!race_is_over(race) && bbp_clock() < until) {
        Moves moves = {0};
        Configurations configurations =
            next_neighbours(race, race->stage == STAGE_FINALS ? bbp_machine_cores() : 1, &moves);
        if (configurations.count == 0)
            return true;
        build(race, configurations);
        double par = record_of(race, race->leaders[race->stage])->score;
        for (int i = 0; i < configurations.count; i++) {
            challenge(race, configurations.at[i]);
            moves.at[i]->tries[race->stage]++;
            if (record_of(race, configurations.at[i])->limit == race->limit)
                moves.at[i]->ratio = record_of(race, configurations.at[i])->score / par;
        }
        if (bbp_clock() - told > NEWS_INTERVAL) {
            told = bbp_clock();
            tune_tell(race, "tried %s",
                      configurations.at[configurations.count - 1]->candidate->name);
        }
    }
    return false;
}

/* Races the favourites under longer and longer limits. Returns whether there is a leader. */
static bool open_stage(Race *race, Stage stage, double deadline)
{
    const Experiment *experiment = race->space.experiment;
    race->stage = stage;
    race->deadline = deadline;
    if (race_is_over(race))
        return false;
    double started = bbp_clock(), seconds = deadline - started;
    double share = seconds / FIRST_LIMIT_RUNS / experiment->instances.count;
    race->limit =
        fmin(fmax(fmin(share, MOST_FIRST_LIMIT), LEAST_LIMIT), experiment->options.time_limit);
    tune_tell(race, stage == STAGE_FINALS ? "racing optimised code" : "racing under libtcc");
    race_favourites(race);
    while (lengthen_limit(race, started + GROWTH_SHARE[stage] * seconds))
        ;
    return race->leaders[stage] != NULL;
}

/* While instances stay unsolved, half of the time is kept for a longer limit. */
static void finish_stage(Race *race)
{
    double deadline = race->deadline;
    while (!race_is_over(race)) {
        bool exhausted = climb(race, unsolved(race) ? (bbp_clock() + deadline) / 2 : deadline);
        if (!lengthen_limit(race, deadline) && exhausted)
            return;
    }
}

/* Returns whether the finals could add anything. */
static bool run_screening(Race *race, double deadline, bool finals_follow)
{
    if (!open_stage(race, STAGE_SCREENING, deadline))
        return true;
    /* Gaps under libtcc say little of what optimised code will finish. */
    if (!finals_follow || unsolved(race) < race->space.experiment->instances.count)
        finish_stage(race);
    if (unsolved(race) > 0 || record_of(race, race->leaders[STAGE_SCREENING])->score >= TOO_EASY)
        return true;
    tune_tell(race, "these instances are too easy to say much of harder ones");
    return false;
}

void race_run(Race *race, double deadline)
{
    const Experiment *experiment = race->space.experiment;
    Backend backend = experiment->invocation->backend;
    double seconds = deadline - bbp_clock();
    bool finals =
        backend == BACKEND_CC || (backend == BACKEND_AUTO && seconds >= LEAST_FOR_FINALS &&
                                  !experiment->compilation.toolchain->missing);
    double screened_by = deadline - (finals ? (1 - SCREENING_SHARE) * seconds : 0);
    if (backend != BACKEND_CC && !run_screening(race, screened_by, finals))
        return;
    if (finals && open_stage(race, STAGE_FINALS, deadline))
        finish_stage(race);
}

Stage race_last_stage(const Race *race)
{
    if (race->leaders[STAGE_FINALS])
        return STAGE_FINALS;
    return race->leaders[STAGE_SCREENING] ? STAGE_SCREENING : STAGES;
}
