#include "report/run_page.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/format.h"
#include "output/print.h"
#include "report/chart.h"
#include "report/markup.h"

enum {
    DETAILED_INSTANCES = 30,
    LIST_BYTES = 400,
};

struct BbpRunPage {
    const char *program, *path;
    BbpPage *page;
    BbpPage *summary, *details, *sextuple; /* fragments, in the order shown */
    double *seconds;                       /* by instance; INFINITY where it was not solved */
    int count;
};

static const char *instance_name(const BbpResult *result)
{
    return result->instance ? result->instance : "Result";
}

static BbpFigure cost_text(const BbpResult *result, BbpCost cost)
{
    bool known = cost != BBP_INFINITE && cost != BBP_UNBOUNDED;
    return known ? bbp_cost_text(cost, result->unit) : (BbpFigure){"none"};
}

static void add_line(BbpPage *page, const char *label, const char *value)
{
    bbp_page_cell(page, "%s", label);
    bbp_page_cell(page, "%s", value);
}

static void add_names(BbpPage *page, const char *label, BbpNames names, bool and_derived,
                      const char *otherwise)
{
    char bytes[LIST_BYTES];
    BbpText text = bbp_text_in(bytes, sizeof bytes);
    for (int i = 0; i < names.count; i++)
        bbp_text_add(&text, "%s%s", i ? ", " : "", names.at[i].name);
    if (and_derived)
        bbp_text_add(&text, "%sderived", names.count ? ", " : "");
    add_line(page, label, text.length ? bytes : otherwise);
}

static void add_sextuple(BbpPage *page, const BbpModel *model)
{
    static const char *const branches[] = {"append", "prepend", "both"};
    static const char *const selections[] = {"LLB_FIFO", "LLB_LIFO", "FIFO",  "LIFO",
                                             "DFS",      "BEAM",     "CYCLIC"};
    static const char *const rules[] = {"U/DBAS", "AS/DB", "BFS/DB", "DB/AS", "TIES"};
    BbpName chosen[sizeof rules / sizeof *rules];
    BbpNames eliminate = {0, chosen};
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++) {
        if (model->eliminate >> i & 1)
            chosen[eliminate.count++].name = rules[i];
    }
    bbp_page_section(page, "The search");
    bbp_page_table(page, NULL);
    bbp_page_column(page, false, "parameter");
    bbp_page_column(page, false, "value");
    add_line(page, "B: branch", branches[model->branch]);
    add_line(page, "S: select", selections[model->select]);
    add_names(page, "E: eliminate", eliminate, false, "none");
    add_names(page, "D: dominance", model->dominances, false,
              model->complete_dominance ? "complete nodes" : "none");
    add_names(page, "L: bound", model->bounds, model->derived, "none");
    add_line(page, "U: upper, as built", model->upper);
    add_line(page, "finish", model->finish_early ? "early" : "full");
}

static void add_verdict(BbpPage *page, const BbpResult *result)
{
    static const char *const verdicts[] = {
        [BBP_STATUS_UNKNOWN] = "No order was found.",
        [BBP_STATUS_OPTIMAL] = "The order is proved optimal.",
        [BBP_STATUS_FEASIBLE] = "The order is feasible, but not proved optimal.",
        [BBP_STATUS_INFEASIBLE] = "No order is feasible.",
        [BBP_STATUS_NO_BETTER] = "No order beats the given upper bound.",
    };
    const char *stop = bbp_result_stop_phrase(result->stopped);
    bbp_page_text(page, result->status == BBP_STATUS_OPTIMAL ? BBP_TONE_GOOD : BBP_TONE_WARNING,
                  stop ? "%s The search was %s." : "%s", verdicts[result->status], stop);
}

typedef struct {
    const char *label;
    BbpFigure value;
} Fact;

enum {
    FACTS = 8
};

