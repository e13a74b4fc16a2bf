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
    FIRST_OUTPUT_COLUMN,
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
    return bbp_cost_has_fraction(result->unit) ? short_real(bbp_cost_number(cost, result->unit))
                                               : bbp_format_cost(cost, false);
}

static void print_status(FILE *out, const BbpResult *result)
{
    fprintf(out, "status   %s", bbp_result_status_name(result->status));
    if (result->stopped != BBP_STOP_DONE)
        fprintf(out, " (%s)", bbp_result_stop_phrase(result->stopped));
    else if (result->status == BBP_STATUS_NO_BETTER)
        fprintf(out, " (no order costs less than %s)", short_cost(result, result->bound).text);
    else if (result->status == BBP_STATUS_INFEASIBLE)
        fputs(" (no order meets the requirements)", out);
    fputc('\n', out);
}

static void print_costs(FILE *out, const BbpResult *result)
{
    if (result->order && *result->cost_as_time.text)
        fprintf(out, "cost     %s (%s)\n", short_cost(result, result->cost).text,
                result->cost_as_time.text);
    else if (result->order)
        fprintf(out, "cost     %s\n", short_cost(result, result->cost).text);
    bool open = result->status == BBP_STATUS_FEASIBLE || result->status == BBP_STATUS_UNKNOWN;
    if (!open || result->bound == BBP_UNBOUNDED || result->bound == BBP_INFINITE)
        return;
    fprintf(out, "bound    %s", short_cost(result, result->bound).text);
    double gap = bbp_cost_gap(result->cost, result->bound, result->model->real_cost);
    if (isfinite(gap))
        fprintf(out, gap < 1e-4 ? " (gap %.1g%%)" : " (gap %.2f%%)", 100 * gap);
    fputc('\n', out);
}

static void print_order(FILE *out, const char *heading, const BbpResult *result,
                        const BbpItem *order)
{
    fprintf(out, "%-9s", heading);
    bbp_print_order(out, result->items, order, " ");
    fputs(result->items.count ? "\n" : "(empty)\n", out);
}

/* The caller frees it. */
static char *cell_text(const BbpResult *result, int column, int64_t row)
{
    const BbpModel *model = result->model;
    int output = column - FIRST_OUTPUT_COLUMN;
    if (row == HEADING_ROW) {
        const char *const headings[] = {"position", model->permuted, "label"};
        return strdup(output < 0 ? headings[column] : model->outputs.at[output].name);
    }
    if (column == LABEL_COLUMN)
        return strdup(result->labels[result->order[row]]);
    if (output < 0) {
        int64_t number = column == ITEM_COLUMN ? result->items.first + result->order[row] : row + 1;
        return strdup(bbp_format_cost(number, false).text);
    }
    const BbpValue *value = &result->outputs[output * result->items.count + row];
    if (value->type == BBP_REAL)
        return strdup(short_real(*(const double *)value->elements).text);
    return bbp_print_value_to_string(value);
}

/* Returns the cell's own width; `out` may be NULL. Labels lie to the left, all else to the right.
 */
static int print_cell(FILE *out, const BbpResult *result, int column, int64_t row, int width)
{
    char *allocated = cell_text(result, column, row);
    const char *text = allocated ? allocated : "?";
    int own_width = bbp_write_terminal_text(NULL, text);
    if (out) {
        bool left = column == LABEL_COLUMN;
        fprintf(out, "%*s", (column ? 2 : 0) + (left ? 0 : width - own_width), "");
        bbp_write_terminal_text(out, text);
        if (left && result->outputs)
            fprintf(out, "%*s", width - own_width, "");
    }
    free(allocated);
    return own_width;
}

static void print_table(FILE *out, const BbpResult *result)
{
    int columns = FIRST_OUTPUT_COLUMN + (result->outputs ? result->model->outputs.count : 0);
    int *widths = calloc((size_t)columns, sizeof *widths);
    if (!widths)
        return;
    fputc('\n', out);
    for (int printing = 0; printing <= 1; printing++) {
        for (int64_t row = HEADING_ROW; row < result->items.count; row++) {
            for (int column = 0; column < columns; column++) {
                if (column == LABEL_COLUMN && !result->labels)
                    continue;
                int width = print_cell(printing ? out : NULL, result, column, row, widths[column]);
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
    if (result->order)
        print_order(out, "order", result, result->order);
    if (result->order && result->items.count && (result->outputs || result->labels))
        print_table(out, result);
    if (result->all && result->order)
        fprintf(out, "orders   %s of that cost%s\n", bbp_format_count(result->order_count).text,
                result->stopped == BBP_STOP_DONE ? "" : " so far");
    for (int64_t i = 0; i < result->order_count; i++)
        print_order(out, "", result, result->orders + i * result->items.count);
    fprintf(out, "nodes    %s generated, %s branched, %s max active\n",
            bbp_format_count(result->counts.generated).text,
            bbp_format_count(result->counts.branched).text,
            bbp_format_count(result->counts.max_active).text);
    fprintf(out, "time     %s\n", bbp_format_seconds(result->seconds).text);
}
