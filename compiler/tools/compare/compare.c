/* Running every search on every instance. */
#include "tools/compare/compare.h"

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
static const char *held_selection(Experiment *experiment, const char *search)
{
    Sextuple sextuple;
    if (sextuple_resolve(experiment->arena, experiment->compilation.model,
                         &(SextupleFlags){.search = search}, &sextuple))
        return NULL;
    return sextuple_describe(experiment->arena, &sextuple).select;
}

static int enter_combination(Experiment *experiment, const char *search, bool name_search,
                             int number)
{
    const SextupleLists *lists = &experiment->invocation->sextuples;
    SextupleFlags flags = {.search = search};
    if (lists->lines[LINE_DOMINANCE].count > 1)
        flags.select = held_selection(experiment, search);
    for (int line = LINE_COUNT - 1; line >= 0; line--) {
        BbpWords values = lists->lines[line];
        if (values.count > 0) {
            flags.at[line] = values.at[number % values.count];
            number /= values.count;
        }
    }
    const char *error;
    Candidate *candidate = experiment_add(experiment, &flags, &error);
    if (!candidate)
        return bbp_cli_usage_error(experiment->invocation->program, "%s", error);
    Text name = {.arena = experiment->arena};
    text_add(&name, name_search ? candidate->name : "");
    for (SearchLine line = 0; line < LINE_COUNT; line++) {
        if (lists->lines[line].count > 1)
            text_format(&name, "%s%s=%s", name.length ? " " : "", sextuple_line_names[line],
                        flags.at[line]);
    }
    candidate->name = text_string(&name);
    return BBP_EXIT_OK;
}

/* The first search with a derived bound too, unless some search has one already. A search under
 * one of the paper's rules is there for its counts, which that would cut short. */
static void enter_derived(Experiment *experiment)
{
    for (int k = 0; k < experiment->candidates.count; k++)
        if (experiment->candidates.at[k]->compilation.sextuple.derives_bound)
            return;
    const Candidate *first = experiment->candidates.at[0];
    if (first->compilation.sextuple.select < BBP_SELECT_DFS)
        return;
    SextupleFlags flags = first->lines;
    flags.bound = sextuple_with_derived(
        experiment->arena, first->compilation.sextuple.bounds.count ? flags.bound : NULL);
    const char *error;
    Candidate *candidate = experiment_add(experiment, &flags, &error);
    if (candidate && candidate->compilation.sextuple.derives_bound)
        candidate->name = arena_format(experiment->arena, "%s + derived", first->name);
    else if (candidate)
        experiment->candidates.count--;
}

/* Repeated flags vary the default search, unless --search names others. */
static int enter_searches(Experiment *experiment)
{
    const SextupleLists *lists = &experiment->invocation->sextuples;
    double product = 1;
    for (SearchLine line = 0; line < LINE_COUNT; line++)
        product *= fmax(1, lists->lines[line].count);
    Strings searches = experiment_searches(experiment);
    if (product > 1 && lists->search.count == 0)
        searches.count = 1;
    if (product * searches.count > MOST_SEARCHES)
        return bbp_cli_usage_error(experiment->invocation->program,
                                   "that makes %.0f searches, and the limit is %d; 'bbpc tune' "
                                   "explores larger spaces",
                                   product * searches.count, MOST_SEARCHES);
    int status = BBP_EXIT_OK;
    for (int i = 0; !status && i < searches.count * (int)product; i++)
        status = enter_combination(experiment, searches.at[i / (int)product],
                                   searches.count > 1 || product == 1, i % (int)product);
    if (!status && product == 1 && !lists->search.count && !lists->lines[LINE_BOUND].count)
        enter_derived(experiment);
    return status;
}

static bool libtcc_is_enough(Experiment *experiment)
{
    bool enough = true;
    for (int k = 0; enough && k < experiment->candidates.count; k++) {
        Candidate *candidate = experiment->candidates.at[k];
        const BbpModel *model = candidate_jit(experiment, candidate);
        double left = LIBTCC_SECONDS;
        for (int i = 0; model && enough && i < experiment->instances.count; i++) {
            BbpResult result;
            experiment_run(experiment, candidate, model, i,
                           fmin(left, experiment->options.time_limit), &result);
            bbp_result_free(&result);
            left -= candidate->outcomes[i].seconds;
            enough = left > 0 && candidate->outcomes[i].stopped != BBP_STOP_TIME;
            candidate->outcomes[i] = (Outcome){0};
        }
    }
    return enough;
}

static void show_progress(const Experiment *experiment, const char *doing, const char *what)
{
    if (experiment->invocation->run.quiet || !isatty(STDERR_FILENO))
        return;
    fprintf(stderr, "\r\033[K%s", doing);
    bbp_write_terminal_text(stderr, arena_format(experiment->arena, "%.50s", what));
}