static void list_facts(const BbpResult *result, Fact facts[FACTS])
{
    facts[0].label = "status";
    snprintf(facts[0].value.text, sizeof facts[0].value.text, "%s",
             bbp_result_status_name(result->status));
    facts[1] = (Fact){bbp_cost_name(result->unit), cost_text(result, result->cost)};
    facts[2] = (Fact){"bound", cost_text(result, result->bound)};
    facts[3] = (Fact){"generated", bbp_format_count(result->counts.generated)};
    facts[4] = (Fact){"branched", bbp_format_count(result->counts.branched)};
    facts[5] = (Fact){"max active", bbp_format_count(result->counts.max_active)};
    facts[6] = (Fact){"time", bbp_format_seconds(result->seconds)};
    facts[7] = (Fact){"memory", bbp_format_bytes(result->peak_memory)};
}

static void add_groups(BbpPage *page, BbpSolution solution)
{
    char *text = NULL, *rest = NULL;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    if (!out)
        return;
    bbp_print_groups(out, solution);
    fclose(out);
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        bbp_page_text(page, BBP_TONE_QUIET, "%s", line);
    free(text);
}

static void add_order(BbpPage *page, const BbpResult *result)
{
    BbpNames outputs = result->outputs ? result->model->outputs : (BbpNames){0};
    BbpSolution best = bbp_result_solution(result, BBP_BEST_ORDER);
    BbpNames choices = best.chosen ? result->model->choices : (BbpNames){0};
    bbp_page_heading(page, "The order");
    if (result->all)
        bbp_page_text(page, BBP_TONE_QUIET, "One of %s orders of this cost.",
                      bbp_format_count(result->order_count).text);
    FILE *out = bbp_page_markup(page);
    fputs("<p>", out);
    bbp_print_order(out, best, " ");
    fputs("</p>\n", out);
    add_groups(page, best);
    bbp_page_table(page, NULL);
    bbp_page_column(page, true, "position");
    bbp_page_column(page, true, "%s", result->model->permuted);
    if (result->labels)
        bbp_page_column(page, false, "label");
    for (int k = 0; k < choices.count; k++)
        bbp_page_column(page, true, "%s", choices.at[k].name);
    for (int k = 0; k < outputs.count; k++)
        bbp_page_column(page, true, "%s", outputs.at[k].name);
    for (int64_t i = 0; i < best.length; i++) {
        bbp_page_cell(page, "%" PRId64, i + 1);
        bbp_page_cell(page, "%" PRId64, bbp_result_item(best, i));
        if (result->labels)
            bbp_page_cell(page, "%s", bbp_result_label(best, i));
        for (int k = 0; k < choices.count; k++)
            bbp_page_cell(page, "%" PRId64, bbp_result_choice(best, k, i));
        for (int k = 0; k < outputs.count; k++) {
            char *text = bbp_print_value_to_string(&result->outputs[k * result->length + i]);
            bbp_page_cell(page, "%s", text ? text : "");
            free(text);
        }
    }
}

static double height_of(const BbpResult *result, BbpCost cost)
{
    if (cost == BBP_INFINITE || cost == BBP_UNBOUNDED)
        return NAN;
    return bbp_cost_number(cost, result->unit);
}

static void add_progress(BbpPage *page, const BbpResult *result)
{
    const BbpRecorder *recorder = result->recorder;
    BbpPoint upper[BBP_PROGRESS_POINTS], lower[BBP_PROGRESS_POINTS];
    for (int i = 0; i < recorder->progress_count; i++) {
        const BbpProgressPoint *point = &recorder->progress[i];
        upper[i] = (BbpPoint){point->seconds, height_of(result, point->upper)};
        lower[i] = (BbpPoint){point->seconds, height_of(result, point->bound)};
    }
    BbpSeries series[] = {
        {"incumbent", upper, recorder->progress_count},
        {result->unit.maximises ? "upper bound" : "lower bound", lower, recorder->progress_count}};
    BbpStepChart chart = {.x_label = "time",
                          .y_label = bbp_cost_name(result->unit),
                          .x_seconds = true,
                          .y_whole = !bbp_cost_has_fraction(result->unit),
                          .x_end = result->seconds,
                          .series = series,
                          .series_count = 2};
    bbp_chart_steps(page, &chart);
}

