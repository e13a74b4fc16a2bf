/* One line of JSON. It holds no timings, so that a seed fixes every byte. */
#include <inttypes.h>
#include <string.h>

#include "core/format.h"
#include "output/write.h"
#include "tools/check/findings.h"

static void print_string(FILE *out, const char *key, const char *text)
{
    fprintf(out, ", \"%s\": ", key);
    bbp_write_json_string(out, text);
}

static void print_json(FILE *out, const char *key, const char *json)
{
    bool is_missing = !json || strcmp(json, "inf") == 0 || strcmp(json, "-inf") == 0;
    fprintf(out, ", \"%s\": %s", key, is_missing ? "null" : json);
}

/* Terms, written 3:1200, become a list. */
static void print_cost(FILE *out, const char *key, const char *text)
{
    if (!text || !strchr(text, ':')) {
        print_json(out, key, text);
        return;
    }
    print_json(out, key, "[");
    for (const char *term = text; *term;) {
        int length = (int)strcspn(term, ":");
        bool is_infinite = term[length - 1] == 'f';
        fprintf(out, "%.*s%s", is_infinite ? 4 : length, is_infinite ? "null" : term,
                term[length] ? ", " : "]");
        term += length + (term[length] != '\0');
    }
}

static void print_count(FILE *out, const char *key, int64_t count)
{
    fprintf(out, ", \"%s\": %" PRId64, key, count);
}

static void print_strings(FILE *out, const char *key, const char *const *texts, int count)
{
    print_json(out, key, "[");
    for (int i = 0; i < count; i++) {
        fputs(i ? ", " : "", out);
        bbp_write_json_string(out, texts[i]);
    }
    fputc(']', out);
}

static void print_witness(FILE *out, const Witness *witness)
{
    fprintf(out, "{\"role\": \"%s\"", witness->role);
    print_json(out, "prefix", witness->prefix);
    print_json(out, "suffix", witness->suffix);
    print_json(out, "remaining", witness->remaining);
    print_string(out, "steps", witness->steps);
    print_json(out, "state", witness->state ? "{" : NULL);
    for (int i = 0; witness->state && witness->state[i]; i += 2)
        fprintf(out, "%s\"%s\": %s", i ? ", " : "", witness->state[i], witness->state[i + 1]);
    fputs(witness->state ? "}" : "", out);
    print_json(out, "order", witness->order);
    print_cost(out, "cost", witness->cost);
    fputc('}', out);
}

static void print_fault(FILE *out, const Fault *fault)
{
    fprintf(out, "{\"kind\": \"%s\"", fault_kind_name(fault->kind));
    print_string(out, "name", fault->name);
    print_string(out, "with", fault->with);
    print_count(out, "line", fault->at.line);
    print_count(out, "column", fault->at.column);
    print_string(out, "message", fault->message);
    print_string(out, "instance", fault->instance);
    print_json(out, "data", fault->data);
    print_json(out, "invented", fault->is_invented ? "true" : "false");
    print_strings(out, "asserts", fault->asserts.at, fault->asserts.count);
    print_string(out, "search", fault->search);
    print_cost(out, "claimed", fault->claimed);
    print_json(out, "nodes", "[");
    for (int i = 0; i < fault->witnesses.count; i++) {
        fputs(i ? ", " : "", out);
        print_witness(out, &fault->witnesses.at[i]);
    }
    fputs("]}", out);
}

static void print_bound(FILE *out, const char *name, const Trial *trial, const BoundProfile *bound)
{
    fprintf(out, "{\"name\": \"%s\"", name);
    print_count(out, "nodes", trial->profiled);
    print_count(out, "eliminates", bound->eliminates);
    print_count(out, "eliminates_alone", bound->alone);
    print_json(out, "tightness", "[");
    for (int depth = 0; depth < trial->items; depth++) {
        double tightness = findings_tightness(bound, depth, depth);
        fprintf(out, "%s%s", depth ? ", " : "",
                isfinite(tightness * 1e4) ? bbp_format_real(round(tightness * 1e4) / 1e4).text
                                          : "null");
    }
    fputs("]}", out);
}

static void print_trial(FILE *out, const Findings *findings, const Trial *trial)
{
    static const char *const verdicts[] = {NULL, "undecided", "kept", "lost"};
    fputs("{\"instance\": ", out);
    bbp_write_json_string(out, trial->name);
    print_count(out, "items", trial->items);
    print_string(out, "stopped", trial->stopped);
    print_json(out, "enumerated", trial->every_node ? "true" : "false");
    print_cost(out, "cost", trial->best_cost);
    print_count(out, "nodes", trial->nodes);
    print_count(out, "pairs", trial->pairs);
    print_count(out, "undecided_pairs", trial->undecided_pairs);
    print_count(out, "orders", trial->orders);
    print_count(out, "parts", trial->parts);
    print_count(out, "invented", trial->invented);
    print_count(out, "refused", trial->refused);
    print_count(out, "optima_kept", trial->variants_kept);
    print_string(out, "optimum", verdicts[trial->optimum]);
    print_json(out, "bounds", "[");
    for (int i = 0; trial->bounds && i < findings->bounds.count; i++) {
        fputs(i ? ", " : "", out);
        print_bound(out, findings->bounds.at[i]->name, trial, &trial->bounds[i]);
    }
    fputs("]}", out);
}

void findings_print_json(const Findings *findings, FILE *out)
{
    fprintf(out, "{\"ok\": %s", findings_ok(findings) ? "true" : "false");
    for (int warnings = 0; warnings < 2; warnings++) {
        print_json(out, warnings ? "warnings" : "faults", "[");
        for (int i = 0, printed = 0; i < findings->faults.count; i++) {
            if (findings->faults.at[i].is_warning != warnings)
                continue;
            fputs(printed++ ? ", " : "", out);
            print_fault(out, &findings->faults.at[i]);
        }
        fputc(']', out);
    }
    print_strings(out, "errors", findings->errors.at, findings->errors.count);
    print_json(out, "proved", "[");
    for (int i = 0; i < findings->proofs.count; i++) {
        fprintf(out, "%s{\"rule\": \"%s\"", i ? ", " : "", findings->proofs.at[i].name);
        print_string(out, "if", findings->proofs.at[i].condition);
        fputc('}', out);
    }
    fputc(']', out);
    print_string(out, "problem", findings->model->name);
    print_string(out, "branch", findings->branch);
    print_count(out, "seed", findings->seed);
    print_json(out, "instances", "[");
    for (int i = 0; i < findings->trials.count; i++) {
        fputs(i ? ", " : "", out);
        print_trial(out, findings, findings->trials.at[i]);
    }
    fprintf(out, "], \"format\": %d}\n", CHECK_FORMAT);
}
