/* The order of the jobs: explore once, then price, delete, search and split in rounds. */
#include "relaxation/beam.h"
#include "relaxation/delete.h"
#include "relaxation/explorer.h"
#include "relaxation/guess.h"
#include "relaxation/objective.h"
#include "relaxation/pricing.h"
#include "relaxation/refine.h"

#include <stdlib.h>

enum {
    FEWEST_ITEMS = 4, /* so that a step from depth 2 is neither the first nor the last */
    MOST_ITEMS = 1024,
    MOST_WAYS = 256,
    BYTES_PER_FIRST_ARC = 64, /* these allow for nodes, for tables that grow, and for the beam */
    BYTES_PER_ARC = 48,
    BYTES_PER_BEAM_STEP = 32,
    SPLIT_GROWTH = 4,
    SHARPENING = 6,
    EXPLORING_SLICE = 100000,
    WORK_PER_FIRST_ARC = 60,
    MOST_SHORTAGES = 3,
};

/* The beam's work for each unit of the rest. It grows while rounds gain little. */
static const double GREATEST_BEAM_SHARE = 8;
/* The share of the gap that a round must close to have paid. */
static const double FAIR_GAIN = 0.1;
/* A finer graph starts again from its first round. So one that has had this much work is kept until
 * its beam has had this share, which often ends in a proof. */
static const double DEAR_ATTEMPT = 1e9, DEAR_BEAM_SHARE = 2;

typedef enum {
    JOB_START,
    JOB_EXPLORE,
    JOB_PRICE,
    JOB_SEARCH,
    JOB_SPLIT,
    JOB_WAIT, /* there is no room to go on, unless a better incumbent lets more arcs go */
    JOB_NONE,
} Job;

/* Choosing the grain. */
typedef enum {
    STAGE_NEW,
    STAGE_SMALL, /* exact; if it grows large, a rounded graph may be the better start */
    STAGE_LARGE,
    STAGE_SHARPEST, /* a finer grain did not fit */
} Stage;

/* All that ends with a graph. */
typedef struct {
    BbpStateLayout layout;
    BbpExplorer *explorer;
    BbpGraph graph;
    BbpSwaps swaps;
    BbpPricing pricing;
    BbpMemory memory;
    int64_t began_at; /* in work */

    int64_t ceiling, gap; /* when arcs were last deleted; the gap is from the bound */
    int64_t round_bound;  /* when the last split was made */
    int most_repeats;     /* that the next split forbids; 0 once none helps or fits */

    size_t width;
    double beam_share;
    int64_t beam_work, pass_work, pass_gap; /* in all, and of the latest pass */
    bool is_widest;                         /* that there is room for */
} Attempt;

struct BbpRelaxation {
    BbpWorkspace space;
    BbpRelaxationOptions options;
    BbpRelaxationStatus status;
    Job job;
    bool is_fragile; /* the job in hand spoils the graph if it is cut short */
    int shortages;   /* of memory, that cost it a graph */
    Stage stage;
    BbpGrain grain;
    bool *successors; /* NULL until a graph has shown some to be of no use */
    Attempt attempt;
};

BbpRelaxation *bbp_relaxation_new(BbpThread *thread, const BbpRelaxationHooks *hooks,
                                  const BbpNode *root, BbpRelaxationOptions options)
{
    BbpRelaxation *relaxation = bbp_allocate(thread, sizeof *relaxation);
    if (options.first_arcs > options.memory / BYTES_PER_FIRST_ARC)
        options.first_arcs = options.memory / BYTES_PER_FIRST_ARC;
    if (options.small_arcs > options.first_arcs / 4)
        options.small_arcs = options.first_arcs / 4;
    if (relaxation)
        *relaxation = (BbpRelaxation){
            .space = {.thread = thread,
                      .hooks = hooks,
                      .root = root,
                      .items = (int)thread->instance->items.count,
                      .ways = (int)thread->instance->ways,
                      .length = (int)thread->instance->length,
                      .copies = thread->instance->copies,
                      .stops = thread->model->stops,
                      .keeps_ties = options.keeps_ties,
                      .memory_left = options.memory},
            .options = options,
            .status.bound = BBP_UNBOUNDED,
        };
    return relaxation;
}

