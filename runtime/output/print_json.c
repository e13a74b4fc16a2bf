/* Written as it goes, with no tree: the orders of --all may fill the memory once already. */
#include "core/format.h"
#include "observe/recorder.h"
#include "output/print.h"
#include "output/write.h"
#include "search/cost.h"

static void print_key(FILE *out, const char *key)
{
    fprintf(out, ", \"%s\": ", key);
}

static void print_string(FILE *out, const char *key, const char *text)
{
    print_key(out, key);
    bbp_write_json_string(out, text);
}

static void print_integer(FILE *out, const char *key, int64_t value)
{
    fprintf(out, ", \"%s\": %lld", key, (long long)value);
}

static void print_cost(FILE *out, const char *key, BbpCost cost, BbpCostUnit unit)
{
    print_key(out, key);
    fputs(isfinite(bbp_cost_number(cost, unit)) ? bbp_cost_text(cost, unit).text : "null", out);
}

static void print_order(FILE *out, const BbpResult *result, const BbpItem *order)
{
    if (order) {
        fputc('[', out);
        bbp_print_order(out, result->items, order, ", ");
    }
    fputs(order ? "]" : "null", out);
}

static void print_labels(FILE *out, const BbpResult *result)
{
    print_key(out, "labels");
    fputc('[', out);
    for (int64_t i = 0; i < result->items.count; i++) {
        fputs(i ? ", " : "", out);
        bbp_write_json_string(out, result->labels[result->order[i]]);
    }
    fputc(']', out);
}

static void print_orders(FILE *out, const BbpResult *result)
{
    print_key(out, "orders");
    fputc('[', out);
    for (int64_t i = 0; i < result->order_count; i++) {
        fputs(i ? ", " : "", out);
        print_order(out, result, result->orders + i * result->items.count);
    }
    fputc(']', out);
}

static void print_outputs(FILE *out, const BbpResult *result)
{
    const BbpNames *names = &result->model->outputs;
    const BbpValue *value = result->outputs;
    print_key(out, "outputs");
    fputc('{', out);
    for (int output = 0; output < names->count; output++) {
        fputs(output ? ", " : "", out);
        bbp_write_json_string(out, names->at[output].name);
        fputs(": [", out);
        for (int64_t i = 0; i < result->items.count; i++) {
            fputs(i ? ", " : "", out);
            bbp_print_value(out, value++, true);
        }
        fputc(']', out);
    }
    fputc('}', out);
}

void bbp_print_json(FILE *out, const BbpResult *result, const char *search)
{
    bool real = result->model->real_cost;
    fputs("{\"problem\": ", out);
    bbp_write_json_string(out, result->model->problem);
    print_string(out, "instance", result->instance);
    if (search)
        print_string(out, "search", search);
    print_string(out, "status", bbp_result_status_name(result->status));
    print_string(out, "stopped", bbp_result_stop_name(result->stopped));
    print_cost(out, "cost", result->cost, result->unit);
    print_cost(out, "bound", result->bound, result->unit);
    print_cost(out, "gap", bbp_cost_of_real(bbp_cost_gap(result->cost, result->bound, real)),
               (BbpCostUnit){.real = true});
    print_key(out, "order");
    print_order(out, result, result->order);
    if (result->order && result->labels)
        print_labels(out, result);
    if (result->all)
        print_orders(out, result);
    if (result->outputs)
        print_outputs(out, result);
    print_integer(out, "generated", result->counts.generated);
    print_integer(out, "branched", result->counts.branched);
    print_integer(out, "max_active", result->counts.max_active);
    long long microseconds = llround(1e6 * result->seconds); /* %f would obey the locale */
    fprintf(out, ", \"seconds\": %lld.%06lld", microseconds / 1000000, microseconds % 1000000);
    print_integer(out, "memory", (int64_t)result->peak_memory);
    print_integer(out, "threads", result->threads);
    print_integer(out, "lane_bits", result->lane_bits);
    print_integer(out, "format", BBP_RESULT_FORMAT);
    if (result->trace && result->recorder)
        bbp_trace_print_json(result->recorder, out);
    fputs("}\n", out);
}
