#include "search/derived.h"

#include "heuristic/effort.h"
#include "relaxation/relaxation.h"
#include "search/cost.h"
#include "search/state.h"

/* Work is in the relaxation's steps, of about a nanosecond. */
static const double STEPS_PER_HEURISTIC_STEP = 10;
static const double HEAD_START = 1e6; /* the search's, so that what is easy stays quick */
static const double SHORTEST_SLICE = 2e5, LONGEST_SLICE = 2e7;

/* Its work for each unit of the search's. Beside the spec's bounds it is on trial until it has
 * closed half of the gap that they leave at the root. */
static const double SHARE_ON_TRIAL = 0.2, SHARE_WHILE_PAYING = 16, SHARE_WHEN_STALE = 3;
/* A graph that leaves out a `require` has no hold on what that rules out, but the search has. */
static const double WITHOUT_A_REQUIRE = 0.125;
/* The share of one that pays grows by 1 with so much of the search's work. */
static const double RAMP = 4e5;
/* It is stale once it has worked so long, and thrice as long as it had when the gap last shrank. */
static const double PATIENCE = 2e8, SHRUNK = 0.8;

/* Its work earns `local` this part of what as much of the search's would. That is less for as long
 * as a proof usually takes, since its own beam finds the orders that such a proof needs. On more
 * items than these, one seldom comes so soon. */
static const double SHARE_FOR_LOCAL = 0.5, EARLY_SHARE_FOR_LOCAL = 0.03;
static const double USUAL_PROOF = 5e8, USUAL_ITEMS = 100;

/* While the gap is this wide a proof is far off, and on fewer items than usual it must be wider.
 * Its memory then starts small and grows with the square of the work, in bytes and seconds. */
static const double HOPELESS_GAP = 0.25, FIRST_BYTES = 48e6, BYTES_PER_SQUARE = 6e6;

struct BbpDerivedSlices {
    BbpRelaxation *relaxation;
    BbpEffort effort; /* for its measure of the search */
    double searched, allowed;
    double gained_at, gap; /* the work at which the gap last shrank, and to what */
};

static BbpCost wanted(BbpThread *thread)
{
    const BbpSearch *search = bbp_search_of(thread);
    BbpCost most = BBP_SHARED(search->run.wanted), cutoff = BBP_SHARED(search->run.cutoff);
    return search->options->gap > 0 && cutoff <= most ? cutoff - 1 : most;
}

static bool incumbent(BbpThread *thread, BbpItem *order)
{
    BbpCost cost;
    return bbp_search_incumbent(bbp_search_of(thread), order, &cost);
}

static void found(BbpThread *thread, const BbpItem *order, BbpCost cost)
{
    bbp_search_adopt(thread, order, cost);
}

static void proved(BbpThread *thread, BbpCost bound)
{
    if (bound != BBP_INFINITE) {
        bbp_report_bound(thread, bound, -1);
        return;
    }
    bbp_report_finished(thread);
    bbp_search_stop(bbp_search_of(thread), BBP_STOP_DONE);
}

static bool stopping(BbpThread *thread)
{
    return bbp_stopping(thread) || BBP_SHARED(bbp_search_of(thread)->slice_cancelled);
}

static const BbpRelaxationHooks hooks = {wanted, incumbent, found, proved, stopping};

static BbpDerivedSlices *new_slices(BbpThread *thread, const BbpSearch *search)
{
    BbpDerivedSlices *slices = bbp_allocate(thread, sizeof *slices);
    BbpRelaxationOptions options = {bbp_memory_left(thread) / 2, search->run.all,
                                    BBP_RELAXATION_DEFAULTS};
    size_t forced_arcs = (size_t)search->options->forced_arcs;
    if (forced_arcs)
        options = (BbpRelaxationOptions){options.memory, options.keeps_ties, forced_arcs,
                                         forced_arcs / 64, .first_width = 1};
    if (slices)
        *slices = (BbpDerivedSlices){
            .relaxation = bbp_relaxation_new(thread, &hooks, search->root, options),
            .effort = bbp_effort_new(thread, thread->model->join != NULL),
            .searched = HEAD_START,
            .allowed = forced_arcs ? 1e18 : 0,
            .gap = INFINITY,
        };
    return slices;
}

