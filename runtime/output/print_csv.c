#include "core/format.h"
#include "output/print.h"
#include "output/write.h"
#include "search/cost.h"

#include <strings.h>

#define NAME_COLUMNS "format,problem,instance"
#define SUMMARY_COLUMNS ",status,stopped,cost,bound,generated,branched,max_active,seconds"
#define POSITION_COLUMNS ",solution,position,item,label"

static void print_text_cell(FILE *out, const char *text)
{
    fputc(',', out);
    bbp_write_csv_text(out, text ? text : "");
}

static void print_cost_cell(FILE *out, BbpCost cost, BbpCostUnit unit)
{
    fputc(',', out);
    if (isfinite(bbp_cost_number(cost, unit)))
        fputs(bbp_cost_text(cost, unit).text, out);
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
    print_cost_cell(out, result->cost, result->unit);
    print_cost_cell(out, result->bound, result->unit);
    fprintf(out, ",%lld,%lld,%lld,%.6f", (long long)result->counts.generated,
            (long long)result->counts.branched, (long long)result->counts.max_active,
            result->seconds);
}

void bbp_print_csv_header(FILE *out, const char *search)
{
    fprintf(out, NAME_COLUMNS "%s" SUMMARY_COLUMNS ",memory,order\n", search ? ",search" : "");
}

void bbp_print_csv(FILE *out, const BbpResult *result, const char *search)
{
    print_summary_cells(out, result, search);
    fprintf(out, ",%zu,", result->peak_memory);
    if (result->order) { /* in brackets, which no spreadsheet takes for a number or a date */
        fputs("\"[", out);
        bbp_print_order(out, result->items, result->order, ", ");
        fputs("]\"", out);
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
    fputs(NAME_COLUMNS SUMMARY_COLUMNS POSITION_COLUMNS, out);
    for (int i = 0; i < first->model->outputs.count; i++) {
        const char *name = first->model->outputs.at[i].name;
        fprintf(out, ",%s%s", is_fixed_column(name) ? "output." : "", name);
    }
    fputc('\n', out);
}

static void print_output_cells(FILE *out, const BbpResult *result, const BbpValue *row)
{
    for (int i = 0; i < result->model->outputs.count; i++) {
        fputc(',', out);
        if (!row)
            continue;
        const BbpValue *value = row + i * result->items.count;
        bool several = value->type != BBP_INT && value->type != BBP_REAL && value->type != BBP_BOOL;
        fputs(several ? "\"" : "", out);
        bbp_print_value(out, value, false);
        fputs(several ? "\"" : "", out);
    }
    fputc('\n', out);
}

static void print_positions(FILE *out, const BbpResult *result, const BbpItem *order,
                            int64_t solution)
{
    size_t bytes = (size_t)result->items.count * sizeof *order;
    bool replayed = result->outputs && memcmp(order, result->order, bytes) == 0;
    for (int64_t i = 0; i < result->items.count; i++) {
        print_summary_cells(out, result, NULL);
        fprintf(out, ",%lld,%lld,%lld", (long long)solution, (long long)i + 1,
                (long long)(result->items.first + order[i]));
        print_text_cell(out, result->labels ? result->labels[order[i]] : NULL);
        print_output_cells(out, result, replayed ? result->outputs + i : NULL);
    }
}

void bbp_print_csv_table(FILE *out, const BbpResult *result)
{
    if (!result->order || result->items.count == 0) {
        print_summary_cells(out, result, NULL);
        fputs(",,,,", out);
        print_output_cells(out, result, NULL);
    } else if (result->order_count == 0) {
        print_positions(out, result, result->order, 1);
    } else {
        for (int64_t i = 0; i < result->order_count; i++)
            print_positions(out, result, result->orders + i * result->items.count, i + 1);
    }
}
