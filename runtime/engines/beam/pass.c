/* One pass of the beam: its memory, and the steps from each layer to the next. */
#include "engines/beam/beam.h"
#include "search/children.h"

enum {
    PARTS_PER_THREAD = 2, /* so that threads seldom want the same one */
    NARROWEST_PART = 8,
    CLAIMS_PER_THREAD = 16,
    LONGEST_CLAIM = 256,
    LAYERS_ON_TRAIL = 4 /* to begin with */
};

/* A layer that takes less than this, in seconds, is not worth waking threads for. */
static const double THIN_LAYER = 100e-6;

static bool is_worth_threads(const BbpBeam *beam, uint32_t nodes)
{
    return nodes > 1 && nodes * beam->node_seconds > THIN_LAYER;
}

void bbp_pass_open(BbpThread *thread, BbpBeam *beam)
{
    int workers = 1, parts = 1;
    if (is_worth_threads(beam, beam->width)) {
        bbp_team_recruit(&beam->team);
        workers = beam->team.size;
    }
    while (workers > 1 && parts < PARTS_PER_THREAD * workers &&
           beam->width / (uint32_t)parts > NARROWEST_PART)
        parts *= 2;

    beam->layer = bbp_allocate_or_unwind(thread, beam->width * thread->node_size);
    bbp_trail_reserve(thread, &beam->trail, LAYERS_ON_TRAIL * (size_t)beam->width + 256);
    bbp_trail_add(thread, &beam->trail, 0, 0);
    bbp_part_open_all(thread, beam, parts);
    beam->workers = bbp_allocate_or_unwind(thread, (size_t)workers * sizeof *beam->workers);
    beam->worker_count = workers;
    for (int i = 0; i < workers; i++)
        bbp_beam_worker_open(thread, beam, &beam->workers[i]);
    beam->layer_count = beam->cursor = 0;
    beam->together = workers > 1;
}

void bbp_pass_free(BbpThread *thread, BbpBeam *beam)
{
    for (int i = 0; i < beam->worker_count; i++)
        bbp_beam_worker_free(thread, &beam->workers[i]);
    bbp_part_free_all(thread, beam);
    bbp_release(thread, beam->workers);
    bbp_release(thread, beam->layer);
    bbp_trail_free(thread, &beam->trail);
    beam->workers = NULL;
    beam->layer = NULL;
    beam->worker_count = 0;
}

/* The layer's nodes are the last entries of the trail. */
static void set_layer(BbpBeam *beam, uint32_t count, int depth)
{
    beam->layer_count = count;
    beam->depth = depth;
    beam->trail_base = (uint32_t)beam->trail.count - count;
    beam->cursor = 0;
    beam->together = beam->worker_count > 1 && is_worth_threads(beam, count);
    uint32_t share = count / (uint32_t)(CLAIMS_PER_THREAD * beam->worker_count) + 1;
    beam->claim = beam->together ? (uint32_t)bbp_least(share, LONGEST_CLAIM) : count;
    for (int i = 0; i < beam->worker_count; i++) {
        BbpExpander *expander = &beam->workers[i].expander;
        expander->parents = beam->layer;
        expander->trail_base = beam->trail_base;
        expander->next = expander->end = 0;
        expander->threshold = BBP_NO_THRESHOLD;
        if (count > expander->counts.max_active)
            expander->counts.max_active = count;
    }
}

void bbp_pass_start(BbpThread *thread, BbpBeam *beam)
{
    BbpCost bound =
        bbp_search_generate_root(thread, (BbpNode *)beam->layer, &beam->workers->expander.counts);
    set_layer(beam, bound != BBP_INFINITE, 0);
}

bool bbp_pass_branch(BbpBeam *beam)
{
    beam->paused = 0;
    bbp_team_run(&beam->team, beam->together, bbp_beam_branch, beam);
    /* A thread may hold parents from before a pause, and not have come back for them. */
    BbpExpander *leader = &beam->workers->expander;
    for (int i = 1; i < beam->worker_count && !beam->paused; i++) {
        BbpExpander *absent = &beam->workers[i].expander;
        if (absent->next == absent->end)
            continue;
        leader->next = absent->next;
        leader->end = absent->next = absent->end;
        bbp_team_run(&beam->team, false, bbp_beam_branch, beam);
    }
    return !beam->paused;
}

static BbpPart *claim_part(BbpBeam *beam)
{
    uint32_t number = __atomic_fetch_add(&beam->cursor, 1, __ATOMIC_RELAXED);
    return number < (uint32_t)beam->part_count ? &beam->parts[number] : NULL;
}

static void cut_parts(BbpThread *thread, void *shared)
{
    BbpBeam *beam = shared;
    for (BbpPart *part; (part = claim_part(beam));)
        bbp_part_cut(thread, &beam->workers[thread->index], part);
}

static void empty_parts(BbpThread *thread, void *shared)
{
    for (BbpPart *part; (part = claim_part(shared));)
        bbp_part_empty(thread, shared, part);
}

static void for_all_parts(BbpBeam *beam, BbpJob *job)
{
    beam->cursor = 0;
    bbp_team_run(&beam->team, beam->together, job, beam);
}

BbpCost bbp_pass_advance(BbpThread *thread, BbpBeam *beam)
{
    for_all_parts(beam, cut_parts);
    uint32_t fewest = UINT32_MAX;
    for (int i = 0; i < beam->part_count; i++)
        fewest = (uint32_t)bbp_least(fewest, beam->parts[i].kept);
    beam->interleaved = fewest - fewest % BBP_BEAM_RUN;
    uint32_t count = beam->interleaved * (uint32_t)beam->part_count;
    for (int i = 0; i < beam->part_count; i++) {
        beam->parts[i].offset = count;
        count += beam->parts[i].kept - beam->interleaved;
    }
    bbp_trail_reserve(thread, &beam->trail, count);
    for_all_parts(beam, empty_parts);
    beam->trail.count += count;
    bbp_trail_tidy(thread, &beam->trail, count, beam->width);
    set_layer(beam, count, beam->depth + 1);

    BbpCost least = BBP_INFINITE;
    for (int i = 0; i < beam->part_count; i++)
        least = bbp_least(least, beam->parts[i].least);
    return least;
}

BbpCost bbp_pass_lost(const BbpBeam *beam)
{
    BbpCost lost = BBP_INFINITE;
    for (int i = 0; i < beam->part_count; i++)
        lost = bbp_least(lost, beam->parts[i].lost);
    for (int i = 0; i < beam->worker_count; i++)
        lost = bbp_least(lost, beam->workers[i].expander.lost);
    return lost;
}

BbpCost bbp_pass_least_complete(const BbpBeam *beam)
{
    BbpCost least = beam->least_complete;
    for (int i = 0; i < beam->worker_count; i++)
        least = bbp_least(least, beam->workers[i].least_complete);
    return least;
}
