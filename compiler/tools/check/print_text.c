#include <string.h>

#include "output/write.h"
#include "tools/check/findings.h"

enum {
    LABEL_WIDTH = 14,
    MOST_TRIALS_IN_FULL = 5
};

static void print_lines(Lines lines, FILE *out)
{
    for (int i = 0; i < lines.count; i++) {
        fprintf(out, "  %-*s", LABEL_WIDTH, lines.at[i].label);
        bbp_write_terminal_text(out, lines.at[i].text);
        fputc('\n', out);
    }
    fputc('\n', out);
}

static void print_trial(Arena *arena, const Findings *findings, int index, FILE *out)
{
    const Trial *trial = findings->trials.at[index];
    bbp_write_terminal_text(out, trial->name ? trial->name : findings->model->name);
    fprintf(out, ": %d items, %s\n", trial->items, trial->search);
    print_lines(describe_trial(arena, findings, trial), out);
    for (int i = 0; i < trial->others.count; i++) {
        fprintf(out, "  and with %s, as another search has it\n", trial->others.at[i]->search);
        print_lines(describe_trial(arena, findings, trial->others.at[i]), out);
    }
    Table table = describe_bounds(arena, findings, trial);
    if (index < MOST_TRIALS_IN_FULL && table.cells.count) {
        table_print(&table, out);
        fputc('\n', out);
    }
}

static void print_faults(Arena *arena, const Findings *findings, bool warnings, FILE *out)
{
    for (int i = 0; i < findings->faults.count; i++) {
        const Fault *fault = &findings->faults.at[i];
        if (fault->is_warning != warnings)
            continue;
        bbp_write_terminal_text(out, findings->model->path);
        fprintf(out, ":%d:%d: %s: %s\n", fault->at.line, fault->at.column,
                warnings ? "warning" : "error", fault->message);
        print_lines(describe_fault(arena, findings, fault), out);
    }
}

/* Warnings wait until there is nothing worse to mend. */
void findings_print_text(Arena *arena, const Findings *findings, FILE *out)
{
    for (int i = 0; findings_ok(findings) && i < findings->trials.count; i++)
        print_trial(arena, findings, i, out);
    print_faults(arena, findings, findings_ok(findings), out);
    for (int i = 0; findings_ok(findings) && i < findings->proofs.count; i++)
        fprintf(out, "%s\n", describe_proof(arena, &findings->proofs.at[i]));
    if (findings_count(findings, false) || !findings->errors.count)
        fprintf(out, "%s\n", describe_verdict(arena, findings));
}
