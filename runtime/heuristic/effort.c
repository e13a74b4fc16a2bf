#include "heuristic/effort.h"

enum {
    SMALL_NODE = 1024,
    BYTES_PER_NANOSECOND = 16
};

static double loop_work(double length, int degree)
{
    double work = 1;
    for (int i = 0; i < degree; i++)
        work *= fmax(1, length);
    return work;
}

/* Where the ends can be joined, a step cannot be looping over the items that are left. */
static double weigh_step(const BbpModel *model, int n, bool joins)
{
    bool loops_over_items = model->step_degree > 0 && !joins;
    return (loops_over_items ? fmax(1, n / 8.0) : 1) * loop_work(n / 4.0, model->step_degree - 1);
}

BbpEffort bbp_effort_new(const BbpThread *thread, bool joins)
{
    const BbpModel *model = thread->model;
    int n = (int)thread->instance->length;
    int extra_degree = model->child_degree - (model->step_degree > 1 ? model->step_degree : 1);
    double step_weight = weigh_step(model, n, joins);
    /* A bound that loops no deeper than a step runs in lanes, for a fraction of a step a child. A
     * node that is stored and compared is expensive. */
    double bound = 0.4 * loop_work(n, extra_degree);
    if (extra_degree > 0 && !joins)
        bound *= fmax(1, n / 8.0 / step_weight);
    /* At the root a bound has all the items to go through, and no cutoff to stop at. */
    bound = fmax(bound,
                 (double)thread->instance->bound_rounds / 8 / BBP_EFFORT_CHEAP_STEP / step_weight);
    /* A small node is copied in no time that matters. */
    bound += fmax(0, (double)thread->instance->reference_node_size - SMALL_NODE) /
             BYTES_PER_NANOSECOND / BBP_EFFORT_CHEAP_STEP / step_weight;
    bool is_stored = model->select != BBP_SELECT_DFS || model->dominances.count > 0;
    /* With no bound to drop them, all children are built, and compared in loops as long. */
    if (is_stored && !model->bounds.count && model->step_degree > 0)
        bound += 2;
    return (BbpEffort){.step_weight = step_weight,
                       .cost_weight = loop_work(n / 4.0, joins ? 0 : model->cost_degree),
                       .per_child = bound + (is_stored ? 2 : 0) / step_weight,
                       .per_node = (is_stored ? 15 : 3) / step_weight,
                       .n = n};
}

double bbp_effort_of_dive(const BbpEffort *effort)
{
    double child = BBP_EFFORT_CHEAP_STEP * effort->step_weight * effort->per_child;
    return child * effort->n * effort->n / 2;
}

double bbp_effort_of_search(const BbpEffort *effort, const BbpCounts *searched)
{
    return effort->per_child * (double)searched->generated +
           effort->per_node * (double)searched->branched;
}

double bbp_effort_per_branching(const BbpEffort *effort, const BbpCounts *searched)
{
    return searched->branched ? bbp_effort_of_search(effort, searched) / (double)searched->branched
                              : effort->per_node + effort->per_child * effort->n;
}
