/* One part of the layer in the making. It takes candidates until it holds half as many again as
 * its width, and is then cut down to the width, so that selection costs little for each. */
#include "core/select.h"
#include "engines/beam/beam.h"
#include "search/children.h"

enum {
    LEAST_SLACK = 32,
    LEAST_SLOTS = 64,
    INDEXED_TOGETHER = 32, /* their cache misses overlap */
    REFINED_TOGETHER = 64
};

static uint32_t power_of_two_from(uint32_t least)
{
    uint32_t power = LEAST_SLOTS;
    while (power < least)
        power *= 2;
    return power;
}

static void clear_index(BbpPart *part, uint32_t wanted_slots)
{
    BbpPareto *set = &part->set;
    set->keys = 0;
    if (!set->slots)
        return;
    uint32_t slots = power_of_two_from((uint32_t)bbp_least(wanted_slots, part->most_slots));
    memset(set->slots, 0, slots * sizeof *set->slots);
    set->mask = slots - 1;
}

/* The parts share two blocks, as larger ones get more huge pages. */
void bbp_part_open_all(BbpThread *thread, BbpBeam *beam, int count)
{
    BbpPart *first = beam->parts = bbp_allocate_or_unwind(thread, (size_t)count * sizeof *first);
    BbpPareto *all = &first->set;
    beam->part_count = count;
    first->lock.abandoned = &beam->team.failed;
    first->width = beam->width / (uint32_t)count;
    first->threshold = BBP_NO_THRESHOLD;
    first->lost = BBP_INFINITE;
    all->capacity = first->width + first->width / 2 + LEAST_SLACK;
    all->stride =
        thread->node_size + sizeof(BbpOrigin) + (beam->loops->guided ? sizeof(BbpCost) : 0);
    first->most_slots = power_of_two_from(2 * all->capacity);
    const size_t bytes = all->capacity * all->stride, slots = first->most_slots;
    all->records = bbp_allocate_or_unwind(thread, (size_t)count * bytes);
    if (beam->loops->key)
        all->slots = bbp_allocate_or_unwind(thread, (size_t)count * slots * sizeof *all->slots);
    for (int i = count; i-- > 0;) {
        BbpPart *part = &beam->parts[i];
        *part = *first;
        part->set.records += (size_t)i * bytes;
        if (part->set.slots)
            part->set.slots += (size_t)i * slots;
        clear_index(part, 0);
    }
}

void bbp_part_free_all(BbpThread *thread, BbpBeam *beam)
{
    if (beam->parts) {
        bbp_release(thread, beam->parts->set.records);
        bbp_release(thread, beam->parts->set.slots);
    }
    bbp_release(thread, beam->parts);
    beam->parts = NULL;
    beam->part_count = 0;
}

/* A wide layer takes longer to go through than a time limit can wait. */
static void heed_abort(BbpThread *thread)
{
    if (BBP_SHARED(*thread->abort))
        bbp_abort(thread);
}

static void rebuild_index(BbpThread *thread, const BbpBeamLoops *loops, BbpPart *part,
                          uint32_t wanted_slots)
{
    BbpPareto *set = &part->set;
    clear_index(part, wanted_slots);
    for (uint32_t number = 1; set->slots && number <= set->count;) {
        uint32_t numbers[INDEXED_TOGETHER], tags[INDEXED_TOGETHER];
        int count = 0;
        for (; count < INDEXED_TOGETHER && number <= set->count; number++) {
            if (BBP_RECORD(set, number)->bound == BBP_INFINITE)
                continue;
            numbers[count] = number;
            tags[count] = (uint32_t)loops->key(thread, BBP_RECORD(set, number));
            BBP_PREFETCH(&set->slots[tags[count++] & set->mask]);
        }
        for (int i = 0; i < count; i++) {
            BbpSlot *slot = bbp_pareto_slot(set, tags[i]);
            set->keys += !slot->first;
            BBP_RECORD(set, numbers[i])->link = slot->first;
            *slot = (BbpSlot){tags[i], numbers[i]};
        }
        heed_abort(thread);
    }
}

