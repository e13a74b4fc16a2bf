/* A result for a person to read. */
#include "core/format.h"
#include "observe/recorder.h"
#include "output/print.h"
#include "output/write.h"
#include "search/cost.h"

#include <stdlib.h>

enum {
    POSITION_COLUMN,
    ITEM_COLUMN,
    LABEL_COLUMN,
    FIRST_CHOICE_COLUMN, /* the outputs follow */
    HEADING_ROW = -1
};

/* Twelve digits hide the rounding of a sum; JSON and CSV have every digit. */
static BbpFigure short_real(double value)
{
    BbpFigure figure;
    snprintf(figure.text, sizeof figure.text, "%.12g", value);
    return figure;
}

static BbpFigure short_cost(const BbpResult *result, BbpCost cost)
{
    return bbp_cost_has_fraction(result->unit) && result->unit.term_count < 2
               ? short_real(bbp_cost_number(cost, result->unit))
               : bbp_cost_text(cost, result->unit);
}

static void print_status(FILE *out, const BbpResult *result)
{
    fprintf(out, "status   %s", bbp_result_status_name(result->status));
    if (result->stopped != BBP_STOP_DONE)
        fprintf(out, " (%s)", bbp_result_stop_phrase(result->stopped));
    else if (result->status == BBP_STATUS_NO_BETTER)
        fprintf(out, " (no order %s than %s)", result->unit.maximises ? "earns more" : "costs less",
                short_cost(result, result->bound).text);
    else if (result->status == BBP_STATUS_INFEASIBLE)
        fputs(" (no order meets the requirements)", out);
    fputc('\n', out);
}

static void print_costs(FILE *out, const BbpResult *result)
{
    if (result->order && *result->cost_as_time.text)
        fprintf(out, "%-9s%s (%s)\n", bbp_cost_name(result->unit),
                short_cost(result, result->cost).text, result->cost_as_time.text);
    else if (result->order)
        fprintf(out, "%-9s%s\n", bbp_cost_name(result->unit),
                short_cost(result, result->cost).text);
    bool open = result->status == BBP_STATUS_FEASIBLE || result->status == BBP_STATUS_UNKNOWN;
    if (!open || result->bound == BBP_UNBOUNDED || result->bound == BBP_INFINITE)
        return;
    fprintf(out, "bound    %s", short_cost(result, result->bound).text);
    double gap = bbp_cost_gap(result->cost, result->bound, result->unit);
    if (isfinite(gap))
        fprintf(out, gap < 1e-4 ? " (gap %.1g%%)" : " (gap %.2f%%)", 100 * gap);
    fputc('\n', out);
}

static void print_order(FILE *out, const char *heading, BbpSolution solution)
{
    fprintf(out, "%-9s", heading);
    bbp_print_order(out, solution, " ");
    fputs(solution.length ? "" : "(empty)", out);
}

static void print_all_orders(FILE *out, const BbpResult *result)
{
    const BbpNames choices = result->model->choices;
    fprintf(out, "orders   %s of that %s%s\n", bbp_format_count(result->order_count).text,
            bbp_cost_name(result->unit), result->stopped == BBP_STOP_DONE ? "" : " so far");
    for (int64_t i = 0; i < result->order_count; i++) {
        BbpSolution solution = bbp_result_solution(result, i);
        print_order(out, "", solution);
        for (int k = 0; solution.chosen && solution.length && k < choices.count; k++) {
            fprintf(out, "  %s: ", choices.at[k].name);
            bbp_print_choice(out, solution, k, " ");
        }
        fputc('\n', out);
    }
}

static int choice_columns(const BbpResult *result)
{
    return result->chosen ? result->model->choices.count : 0;
}

static int column_count(const BbpResult *result)
{
    return FIRST_CHOICE_COLUMN + choice_columns(result) +
           (result->outputs ? result->model->outputs.count : 0);
}

/* The caller frees it. */
static char *cell_text(BbpSolution solution, int column, int64_t row)
{
    const BbpResult *result = solution.result;
    const BbpModel *model = result->model;
    int choice = column - FIRST_CHOICE_COLUMN, output = choice - choice_columns(result);
    if (row == HEADING_ROW) {
        const char *const headings[] = {"position", model->permuted, "label"};
        return strdup(choice < 0   ? headings[column]
                      : output < 0 ? model->choices.at[choice].name
                                   : model->outputs.at[output].name);
    }
    if (column == LABEL_COLUMN)
        return strdup(bbp_result_label(solution, row));
    if (output < 0) {
        int64_t number = choice >= 0             ? bbp_result_choice(solution, choice, row)
                         : column == ITEM_COLUMN ? bbp_result_item(solution, row)
                                                 : row + 1;
        return strdup(bbp_format_cost(number, false).text);
    }
    const BbpValue *value = &result->outputs[output * result->length + row];
    if (value->type == BBP_REAL)
        return strdup(short_real(*(const double *)value->elements).text);
    return bbp_print_value_to_string(value);
}

/* Returns the cell's own width; `out` may be NULL. Labels lie to the left, all else to the right.
 */
static int print_cell(FILE *out, BbpSolution solution, int column, int64_t row, int width)
{
    char *allocated = cell_text(solution, column, row);
    const char *text = allocated ? allocated : "?";
    int own_width = bbp_write_terminal_text(NULL, text);
    if (out) {
        bool left = column == LABEL_COLUMN;
        fprintf(out, "%*s", (column ? 2 : 0) + (left ? 0 : width - own_width), "");
        bbp_write_terminal_text(out, text);
        if (left && column + 1 < column_count(solution.result))
            fprintf(out, "%*s", width - own_width, "");
    }
    free(allocated);
    return own_width;
}

static void print_table(FILE *out, BbpSolution solution)
{
    const BbpResult *result = solution.result;
    int columns = column_count(result);
    int *widths = calloc((size_t)columns, sizeof *widths);
    if (!widths)
        return;
    fputc('\n', out);
    for (int printing = 0; printing <= 1; printing++) {
        for (int64_t row = HEADING_ROW; row < solution.length; row++) {
            for (int column = 0; column < columns; column++) {
                if (column == LABEL_COLUMN && !result->labels)
                    continue;
                int width =
                    print_cell(printing ? out : NULL, solution, column, row, widths[column]);
                if (width > widths[column])
                    widths[column] = width;
            }
            fputs(printing ? "\n" : "", out);
        }
    }
    fputc('\n', out);
    free(widths);
}

void bbp_print_text(FILE *out, const BbpResult *result)
{
    if (result->trace && result->recorder) {
        bbp_trace_print(result->recorder, out);
        fputc('\n', out);
    }
    if (result->instance) {
        fputs("instance ", out);
        bbp_write_terminal_text(out, result->instance);
        fputc('\n', out);
    }
    print_status(out, result);
    print_costs(out, result);
    if (result->diagnosis.prefix)
        bbp_print_diagnosis(out, result);
    BbpSolution best = bbp_result_solution(result, BBP_BEST_ORDER);
    if (result->order) {
        print_order(out, "order", best);
        fputc('\n', out);
        bbp_print_groups(out, best);
    }
    if (best.length && (result->outputs || result->labels || result->chosen))
        print_table(out, best);
    if (result->all && result->order)
        print_all_orders(out, result);
    fprintf(out, "nodes    %s generated, %s branched, %s max active\n",
            bbp_format_count(result->counts.generated).text,
            bbp_format_count(result->counts.branched).text,
            bbp_format_count(result->counts.max_active).text);
    fprintf(out, "time     %s\n", bbp_format_seconds(result->seconds).text);
}
