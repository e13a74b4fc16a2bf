/* The findings in words. */
#include <math.h>
#include <string.h>

#include "core/format.h"
#include "support/text.h"
#include "tools/check/findings.h"

enum {
    LONGEST_VALUE = 400,
    MOST_BANDS = 10 /* of depths, in the table */
};

#define ADD_LINE(lines, label, ...)                                                                \
    PUSH(arena, lines, ((Line){label, arena_format(arena, __VA_ARGS__)}))
#define COUNT(number) bbp_format_count(number).text

const char *fault_kind_name(FaultKind kind)
{
    static const char *const names[] = {"prepend", "bound", "dominance", "prune"};
    return names[kind];
}

bool findings_have_rules(const Findings *findings)
{
    return findings->bounds.count || findings->model->dominances.count || findings->tests_prune ||
           findings->tests_prepend;
}

int findings_count(const Findings *findings, bool warnings)
{
    int count = 0;
    for (int i = 0; i < findings->faults.count; i++)
        count += findings->faults.at[i].is_warning == warnings;
    return count;
}

bool findings_ok(const Findings *findings)
{
    return !findings_count(findings, false) && !findings->errors.count;
}

double findings_tightness(const BoundProfile *bound, int first, int last)
{
    Tightness sum = {0};
    for (int depth = first; depth <= last; depth++) {
        sum.nodes += bound->depths[depth].nodes;
        sum.shortfall += bound->depths[depth].shortfall;
        sum.scale += bound->depths[depth].scale;
    }
    if (sum.nodes && sum.shortfall == 0)
        return 1;
    return sum.scale > 0 ? 1 - sum.shortfall / sum.scale : NAN;
}

static const char *describe_node(Arena *arena, const Witness *witness)
{
    bool has_prefix = strcmp(witness->prefix, "[]") != 0,
         has_suffix = strcmp(witness->suffix, "[]") != 0;
    Text text = {.arena = arena};
    if (has_prefix)
        text_format(&text, "prefix %s", witness->prefix);
    if (has_suffix)
        text_format(&text, "%ssuffix %s", has_prefix ? ", " : "", witness->suffix);
    if (!text.length)
        text_add(&text, "the root");
    if (strcmp(witness->remaining, "[]") != 0)
        text_format(&text, ", remaining %s", witness->remaining);
    return text_string(&text);
}

static Lines describe_data(Arena *arena, const Fault *fault)
{
    Lines lines = {0};
    const char *given = fault->instance ? fault->instance : "the data";
    if (!fault->data) {
        if (fault->instance)
            ADD_LINE(lines, "instance", "%s", given);
        return lines;
    }
    if (fault->is_invented)
        ADD_LINE(lines, "instance", "invented data%s, not yours; the spec accepts it:",
                 fault->is_warning ? " with negative numbers" : "");
    else
        ADD_LINE(lines, "instance", "a part of %s, numbered afresh:", given);
    ADD_LINE(lines, "", "%s", fault->data);
    if (!fault->is_warning)
        ADD_LINE(lines, "",
                 "to see it again, save that as a .json file and check it with --as-given");
    if (fault->asserts.count)
        ADD_LINE(lines, "",
                 "if the rule is not meant for such data, %s rules it out, and lets %s in:",
                 fault->asserts.count > 1 ? "any of these" : "this", given);
    else
        ADD_LINE(lines, "", "if the rule is not meant for such data, say so with an 'assert'");
    for (int i = 0; i < fault->asserts.count; i++)
        ADD_LINE(lines, "", "  %s", fault->asserts.at[i]);
    return lines;
}

