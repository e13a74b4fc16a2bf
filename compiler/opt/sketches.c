/* Most children are dominated as soon as they are made. Where the rules read little of the state,
 * a child is at first only a sketch, which has that part. Those that survive are made anew. */
#include "opt/passes.h"

enum {
    USUAL_ROUNDS = 8
};

static double rough_work(const Steps *steps)
{
    double work = 0;
    for (int i = 0; i < steps->count; i++) {
        const Step *step = steps->at[i];
        double inside = rough_work(&step->body), otherwise = rough_work(&step->otherwise);
        if (step->has_lanes)
            work += otherwise;
        else
            work += 1 + (step_is_loop(step) ? USUAL_ROUNDS * inside : inside + otherwise);
    }
    return work;
}

static void keep_state_of(Program *program, const Procedure *procedure, Vars *kept)
{
    Effects effects = effects_of(program, &procedure->body);
    for (int i = 0; i < effects.vars.count; i++)
        if (effects.vars.at[i]->home == HOME_NODE)
            PUSH(program->arena, *kept, effects.vars.at[i]);
}

/* What is read of a child before an engine knows that it survives. */
static Vars early_state(const Plan *plan)
{
    Program *program = plan->program;
    const Family *fast = &plan->fast;
    Vars kept = {0};
    Var *head[] = {program->remaining, program->appended, program->prepended};
    for (int i = 0; i < 3; i++)
        PUSH(program->arena, kept, head[i]);
    keep_state_of(program, plan->dominates, &kept);
    keep_state_of(program, plan->hash, &kept);
    for (int i = plan->lane_bounds; i < plan->quick_bounds; i++)
        keep_state_of(program, fast->bounds.at[i], &kept);
    if (fast->guide && plan->quick_bounds == fast->bounds.count)
        keep_state_of(program, fast->guide, &kept);
    return kept;
}

void opt_sketches(Plan *plan)
{
    if (!plan->has_lanes || !plan_tests_dominance_first(plan) || plan->dominance_reads_bound)
        return;
    Family *fast = &plan->fast;
    int end = plan_branches_at(plan, END_APPEND) ? END_APPEND : END_PREPEND;
    const Procedure *whole = fast->build[end] ? fast->build[end] : fast->place[end];
    Procedure *sketch = procedure_copy(plan->program, whole);
    Vars kept = early_state(plan);
    sketch->name = "sketch";
    opt_slice(1, (Steps *[]){&sketch->body}, &kept, KEEP_JUMPS | SLICE_CHILD);
    if (steps_degree(&whole->body) && 2 * rough_work(&sketch->body) <= rough_work(&whole->body))
        fast->sketch = sketch;
}