static void add_details(BbpPage *page, const BbpResult *result)
{
    bbp_page_section(page, "%s", instance_name(result));
    if (result->fault != BBP_OK) {
        bbp_page_text(page, BBP_TONE_BAD, "%s", result->error);
        return;
    }
    add_verdict(page, result);
    Fact facts[FACTS];
    list_facts(result, facts);
    for (int i = 0; i < FACTS; i++)
        bbp_page_fact(page, facts[i].label, "%s", facts[i].value.text);
    if (bbp_result_solution(result, BBP_BEST_ORDER).length > 0)
        add_order(page, result);
    if (!result->recorder)
        return;
    bbp_page_heading(page, "Incumbent and bound over time");
    add_progress(page, result);
    bbp_page_heading(page, "Nodes by depth, and what eliminated them");
    bbp_depths_draw(page, result->recorder);
    bbp_page_heading(page, "The tree");
    bbp_tree_draw(page, result->recorder);
}

static void add_summary_row(BbpRunPage *run, const BbpResult *result)
{
    Fact facts[FACTS];
    list_facts(result->fault == BBP_OK ? result : &(BbpResult){.model = result->model}, facts);
    if (run->count == 0) {
        bbp_page_section(run->summary, "Instances");
        bbp_page_table(run->summary, NULL);
        bbp_page_column(run->summary, false, "instance");
        for (int i = 0; i < FACTS; i++)
            bbp_page_column(run->summary, i > 0, "%s", facts[i].label);
    }
    bbp_page_cell(run->summary, "%s", instance_name(result));
    for (int i = 0; i < FACTS; i++)
        bbp_page_cell(run->summary, "%s",
                      result->fault == BBP_OK ? facts[i].value.text : (i == 0 ? "error" : ""));
}

static void free_run_page(BbpRunPage *run)
{
    bbp_page_free(run->page);
    bbp_page_free(run->summary);
    bbp_page_free(run->details);
    bbp_page_free(run->sextuple);
    free(run->seconds);
    free(run);
}

BbpRunPage *bbp_run_page_open(const char *program, const char *path, const BbpModel *model)
{
    if (!bbp_page_check_path(program, path))
        return NULL;
    BbpRunPage *run = malloc(sizeof *run);
    if (run) {
        *run = (BbpRunPage){.program = program,
                            .path = path,
                            .page = bbp_page_new(model->problem, model->spec_path),
                            .summary = bbp_page_new(NULL, NULL),
                            .details = bbp_page_new(NULL, NULL),
                            .sextuple = bbp_page_new(NULL, NULL)};
        if (run->page && run->summary && run->details && run->sextuple) {
            add_sextuple(run->sextuple, model);
            return run;
        }
        free_run_page(run);
    }
    bbp_page_save(NULL, program, path); /* says that there is no memory */
    return NULL;
}

void bbp_run_page_add(BbpRunPage *page, const BbpResult *result)
{
    double *seconds = realloc(page->seconds, ((size_t)page->count + 1) * sizeof *seconds);
    if (!seconds)
        return;
    bool solved = result->fault == BBP_OK && result->stopped <= BBP_STOP_GAP;
    seconds[page->count] = solved ? result->seconds : INFINITY;
    page->seconds = seconds;
    add_summary_row(page, result);
    if (page->count++ < DETAILED_INSTANCES)
        add_details(page->details, result);
}

bool bbp_run_page_close(BbpRunPage *page)
{
    if (page->count > 1) {
        bbp_page_heading(page->summary, "Instances solved against time");
        bbp_chart_solved(page->summary,
                         &(BbpSolvedTimes){"this search", page->seconds, page->count}, 1);
        if (page->count > DETAILED_INSTANCES)
            bbp_page_text(page->summary, BBP_TONE_PLAIN, "The first %d are shown in full below.",
                          DETAILED_INSTANCES);
        bbp_page_append(page->page, page->summary);
    }
    bbp_page_append(page->page, page->details);
    bbp_page_append(page->page, page->sextuple);
    bool saved = page->count == 0 || bbp_page_save(page->page, page->program, page->path);
    free_run_page(page);
    return saved;
}
