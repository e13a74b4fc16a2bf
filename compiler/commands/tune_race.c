/* The race: from the seeds, climb one line at a time, giving the instances longer while some stay
 * unsolved and the budget allows. */
#include "commands/tune.h"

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
/* A challenger wins by this share of the champion's time; within the second, both run again. */
static const double MARGIN = 0.03, CLOSE = 0.15;
/* The share of a stage that may go to longer limits before the first climb. */
static const double GROWTH_SHARE[STAGES] = {0.3, 0.55};
static const double NEWS_INTERVAL = 5;

static Record *record_of(const Race *race, Runner *runner)
{
    return &runner->records[race->stage];
}

static int unsolved(const Race *race)
{
    const Contest *contest = race->space.contest;
    Runner *champion = race->champions[race->stage];
    return contest->instances.count -
           (champion ? record_summary(contest, record_of(race, champion)).solved : 0);
}

static bool beats(const Race *race, Runner *runner, Runner *champion, double margin)
{
    const Record *record = record_of(race, runner), *best = record_of(race, champion);
    double seconds = record_summary(race->space.contest, best).seconds;
    return record->whole && record->score < best->score - margin * seconds;
}

static void challenge(Race *race, Runner *runner)
{
    Runner *champion = race->champions[race->stage];
    if (!race_measure(race, runner) || runner->barred || runner == champion)
        return;
    if (champion && beats(race, runner, champion, -CLOSE)) {
        race_measure_again(race, runner);
        race_measure_again(race, champion);
    }
    /* Nothing replaces the spec's own search unless it is clearly better. */
    if (champion &&
        !beats(race, runner, champion, runner == race->space.baseline ? -MARGIN : MARGIN))
        return;
    race->champions[race->stage] = runner;
    tune_tell(race, "best so far: %s: %s", runner->entrant->name,
              summary_text(race->space.contest, record_of(race, runner)));
}

static void build(Race *race, Runners runners)
{
    if (race->stage != STAGE_FINALS)
        return;
    Contest *contest = race->space.contest;
    Entrants entrants = {0};
    for (int i = 0; i < runners.count; i++)
        PUSH(contest->arena, entrants, runners.at[i]->entrant);
    const char *error = contest_build(contest, entrants, race->deadline);
    if (!error)
        return;
    if (contest->invocation->backend == BACKEND_CC)
        race->failed = !driver_error("%s", error);
    else
        tune_tell(race, "warning: no optimised code could be raced: %s", error);
    race->deadline = 0;
}

static void add_once(Arena *arena, Runners *runners, Runner *runner)
{
    for (int i = 0; i < runners->count; i++) {
        if (runners->at[i] == runner)
            return;
    }
    if (runner)
        PUSH(arena, *runners, runner);
}

/* Those that get a new chance under each new limit. A short limit favours whatever closes the gap
 * soonest, which need not be what finishes first, so the seeds always do. */
static Runners favourites(const Race *race)
{
    Arena *arena = race->space.contest->arena;
    Runners runners = {0};
    add_once(arena, &runners, race->champions[race->stage]);
    add_once(arena, &runners, race->champions[STAGE_SCREENING]);
    for (int i = 0; i < race->space.seeds.count; i++)
        add_once(arena, &runners, race->space.seeds.at[i]);
    add_once(arena, &runners, race->space.baseline);
    return runners;
}

static void race_favourites(Race *race)
{
    Runners runners = favourites(race);
    build(race, runners);
    for (int i = 0; i < runners.count; i++)
        challenge(race, runners.at[i]);
}