/* Where the spec has no guide, this is the node's L. */
static BbpCost *guide_of(const BbpBeamLoops *loops, BbpNode *node, size_t size)
{
    return loops->guided ? (BbpCost *)(BBP_ORIGIN(node, size) + 1) : &node->bound;
}

static void drop(BbpThread *thread, BbpBeamWorker *worker, BbpNode *node, BbpFate fate)
{
    if (worker->expander.outcomes)
        bbp_expander_observe_drop(thread, &worker->expander, *BBP_ORIGIN(node, thread->node_size),
                                  fate, -1);
    node->bound = BBP_INFINITE;
}

static void refine_all(BbpThread *thread, BbpBeamWorker *worker, const BbpPareto *set,
                       BbpCost cutoff, BbpCost useless)
{
    for (uint32_t number = 1; number <= set->count;) {
        BbpNode *nodes[REFINED_TOGETHER];
        int count = 0;
        for (; count < REFINED_TOGETHER && number <= set->count; number++) {
            BbpNode *node = nodes[count] = BBP_RECORD(set, number);
            count += node->bound < cutoff && !BBP_ORIGIN(node, thread->node_size)->ranked;
        }
        heed_abort(thread);
        worker->beam->loops->refine(thread, &worker->expander, nodes, count, useless);
    }
}

/* Gives each candidate its whole L and its guide. Lists the guides, and returns how many. */
static uint32_t rank_all(BbpThread *thread, BbpBeamWorker *worker, BbpPart *part)
{
    const BbpBeamLoops *loops = worker->beam->loops;
    const BbpPareto set = part->set;
    const size_t size = thread->node_size;
    const BbpCost cutoff = bbp_children_cutoff(thread, worker->least_complete);
    const BbpCost useless = loops->guided ? cutoff : bbp_least(cutoff, part->threshold.guide);
    const bool refines = loops->refine && !worker->expander.outcomes;
    if (refines)
        refine_all(thread, worker, &set, cutoff, useless);
    uint32_t count = 0;
    for (uint32_t number = 1; number <= set.count; number++) {
        BbpNode *node = BBP_RECORD(&set, number);
        BbpOrigin *origin = BBP_ORIGIN(node, size);
        if (node->bound == BBP_INFINITE)
            continue;
        heed_abort(thread);
        if (node->bound >= cutoff ||
            (loops->defers_bounds && refines && !origin->ranked && node->bound >= useless)) {
            drop(thread, worker, node, BBP_BOUNDED);
            continue;
        }
        if (loops->guided && !origin->ranked)
            *guide_of(loops, node, size) = thread->model->guide(thread, node);
        origin->ranked = true;
        worker->values[count++] = *guide_of(loops, node, size);
    }
    return count;
}

/* The rank of the best candidate that falls outside the width. *ties of its equals fall inside. */
static BbpRank find_threshold(BbpThread *thread, BbpBeamWorker *worker, BbpPart *part, size_t *ties)
{
    const BbpBeamLoops *loops = worker->beam->loops;
    *ties = part->width;
    BbpCost guide = bbp_select(worker->values, part->kept, ties);
    if (!loops->guided)
        return (BbpRank){guide, guide};
    size_t count = 0;
    for (uint32_t number = 1; number <= part->set.count; number++) {
        BbpNode *node = BBP_RECORD(&part->set, number);
        if (node->bound != BBP_INFINITE && *guide_of(loops, node, thread->node_size) == guide)
            worker->values[count++] = node->bound;
    }
    return (BbpRank){guide, bbp_select(worker->values, count, ties)};
}

void bbp_part_cut(BbpThread *thread, BbpBeamWorker *worker, BbpPart *part)
{
    part->kept = rank_all(thread, worker, part);
    if (part->kept <= part->width)
        return;
    size_t ties;
    const BbpRank threshold = find_threshold(thread, worker, part, &ties);
    const BbpPareto set = part->set;
    for (uint32_t number = 1; number <= set.count; number++) {
        BbpNode *node = BBP_RECORD(&set, number);
        BbpRank rank = {*guide_of(worker->beam->loops, node, thread->node_size), node->bound};
        if (rank.bound == BBP_INFINITE || BBP_RANKS_BEFORE(rank, threshold))
            continue;
        if (ties && rank.guide == threshold.guide && rank.bound == threshold.bound) {
            ties--;
            continue;
        }
        heed_abort(thread);
        part->lost = bbp_least(part->lost, rank.bound);
        drop(thread, worker, node, BBP_TOO_WIDE);
    }
    part->kept = part->width;
    if (BBP_RANKS_BEFORE(threshold, part->threshold))
        part->threshold = threshold;
}

