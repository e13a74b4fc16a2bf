/* BEAM as a whole: passes of doubling width, until the bound that they prove meets the cutoff. */
#include "engines/dfs/search.h"
#include "core/machine.h"
#include "engines/beam/beam.h"
#include "search/cost.h"
#include "search/heuristics.h"
#include "search/state.h"

enum {
    GREATEST_WIDTH = 1 << 28 /* a part's slots are numbered in 32 bits */
};

static const double GUESSED_NODE_SECONDS = 200e-9;

typedef struct {
    BbpBeam beam;
    bool resuming;
    bool has_layer; /* the pass is in a state that can be saved */
    bool too_wide;
} Search;

static bool is_proved(BbpThread *thread, const BbpBeam *beam)
{
    return beam->floor >= bbp_least(BBP_SHARED(thread->run->cutoff), bbp_pass_least_complete(beam));
}

static void raise_floor(BbpThread *thread, BbpBeam *beam, BbpCost least_in_layer)
{
    BbpCost bound = bbp_least(least_in_layer, bbp_pass_lost(beam));
    if (bound > beam->floor) {
        beam->floor = bound;
        bbp_report_bound(thread, bound, -1);
    }
}

static void run_heuristic(BbpThread *thread, void *unused)
{
    (void)unused;
    bbp_heuristics_run_if_due(thread);
}

static void run_in_background(BbpThread *thread, void *unused)
{
    BbpFault fault = bbp_guard(thread, run_heuristic, unused);
    if (fault)
        bbp_search_stop(bbp_search_of(thread), BBP_STOP_DONE);
    bbp_rethrow(thread, fault);
}

/* A slice of the heuristic can outlast many layers, which must not wait for the thread it is on. */
static void delegate_heuristic(BbpThread *thread, BbpBeam *beam)
{
    if (beam->team.size == 1)
        return;
    BBP_PUBLISH(bbp_search_of(thread)->slices_delegated, 1);
    if (bbp_heuristics_are_due(thread))
        bbp_team_run_in_background(&beam->team, run_in_background);
}

/* False if the run stops. */
static bool run_layers(BbpThread *thread, BbpBeam *beam)
{
    do {
        delegate_heuristic(thread, beam);
        while (!bbp_pass_branch(beam)) {
            if (is_proved(thread, beam))
                return true;
            /* The stop may come at any moment, and must not fall between these two questions. */
            bool stopping = bbp_stopping(thread);
            if (bbp_checkpoint_due(thread))
                bbp_pass_save(thread, beam, true);
            if (stopping)
                return false;
        }
        raise_floor(thread, beam, bbp_pass_advance(thread, beam));
    } while (beam->layer_count && !is_proved(thread, beam));
    return true;
}

/* False if the run stops. */
static bool run_pass(BbpThread *thread, Search *search)
{
    BbpBeam *beam = &search->beam;
    bbp_pass_open(thread, beam);
    if (!search->resuming)
        bbp_pass_start(thread, beam);
    else if (!bbp_pass_resume(thread, beam))
        return false;
    search->resuming = false;
    search->has_layer = true;

    BbpProgress before = bbp_search_progress(thread);
    bool ended = run_layers(thread, beam);
    BbpProgress after = bbp_search_progress(thread);
    int64_t branched = after.counts.branched - before.counts.branched;
    if (beam->worker_count == 1 && branched > 0)
        beam->node_seconds = (after.seconds - before.seconds) / (double)branched;
    search->has_layer = false;
    return ended;
}

static void run_passes(BbpThread *thread, void *shared)
{
    Search *search = shared;
    BbpBeam *beam = &search->beam;
    while (run_pass(thread, search)) {
        if (is_proved(thread, beam)) {
            bbp_report_finished(thread);
            return;
        }
        beam->least_complete = bbp_pass_least_complete(beam);
        bbp_pass_free(thread, beam);
        search->too_wide = beam->width == GREATEST_WIDTH;
        if (search->too_wide)
            return;
        beam->width *= 2;
        if (thread->run->observed)
            bbp_observe_restart(thread);
    }
}

static void lead(BbpThread *thread, void *shared)
{
    Search *search = shared;
    BbpFault fault = bbp_guard(thread, run_passes, search);
    BBP_PUBLISH(bbp_search_of(thread)->slice_cancelled, 1);
    if (fault == BBP_ABORTED && search->has_layer && bbp_checkpoint_due(thread))
        bbp_pass_save(thread, &search->beam, false);
    if (fault == BBP_OUT_OF_MEMORY && search->has_layer && thread->run->observed)
        bbp_observe_restart(thread);
    bbp_pass_free(thread, &search->beam);
    if (fault == BBP_OUT_OF_MEMORY)
        search->too_wide = true;
    else
        bbp_rethrow(thread, fault);
}

static bool is_a_width(int64_t stage)
{
    return stage > 0 && stage <= GREATEST_WIDTH && !(stage & (stage - 1));
}

void bbp_beam_search(BbpThread *thread, const BbpBeamLoops *loops)
{
    int64_t width = 1;
    Search search = {.resuming = bbp_resume(thread, &width)};
    /* Under --all nothing is dominated, and each pass would only find the same orders again. */
    if (thread->run->all || !is_a_width(width)) {
        bbp_dfs_search(thread, loops->dive);
        return;
    }
    search.beam = (BbpBeam){
        .loops = loops,
        .floor = bbp_search_progress(thread).bound,
        .least_complete = BBP_INFINITE,
        .node_seconds = GUESSED_NODE_SECONDS,
        .width = (uint32_t)width,
    };
    bbp_team_lead(thread, &search.beam.team, lead, &search);
    BBP_PUBLISH(bbp_search_of(thread)->slices_delegated, 0);
    BBP_PUBLISH(bbp_search_of(thread)->slice_cancelled, 0);
    if (search.too_wide)
        bbp_dfs_take_over(thread, loops->dive, search.beam.floor);
}
