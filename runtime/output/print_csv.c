#include "core/format.h"
#include "output/print.h"
#include "output/write.h"
#include "search/cost.h"

#include <strings.h>

#define NAME_COLUMNS "format,problem,instance"
#define STATUS_COLUMNS ",status,stopped"
#define COUNT_COLUMNS ",generated,branched,max_active,seconds"
#define SUMMARY_COLUMNS STATUS_COLUMNS ",cost,bound" COUNT_COLUMNS
#define POSITION_COLUMNS ",solution,position,item,label"

static void print_text_cell(FILE *out, const char *text)
{
    fputc(',', out);
    bbp_write_csv_text(out, text ? text : "");
}

static void print_cost_cells(FILE *out, const BbpResult *result, BbpCost cost)
{
    for (int i = 0; i < result->model->term_count; i++) {
        BbpCostUnit alone;
        BbpCost term = bbp_cost_term(cost, result->unit, i, &alone);
        fputc(',', out);
        if (isfinite(bbp_cost_number(term, alone)))
            fputs(bbp_cost_text(term, alone).text, out);
    }
}

/* No name in a spec has a dot, so cost.1 and cost.2 are free. */
static void print_summary_header(FILE *out, const BbpModel *model, const char *search)
{
    fprintf(out, NAME_COLUMNS "%s" STATUS_COLUMNS, search ? ",search" : "");
    for (int i = 0; i < 2 * model->term_count; i++) {
        fputs(i < model->term_count ? ",cost" : ",bound", out);
        if (model->term_count > 1)
            fprintf(out, ".%d", i % model->term_count + 1);
    }
    fputs(COUNT_COLUMNS, out);
}

static void print_summary_cells(FILE *out, const BbpResult *result, const char *search)
{
    fprintf(out, "%d", BBP_RESULT_FORMAT);
    print_text_cell(out, result->model->problem);
    print_text_cell(out, result->instance);
    if (search)
        print_text_cell(out, search);
    fprintf(out, ",%s,%s", bbp_result_status_name(result->status),
            bbp_result_stop_name(result->stopped));
    print_cost_cells(out, result, result->cost);
    print_cost_cells(out, result, result->bound);
    fprintf(out, ",%lld,%lld,%lld,%.6f", (long long)result->counts.generated,
            (long long)result->counts.branched, (long long)result->counts.max_active,
            result->seconds);
}

void bbp_print_csv_header(FILE *out, const BbpModel *model, const char *search)
{
    print_summary_header(out, model, search);
    fputs(",memory,order", out);
    for (int i = 0; i < model->choices.count; i++)
        fprintf(out, ",choice.%s", model->choices.at[i].name);
    fputc('\n', out);
}

void bbp_print_csv(FILE *out, const BbpResult *result, const char *search)
{
    print_summary_cells(out, result, search);
    fprintf(out, ",%zu,", result->peak_memory);
    BbpSolution best = bbp_result_solution(result, BBP_BEST_ORDER);
    if (result->order) { /* in brackets, which no spreadsheet takes for a number or a date */
        fputs("\"[", out);
        bbp_print_order(out, best, ", ");
        fputs("]\"", out);
    }
    for (int i = 0; i < result->model->choices.count; i++) {
        fputs(best.chosen ? ",\"[" : ",", out);
        if (best.chosen) {
            bbp_print_choice(out, best, i, ", ");
            fputs("]\"", out);
        }
    }
    fputc('\n', out);
}

static bool is_fixed_column(const char *name)
{
    for (const char *column = NAME_COLUMNS SUMMARY_COLUMNS POSITION_COLUMNS; *column;) {
        size_t length = strcspn(column, ",");
        if (strlen(name) == length && strncasecmp(column, name, length) == 0)
            return true;
        column += length + (column[length] == ',');
    }
    return false;
}

static bool has_wide_labels(const BbpResult *result)
{
    for (int64_t i = 0; result->labels && i < result->items.count; i++)
        for (const char *at = result->labels[i]; *at; at++)
            if ((unsigned char)*at >= 0x80)
                return true;
    return false;
}

void bbp_print_csv_table_header(FILE *out, const BbpResult *first)
{
    if (has_wide_labels(first)) /* without the mark, Excel does not read UTF-8 */
        fputs("\xEF\xBB\xBF", out);
    const BbpNames choices = first->model->choices;
    print_summary_header(out, first->model, NULL);
    fputs(POSITION_COLUMNS, out);
    for (int i = 0; i < choices.count; i++)
        fprintf(out, ",%s%s", is_fixed_column(choices.at[i].name) ? "choice." : "",
                choices.at[i].name);
    for (int i = 0; i < first->model->outputs.count; i++) {
        const char *name = first->model->outputs.at[i].name;
        bool is_taken = is_fixed_column(name);
        for (int k = 0; k < choices.count; k++)
            is_taken |= strcasecmp(choices.at[k].name, name) == 0;
        fprintf(out, ",%s%s", is_taken ? "output." : "", name);
    }
    fputc('\n', out);
}

static void print_output_cells(FILE *out, const BbpResult *result, const BbpValue *row)
{
    for (int i = 0; i < result->model->outputs.count; i++) {
        fputc(',', out);
        if (!row)
            continue;
        const BbpValue *value = row + i * result->length;
        bool several = value->type != BBP_INT && value->type != BBP_REAL && value->type != BBP_BOOL;
        fputs(several ? "\"" : "", out);
        bbp_print_value(out, value, false);
        fputs(several ? "\"" : "", out);
    }
    fputc('\n', out);
}

static void print_choice_cells(FILE *out, BbpSolution solution, int64_t position)
{
    for (int i = 0; i < solution.result->model->choices.count; i++) {
        fputc(',', out);
        if (solution.chosen && position < solution.length)
            fprintf(out, "%lld", (long long)bbp_result_choice(solution, i, position));
    }
}

/* An order that places nothing still has a row. */
static void print_positions(FILE *out, BbpSolution solution, int64_t number)
{
    const BbpResult *result = solution.result;
    size_t bytes = (size_t)result->length * sizeof *solution.picks;
    bool replayed =
        solution.length && result->outputs && memcmp(solution.picks, result->order, bytes) == 0;
    for (int64_t i = 0; i == 0 || i < solution.length; i++) {
        print_summary_cells(out, result, NULL);
        if (solution.length) {
            fprintf(out, ",%lld,%lld,%lld", (long long)number, (long long)i + 1,
                    (long long)bbp_result_item(solution, i));
            print_text_cell(out, bbp_result_label(solution, i));
        } else {
            fputs(",,,,", out);
        }
        print_choice_cells(out, solution, i);
        print_output_cells(out, result, replayed ? result->outputs + i : NULL);
    }
}

void bbp_print_csv_table(FILE *out, const BbpResult *result)
{
    if (result->order_count == 0)
        print_positions(out, bbp_result_solution(result, BBP_BEST_ORDER), 1);
    for (int64_t i = 0; i < result->order_count; i++)
        print_positions(out, bbp_result_solution(result, i), i + 1);
}
