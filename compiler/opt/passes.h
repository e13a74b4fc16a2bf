/* The passes, each in the file of its name. opt/pipeline.c says in what order they run. */
#ifndef BBPC_OPT_PASSES_H
#define BBPC_OPT_PASSES_H

#include "analysis/effects.h"
#include "analysis/linear.h"
#include "ir/plan.h"

/* A pass over one procedure. It returns whether it has left something for opt_simplify to tidy. */
typedef bool ProcedurePass(Plan *plan, Procedure *procedure);
/* A pass over the whole plan, which tidies up by itself. */
typedef void PlanPass(Plan *plan);

/* In the order of the pipeline. */
PlanPass opt_defer_loading;
ProcedurePass opt_structure;
ProcedurePass opt_simplify;
ProcedurePass opt_repeated_checks;
PlanPass opt_flags;
ProcedurePass opt_thread_jumps;
ProcedurePass opt_count_loops;
ProcedurePass opt_set_loops;
ProcedurePass opt_forward;
PlanPass opt_mirrors;
PlanPass opt_dominance;
PlanPass opt_uncheck;
PlanPass opt_missing_arcs;
ProcedurePass opt_align_loops;
ProcedurePass opt_running_best;
PlanPass opt_presort;
PlanPass opt_incremental_sums;
ProcedurePass opt_products;
PlanPass opt_filters;
PlanPass opt_batches;
ProcedurePass opt_distribute;
PlanPass opt_choose_loops;
PlanPass opt_prove_width;
PlanPass opt_heuristic_steps;
PlanPass opt_replay_lanes;
PlanPass opt_children;
PlanPass opt_traits;
ProcedurePass opt_cutoffs;
PlanPass opt_memoise, opt_hoist_by_depth;
ProcedurePass opt_vectorise_loops;
ProcedurePass opt_hoist_checks;
PlanPass opt_sketches;
ProcedurePass opt_recurrences;
ProcedurePass opt_fuse;
ProcedurePass opt_cancel;
ProcedurePass opt_vectorise;
PlanPass opt_pair_vectors;
ProcedurePass opt_triangles;
ProcedurePass opt_selects;
PlanPass opt_count_work;
ProcedurePass opt_poll;
PlanPass opt_kernels;

/* What passes share. */

/* slice.c: removes every step that nothing kept depends on, and returns whether there was one. The
 * bodies are sliced together, so state that one writes and another reads stays. A check goes with
 * the value that it guards. */
enum {
    KEEP_JUMPS = 1,    /* what is returned, and where a child is dropped */
    KEEP_STORES = 2,   /* to what is not local */
    KEEP_CHECKS = 4,   /* all of them, and loops that may never end */
    KEEP_OVERFLOW = 8, /* arithmetic that may, and calls of C */
    SLICE_CHILD = 16,  /* a placement: what it reads of the parent is not what it stores */
};
bool opt_slice(int count, Steps *const *bodies, const Vars *kept, int keep);

/* filters.c: why the steps cannot run in lanes, if they cannot. */
Obstacle opt_lane_obstacle(const Steps *steps, const Map *varying, bool has_nested_bound);
/* loop_lanes.c: whether it has a form with a lane for each round. */
bool opt_loop_can_have_lanes(Plan *plan, const Step *loop);
/* children.c: spells out how NODE_SELF comes from NODE_A. A filter keeps the child in locals. */
void opt_spell_out_child(Plan *plan, Procedure *procedure);
/* heuristic_steps.c: a copy of a placement that prunes no child, or that drops none at all. */
Procedure *opt_without_pruning(Plan *plan, const Procedure *placement);
Procedure *opt_without_drops(Plan *plan, const Procedure *placement);
/* presort.c: makes every check return this, or with NULL its site, instead of failing. */
void opt_return_on_failure(Program *program, Steps *steps, Value *result);

#endif
