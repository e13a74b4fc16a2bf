/* Scoring one sextuple. The score is its total time, where an unsolved instance counts as twice the
 * limit and then some for its gap. A challenger runs only for as long as it keeps up. */
#include "commands/tune.h"
#include "search/cost.h"

#include "cli/signals.h"
#include "core/machine.h"
#include "output/write.h"

/* How far behind the champion's total a challenger may fall. Screening is lenient, since its scores
 * also decide what the finals try first. */
static const double PATIENCE[STAGES] = {2.5, 1.2};
/* On the first instances alone it may fall this much further, and a tenth of the total. */
static const double EARLY_PATIENCE = 1.6, HEAD_START = 0.1;
static const double CLOCK_NOISE = 0.002;
/* Shares of the budget: for the spec's default, however far behind, and for measuring again. */
static const double BASELINE_SHARE = 0.06, REPEAT_SHARE = 0.02;

bool outcome_counts(const Outcome *outcome)
{
    return outcome->solved && outcome->status != BBP_STATUS_NO_BETTER;
}

static double gap_of(const Contest *contest, const Outcome *outcome)
{
    if (!outcome->known || outcome->cost == BBP_INFINITE)
        return 1;
    return fmin(1, bbp_cost_gap(outcome->cost, outcome->bound, contest->real_cost));
}

Summary record_summary(const Contest *contest, const Record *record)
{
    Summary summary = {0};
    for (int i = 0; i < contest->instances.count; i++) {
        const Outcome *outcome = &record->outcomes[i];
        summary.solved += outcome_counts(outcome);
        summary.seconds += outcome_counts(outcome) ? outcome->seconds : 0;
        summary.gap += outcome_counts(outcome) ? 0 : gap_of(contest, outcome);
    }
    summary.gap /= fmax(1, contest->instances.count - summary.solved);
    return summary;
}

/* Any order beats none, whatever its gap. */
static double penalty(const Race *race, const Outcome *outcome)
{
    if (outcome_counts(outcome))
        return outcome->seconds;
    bool has_order = outcome->known && outcome->cost != BBP_INFINITE;
    return race->limit * (2 + (has_order ? gap_of(race->space.contest, outcome) : 2));
}

bool race_is_over(const Race *race)
{
    return race->failed || bbp_signals_caught() || bbp_clock() >= race->deadline;
}

/* A wrong spec ends the race, since the unsound search would win it. */
static void check_result(Race *race, Runner *runner, int instance, const BbpResult *result)
{
    Contest *contest = race->space.contest;
    const char *dispute = contest_dispute(contest, instance);
    if (dispute)
        bbp_write_message(stderr, arena_format(contest->arena, "bbpc tune: error: %s", dispute));
    if (result->fault != BBP_OK)
        bbp_write_message(stderr, arena_format(contest->arena, "%s\n  in the search '%s' on %s",
                                               result->error, runner->entrant->name,
                                               contest->instances.at[instance].name));
    race->failed |= dispute || result->fault != BBP_OK;
}

/* Returns false, keeping the earlier outcome, if the stage ended first. */
static bool run(Race *race, Runner *runner, int instance, double cap)
{
    Contest *contest = race->space.contest;
    Entrant *entrant = runner->entrant;
    Record *record = &runner->records[race->stage];
    if (race_is_over(race))
        return false;
    const BbpModel *model =
        race->stage == STAGE_FINALS ? entrant_native(entrant) : entrant_jit(contest, entrant);
    race->failed |= !model && race->stage == STAGE_SCREENING;
    if (!model)
        return false;
    double time_limit = fmin(cap, fmax(0, race->deadline - bbp_clock()));
    BbpResult result;
    contest_run(contest, entrant, model, instance, time_limit, &result);
    check_result(race, runner, instance, &result);
    bbp_result_free(&result);
    const Outcome *outcome = &entrant->outcomes[instance];
    if (race->failed || outcome->stopped == BBP_STOP_SIGNAL ||
        (outcome->stopped == BBP_STOP_TIME && time_limit < cap))
        return false;
    record->outcomes[instance] = *outcome;
    record->caps[instance] = cap;
    return true;
}

/* How high a challenger's score may be by the time that the champion's was `par`. */
static double allowance(const Race *race, const Runner *runner, double par)
{
    const Runner *champion = race->champions[race->stage];
    if (!champion || champion == runner)
        return INFINITY;
    double total = champion->records[race->stage].score;
    double allowed = CLOCK_NOISE +
                     PATIENCE[race->stage] * fmin(total, EARLY_PATIENCE * par + HEAD_START * total);
    return runner == race->space.baseline ? fmax(allowed, BASELINE_SHARE * race->budget) : allowed;
}

bool race_measure(Race *race, Runner *runner)
{
    const Runner *champion = race->champions[race->stage];
    const Record *pace = champion ? &champion->records[race->stage] : NULL;
    Record *record = &runner->records[race->stage];
    double spent = 0, par = 0;
    bool whole = true;
    for (int i = 0; whole && i < race->space.contest->instances.count; i++) {
        const Outcome *outcome = &record->outcomes[i];
        par += pace ? penalty(race, &pace->outcomes[i]) : 0;
        double cap = fmin(race->limit, allowance(race, runner, par) - spent);
        bool time_would_help = !outcome->known || outcome->stopped == BBP_STOP_TIME;
        if (time_would_help && cap > record->caps[i] && !run(race, runner, i, cap))
            return false;
        whole =
            outcome->known && (outcome->stopped != BBP_STOP_TIME || record->caps[i] >= race->limit);
        spent += whole ? penalty(race, outcome) : fmax(cap, 0);
    }
    record->score = whole || !pace ? spent : pace->score * fmax(spent / par, PATIENCE[race->stage]);
    record->whole = whole;
    record->limit = race->limit;
    return true;
}

void race_measure_again(Race *race, Runner *runner)
{
    Record *record = &runner->records[race->stage];
    if (record_summary(race->space.contest, record).seconds > REPEAT_SHARE * race->budget)
        return;
    for (int i = 0; i < race->space.contest->instances.count; i++) {
        Outcome before = record->outcomes[i], *now = &record->outcomes[i];
        if (!outcome_counts(&before) || !run(race, runner, i, before.seconds + CLOCK_NOISE))
            continue;
        if (!outcome_counts(now) || now->seconds > before.seconds)
            *now = before;
        record->score -= before.seconds - now->seconds;
    }
}
