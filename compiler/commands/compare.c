/* bbpc compare: sextuples side by side. */
#include "commands/compare.h"

#include <limits.h>
#include <unistd.h>

#include "cli/signals.h"
#include "driver/tiers.h"
#include "output/print.h"
#include "output/write.h"

enum {
    MOST_SEARCHES = 1024,
    NOTE_WIDTH = 100,
};

/* Searches that each need no longer than this under libtcc are not worth a C compiler. */
static const double LIBTCC_SECONDS = 0.2;

/* The default selection depends on the dominance, but only the lines asked for may vary. */
static const char *held_selection(Contest *contest, const char *search)
{
    Sextuple sextuple;
    if (sextuple_resolve(contest->arena, contest->compilation.model,
                         &(SextupleFlags){.search = search}, &sextuple))
        return NULL;
    return sextuple_describe(contest->arena, &sextuple).select;
}

static int enter_combination(Contest *contest, const char *search, bool name_search, int number)
{
    const SextupleLists *lists = &contest->invocation->sextuples;
    SextupleFlags flags = {.search = search};
    if (lists->dominance.count > 1)
        flags.select = held_selection(contest, search);
    for (int line = LINE_COUNT - 1; line >= 0; line--) {
        BbpWords values = line_values(lists, line);
        if (values.count > 0) {
            *line_in(&flags, line) = values.at[number % values.count];
            number /= values.count;
        }
    }
    const char *error;
    Entrant *entrant = contest_enter(contest, &flags, &error);
    if (!entrant)
        return bbp_cli_usage_error(contest->invocation->program, "%s", error);
    Text name = {.arena = contest->arena};
    text_add(&name, name_search ? entrant->name : "");
    for (Line line = 0; line < LINE_COUNT; line++) {
        if (line_values(lists, line).count > 1)
            text_format(&name, "%s%s=%s", name.length ? " " : "", line_name(line),
                        *line_in(&flags, line));
    }
    entrant->name = text_string(&name);
    return BBP_EXIT_OK;
}

/* Repeated flags vary the default search, unless --search names others. */
static int enter_searches(Contest *contest)
{
    const SextupleLists *lists = &contest->invocation->sextuples;
    double product = 1;
    for (Line line = 0; line < LINE_COUNT; line++)
        product *= fmax(1, line_values(lists, line).count);
    Strings searches = contest_searches(contest);
    if (product > 1 && lists->search.count == 0)
        searches.count = 1;
    if (product * searches.count > MOST_SEARCHES)
        return bbp_cli_usage_error(contest->invocation->program,
                                   "that makes %.0f searches, and the limit is %d; 'bbpc tune' "
                                   "explores larger spaces",
                                   product * searches.count, MOST_SEARCHES);
    int status = BBP_EXIT_OK;
    for (int i = 0; !status && i < searches.count * (int)product; i++)
        status = enter_combination(contest, searches.at[i / (int)product],
                                   searches.count > 1 || product == 1, i % (int)product);
    return status;
}

static bool libtcc_is_enough(Contest *contest)
{
    bool enough = true;
    for (int k = 0; enough && k < contest->entrants.count; k++) {
        Entrant *entrant = contest->entrants.at[k];
        const BbpModel *model = entrant_jit(contest, entrant);
        double left = LIBTCC_SECONDS;
        for (int i = 0; model && enough && i < contest->instances.count; i++) {
            BbpResult result;
            contest_run(contest, entrant, model, i, fmin(left, contest->options.time_limit),
                        &result);
            bbp_result_free(&result);
            left -= entrant->outcomes[i].seconds;
            enough = left > 0 && entrant->outcomes[i].stopped != BBP_STOP_TIME;
            entrant->outcomes[i] = (Outcome){0};
        }
    }
    return enough;
}

static void show_progress(const Contest *contest, const char *doing, const char *what)
{
    if (contest->invocation->run.quiet || !isatty(STDERR_FILENO))
        return;
    fprintf(stderr, "\r\033[K%s", doing);
    bbp_write_terminal_text(stderr, arena_format(contest->arena, "%.50s", what));
}

/* All the searches run on one back end, so that their times compare. */
static bool choose_backend(Contest *contest, bool *optimised)
{
    Backend backend = contest->invocation->backend;
    *optimised = backend == BACKEND_CC || (backend == BACKEND_AUTO && !libtcc_is_enough(contest));
    if (!*optimised)
        return true;
    show_progress(contest, "compiling", "");
    const char *error = contest_build(contest, contest->entrants, INFINITY);
    show_progress(contest, "", "");
    if (error && backend == BACKEND_CC)
        return driver_error("%s", error);
    if (error)
        bbp_write_message(stderr, arena_format(contest->arena,
                                               "bbpc: warning: comparing under libtcc: %s", error));
    *optimised = !error;
    return true;
}

/* Returns false after printing an error. */
static bool run_one(Contest *contest, Entrant *entrant, int instance, bool optimised)
{
    const BbpRunFlags *flags = &contest->invocation->run;
    const BbpModel *model = optimised ? entrant_native(entrant) : entrant_jit(contest, entrant);
    if (!model)
        return false;
    show_progress(
        contest,
        arena_format(contest->arena, "instance %d of %d: ", instance + 1, contest->instances.count),
        entrant->name);
    BbpResult result;
    contest_run(contest, entrant, model, instance, contest->options.time_limit, &result);
    show_progress(contest, "", "");
    if (result.fault != BBP_OK)
        bbp_write_message(stderr,
                          arena_format(contest->arena, "%s\n  in search '%s' on %s", result.error,
                                       entrant->name, contest->instances.at[instance].name));
    else if (flags->json)
        bbp_print_json(stdout, &result, entrant->name);
    else if (flags->csv)
        bbp_print_csv(stdout, &result, entrant->name);
    fflush(stdout);
    bbp_result_free(&result);
    return entrant->outcomes[instance].known;
}