Lines describe_fault(Arena *arena, const Findings *findings, const Fault *fault)
{
    Lines lines = describe_data(arena, fault);
    if (fault->is_warning)
        return lines;
    if (strcmp(fault->search, "branch append") != 0 || findings->tests_prepend)
        ADD_LINE(lines, "search", "%s", fault->search);
    for (int i = 0; i < fault->witnesses.count; i++) {
        const Witness *witness = &fault->witnesses.at[i];
        ADD_LINE(lines, witness->role, "%s", describe_node(arena, witness));
        if (witness->steps)
            ADD_LINE(lines, "  built by", "%s", witness->steps);
        for (int s = 0; witness->state && witness->state[s]; s += 2)
            ADD_LINE(lines, s ? "" : "  state", "%s = %.*s%s", witness->state[s], LONGEST_VALUE,
                     witness->state[s + 1],
                     strlen(witness->state[s + 1]) > LONGEST_VALUE ? " ... (--json has it all)"
                                                                   : "");
        if (fault->claimed)
            ADD_LINE(lines, "  bound", "%s", fault->claimed);
        if (witness->order)
            ADD_LINE(lines, fault->kind == FAULT_PREPEND ? "  order" : "  completion", "%s %s%s",
                     witness->order,
                     !witness->cost       ? "is infeasible"
                     : witness->is_profit ? "earns "
                                          : "costs ",
                     witness->cost ? witness->cost : "");
    }
    return lines;
}

static const char *describe_optimum(OptimumVerdict verdict)
{
    static const char *const texts[] = {
        [OPTIMUM_UNTESTED] = "not tested on the whole instance",
        [OPTIMUM_UNDECIDED] =
            "undecided: the whole instance is too hard to solve with and without it",
        [OPTIMUM_KEPT] = "an optimal order of this instance survives it",
        [OPTIMUM_LOST] = "no optimal order survives it",
    };
    return texts[verdict];
}

static const char *describe_variants(Arena *arena, const Findings *findings, const Trial *trial)
{
    if (!trial->parts && !trial->invented)
        return trial->refused
                   ? arena_format(
                         arena,
                         "none tested: the spec refused, or failed on, all %s that were made",
                         COUNT(trial->refused))
                   : "none tested";
    Text text = {.arena = arena};
    text_format(&text, "%s cut from this instance and %s invented", COUNT(trial->parts),
                COUNT(trial->invented));
    text_format(&text, "; %s feasible, %s enumerated", COUNT(trial->variants_feasible),
                COUNT(trial->variants_enumerated));
    if (findings->tests_prune)
        text_format(&text, ", %s shown to keep an optimum under prune",
                    COUNT(trial->variants_kept));
    return text_string(&text);
}

Lines describe_trial(Arena *arena, const Findings *findings, const Trial *trial)
{
    Lines lines = {0};
    if (trial->best_cost)
        ADD_LINE(lines, trial->every_node ? "optimum" : "best found", "%s", trial->best_cost);
    else
        ADD_LINE(lines, "best found", "%s, so nothing here can refute a rule",
                 trial->every_node ? "the instance is infeasible" : "no feasible order");
    if (findings->bounds.count)
        ADD_LINE(lines, "bounds", "tested at %s nodes, %s", COUNT(trial->nodes),
                 trial->every_node ? "which cover the whole tree" : "a sample");
    if (trial->tests_dominance)
        ADD_LINE(lines, "dominance", "tested on %s pairs of nodes, %s", COUNT(trial->pairs),
                 trial->every_pair ? "all that could refute it" : "a sample");
    if (trial->undecided_pairs)
        ADD_LINE(lines, "", "%s looked wrong but were too hard to settle; try a greater --effort",
                 COUNT(trial->undecided_pairs));
    if (findings->tests_prune)
        ADD_LINE(lines, "prune", "%s", describe_optimum(trial->optimum));
    if (findings->tests_prepend)
        ADD_LINE(lines, "prepend", "compared with append on %s orders, %s", COUNT(trial->orders),
                 trial->every_order ? "which cover them all" : "a sample");
    if (findings->has_variants && findings_have_rules(findings))
        ADD_LINE(lines, "variants", "%s", describe_variants(arena, findings, trial));
    if (strcmp(trial->stopped, "done") != 0)
        ADD_LINE(lines, "stopped", "early (%s)", trial->stopped);
    return lines;
}

static const char *percentage(Arena *arena, double share)
{
    if (!isfinite(share))
        return "-";
    return share < -9.99 ? "<-999%" : arena_format(arena, "%.0f%%", floor(100 * share + 1e-9));
}

