/* What the engines and the heuristics need to know of the code's cost. It is the same for every
 * kernel, so that all of them count the same. */
#include "opt/passes.h"

/* Leaves out what the bound as a whole may or may not do. */
static int usual_degree(const Steps *steps)
{
    int most = 0;
    for (int i = 0; i < steps->count; i++) {
        int degree =
            steps->at[i]->kind == STEP_IF ? 0 : steps_degree(&(Steps){&steps->at[i], 1, 0});
        most = degree > most ? degree : most;
    }
    return most;
}

/* How many bounds run before an engine may test dominance. */
static int count_quick_bounds(const Plan *plan, const Procedures *bounds)
{
    if (!plan_tests_dominance_first(plan))
        return bounds->count;
    int count = plan->lane_bounds;
    while (count < bounds->count && steps_degree(&bounds->at[count]->body) == 0)
        count++;
    return count;
}

void opt_traits(Plan *plan)
{
    const Family *family = plan->fast.root ? &plan->fast : &plan->reference;
    plan->quick_bounds = count_quick_bounds(plan, &family->bounds);
    plan->step_degree = steps_degree(&family->step[END_APPEND]->body);
    plan->cost_degree = steps_degree(&family->cost->body);
    plan->child_degree = steps_degree(&family->place[END_APPEND]->body);
    for (int i = 0; i < family->bounds.count; i++) {
        /* Most children are dominated before they meet a bound that waits for that test. */
        int degree = usual_degree(&family->bounds.at[i]->body) - (i >= plan->quick_bounds);
        plan->child_degree = degree > plan->child_degree ? degree : plan->child_degree;
    }
}