static bool run_all(Contest *contest, bool optimised)
{
    bool clean = !contest->unreadable;
    if (contest->invocation->run.csv)
        bbp_print_csv_header(stdout, contest->reader->model, "");
    for (int i = 0; i < contest->instances.count; i++) {
        for (int k = 0; k < contest->entrants.count && !bbp_signals_caught(); k++)
            clean &= run_one(contest, contest->entrants.at[k], i, optimised);
    }
    return clean;
}

/* Breaks lines between words. */
static void print_note(Arena *arena, Note note, FILE *out)
{
    const char *margin = note.tone == BBP_TONE_WARNING ? "  ! " : "";
    fputs(*margin ? "" : "\n", out);
    for (const char *line = note.text; *line; margin = *margin ? "    " : "") {
        size_t length = strlen(line), room = NOTE_WIDTH - strlen(margin);
        const char *blank = length > room ? memrchr(line, ' ', room + 1) : NULL;
        length = blank ? (size_t)(blank - line) : length;
        fputs(margin, out);
        bbp_write_message(out, arena_format(arena, "%.*s", (int)length, line));
        line += length + (blank != NULL);
    }
}

static bool write_report(const Contest *contest, const Table *table, Notes notes)
{
    const Invocation *invocation = contest->invocation;
    BbpPage *page = bbp_page_new(
        arena_format(contest->arena, "%s: searches compared", contest->compilation.model->name),
        invocation->spec);
    if (page) {
        bbp_page_section(page, "Results");
        table_to_page(table, page);
        for (int i = 0; i < notes.count; i++)
            bbp_page_text(page, notes.at[i].tone, "%s", notes.at[i].text);
        contest_chart(contest, contest->entrants, page);
        bbp_page_section(page, "The searches");
        bbp_page_table(page, NULL);
        bbp_page_column(page, false, "search");
        for (Line line = 0; line < LINE_COUNT; line++)
            bbp_page_column(page, false, "%s", line_name(line));
        for (int k = 0; k < contest->entrants.count; k++) {
            Entrant *entrant = contest->entrants.at[k];
            bbp_page_cell(page, "%s", entrant->name);
            for (Line line = 0; line < LINE_COUNT; line++)
                bbp_page_cell(page, "%s", *line_in(&entrant->lines, line));
        }
    }
    bool saved = bbp_page_save(page, invocation->program, invocation->run.report);
    bbp_page_free(page);
    return saved;
}

/* Returns false if searches disagree, or the report is lost. */
static bool conclude(Contest *contest, bool optimised)
{
    Arena *arena = contest->arena;
    const BbpRunFlags *flags = &contest->invocation->run;
    Table table = compare_table(contest);
    Notes notes = {0}, theory = compare_notes(contest);
    const char *footnote = arena_format(
        arena, "Ratios are to '%s'.%s", contest->entrants.at[0]->name,
        optimised ? "" : " Times are under libtcc; --backend cc measures optimised code.");
    PUSH(arena, notes, ((Note){BBP_TONE_QUIET, footnote}));
    for (int i = 0; i < theory.count; i++)
        PUSH(arena, notes, theory.at[i]);

    bool text = !flags->json && !flags->csv, agreed = true;
    if (text)
        table_print(&table, stdout);
    for (int i = !text; i < notes.count && (text || !flags->quiet); i++)
        print_note(arena, notes.at[i], text ? stdout : stderr);
    fflush(stdout);
    for (int i = 0; i < contest->instances.count; i++) {
        const char *dispute = contest_dispute(contest, i);
        if (dispute) {
            bbp_write_message(stderr, arena_format(arena, "\nbbpc compare: error: %s", dispute));
            PUSH(arena, notes, ((Note){BBP_TONE_BAD, dispute}));
            agreed = false;
        }
    }
    return (!flags->report || write_report(contest, &table, notes)) && agreed;
}

static int compare(Invocation *invocation)
{
    Contest contest;
    int status = contest_open(&contest, invocation);
    if (!status)
        status = enter_searches(&contest);
    bool optimised = false;
    if (!status && !choose_backend(&contest, &optimised))
        status = BBP_EXIT_ERROR;
    if (!status) {
        bool clean = run_all(&contest, optimised);
        clean &= conclude(&contest, optimised);
        clean &= bbp_output_flush(invocation->program, stdout);
        status = clean ? BBP_EXIT_OK : BBP_EXIT_ERROR;
    }
    contest_close(&contest);
    return status;
}

const Command compare_command = {
    .name = "compare",
    .usage = "SPEC [DATA]... [OPTION]...",
    .summary = "run several searches side by side",
    .description =
        "Run each search of SPEC, or each combination of repeated sextuple flags, on\n"
        "each DATA, and print one table. Where two searches differ in one parameter, say\n"
        "what theory guarantees and point out anomalies. If two searches disagree on an\n"
        "optimum, the exit status is 1. The limits apply to each run.",
    .example = "bbpc compare paper/llb1.bbp\n"
               "bbpc compare flowshop.bbp *.txt --select DFS --select LLB --time-limit 5",
    .groups = (const BbpFlagGroup[]){{"The searches (each flag may be repeated)",
                                      repeated_sextuple_flags, NULL},
                                     {"Compiling", backend_flags, NULL},
                                     {"Data", bbp_run_flags_data, NULL},
                                     {"Limits and resources", bbp_run_flags_limit, NULL},
                                     {"Output", bbp_run_flags_output, NULL},
                                     {0}},
    .most_data = INT_MAX,
    .run = compare,
};
