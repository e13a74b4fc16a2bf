/* What `tune` says: its progress, and the winner as text, as JSON and as a report. */
#include "tools/tune/tune.h"

#include "core/format.h"
#include "core/machine.h"
#include "output/print.h"
#include "output/write.h"

enum {
    CHARTED_CONFIGURATIONS = 8
};

void tune_tell(const Race *race, const char *format, ...)
{
    const Experiment *experiment = race->space.experiment;
    if (experiment->invocation->run.quiet)
        return;
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "[%5.1f s] ", bbp_clock() - race->started);
    bbp_write_message(stderr, arena_vformat(experiment->arena, format, arguments));
    va_end(arguments);
}

const char *record_summary_text(const Experiment *experiment, const Record *record)
{
    Summary summary = record_summary(experiment, record);
    int count = experiment->instances.count;
    Text text = {.arena = experiment->arena};
    text_format(&text, "%d of %d solved", summary.solved, count);
    if (summary.solved > 0)
        text_format(&text, " in %s", bbp_format_seconds(summary.seconds).text);
    if (!record->whole)
        text_add(&text, " before it fell behind");
    else if (summary.solved < count)
        text_format(&text, ", mean gap %.3g%%%s", 100 * summary.gap,
                    summary.solved ? " on the rest" : "");
    return text_string(&text);
}

typedef struct {
    double factor; /* of the default's time over the winner's; NAN if they share no instance */
    bool at_least; /* the default was stopped on one of them */
    int instances; /* those that the winner solved and the default ran on */
} Gain;

static Gain gain_over(const Experiment *experiment, const Record *winner, const Record *baseline)
{
    Gain gain = {0};
    double before = 0, after = 0;
    for (int i = 0; i < experiment->instances.count; i++) {
        if (!record_is_solved(&winner->outcomes[i]) || !baseline->outcomes[i].known)
            continue;
        gain.instances++;
        gain.at_least |= !record_is_solved(&baseline->outcomes[i]);
        before += baseline->outcomes[i].seconds;
        after += winner->outcomes[i].seconds;
    }
    gain.factor = after > 0 ? before / after : NAN;
    return gain;
}

/* The outcome of a race. */
typedef struct {
    const Race *race;
    const Experiment *experiment;
    Stage stage;
    const Configuration *winner;
    Configurations ranking; /* all that ran under the winner's limit, best first */
    int tried;
    Gain gain;
    Strings sentences;
} Standings;

static void rank(Standings *standings)
{
    Configurations configurations = standings->race->space.configurations,
                   *ranking = &standings->ranking;
    Stage stage = standings->stage;
    for (int i = 0; i < configurations.count; i++) {
        Configuration *configuration = configurations.at[i];
        const Record *records = configuration->records;
        standings->tried += records[STAGE_SCREENING].limit > 0 || records[STAGE_FINALS].limit > 0;
        if (records[stage].limit != standings->winner->records[stage].limit)
            continue;
        PUSH(standings->experiment->arena, *ranking, configuration);
        int at = ranking->count - 1;
        for (; at > 0 && ranking->at[at - 1] != standings->winner &&
               (configuration == standings->winner ||
                ranking->at[at - 1]->records[stage].score > records[stage].score);
             at--)
            ranking->at[at] = ranking->at[at - 1];
        ranking->at[at] = configuration;
    }
}

static const char *gain_text(const Standings *standings)
{
    Gain gain = standings->gain;
    if (standings->winner == standings->race->space.baseline)
        return "Gain: none; nothing clearly beat the spec's default.";
    if (isnan(gain.factor))
        return "Gain: not measured in time; unfinished runs were ranked by their gap.";
    return arena_format(standings->experiment->arena,
                        "Gain: %s%.*fx the speed of the spec's default, on %d of %d instances.",
                        gain.at_least ? "at least " : "", gain.factor < 10 ? 2 : 0, gain.factor,
                        gain.instances, standings->experiment->instances.count);
}