void bbp_relaxation_free(BbpThread *thread, BbpRelaxation *relaxation)
{
    if (!relaxation)
        return;
    relaxation->space.thread = thread;
    bbp_workspace_clear(&relaxation->space);
    bbp_release(thread, relaxation->successors);
    bbp_release(thread, relaxation);
}

static void end(BbpRelaxation *relaxation, const char *gave_up)
{
    bbp_workspace_clear(&relaxation->space);
    relaxation->job = JOB_NONE;
    relaxation->status.gave_up = gave_up;
}

static void report(BbpRelaxation *relaxation, BbpCost bound)
{
    if (bound <= relaxation->status.bound)
        return;
    relaxation->status.bound = bound;
    relaxation->space.hooks->proved(relaxation->space.thread, bound);
}

/* Returns whether that is the end of the graph, as it has no wanted order left. */
static bool prove(BbpRelaxation *relaxation, int64_t units)
{
    BbpWorkspace *space = &relaxation->space;
    const BbpGraph *graph = &relaxation->attempt.graph;
    BbpCost wanted = bbp_objective_wanted(space);
    if (units <= bbp_graph_ceiling(graph, wanted)) {
        report(relaxation, bbp_objective_bound(space, bbp_graph_cost(graph, units)));
        return false;
    }
    end(relaxation, NULL);
    if (!bbp_objective_advance(space, wanted)) {
        report(relaxation, BBP_INFINITE);
        return true;
    }
    report(relaxation, bbp_objective_bound(space, BBP_UNBOUNDED));
    bbp_release(space->thread, relaxation->successors);
    relaxation->successors = NULL;
    relaxation->status.has_graph = false;
    relaxation->stage = STAGE_NEW;
    relaxation->job = JOB_START;
    return true;
}

static int64_t ceiling_of(const BbpRelaxation *relaxation)
{
    return bbp_graph_ceiling(&relaxation->attempt.graph, bbp_objective_wanted(&relaxation->space));
}

/* The first field from `from` on that may be a clock, or else the depth. */
static BbpGrain exact_grain(const BbpRelaxation *relaxation, int from)
{
    const BbpStateLayout *layout = &relaxation->attempt.layout;
    if (!relaxation->space.thread->model->derived->reads_depth)
        for (int field = from; field < layout->relaxed_count; field++)
            if (layout->fields[field].may_be_clock)
                return (BbpGrain){.clock = field};
    return (BbpGrain){.clock = -1};
}

static size_t arcs_to_allow(const BbpRelaxation *relaxation)
{
    const BbpStateLayout *layout = &relaxation->attempt.layout;
    size_t arcs = relaxation->options.first_arcs, small = relaxation->options.small_arcs;
    for (int i = 0; relaxation->stage == STAGE_SMALL && i < layout->relaxed_count; i++) {
        /* Reals seldom meet, so it soon shows that they must be rounded. */
        size_t most = small / (layout->fields[i].kind == BBP_FIELD_REAL ? 4 : 2);
        arcs = layout->fields[i].sense && most < arcs ? most : arcs;
    }
    return arcs;
}

/* NULL if the instance has none. */
static const char *obstacle_of(const BbpWorkspace *space)
{
    if (space->length < FEWEST_ITEMS)
        return "there are under 4 items";
    if (space->items > MOST_ITEMS || space->length > MOST_ITEMS)
        return "there are over 1024 items";
    if (space->ways > MOST_WAYS)
        return "there may be over 256 ways to place an item";
    if (space->thread->instance->scale.no_arc && !space->thread->model->derived->errors_are_true)
        return "a missing arc might be read on a state that is not a true one";
    return NULL;
}

