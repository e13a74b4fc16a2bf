/* What `tune` says: its progress, and the winner as text, as JSON and as a report. */
#include "commands/tune.h"

#include "commands/table.h"
#include "core/format.h"
#include "core/machine.h"
#include "output/print.h"
#include "output/write.h"

enum {
    CHARTED_RUNNERS = 8
};

void tune_tell(const Race *race, const char *format, ...)
{
    const Contest *contest = race->space.contest;
    if (contest->invocation->run.quiet)
        return;
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "[%5.1f s] ", bbp_clock() - race->started);
    bbp_write_message(stderr, arena_vformat(contest->arena, format, arguments));
    va_end(arguments);
}

const char *summary_text(const Contest *contest, const Record *record)
{
    Summary summary = record_summary(contest, record);
    int count = contest->instances.count;
    Text text = {.arena = contest->arena};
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

static Gain gain_over(const Contest *contest, const Record *winner, const Record *baseline)
{
    Gain gain = {0};
    double before = 0, after = 0;
    for (int i = 0; i < contest->instances.count; i++) {
        if (!outcome_counts(&winner->outcomes[i]) || !baseline->outcomes[i].known)
            continue;
        gain.instances++;
        gain.at_least |= !outcome_counts(&baseline->outcomes[i]);
        before += baseline->outcomes[i].seconds;
        after += winner->outcomes[i].seconds;
    }
    gain.factor = after > 0 ? before / after : NAN;
    return gain;
}

/* The outcome of a race. */
typedef struct {
    const Race *race;
    const Contest *contest;
    Stage stage;
    const Runner *winner;
    Runners ranking; /* all that ran under the winner's limit, best first */
    int tried;
    Gain gain;
    Strings sentences;
} Standings;

static void rank(Standings *standings)
{
    Runners runners = standings->race->space.runners, *ranking = &standings->ranking;
    Stage stage = standings->stage;
    for (int i = 0; i < runners.count; i++) {
        Runner *runner = runners.at[i];
        const Record *records = runner->records;
        standings->tried += records[STAGE_SCREENING].limit > 0 || records[STAGE_FINALS].limit > 0;
        if (records[stage].limit != standings->winner->records[stage].limit)
            continue;
        PUSH(standings->contest->arena, *ranking, runner);
        int at = ranking->count - 1;
        for (; at > 0 && ranking->at[at - 1] != standings->winner &&
               (runner == standings->winner ||
                ranking->at[at - 1]->records[stage].score > records[stage].score);
             at--)
            ranking->at[at] = ranking->at[at - 1];
        ranking->at[at] = runner;
    }
}

static const char *gain_text(const Standings *standings)
{
    Gain gain = standings->gain;
    if (standings->winner == standings->race->space.baseline)
        return "Gain: none; nothing clearly beat the spec's default.";
    if (isnan(gain.factor))
        return "Gain: not measured in time; unfinished runs were ranked by their gap.";
    return arena_format(standings->contest->arena,
                        "Gain: %s%.*fx the speed of the spec's default, on %d of %d instances.",
                        gain.at_least ? "at least " : "", gain.factor < 10 ? 2 : 0, gain.factor,
                        gain.instances, standings->contest->instances.count);
}

static Standings standings_of(const Race *race)
{
    const Contest *contest = race->space.contest;
    Arena *arena = contest->arena;
    Stage stage = race_last_stage(race);
    Standings standings = {
        .race = race, .contest = contest, .stage = stage, .winner = race->champions[stage]};
    const Record *best = &standings.winner->records[stage];
    const Record *baseline = &race->space.baseline->records[stage];
    rank(&standings);
    standings.gain = gain_over(contest, best, baseline);
    if (best->limit == 0) {
        PUSH(arena, standings.sentences,
             "Not tuned: time ran out before one search had run on every instance.");
        return standings;
    }
    PUSH(arena, standings.sentences,
         arena_format(arena, "The best of %d sextuples tried, %s: %s.", standings.tried,
                      stage == STAGE_FINALS ? "in optimised code" : "under libtcc",
                      summary_text(contest, best)));
    if (baseline != best && baseline->limit > 0)
        PUSH(arena, standings.sentences,
             arena_format(arena, "The spec's default: %s.", summary_text(contest, baseline)));
    PUSH(arena, standings.sentences, gain_text(&standings));
    return standings;
}

static void print_json(const Standings *standings)
{
    const Contest *contest = standings->contest;
    Entrant *winner = standings->winner->entrant;
    Summary summary = record_summary(contest, &standings->winner->records[standings->stage]);
    printf("{\"format\": %d, \"problem\": ", BBP_RESULT_FORMAT);
    bbp_write_json_string(stdout, contest->compilation.model->name);
    for (Line line = 0; line < LINE_COUNT; line++) {
        printf("%s\"%s\": ", line ? ", " : ", \"search\": {", line_name(line));
        bbp_write_json_string(stdout, *line_in(&winner->lines, line));
    }
    fputs("}, \"block\": ", stdout);
    bbp_write_json_string(stdout, entrant_block(contest->arena, winner));
    printf(", \"backend\": \"%s\", \"tried\": %d, \"instances\": %d, \"solved\": %d",
           standings->stage == STAGE_FINALS ? "cc" : "tcc", standings->tried,
           contest->instances.count, summary.solved);
    Gain gain = standings->gain;
    printf(", \"seconds\": %.6f, \"gap\": %.6g, \"gain\": %s, \"gain_is_lower_bound\": %s}\n",
           summary.seconds, summary.gap,
           isnan(gain.factor) ? "null" : arena_format(contest->arena, "%.4g", gain.factor),
           gain.at_least ? "true" : "false");
}

static void add_ranking(const Standings *standings, BbpPage *page)
{
    const Contest *contest = standings->contest;
    Table table = {
        .arena = contest->arena, .columns = LINE_COUNT + 2, .text_columns = LINE_COUNT + 2};
    Entrants charted = {0};
    table_add(&table, "search");
    table_add(&table, "result");
    for (Line line = 0; line < LINE_COUNT; line++)
        table_add(&table, "%s", line_name(line));
    for (int i = 0; i < standings->ranking.count; i++) {
        const Runner *runner = standings->ranking.at[i];
        bool is_default = runner == standings->race->space.baseline;
        Entrant *shown = memcpy(NEW(contest->arena, Entrant), runner->entrant, sizeof *shown);
        shown->outcomes = runner->records[standings->stage].outcomes;
        shown->name = arena_format(contest->arena, "#%d%s%s", i + 1, i == 0 ? ", the winner" : "",
                                   is_default ? ", the spec's default" : "");
        if (i < CHARTED_RUNNERS || is_default)
            PUSH(contest->arena, charted, shown);
        table_add(&table, "%s", shown->name);
        table_add(&table, "%s", summary_text(contest, &runner->records[standings->stage]));
        for (Line line = 0; line < LINE_COUNT; line++)
            table_add(&table, "%s", *line_in(&shown->lines, line));
    }
    contest_chart(contest, charted, page);
    bbp_page_section(page, "The last round");
    table_to_page(&table, page);
}

static bool write_report(const Standings *standings)
{
    const Contest *contest = standings->contest;
    BbpPage *page =
        bbp_page_new(arena_format(contest->arena, "%s: tuning", contest->compilation.model->name),
                     contest->invocation->spec);
    if (page) {
        bbp_page_section(page, "The winner");
        for (int i = 0; i < standings->sentences.count; i++)
            bbp_page_text(page, BBP_TONE_PLAIN, "%s", standings->sentences.at[i]);
        bbp_page_code(page, entrant_block(contest->arena, standings->winner->entrant));
        add_ranking(standings, page);
    }
    bool saved = bbp_page_save(page, contest->invocation->program, contest->invocation->run.report);
    bbp_page_free(page);
    return saved;
}

bool tune_announce(const Race *race)
{
    Standings standings = standings_of(race);
    const Invocation *invocation = standings.contest->invocation;
    if (invocation->run.json) {
        print_json(&standings);
    } else {
        for (int i = 0; i < standings.sentences.count; i++)
            printf("# %s\n", standings.sentences.at[i]);
        fputs(entrant_block(invocation->arena, standings.winner->entrant), stdout);
    }
    bool printed = bbp_output_flush(invocation->program, stdout);
    return (!invocation->run.report || write_report(&standings)) && printed;
}