/* All the searches run on one back end, so that their times compare. */
static bool choose_backend(Experiment *experiment, bool *optimised)
{
    Backend backend = experiment->invocation->backend;
    *optimised =
        backend == BACKEND_CC || (backend == BACKEND_AUTO && !libtcc_is_enough(experiment));
    if (!*optimised)
        return true;
    show_progress(experiment, "compiling", "");
    const char *error = experiment_build(experiment, experiment->candidates, INFINITY);
    show_progress(experiment, "", "");
    if (error && backend == BACKEND_CC)
        return driver_error("%s", error);
    if (error)
        bbp_write_message(stderr, arena_format(experiment->arena,
                                               "bbpc: warning: comparing under libtcc: %s", error));
    *optimised = !error;
    return true;
}

/* Returns false after printing an error. */
static bool run_one(Experiment *experiment, Candidate *candidate, int instance, bool optimised)
{
    const BbpRunFlags *flags = &experiment->invocation->run;
    const BbpModel *model =
        optimised ? candidate_native(candidate) : candidate_jit(experiment, candidate);
    if (!model)
        return false;
    show_progress(experiment,
                  arena_format(experiment->arena, "instance %d of %d: ", instance + 1,
                               experiment->instances.count),
                  candidate->name);
    BbpResult result;
    experiment_run(experiment, candidate, model, instance, experiment->options.time_limit, &result);
    show_progress(experiment, "", "");
    if (result.fault != BBP_OK)
        bbp_write_message(stderr, arena_format(experiment->arena, "%s\n  in search '%s' on %s",
                                               result.error, candidate->name,
                                               experiment->instances.at[instance].name));
    else if (flags->json)
        bbp_print_json(stdout, &result, candidate->name);
    else if (flags->csv)
        bbp_print_csv(stdout, &result, candidate->name);
    fflush(stdout);
    bbp_result_free(&result);
    return candidate->outcomes[instance].known;
}

static bool run_all(Experiment *experiment, bool optimised)
{
    bool clean = !experiment->instances.unreadable;
    if (experiment->invocation->run.csv)
        bbp_print_csv_header(stdout, experiment->reader->model, "");
    for (int i = 0; i < experiment->instances.count; i++) {
        for (int k = 0; k < experiment->candidates.count && !bbp_signals_caught(); k++)
            clean &= run_one(experiment, experiment->candidates.at[k], i, optimised);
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

static bool write_report(const Experiment *experiment, const Table *table, Notes notes)
{
    const Invocation *invocation = experiment->invocation;
    BbpPage *page = bbp_page_new(arena_format(experiment->arena, "%s: searches compared",
                                              experiment->compilation.model->name),
                                 invocation->spec);
    if (page) {
        bbp_page_section(page, "Results");
        table_to_page(table, page);
        for (int i = 0; i < notes.count; i++)
            bbp_page_text(page, notes.at[i].tone, "%s", notes.at[i].text);
        experiment_chart(experiment, experiment->candidates, page);
        bbp_page_section(page, "The searches");
        experiment_list(experiment->candidates, NULL, page);
    }
    return invocation_save_report(invocation, page);
}

/* Returns false if searches disagree, or the report is lost. */
static bool conclude(Experiment *experiment, bool optimised)
{
    Arena *arena = experiment->arena;
    const BbpRunFlags *flags = &experiment->invocation->run;
    Table table = compare_table(experiment);
    Notes notes = {0}, theory = compare_notes(experiment);
    const char *footnote = arena_format(
        arena, "Ratios are to '%s'.%s", experiment->candidates.at[0]->name,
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
    for (int i = 0; i < experiment->instances.count; i++) {
        const char *disagreement = experiment_disagreement(experiment, i);
        if (disagreement) {
            bbp_write_message(stderr,
                              arena_format(arena, "\nbbpc compare: error: %s", disagreement));
            PUSH(arena, notes, ((Note){BBP_TONE_BAD, disagreement}));
            agreed = false;
        }
    }
    return (!flags->report || write_report(experiment, &table, notes)) && agreed;
}

int compare_run(Invocation *invocation)
{
    Experiment experiment;
    int status = experiment_open(&experiment, invocation);
    if (!status)
        status = enter_searches(&experiment);
    bool optimised = false;
    if (!status && !choose_backend(&experiment, &optimised))
        status = BBP_EXIT_ERROR;
    if (!status) {
        bool clean = run_all(&experiment, optimised);
        clean &= conclude(&experiment, optimised);
        clean &= bbp_output_flush(invocation->program, stdout);
        status = clean ? BBP_EXIT_OK : BBP_EXIT_ERROR;
    }
    experiment_close(&experiment);
    return status;
}