/* Only the root's bound is consulted: later ones arrive by the clock. */
static double share_of(const BbpSearch *search, BbpDerivedSlices *slices)
{
    bool real = search->model->real_cost;
    BbpRelaxationStatus status = bbp_relaxation_status(slices->relaxation);
    double upper = bbp_cost_value(BBP_SHARED(search->run.upper), real);
    double own = bbp_cost_value(status.bound, real),
           root = bbp_cost_value(search->root->bound, real);
    if (isinf(upper) || !status.has_graph || upper - own < SHRUNK * slices->gap) {
        slices->gap = upper - own;
        slices->gained_at = (double)status.work;
    }
    if (search->model->bounds.count &&
        !(isinf(upper) ? own > root : upper - own < (upper - root) / 2))
        return SHARE_ON_TRIAL;
    bool is_stale = (double)status.work > 3 * slices->gained_at + PATIENCE;
    double share = is_stale ? SHARE_WHEN_STALE : SHARE_WHILE_PAYING;
    share *= search->model->derived->drops_require ? WITHOUT_A_REQUIRE : 1;
    return fmin(share, slices->searched / RAMP);
}

static size_t bytes_to_allow(const BbpThread *thread, const BbpDerivedSlices *slices)
{
    const BbpSearch *search = bbp_search_of(thread);
    bool real = search->model->real_cost;
    BbpRelaxationStatus status = bbp_relaxation_status(slices->relaxation);
    double upper = bbp_cost_value(BBP_SHARED(search->run.upper), real);
    double lower =
        fmax(bbp_cost_value(status.bound, real), bbp_cost_value(search->root->bound, real));
    double fewer = fmax(1, USUAL_ITEMS / (double)thread->instance->length);
    if (search->options->forced_arcs || upper - lower <= HOPELESS_GAP * fewer * fabs(upper))
        return SIZE_MAX;
    double seconds = (slices->searched + (double)status.work) / 1e9;
    return (size_t)fmin(FIRST_BYTES + BYTES_PER_SQUARE * seconds * seconds, 1e18);
}

int64_t bbp_derived_run_slice(BbpThread *thread, const BbpCounts *searched)
{
    BbpSearch *search = bbp_search_of(thread);
    if (!search->derived)
        search->derived = new_slices(thread, search);
    BbpDerivedSlices *slices = search->derived;
    if (!slices || !slices->relaxation)
        return INT64_MAX;
    double steps = STEPS_PER_HEURISTIC_STEP * slices->effort.step_weight;
    double work = steps * bbp_effort_of_search(&slices->effort, searched);
    if (work > slices->searched) {
        slices->allowed += share_of(search, slices) * (work - slices->searched);
        slices->searched = work;
    }
    bbp_relaxation_work(thread, slices->relaxation, (int64_t)slices->allowed,
                        bytes_to_allow(thread, slices));

    BbpRelaxationStatus status = bbp_relaxation_status(slices->relaxation);
    if (status.gave_up)
        return INT64_MAX;
    slices->allowed = fmin(slices->allowed, (double)status.work); /* it saves none while idle */
    double owed = (double)status.work - slices->allowed;
    double slice = fmin(fmax(slices->allowed / 8, SHORTEST_SLICE), LONGEST_SLICE);
    double wait = slices->searched - work + (owed + slice) / share_of(search, slices);
    return searched->branched + 1 +
           (int64_t)(wait / (steps * bbp_effort_per_branching(&slices->effort, searched)));
}

BbpCost bbp_derived_bound(const BbpThread *thread)
{
    const BbpDerivedSlices *slices = bbp_search_of(thread)->derived;
    return slices && slices->relaxation ? bbp_relaxation_status(slices->relaxation).bound
                                        : BBP_UNBOUNDED;
}

int64_t bbp_derived_work_in_children(const BbpThread *thread)
{
    const BbpDerivedSlices *slices = bbp_search_of(thread)->derived;
    if (!slices || !slices->relaxation)
        return 0;
    double work = (double)bbp_relaxation_status(slices->relaxation).work;
    double size = fmax(1, (double)thread->instance->length / USUAL_ITEMS);
    double early = fmin(work, USUAL_PROOF / size / size);
    double earned = EARLY_SHARE_FOR_LOCAL * early + SHARE_FOR_LOCAL * (work - early);
    return (int64_t)(earned / STEPS_PER_HEURISTIC_STEP / slices->effort.step_weight /
                     slices->effort.per_child);
}
