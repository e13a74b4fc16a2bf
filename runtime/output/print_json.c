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

/* A list where there are several terms. One that a bound lacks is null. */
static void print_cost(FILE *out, const char *key, BbpCost cost, BbpCostUnit unit)
{
    bool is_list = unit.term_count > 1 && cost != BBP_INFINITE && cost != BBP_UNBOUNDED;
    print_key(out, key);
    fputs(is_list ? "[" : "", out);
    for (int i = 0; i < (is_list ? unit.term_count : 1); i++) {
        BbpCostUnit alone;
        BbpCost term = bbp_cost_term(cost, unit, i, &alone);
        fprintf(out, "%s%s", i ? ", " : "",
                isfinite(bbp_cost_number(term, alone)) ? bbp_cost_text(term, alone).text : "null");
    }
    fputs(is_list ? "]" : "", out);
}

static void print_order(FILE *out, BbpSolution solution)
{
    fputs(solution.picks ? "[" : "", out);
    bbp_print_order(out, solution, ", ");
    fputs(solution.picks ? "]" : "null", out);
}

static void print_choices(FILE *out, BbpSolution solution)
{
    const BbpNames names = solution.result->model->choices;
    for (int i = 0; solution.chosen && i < names.count; i++) {
        fputs(i ? "], " : "{", out);
        bbp_write_json_string(out, names.at[i].name);
        fputs(": [", out);
        bbp_print_choice(out, solution, i, ", ");
    }
    fputs(solution.chosen ? "]}" : "null", out);
}

static void print_labels(FILE *out, BbpSolution solution)
{
    print_key(out, "labels");
    fputc('[', out);
    for (int64_t i = 0; i < solution.length; i++) {
        fputs(i ? ", " : "", out);
        bbp_write_json_string(out, bbp_result_label(solution, i));
    }
    fputc(']', out);
}

static void print_for_each_order(FILE *out, const char *key, const BbpResult *result,
                                 void (*print)(FILE *, BbpSolution))
{
    print_key(out, key);
    fputc('[', out);
    for (int64_t i = 0; i < result->order_count; i++) {
        fputs(i ? ", " : "", out);
        print(out, bbp_result_solution(result, i));
    }
    fputc(']', out);
}

static void print_outputs(FILE *out, const BbpResult *result)
{
    const BbpNames *names = &result->model->outputs;
    int64_t length = bbp_result_solution(result, BBP_BEST_ORDER).length;
    print_key(out, "outputs");
    fputc('{', out);
    for (int output = 0; output < names->count; output++) {
        fputs(output ? ", " : "", out);
        bbp_write_json_string(out, names->at[output].name);
        fputs(": [", out);
        for (int64_t i = 0; i < length; i++) {
            fputs(i ? ", " : "", out);
            bbp_print_value(out, &result->outputs[output * result->length + i], true);
        }
        fputc(']', out);
    }
    fputc('}', out);
}

void bbp_print_json(FILE *out, const BbpResult *result, const char *search)
{
    BbpSolution best = bbp_result_solution(result, BBP_BEST_ORDER);
    bool has_choices = result->model->choices.count > 0;
    fputs("{\"problem\": ", out);
    bbp_write_json_string(out, result->model->problem);
    print_string(out, "instance", result->instance);
    if (search)
        print_string(out, "search", search);
    print_string(out, "status", bbp_result_status_name(result->status));
    print_string(out, "stopped", bbp_result_stop_name(result->stopped));
    if (result->model->maximises)
        print_string(out, "sense", "max");
    print_cost(out, "cost", result->cost, result->unit);
    print_cost(out, "bound", result->bound, result->unit);
    print_cost(out, "gap",
               bbp_cost_of_real(bbp_cost_gap(result->cost, result->bound, result->unit)),
               (BbpCostUnit){.real = true});
    print_key(out, "order");
    print_order(out, best);
    if (has_choices) {
        print_key(out, "choices");
        print_choices(out, best);
    }
    if (result->order && result->labels)
        print_labels(out, best);
    if (result->all)
        print_for_each_order(out, "orders", result, print_order);
    if (result->all && has_choices)
        print_for_each_order(out, "orders_choices", result, print_choices);
    if (result->outputs)
        print_outputs(out, result);
    if (result->diagnosis.prefix) {
        print_key(out, "diagnosis");
        bbp_print_diagnosis_json(out, result);
    }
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