static void start(BbpRelaxation *relaxation)
{
    BbpWorkspace *space = &relaxation->space;
    Attempt *attempt = &relaxation->attempt;
    if (obstacle_of(space)) {
        end(relaxation, obstacle_of(space));
        return;
    }
    bbp_workspace_clear(space);
    *attempt = (Attempt){.layout = bbp_state_layout(space), .began_at = space->work};
    if (attempt->layout.relaxed_count > BBP_MOST_RELAXED_FIELDS) {
        end(relaxation, "the state has over 8 numbers");
        return;
    }
    if (relaxation->stage == STAGE_NEW) {
        relaxation->grain = exact_grain(relaxation, 0);
        relaxation->stage = STAGE_SMALL;
    }
    attempt->explorer = bbp_explorer_new(space, &attempt->layout, relaxation->grain,
                                         relaxation->successors, arcs_to_allow(relaxation));
    relaxation->job = JOB_EXPLORE;
}

static int64_t gap_of(const Attempt *attempt)
{
    return attempt->ceiling - attempt->graph.bound;
}

/* Returns whether that leaves no wanted order. */
static bool delete_arcs(BbpRelaxation *relaxation)
{
    Attempt *attempt = &relaxation->attempt;
    BbpGraph *graph = &attempt->graph;
    bbp_workspace_sweep(&relaxation->space);
    attempt->ceiling = ceiling_of(relaxation);
    relaxation->is_fragile = true;
    bbp_delete_arcs(&relaxation->space, graph, attempt->ceiling);
    attempt->gap = gap_of(attempt);
    relaxation->status.nodes = graph->node_count;
    relaxation->status.arcs = bbp_graph_arc_count(graph);
    return prove(relaxation, graph->bound);
}

/* A split by memory leaves little to delete. */
static void begin_round(BbpRelaxation *relaxation, bool deletes)
{
    Attempt *attempt = &relaxation->attempt;
    relaxation->is_fragile = true;
    bbp_graph_look_ahead(&relaxation->space, &attempt->graph);
    if (deletes ? delete_arcs(relaxation) : prove(relaxation, attempt->graph.bound))
        return;
    bbp_pricing_restart(&relaxation->space, &attempt->pricing, &attempt->graph, attempt->ceiling);
    relaxation->job = JOB_PRICE;
}

static void adopt_first_graph(BbpRelaxation *relaxation)
{
    BbpWorkspace *space = &relaxation->space;
    const BbpDerived *derived = space->thread->model->derived;
    Attempt *attempt = &relaxation->attempt;
    BbpGraph *graph = &attempt->graph;
    BbpRelaxationStatus *status = &relaxation->status;
    int64_t *vectors;
    graph->block_count = (space->items + BBP_BLOCK_ITEMS - 1) / BBP_BLOCK_ITEMS;
    graph->prices = bbp_workspace_take_kept(space, (size_t)space->items + 1, sizeof(int64_t));
    bool is_exact = bbp_explorer_finish(attempt->explorer, graph, &vectors);
    bbp_explorer_free(space, attempt->explorer);
    graph->offset = bbp_graph_units(graph, bbp_objective(space)->total(space->thread, space->root));
    if (llabs(graph->offset) >= BBP_FAR / 8) {
        end(relaxation, "the totals start too far from zero");
        return;
    }
    status->has_graph = true;
    status->first_nodes = graph->node_count;
    status->first_arcs = bbp_graph_arc_count(graph);
    status->is_rounded = bbp_grain_is_rounded(&relaxation->grain);
    status->counts_depth = relaxation->grain.clock < 0;

    if (!derived->drops_require && !status->is_rounded)
        attempt->swaps = bbp_swaps_new(space, graph, &attempt->layout, vectors, is_exact);
    attempt->pricing = bbp_pricing_new(space);
    attempt->memory = bbp_memory_new(space);
    attempt->most_repeats = space->length;
    attempt->round_bound = -BBP_FAR;
    attempt->width = relaxation->options.first_width;
    attempt->beam_share = relaxation->options.beam_share;
    attempt->began_at = space->work;
    begin_round(relaxation, true);
}

