/* What is known of a result that has no order. */
#include "output/print.h"
#include "output/write.h"

static void print_requirement(FILE *out, const BbpModel *model, int requirement)
{
    char bytes[BBP_MESSAGE_SIZE];
    BbpText text = bbp_text_in(bytes, sizeof bytes);
    bbp_result_add_requirement(&text, model, requirement);
    bbp_write_terminal_text(out, bytes);
}

static BbpSolution prefix_of(const BbpResult *result)
{
    return (BbpSolution){result, result->diagnosis.prefix, result->diagnosis.length, NULL};
}

void bbp_print_diagnosis(FILE *out, const BbpResult *result)
{
    const BbpDiagnosis *diagnosis = &result->diagnosis;
    if (diagnosis->failures) {
        fputs("fails    ", out);
        print_requirement(out, result->model, diagnosis->requirement);
        fprintf(out, ", in %.0f%% of failed tries\n",
                100.0 * (double)diagnosis->its_failures / (double)diagnosis->failures);
    }
    if (diagnosis->unplaced_count) {
        fprintf(out, "unplaced %lld", (long long)(result->items.first + diagnosis->item));
        if (result->labels) {
            fputs(" (", out);
            bbp_write_terminal_text(out, result->labels[diagnosis->item]);
            fputc(')', out);
        }
        fputs(" fits after no prefix that was tried", out);
        if (diagnosis->item_requirement >= 0) {
            fputs(": it always fails ", out);
            print_requirement(out, result->model, diagnosis->item_requirement);
        }
        if (diagnosis->unplaced_count > 1)
            fprintf(out, "; nor %s %d more", diagnosis->unplaced_count == 2 ? "does" : "do",
                    diagnosis->unplaced_count - 1);
        fputc('\n', out);
    }
    fputs("prefix   ", out);
    bbp_print_order(out, prefix_of(result), " ");
    fprintf(out, "%s(the longest found: %d of %lld)\n", diagnosis->length ? " " : "",
            diagnosis->length, (long long)result->length);
}

static void print_requirement_json(FILE *out, const char *key, const BbpModel *model,
                                   int requirement)
{
    fprintf(out, "\"%s\": ", key);
    if (requirement < 0) {
        fputs("null, ", out);
    } else if (requirement == BBP_NO_ARC_REQUIREMENT) {
        fputs("{\"line\": null, \"text\": \"an arc must exist\"}, ", out);
    } else {
        fprintf(out, "{\"line\": %d, \"text\": ", model->requirements.at[requirement].line);
        bbp_write_json_string(out, model->requirements.at[requirement].name);
        fputs("}, ", out);
    }
}

void bbp_print_diagnosis_json(FILE *out, const BbpResult *result)
{
    const BbpDiagnosis *diagnosis = &result->diagnosis;
    fputc('{', out);
    print_requirement_json(out, "fails", result->model,
                           diagnosis->failures ? diagnosis->requirement : -1);
    if (diagnosis->unplaced_count)
        fprintf(out, "\"unplaced\": %lld, ", (long long)(result->items.first + diagnosis->item));
    else
        fputs("\"unplaced\": null, ", out);
    print_requirement_json(out, "unplaced_fails", result->model, diagnosis->item_requirement);
    fputs("\"prefix\": [", out);
    bbp_print_order(out, prefix_of(result), ", ");
    fputs("]}", out);
}
