#include "opt/pipeline.h"

#include <stdio.h>
#include <stdlib.h>

#include "ir/verify.h"
#include "lower/lower.h"
#include "opt/passes.h"

typedef struct {
    const char *name;
    PlanPass *whole;
    ProcedurePass *each;
    int groups; /* of the procedures that `each` is run on */
} Pass;

static const Pass passes[] = {
    {.name = "lower"},
    {"defer_loading", .whole = opt_defer_loading},

    /* The normal form. These keep every result and every error, and so serve the reference too. */
    {"structure", NULL, opt_structure, PLAN_LOADING | PLAN_REFERENCE},
    {"simplify", NULL, opt_simplify, PLAN_LOADING | PLAN_REFERENCE},
    {"repeated_checks", NULL, opt_repeated_checks, PLAN_REFERENCE},
    {"flags", .whole = opt_flags},
    {"thread_jumps", NULL, opt_thread_jumps, PLAN_REFERENCE},
    {"count_loops", NULL, opt_count_loops, PLAN_REFERENCE},
    {"set_loops", NULL, opt_set_loops, PLAN_REFERENCE},
    {"forward", NULL, opt_forward, PLAN_REFERENCE},
    {"mirrors", .whole = opt_mirrors},
    {"dominance", .whole = opt_dominance},

    /* The fast family. With no overflow to keep in its place, the normal form can go further. */
    {"uncheck", .whole = opt_uncheck},
    {"missing_arcs", .whole = opt_missing_arcs},
    {"thread_jumps", NULL, opt_thread_jumps, PLAN_FAST},
    {"align_loops", NULL, opt_align_loops, PLAN_FAST},
    {"running_best", NULL, opt_running_best, PLAN_FAST},
    {"presort", .whole = opt_presort},
    {"forward", NULL, opt_forward, PLAN_FAST},
    {"set_loops", NULL, opt_set_loops, PLAN_FAST},
    {"incremental_sums", .whole = opt_incremental_sums},
    {"products", NULL, opt_products, PLAN_FAST},
    {"filters", .whole = opt_filters},
    {"batches", .whole = opt_batches},
    {"recurrences", NULL, opt_recurrences, PLAN_FAST},
    {"distribute", NULL, opt_distribute, PLAN_FAST},
    {"choose_loops", .whole = opt_choose_loops},
    {"prove_width", .whole = opt_prove_width},

    /* The proof has seen the code, so from here on no number may be new, unless it may wrap. */
    {"heuristic_steps", .whole = opt_heuristic_steps},
    {"replay_lanes", .whole = opt_replay_lanes},
    {"children", .whole = opt_children},
    {"traits", .whole = opt_traits},
    {"cutoffs", NULL, opt_cutoffs, PLAN_FAST},
    {"memoise", .whole = opt_memoise},
    {"hoist_by_depth", .whole = opt_hoist_by_depth},
    {"vectorise_loops", NULL, opt_vectorise_loops, PLAN_FAST},
    {"hoist_checks", NULL, opt_hoist_checks, PLAN_FAST},
    {"sketches", .whole = opt_sketches},
    {"recurrences", NULL, opt_recurrences, PLAN_FILTERS},
    {"fuse", NULL, opt_fuse, PLAN_FILTERS},
    {"cancel", NULL, opt_cancel, PLAN_FILTERS},
    {"vectorise", NULL, opt_vectorise, PLAN_FILTERS},
    {"pair_vectors", .whole = opt_pair_vectors},
    {"triangles", NULL, opt_triangles, PLAN_FAST | PLAN_FILTERS | PLAN_BATCHES},
    {"selects", NULL, opt_selects, PLAN_ALL},
    {"poll", NULL, opt_poll, PLAN_ALL},
    {"count_work", .whole = opt_count_work},
    {"kernels", .whole = opt_kernels},
};

enum {
    PASS_COUNT = sizeof passes / sizeof *passes
};

const char *pipeline_pass_name(int index)
{
    return index < PASS_COUNT ? passes[index].name : NULL;
}

static void verify(const Plan *plan, const char *pass)
{
    const char *fault = ir_verify_plan(plan);
    if (fault) {
        fprintf(stderr, "bbpc: error: by the pass %s, a bug in bbpc has shown %s\n", pass, fault);
        exit(1);
    }
}

const Plan *pipeline_run(Arena *arena, const Model *model, const Sextuple *sextuple,
                         const PlanOptions *options, const PipelineObserver *observer)
{
    Plan *plan = lower_spec(arena, model, sextuple);
    plan->options = *options;
    for (const Pass *pass = passes; pass < passes + PASS_COUNT; pass++) {
        Procedures procedures = plan_procedures(plan, pass->groups);
        for (int i = 0; i < procedures.count; i++)
            if (pass->each(plan, procedures.at[i]))
                opt_simplify(plan, procedures.at[i]);
        if (pass->whole)
            pass->whole(plan);
        if (observer)
            observer->after(plan, pass->name, observer->context);
        if (observer || pass == passes + PASS_COUNT - 1)
            verify(plan, pass->name);
    }
    return plan;
}