static const char *duration(Arena *arena, double seconds)
{
    if (!isfinite(seconds))
        return "-";
    if (seconds < 1e-6)
        return arena_format(arena, "%.0f ns", fmax(seconds * 1e9, 1));
    return seconds < 1e-3 ? arena_format(arena, "%.1f us", seconds * 1e6)
                          : arena_format(arena, "%.1f ms", seconds * 1e3);
}

Table describe_bounds(Arena *arena, const Findings *findings, const Trial *trial)
{
    static const char *const labels[] = {"bound", "time per node", "eliminates",
                                         "eliminates alone"};
    int count = trial->bounds ? findings->bounds.count : 0;
    Table table = {arena, count + 1, .text_columns = 1, .indent = 2};
    double nodes = trial->profiled ? (double)trial->profiled : NAN;
    for (int row = 0; count && row < 4; row++) {
        table_add(&table, "%s", labels[row]);
        for (int i = 0; i < count; i++) {
            const BoundProfile *bound = &trial->bounds[i];
            const char *cells[] = {findings->bounds.at[i]->name,
                                   duration(arena, bound->seconds / nodes),
                                   percentage(arena, (double)bound->eliminates / nodes),
                                   percentage(arena, (double)bound->alone / nodes)};
            table_add(&table, "%s", cells[row]);
        }
    }
    /* The root has a row to itself. */
    int rows = trial->items < MOST_BANDS ? trial->items : MOST_BANDS;
    for (int row = 0, first = 0; count && row < rows; row++) {
        int last = row ? row * (trial->items - 1) / (rows - 1) : 0;
        if (first == last)
            table_add(&table, "tightness at depth %d", first);
        else
            table_add(&table, "tightness at depths %d-%d", first, last);
        for (int i = 0; i < count; i++)
            table_add(&table, "%s",
                      percentage(arena, findings_tightness(&trial->bounds[i], first, last)));
        first = last + 1;
    }
    return table;
}

const char *describe_proof(Arena *arena, const Proof *proof)
{
    return arena_format(arena, "Dominance '%s' is proved under branch append, %s%s.", proof->name,
                        proof->condition ? "for all data in which " : "for all data",
                        proof->condition ? proof->condition : "");
}

/* Of all the trials together. */
typedef struct {
    bool was_stopped, had_order, decided_prune;
} Coverage;

static void add_coverage(Coverage *coverage, const Trial *trial)
{
    coverage->was_stopped |= strcmp(trial->stopped, "done") != 0;
    coverage->had_order |= trial->best_cost || trial->variants_feasible;
    coverage->decided_prune |= trial->optimum == OPTIMUM_KEPT || trial->variants_kept;
    for (int i = 0; i < trial->others.count; i++)
        coverage->was_stopped |= strcmp(trial->others.at[i]->stopped, "done") != 0;
}

const char *describe_verdict(Arena *arena, const Findings *findings)
{
    int faults = findings_count(findings, false);
    if (faults)
        return arena_format(arena,
                            "%d %s found. A search that uses %s may call a wrong answer optimal.",
                            faults, faults == 1 ? "fault" : "faults", faults == 1 ? "it" : "them");
    if (findings->errors.count)
        return "The check ended in an error.";
    if (!findings_have_rules(findings))
        return "No fault found: there is no bound, dominance, prune or prepend to check.";
    Coverage coverage = {.decided_prune = !findings->tests_prune};
    for (int i = 0; i < findings->trials.count; i++)
        add_coverage(&coverage, findings->trials.at[i]);
    const char *gap = coverage.was_stopped      ? "the check stopped early"
                      : !coverage.had_order     ? "no feasible order was found to test the rules on"
                      : !coverage.decided_prune ? "no instance was solved to test 'prune' on"
                                                : NULL;
    return gap ? arena_format(arena, "No fault found, but %s. This is weak evidence, not proof.",
                              gap)
               : "No fault found. This is evidence, not proof: other data may show one.";
}