/* The next attempt starts from what this one has deleted. */
static void start_over(BbpRelaxation *relaxation)
{
    BbpWorkspace *space = &relaxation->space;
    if (!relaxation->successors)
        relaxation->successors =
            bbp_allocate(space->thread, (size_t)space->items * (size_t)space->items);
    if (relaxation->successors)
        bbp_graph_list_successors(space, &relaxation->attempt.graph, relaxation->successors);
    relaxation->job = JOB_START;
}

/* Returns false if no buckets would help. */
static bool round_or_go_on(BbpRelaxation *relaxation)
{
    const Attempt *attempt = &relaxation->attempt;
    BbpSurvey survey = bbp_explorer_survey(attempt->explorer);
    BbpGrain coarser = relaxation->grain;
    size_t arcs = relaxation->options.first_arcs;
    if (!bbp_grain_coarsen(&coarser, &relaxation->space, &attempt->layout, &survey,
                           (double)relaxation->options.small_arcs))
        return false;
    if (relaxation->stage == STAGE_SMALL &&
        bbp_grain_is_nearly_exact(&coarser, &attempt->layout, &survey)) {
        bbp_explorer_allow(attempt->explorer, arcs);
    } else {
        relaxation->grain = coarser;
        relaxation->job = JOB_START;
    }
    relaxation->stage = relaxation->status.has_graph ? STAGE_SHARPEST : STAGE_LARGE;
    return true;
}

static void explore(BbpRelaxation *relaxation)
{
    BbpExplorer *explorer = relaxation->attempt.explorer;
    BbpExploration outcome = bbp_explorer_run(explorer, relaxation->space.work + EXPLORING_SLICE);
    if (outcome == BBP_EXPLORING || (outcome == BBP_TOO_MANY_STATES && round_or_go_on(relaxation)))
        return;
    if (outcome == BBP_EXPLORED) {
        adopt_first_graph(relaxation);
    } else if (outcome == BBP_STEP_FAILED) {
        end(relaxation, "a check fails on a state that may not be a true one");
    } else if (relaxation->grain.clock >= 0) {
        relaxation->grain = exact_grain(relaxation, relaxation->grain.clock + 1);
        relaxation->stage = STAGE_SMALL;
        relaxation->job = JOB_START;
    } else {
        end(relaxation, "there are too many states");
    }
}

static void price(BbpRelaxation *relaxation)
{
    Attempt *attempt = &relaxation->attempt;
    BbpGraph *graph = &attempt->graph;
    int64_t ceiling = ceiling_of(relaxation);
    BbpPriced priced = bbp_pricing_step(&relaxation->space, &attempt->pricing, graph, ceiling);
    if (priced == BBP_PRICES_MOVING)
        return;
    bbp_guess_order(&relaxation->space, attempt->pricing.paths, attempt->pricing.path_length);
    if (prove(relaxation, graph->bound))
        return;
    bool gap_has_halved =
        ceiling - graph->bound < attempt->gap / 2 && graph->bound >= attempt->pricing.record;
    if (gap_has_halved && delete_arcs(relaxation))
        return;
    if (priced == BBP_PRICES_SETTLED)
        relaxation->job = JOB_SEARCH;
}

/* Returns whether the incumbent has got better since arcs were deleted, and makes use of that. */
static bool follow_incumbent(BbpRelaxation *relaxation)
{
    Attempt *attempt = &relaxation->attempt;
    int64_t ceiling = ceiling_of(relaxation);
    int64_t fall = attempt->ceiling - ceiling;
    if (fall <= 0 || (fall < attempt->gap / 16 && relaxation->job != JOB_WAIT))
        return false;
    if (delete_arcs(relaxation))
        return true;
    attempt->most_repeats += attempt->most_repeats ? 0 : relaxation->space.items / 4;
    attempt->is_widest = false;
    bool goes_on =
        bbp_pricing_should_cool(&relaxation->space, &attempt->pricing, &attempt->graph, ceiling);
    relaxation->job = goes_on ? JOB_PRICE : JOB_SEARCH;
    return true;
}

