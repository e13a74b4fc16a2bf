/* Scoring one sextuple. The score is its total time, where an unsolved instance counts as twice the
 * limit and then some for its gap. A challenger runs only for as long as it keeps up. */
#include "search/cost.h"
#include "tools/tune/tune.h"

#include "cli/signals.h"
#include "core/machine.h"
#include "output/write.h"

/* How far behind the leader's total a challenger may fall. Screening is lenient, since its scores
 * also decide what the finals try first. */
static const double PATIENCE[STAGES] = {2.5, 1.2};
/* On the first instances alone it may fall this much further, and a tenth of the total. */
static const double EARLY_PATIENCE = 1.6, HEAD_START = 0.1;
static const double CLOCK_NOISE = 0.002;
/* Shares of the budget: for the spec's default, however far behind, and for measuring again. */
static const double BASELINE_SHARE = 0.06, REPEAT_SHARE = 0.02;

bool record_is_solved(const Outcome *outcome)
{
    return outcome->solved && outcome->status != BBP_STATUS_NO_BETTER;
}

static double gap_of(const Outcome *outcome)
{
    if (!outcome->known || outcome->cost == BBP_INFINITE)
        return 1;
    return fmin(1, bbp_cost_gap(outcome->cost, outcome->bound, outcome->unit));
}

Summary record_summary(const Experiment *experiment, const Record *record)
{
    Summary summary = {0};
    for (int i = 0; i < experiment->instances.count; i++) {
        const Outcome *outcome = &record->outcomes[i];
        summary.solved += record_is_solved(outcome);
        summary.seconds += record_is_solved(outcome) ? outcome->seconds : 0;
        summary.gap += record_is_solved(outcome) ? 0 : gap_of(outcome);
    }
    summary.gap /= fmax(1, experiment->instances.count - summary.solved);
    return summary;
}

/* Any order beats none, whatever its gap. */
static double penalty(const Race *race, const Outcome *outcome)
{
    if (record_is_solved(outcome))
        return outcome->seconds;
    bool has_order = outcome->known && outcome->cost != BBP_INFINITE;
    return race->limit * (2 + (has_order ? gap_of(outcome) : 2));
}

bool race_is_over(const Race *race)
{
    return race->failed || bbp_signals_caught() || bbp_clock() >= race->deadline;
}

/* A wrong spec ends the race, since the unsound search would win it. */
static void check_result(Race *race, Configuration *configuration, int instance,
                         const BbpResult *result)
{
    Experiment *experiment = race->space.experiment;
    const char *disagreement = experiment_disagreement(experiment, instance);
    if (disagreement)
        bbp_write_message(stderr,
                          arena_format(experiment->arena, "bbpc tune: error: %s", disagreement));
    if (result->fault != BBP_OK)
        bbp_write_message(stderr, arena_format(experiment->arena, "%s\n  in the search '%s' on %s",
                                               result->error, configuration->candidate->name,
                                               experiment->instances.at[instance].name));
    race->failed |= disagreement || result->fault != BBP_OK;
}

/* Returns false, keeping the earlier outcome, if the stage ended first. */
static bool run(Race *race, Configuration *configuration, int instance, double cap)
{
    Experiment *experiment = race->space.experiment;
    Candidate *candidate = configuration->candidate;
    Record *record = &configuration->records[race->stage];
    if (race_is_over(race))
        return false;
    const BbpModel *model = race->stage == STAGE_FINALS ? candidate_native(candidate)
                                                        : candidate_jit(experiment, candidate);
    race->failed |= !model && race->stage == STAGE_SCREENING;
    if (!model)
        return false;
    double time_limit = fmin(cap, fmax(0, race->deadline - bbp_clock()));
    BbpResult result;
    experiment_run(experiment, candidate, model, instance, time_limit, &result);
    check_result(race, configuration, instance, &result);
    bbp_result_free(&result);
    const Outcome *outcome = &candidate->outcomes[instance];
    if (race->failed || outcome->stopped == BBP_STOP_SIGNAL ||
        (outcome->stopped == BBP_STOP_TIME && time_limit < cap))
        return false;
    record->outcomes[instance] = *outcome;
    record->caps[instance] = cap;
    return true;
}

/* How high a challenger's score may be by the time that the leader's was `par`. */
static double allowance(const Race *race, const Configuration *configuration, double par)
{
    const Configuration *leader = race->leaders[race->stage];
    if (!leader || leader == configuration)
        return INFINITY;
    double total = leader->records[race->stage].score;
    double allowed = CLOCK_NOISE +
                     PATIENCE[race->stage] * fmin(total, EARLY_PATIENCE * par + HEAD_START * total);
    return configuration == race->space.baseline ? fmax(allowed, BASELINE_SHARE * race->budget)
                                                 : allowed;
}

bool race_measure(Race *race, Configuration *configuration)
{
    const Configuration *leader = race->leaders[race->stage];
    const Record *pace = leader ? &leader->records[race->stage] : NULL;
    Record *record = &configuration->records[race->stage];
    double spent = 0, par = 0;
    bool whole = true;
    for (int i = 0; whole && i < race->space.experiment->instances.count; i++) {
        const Outcome *outcome = &record->outcomes[i];
        par += pace ? penalty(race, &pace->outcomes[i]) : 0;
        double cap = fmin(race->limit, allowance(race, configuration, par) - spent);
        bool time_would_help = !outcome->known || outcome->stopped == BBP_STOP_TIME;
        if (time_would_help && cap > record->caps[i] && !run(race, configuration, i, cap))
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

void race_measure_again(Race *race, Configuration *configuration)
{
    Record *record = &configuration->records[race->stage];
    if (record_summary(race->space.experiment, record).seconds > REPEAT_SHARE * race->budget)
        return;
    for (int i = 0; i < race->space.experiment->instances.count; i++) {
        Outcome before = record->outcomes[i], *now = &record->outcomes[i];
        if (!record_is_solved(&before) ||
            !run(race, configuration, i, before.seconds + CLOCK_NOISE))
            continue;
        if (!record_is_solved(now) || now->seconds > before.seconds)
            *now = before;
        record->score -= before.seconds - now->seconds;
    }
}