static Standings standings_of(const Race *race)
{
    const Experiment *experiment = race->space.experiment;
    Arena *arena = experiment->arena;
    Stage stage = race_last_stage(race);
    Standings standings = {
        .race = race, .experiment = experiment, .stage = stage, .winner = race->leaders[stage]};
    const Record *best = &standings.winner->records[stage];
    const Record *baseline = &race->space.baseline->records[stage];
    rank(&standings);
    standings.gain = gain_over(experiment, best, baseline);
    if (best->limit == 0) {
        PUSH(arena, standings.sentences,
             "Not tuned: time ran out before one search had run on every instance.");
        return standings;
    }
    PUSH(arena, standings.sentences,
         arena_format(arena, "The best of %d sextuples tried, %s: %s.", standings.tried,
                      stage == STAGE_FINALS ? "in optimised code" : "under libtcc",
                      record_summary_text(experiment, best)));
    if (baseline != best && baseline->limit > 0)
        PUSH(arena, standings.sentences,
             arena_format(arena, "The spec's default: %s.",
                          record_summary_text(experiment, baseline)));
    PUSH(arena, standings.sentences, gain_text(&standings));
    return standings;
}

static void print_json(const Standings *standings)
{
    const Experiment *experiment = standings->experiment;
    Candidate *winner = standings->winner->candidate;
    Summary summary = record_summary(experiment, &standings->winner->records[standings->stage]);
    printf("{\"format\": %d, \"problem\": ", BBP_RESULT_FORMAT);
    bbp_write_json_string(stdout, experiment->compilation.model->name);
    for (SearchLine line = 0; line < LINE_COUNT; line++) {
        printf("%s\"%s\": ", line ? ", " : ", \"search\": {", sextuple_line_names[line]);
        bbp_write_json_string(stdout, winner->lines.at[line]);
    }
    fputs("}, \"block\": ", stdout);
    bbp_write_json_string(stdout, candidate_block(experiment->arena, winner));
    printf(", \"backend\": \"%s\", \"tried\": %d, \"instances\": %d, \"solved\": %d",
           standings->stage == STAGE_FINALS ? "cc" : "tcc", standings->tried,
           experiment->instances.count, summary.solved);
    Gain gain = standings->gain;
    printf(", \"seconds\": %.6f, \"gap\": %.6g, \"gain\": %s, \"gain_is_lower_bound\": %s}\n",
           summary.seconds, summary.gap,
           isnan(gain.factor) ? "null" : arena_format(experiment->arena, "%.4g", gain.factor),
           gain.at_least ? "true" : "false");
}

static void add_ranking(const Standings *standings, BbpPage *page)
{
    const Experiment *experiment = standings->experiment;
    Candidates listed = {0}, charted = {0};
    Strings results = {0};
    for (int i = 0; i < standings->ranking.count; i++) {
        const Configuration *configuration = standings->ranking.at[i];
        bool is_default = configuration == standings->race->space.baseline;
        Candidate *shown =
            memcpy(NEW(experiment->arena, Candidate), configuration->candidate, sizeof *shown);
        shown->outcomes = configuration->records[standings->stage].outcomes;
        shown->name =
            arena_format(experiment->arena, "#%d%s%s", i + 1, i == 0 ? ", the winner" : "",
                         is_default ? ", the spec's default" : "");
        if (i < CHARTED_CONFIGURATIONS || is_default)
            PUSH(experiment->arena, charted, shown);
        PUSH(experiment->arena, listed, shown);
        PUSH(experiment->arena, results,
             record_summary_text(experiment, &configuration->records[standings->stage]));
    }
    experiment_chart(experiment, charted, page);
    bbp_page_section(page, "The last round");
    experiment_list(listed, results.at, page);
}

static bool write_report(const Standings *standings)
{
    const Experiment *experiment = standings->experiment;
    BbpPage *page = bbp_page_new(
        arena_format(experiment->arena, "%s: tuning", experiment->compilation.model->name),
        experiment->invocation->spec);
    if (page) {
        bbp_page_section(page, "The winner");
        for (int i = 0; i < standings->sentences.count; i++)
            bbp_page_text(page, BBP_TONE_PLAIN, "%s", standings->sentences.at[i]);
        bbp_page_code(page, candidate_block(experiment->arena, standings->winner->candidate));
        add_ranking(standings, page);
    }
    return invocation_save_report(experiment->invocation, page);
}

bool tune_announce(const Race *race)
{
    Standings standings = standings_of(race);
    const Invocation *invocation = standings.experiment->invocation;
    if (invocation->run.json) {
        print_json(&standings);
    } else {
        for (int i = 0; i < standings.sentences.count; i++)
            printf("# %s\n", standings.sentences.at[i]);
        fputs(candidate_block(invocation->arena, standings.winner->candidate), stdout);
    }
    bool printed = bbp_output_flush(invocation->program, stdout);
    return (!invocation->run.report || write_report(&standings)) && printed;
}