/* A pass is wider than the last if its share allows, or as wide if the bound is much tighter. */
static bool choose_width(BbpRelaxation *relaxation)
{
    Attempt *attempt = &relaxation->attempt;
    int64_t other_work = relaxation->space.work - attempt->began_at - attempt->beam_work;
    double allowed = attempt->beam_share * (double)other_work - (double)attempt->beam_work;
    if (!attempt->pass_work)
        return true;
    if (attempt->is_widest || (attempt->most_repeats && 2 * (double)attempt->pass_work > allowed))
        return gap_of(attempt) < attempt->pass_gap / 3 * 2;
    attempt->width *= 8 * (double)attempt->pass_work < allowed ? 4 : 2;
    return true;
}

static void search(BbpRelaxation *relaxation)
{
    BbpWorkspace *space = &relaxation->space;
    Attempt *attempt = &relaxation->attempt;
    if (follow_incumbent(relaxation))
        return;
    if (!choose_width(relaxation)) {
        relaxation->job = attempt->most_repeats ? JOB_SPLIT : JOB_WAIT;
        return;
    }
    if ((!attempt->graph.may_follow || gap_of(attempt) < attempt->gap / 4 * 3) &&
        delete_arcs(relaxation))
        return;
    relaxation->is_fragile = false;
    int64_t before = space->work;
    attempt->pass_gap = gap_of(attempt);
    int64_t lost = bbp_relaxation_beam(space, &attempt->graph, &attempt->layout, attempt->width,
                                       attempt->swaps.breaks_ties);
    attempt->pass_work = space->work - before;
    attempt->beam_work += attempt->pass_work;
    prove(relaxation, lost);
}

/* Returns false if the attempt has given way to one on narrower buckets. */
static bool judge_round(BbpRelaxation *relaxation)
{
    Attempt *attempt = &relaxation->attempt;
    const BbpRelaxationOptions *options = &relaxation->options;
    double gain = (double)(attempt->graph.bound - attempt->round_bound);
    double gap = fmin((double)gap_of(attempt), fabs((double)attempt->graph.bound));
    attempt->round_bound = attempt->graph.bound;
    bool has_paid = gain >= FAIR_GAIN * gap;
    attempt->beam_share = has_paid ? fmax(options->beam_share, attempt->beam_share / 2)
                                   : fmin(GREATEST_BEAM_SHARE, 2 * attempt->beam_share);
    bool is_dear = (double)(relaxation->space.work - attempt->began_at) > DEAR_ATTEMPT;
    if (has_paid || (is_dear && attempt->beam_share < DEAR_BEAM_SHARE))
        return true;
    /* Much of what has been deleted will not be built again. */
    double arcs = fmin((double)relaxation->status.first_arcs, 2 * (double)relaxation->status.arcs);
    double affordable = (double)(relaxation->space.work - attempt->began_at) / WORK_PER_FIRST_ARC;
    double wanted = fmin(SHARPENING * arcs, (double)options->first_arcs / 2);
    if (!relaxation->status.is_rounded || relaxation->stage == STAGE_SHARPEST ||
        affordable < wanted || wanted < 2 * arcs)
        return true;
    relaxation->is_fragile = true;
    start_over(relaxation);
    bbp_grain_sharpen(&relaxation->grain, &attempt->layout, arcs / wanted);
    return false;
}

static void split_less(BbpRelaxation *relaxation)
{
    Attempt *attempt = &relaxation->attempt;
    attempt->most_repeats = attempt->swaps.steps ? 0 : attempt->most_repeats / 8;
    relaxation->job = JOB_SEARCH;
}

static void split(BbpRelaxation *relaxation)
{
    BbpWorkspace *space = &relaxation->space;
    Attempt *attempt = &relaxation->attempt;
    BbpSwaps *swaps = &attempt->swaps;
    if (!judge_round(relaxation))
        return;
    /* To remember the last item, for swaps, is a large enough step by itself. */
    size_t length = swaps->steps ? 0 : attempt->pricing.path_length;
    BbpWatched watched = bbp_memory_extend(space, &attempt->memory, attempt->pricing.paths, length,
                                           attempt->most_repeats);
    if (swaps->steps)
        bbp_swaps_rank(space, swaps);
    if ((!swaps->steps && !watched.count) ||
        !bbp_split_graph(space, &attempt->graph, &watched, swaps, ceiling_of(relaxation),
                         relaxation->options.memory / BYTES_PER_ARC)) {
        split_less(relaxation);
        return;
    }
    bbp_workspace_sweep(space);
    bool has_swapped = swaps->steps;
    bbp_swaps_free(space, swaps);
    begin_round(relaxation, has_swapped);
}

