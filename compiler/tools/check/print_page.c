/* The page of `bbpc check --report`. */
#include <math.h>

#include "report/chart.h"
#include "support/text.h"
#include "tools/check/findings.h"

static void add_lines(Arena *arena, BbpPage *page, Lines lines)
{
    Text text = {.arena = arena};
    for (int i = 0; i < lines.count; i++)
        text_format(&text, "%-14s%s\n", lines.at[i].label, lines.at[i].text);
    bbp_page_code(page, text_string(&text));
}

static void add_tightness_chart(Arena *arena, BbpPage *page, const Findings *findings,
                                const Trial *trial)
{
    BbpSeries *series = NEW_ARRAY(arena, BbpSeries, findings->bounds.count);
    for (int i = 0; i < findings->bounds.count; i++) {
        BbpPoint *points = NEW_ARRAY(arena, BbpPoint, trial->items + 1);
        for (int depth = 0; depth < trial->items; depth++)
            points[depth] =
                (BbpPoint){depth, 100 * findings_tightness(&trial->bounds[i], depth, depth)};
        series[i] = (BbpSeries){findings->bounds.at[i]->name, points, trial->items};
    }
    bbp_chart_steps(page, &(BbpStepChart){"depth", "bound, as % of the best completion",
                                          .x_end = trial->items, .series = series,
                                          .series_count = findings->bounds.count});
}

static void add_trial(Arena *arena, BbpPage *page, const Findings *findings, const Trial *trial)
{
    bbp_page_section(page, "%s: %d items, %s", trial->name ? trial->name : "The instance",
                     trial->items, trial->search);
    add_lines(arena, page, describe_trial(arena, findings, trial));
    for (int i = 0; i < trial->others.count; i++) {
        bbp_page_heading(page, "With %s", trial->others.at[i]->search);
        add_lines(arena, page, describe_trial(arena, findings, trial->others.at[i]));
    }
    Table table = describe_bounds(arena, findings, trial);
    if (!table.cells.count)
        return;
    bbp_page_heading(page, "Bounds");
    add_tightness_chart(arena, page, findings, trial);
    table_to_page(&table, page);
}

static void fill(Arena *arena, BbpPage *page, const Findings *findings)
{
    bbp_page_section(page, "Verdict");
    bbp_page_text(page, findings_ok(findings) ? BBP_TONE_GOOD : BBP_TONE_BAD, "%s",
                  describe_verdict(arena, findings));
    for (int i = 0; i < findings->proofs.count; i++)
        bbp_page_text(page, BBP_TONE_GOOD, "%s", describe_proof(arena, &findings->proofs.at[i]));
    for (int i = 0; i < findings->errors.count; i++)
        bbp_page_code(page, findings->errors.at[i]);
    for (int i = 0; i < findings->faults.count; i++) {
        const Fault *fault = &findings->faults.at[i];
        bbp_page_section(page, "Counterexample: %s, line %d", fault_kind_name(fault->kind),
                         fault->at.line);
        bbp_page_text(page, fault->is_warning ? BBP_TONE_WARNING : BBP_TONE_BAD, "%s",
                      fault->message);
        add_lines(arena, page, describe_fault(arena, findings, fault));
    }
    for (int i = 0; i < findings->trials.count; i++)
        if (findings->trials.at[i]->bounds)
            add_trial(arena, page, findings, findings->trials.at[i]);
}

BbpPage *findings_page(Arena *arena, const Findings *findings)
{
    BbpPage *page = bbp_page_new(arena_format(arena, "Check of %s", findings->model->name),
                                 findings->model->path);
    if (page)
        fill(arena, page, findings);
    return page;
}