static bool lengthen_limit(Race *race, double until)
{
    double runs = (double)unsolved(race) * favourites(race).count;
    double affordable = (until - bbp_clock()) / fmax(runs, 1);
    double limit =
        fmin(fmin(LIMIT_GROWTH * race->limit, affordable), race->space.contest->options.time_limit);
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

/* The next few of the champion's neighbours that have not run under this limit. */
static Runners next_neighbours(Race *race, int most, Moves *chosen)
{
    Arena *arena = race->space.contest->arena;
    Runner *champion = race->champions[race->stage];
    Moves moves = space_moves(&race->space, champion);
    Runners runners = {0};
    while (runners.count < most && moves.count > 0) {
        int best = 0;
        for (int i = 1; i < moves.count; i++)
            best = is_more_promising(race, moves.at[i], moves.at[best]) ? i : best;
        Move *move = moves.at[best];
        memmove(moves.at + best, moves.at + best + 1, (size_t)(--moves.count - best) * sizeof move);
        Runner *runner = space_apply(&race->space, champion, move);
        if (runner && record_of(race, runner)->limit != race->limit)
            add_once(arena, &runners, runner);
        if (chosen->count < runners.count)
            PUSH(arena, *chosen, move);
    }
    return runners;
}

/* Returns whether it stopped for want of neighbours. */
static bool climb(Race *race, double until)
{
    double told = bbp_clock();
    while (!race_is_over(race) && bbp_clock() < until) {
        Moves moves = {0};
        Runners runners =
            next_neighbours(race, race->stage == STAGE_FINALS ? bbp_machine_cores() : 1, &moves);
        if (runners.count == 0)
            return true;
        build(race, runners);
        double par = record_of(race, race->champions[race->stage])->score;
        for (int i = 0; i < runners.count; i++) {
            challenge(race, runners.at[i]);
            moves.at[i]->tries[race->stage]++;
            if (record_of(race, runners.at[i])->limit == race->limit)
                moves.at[i]->ratio = record_of(race, runners.at[i])->score / par;
        }
        if (bbp_clock() - told > NEWS_INTERVAL) {
            told = bbp_clock();
            tune_tell(race, "tried %s", runners.at[runners.count - 1]->entrant->name);
        }
    }
    return false;
}

/* Races the favourites under longer and longer limits. Returns whether there is a champion. */
static bool open_stage(Race *race, Stage stage, double deadline)
{
    const Contest *contest = race->space.contest;
    race->stage = stage;
    race->deadline = deadline;
    if (race_is_over(race))
        return false;
    double started = bbp_clock(), seconds = deadline - started;
    double share = seconds / FIRST_LIMIT_RUNS / contest->instances.count;
    race->limit =
        fmin(fmax(fmin(share, MOST_FIRST_LIMIT), LEAST_LIMIT), contest->options.time_limit);
    tune_tell(race, stage == STAGE_FINALS ? "racing optimised code" : "racing under libtcc");
    race_favourites(race);
    while (lengthen_limit(race, started + GROWTH_SHARE[stage] * seconds))
        ;
    return race->champions[stage] != NULL;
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
static bool screen(Race *race, double deadline, bool finals_follow)
{
    if (!open_stage(race, STAGE_SCREENING, deadline))
        return true;
    /* Gaps under libtcc say little of what optimised code will finish. */
    if (!finals_follow || unsolved(race) < race->space.contest->instances.count)
        finish_stage(race);
    if (unsolved(race) > 0 || record_of(race, race->champions[STAGE_SCREENING])->score >= TOO_EASY)
        return true;
    tune_tell(race, "these instances are too easy to say much of harder ones");
    return false;
}

void race_run(Race *race, double deadline)
{
    const Contest *contest = race->space.contest;
    Backend backend = contest->invocation->backend;
    double seconds = deadline - bbp_clock();
    bool finals =
        backend == BACKEND_CC || (backend == BACKEND_AUTO && seconds >= LEAST_FOR_FINALS &&
                                  !contest->compilation.toolchain->missing);
    double screened_by = deadline - (finals ? (1 - SCREENING_SHARE) * seconds : 0);
    if (backend != BACKEND_CC && !screen(race, screened_by, finals))
        return;
    if (finals && open_stage(race, STAGE_FINALS, deadline))
        finish_stage(race);
}

Stage race_last_stage(const Race *race)
{
    if (race->champions[STAGE_FINALS])
        return STAGE_FINALS;
    return race->champions[STAGE_SCREENING] ? STAGE_SCREENING : STAGES;
}
