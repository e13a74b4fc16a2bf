#include "heuristic/effort.h"

/* In cheap steps, of some ten nanoseconds each in optimised code. */
static const double opening_per_item = 400, opening_per_pair = 40;
static const double longest_opening = 1.5e5, longest_dive = 2e8;
static const double shortest_slice = 2e4, longest_slice = 2e6;

/* The heuristic's work for each unit of the search's. */
static const double share_while_gaining = 1, usual_share = 0.2, share_when_stale = 0.05;
/* What is left of that where the search is a beam, which finds good orders by itself. */
static const double share_beside_beam = 0.1;

/* From this size on few trees can be searched to the end, and the order is all that the user gets.
 */
enum {
    LARGE = 60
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
    int n = (int)thread->instance->items.count;
    int extra_degree = model->child_degree - (model->step_degree > 1 ? model->step_degree : 1);
    double step_weight = weigh_step(model, n, joins);
    /* A bound that loops no deeper than a step runs in lanes, for a fraction of a step a child. A
     * node that is stored and compared is expensive. */
    bool is_stored = model->select != BBP_SELECT_DFS || model->dominances.count > 0;
    return (BbpEffort){
        .step_weight = step_weight,
        .per_child = 0.4 * loop_work(n, extra_degree) + (is_stored ? 2 : 0) / step_weight,
        .per_node = (is_stored ? 15 : 3) / step_weight,
        .opening =
            fmin((opening_per_item + opening_per_pair * n) * n, longest_opening / step_weight),
        .n = n,
        .has_rival = model->select == BBP_SELECT_BEAM};
}

bool bbp_effort_affords_dive(const BbpEffort *effort)
{
    return effort->per_child * effort->step_weight * effort->n * effort->n / 2 <= longest_dive;
}

static double share_of(const BbpEffort *effort)
{
    double factor = (effort->n >= LARGE ? 2 : 1) * (effort->has_rival ? share_beside_beam : 1);
    if (effort->allowed < 3 * effort->gained_at)
        return factor * share_while_gaining;
    bool is_stale = effort->allowed > 100 * effort->gained_at &&
                    (double)effort->allowed * effort->step_weight > 1e8;
    return factor * (is_stale ? share_when_stale : usual_share);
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

void bbp_effort_grant(BbpEffort *effort, const BbpCounts *searched)
{
    double work = bbp_effort_of_search(effort, searched);
    double earned = share_of(effort) * fmax(0, work - effort->searched);
    /* A resumed search comes with much work done, which earns no more than a slice. */
    earned = fmin(earned, 4 * longest_slice / effort->step_weight);
    effort->allowed += (int64_t)(effort->allowed ? earned : effort->opening + 1);
    effort->searched = work;
}

int64_t bbp_effort_next_slice(const BbpEffort *effort, const BbpCounts *searched)
{
    double slice = fmin(fmax((double)effort->allowed * effort->step_weight / 8, shortest_slice),
                        longest_slice) /
                   effort->step_weight;
    double per_node = bbp_effort_per_branching(effort, searched);
    return searched->branched + 1 + (int64_t)(slice / share_of(effort) / per_node);
}