static void do_job(BbpThread *thread, void *argument)
{
    static void (*const jobs[])(BbpRelaxation *) = {start, explore, price, search, split};
    BbpRelaxation *relaxation = argument;
    bbp_thread_use_kernel(thread, false);
    thread->pruning = false;
    relaxation->is_fragile = relaxation->job < JOB_SEARCH;
    if (relaxation->job == JOB_WAIT)
        follow_incumbent(relaxation);
    else
        jobs[relaxation->job](relaxation);
}

static void recover(BbpRelaxation *relaxation, Job job, BbpFault fault)
{
    Attempt *attempt = &relaxation->attempt;
    if (fault == BBP_ABORTED) {
        relaxation->job = relaxation->is_fragile ? JOB_START : job;
    } else if (fault != BBP_OUT_OF_MEMORY) {
        end(relaxation, "the spec failed");
    } else if (relaxation->is_fragile) {
        /* Again on half as much, which is coarser or is split less. */
        relaxation->options.memory /= 2;
        relaxation->options.first_arcs /= 2;
        relaxation->options.small_arcs /= 2;
        relaxation->job = JOB_START;
        if (job == JOB_START || ++relaxation->shortages > MOST_SHORTAGES)
            end(relaxation, "there is too little memory");
    } else if (job == JOB_SPLIT) {
        split_less(relaxation);
    } else {
        attempt->width = (attempt->width + 1) / 2;
        attempt->pass_work += !attempt->pass_work;
        attempt->is_widest = true;
    }
}

/* A split holds the graph beside a larger one, and the next pass of the beam may be wider. */
static size_t bytes_for_job(const BbpRelaxation *relaxation)
{
    const Attempt *attempt = &relaxation->attempt;
    if (relaxation->job == JOB_EXPLORE)
        return bbp_explorer_expected_bytes(attempt->explorer);
    bool grows = relaxation->job == JOB_SPLIT || relaxation->job == JOB_SEARCH;
    size_t graph = grows ? bbp_graph_arc_count(&attempt->graph) * sizeof(BbpArc) : 0;
    size_t trail = attempt->width * (size_t)relaxation->space.length * BYTES_PER_BEAM_STEP;
    return relaxation->job == JOB_SPLIT ? SPLIT_GROWTH * graph : grows ? graph + trail : 0;
}

void bbp_relaxation_work(BbpThread *thread, BbpRelaxation *relaxation, int64_t until, size_t bytes)
{
    BbpWorkspace *space = &relaxation->space;
    bool is_fast = thread->kernel != 0, prunes = thread->pruning;
    space->thread = thread;
    while (space->work < until && relaxation->job != JOB_NONE &&
           bytes_for_job(relaxation) <= bytes) {
        Job job = relaxation->job;
        BbpFault fault = bbp_guard(thread, do_job, relaxation);
        bbp_workspace_sweep(space);
        bbp_thread_use_kernel(thread, is_fast);
        thread->pruning = prunes;
        if (fault)
            recover(relaxation, job, fault);
        /* Later jobs step from true prefixes only, so an error there is the spec's own. */
        if (fault == BBP_SPEC_ERROR && job > JOB_EXPLORE)
            bbp_rethrow(thread, fault);
        if (fault == BBP_ABORTED || (job == JOB_WAIT && relaxation->job == JOB_WAIT))
            return;
    }
}

BbpRelaxationStatus bbp_relaxation_status(const BbpRelaxation *relaxation)
{
    BbpRelaxationStatus status = relaxation->status;
    status.work = relaxation->space.work;
    return status;
}