/* Cuts it in the middle of a layer, to go on. */
static void make_room(BbpThread *thread, BbpBeamWorker *worker, BbpPart *part)
{
    BbpPareto *set = &part->set;
    bbp_part_cut(thread, worker, part);
    /* The last fill the gaps, which moves the fewest. */
    for (uint32_t gap = 1; gap <= part->kept; gap++) {
        if (BBP_RECORD(set, gap)->bound != BBP_INFINITE)
            continue;
        while (BBP_RECORD(set, set->count)->bound == BBP_INFINITE)
            set->count--;
        memcpy(BBP_RECORD(set, gap), BBP_RECORD(set, set->count), set->stride);
        set->count--;
    }
    set->count = part->kept;
    set->vacant = 0;
    rebuild_index(thread, worker->beam->loops, part, part->most_slots);
}

static void grow_index(BbpThread *thread, const BbpBeamLoops *loops, BbpPart *part)
{
    rebuild_index(thread, loops, part, 4 * (part->set.mask + 1));
}

bool bbp_part_look_ahead(BbpThread *thread, BbpBeamWorker *worker, BbpPart *part)
{
    const BbpPareto *set = &part->set;
    if (!set->vacant && set->capacity - set->count < part->width / 16)
        make_room(thread, worker, part);
    else if (set->slots && set->mask + 1 < part->most_slots && set->keys > set->mask / 16 * 7)
        grow_index(thread, worker->beam->loops, part);
    else
        return false;
    return true;
}

void bbp_part_admit(BbpThread *thread, BbpBeamWorker *worker, BbpPart *part,
                    const BbpArrival *arrivals, int count)
{
    const BbpBeamLoops *loops = worker->beam->loops;
    BbpExpander *expander = &worker->expander;
    for (int done = 0;;) {
        done += loops->admit(thread, expander, &part->set, arrivals + done, count - done);
        if (done == count)
            break;
        if (BBP_PARETO_FULL(&part->set))
            make_room(thread, worker, part);
        else
            grow_index(thread, loops, part);
    }
    if (BBP_RANKS_BEFORE(part->threshold, expander->threshold))
        expander->threshold = part->threshold;
}

void bbp_part_empty(BbpThread *thread, BbpBeam *beam, BbpPart *part)
{
    const BbpPareto set = part->set;
    const size_t size = thread->node_size;
    const BbpTrail trail = beam->trail;
    const size_t parts = (size_t)beam->part_count, own = (size_t)(part - beam->parts);
    /* Each part starts elsewhere, or all threads would touch each fresh page at once. */
    size_t moved = part->kept * own / parts, number = set.count * own / parts;
    BbpCost least = BBP_INFINITE;
    for (uint32_t seen = 0; seen < set.count; seen++) {
        number = number == set.count ? 1 : number + 1;
        const BbpNode *node = BBP_RECORD(&set, number);
        if (node->bound == BBP_INFINITE)
            continue;
        least = bbp_least(least, node->bound);
        size_t at = moved < beam->interleaved
                        ? (moved / BBP_BEAM_RUN * parts + own) * BBP_BEAM_RUN + moved % BBP_BEAM_RUN
                        : part->offset + moved - beam->interleaved;
        trail.parents[trail.count + at] = BBP_ORIGIN(node, size)->parent;
        trail.moves[trail.count + at] = BBP_ORIGIN(node, size)->move;
        bbp_node_copy((BbpNode *)(beam->layer + at * size), node, size);
        moved = moved + 1 == part->kept ? 0 : moved + 1;
    }
    part->least = least;
    part->threshold = BBP_NO_THRESHOLD;
    part->set.count = part->set.vacant = 0;
    clear_index(part, 3 * set.keys);
}
