/* One thread's part in branching a layer. */
#include "engines/beam/beam.h"
#include "search/children.h"

enum {
    BATCH = 256, /* arrivals for each part, so that a lock is taken rarely */
    GREATEST_BATCH = 8192
};

void bbp_beam_worker_open(BbpThread *thread, BbpBeam *beam, BbpBeamWorker *worker)
{
    BbpExpander *expander = &worker->expander;
    size_t items = (size_t)thread->instance->room + 1, parts = (size_t)beam->part_count;
    size_t capacity = beam->parts->set.capacity;
    size_t batch = (size_t)bbp_least(bbp_least(BATCH, capacity) * parts, GREATEST_BATCH);
    size_t arrivals = (batch + items) * sizeof(BbpArrival);
    worker->beam = beam;
    worker->least_complete = beam->least_complete;
    expander->lost = BBP_INFINITE;
    expander->threshold = BBP_NO_THRESHOLD;
    expander->batch = (int)batch;

    worker->nodes =
        bbp_allocate_or_unwind(thread, batch * thread->node_size + bbp_children_bytes(thread));
    expander->top = worker->nodes;
    expander->brim = worker->nodes + batch * thread->node_size;
    expander->arrivals = bbp_allocate_or_unwind(thread, arrivals);
    expander->moves = bbp_allocate_or_unwind(thread, items * sizeof(BbpMove));
    worker->path = bbp_allocate_or_unwind(thread, items * sizeof(BbpMove));
    worker->values = bbp_allocate_or_unwind(thread, capacity * sizeof(BbpCost));
    if (thread->run->observed)
        expander->outcomes = bbp_allocate_or_unwind(thread, items * sizeof(BbpOutcome));
    if (beam->worker_count > 1) {
        worker->sorted = bbp_allocate_or_unwind(thread, arrivals);
        worker->starts = bbp_allocate_or_unwind(thread, (parts + 1) * sizeof(int));
        worker->places = bbp_allocate_or_unwind(thread, (batch + items) * sizeof(int));
        worker->waiting = bbp_allocate_or_unwind(thread, parts * sizeof(int));
    }
}

void bbp_beam_worker_free(BbpThread *thread, BbpBeamWorker *worker)
{
    const BbpExpander *expander = &worker->expander;
    void *blocks[] = {worker->nodes,  expander->arrivals, expander->moves, worker->path,
                      worker->values, expander->outcomes, worker->sorted,  worker->starts,
                      worker->places, worker->waiting};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        bbp_release(thread, blocks[i]);
}

static BbpPath path_to(BbpBeamWorker *worker, uint32_t entry)
{
    return bbp_trail_path(&worker->beam->trail, entry, worker->beam->depth, worker->path);
}

/* The threshold may have stood in for the cutoff. */
static BbpFate fate_of(const BbpExpander *expander, BbpCost bound)
{
    return bound < expander->cutoff ? BBP_TOO_WIDE : BBP_BOUNDED;
}

static bool is_worth_offering(BbpThread *thread, const BbpNode *parent, const BbpChildren *children)
{
    for (int i = BBP_FIRST_COMPLETE(children); i < children->count; i++) {
        const BbpNode *child = (const BbpNode *)(children->nodes + (size_t)i * thread->node_size);
        if (BBP_WORTH_OFFERING(thread->run, child->bound, parent->bound))
            return true;
    }
    return false;
}

void bbp_expander_report(BbpThread *thread, BbpExpander *expander, const BbpNode *parent,
                         const BbpChildren *children)
{
    BbpBeamWorker *worker = (BbpBeamWorker *)expander;
    for (int i = 0; children->outcomes && i < children->outcome_count; i++)
        if (children->outcomes[i].fate == BBP_BOUNDED)
            children->outcomes[i].fate = fate_of(expander, children->outcomes[i].bound);
    if (children->outcomes || is_worth_offering(thread, parent, children))
        path_to(worker, expander->trail_base + expander->next);
    bbp_children_report(thread, worker->path, parent, children, &worker->least_complete);
    expander->cutoff = bbp_children_cutoff(thread, worker->least_complete);
}

void bbp_expander_observe_skip(BbpThread *thread, BbpExpander *expander, const BbpNode *parent)
{
    BbpPath path = path_to((BbpBeamWorker *)expander, expander->trail_base + expander->next);
    bbp_observe_drop(thread, path, fate_of(expander, parent->bound), -1);
}

void bbp_expander_observe_drop(BbpThread *thread, BbpExpander *expander, BbpOrigin child,
                               BbpFate fate, int rule)
{
    BbpBeamWorker *worker = (BbpBeamWorker *)expander;
    BbpPath path = path_to(worker, child.parent);
    worker->path[path.length++] = child.move;
    bbp_observe_drop(thread, path, fate, rule);
}

/* The index takes the key's low half, and the parts its high half. No loop both counts and
 * stores by a count, as each load would then wait for the store before it. */
static void sort_by_part(BbpBeamWorker *worker)
{
    const BbpExpander *expander = &worker->expander;
    const int count = expander->count, parts = worker->beam->part_count;
    BbpArrival *arrivals = expander->arrivals;
    int *starts = worker->starts, *places = worker->places;
    BbpArrival *sorted = worker->sorted;
    for (int i = 0; !worker->beam->loops->key && i < count; i++)
        arrivals[i].key = (uint64_t)(arrivals[i].origin.parent + arrivals[i].origin.move / 2) << 32;
    memset(starts, 0, (size_t)(parts + 1) * sizeof *starts);
    for (int i = 0; i < count; i++)
        places[i] = starts[1 + (arrivals[i].key >> 32 & (parts - 1))]++;
    for (int part = 1; part <= parts; part++)
        starts[part] += starts[part - 1];
    for (int i = 0; i < count; i++)
        places[i] += starts[arrivals[i].key >> 32 & (parts - 1)];
    for (int i = 0; i < count; i++)
        sorted[places[i]] = arrivals[i];
}

/* Parts fill at the same pace, so a thread that finds one being cut does well to cut the next. */
static bool cut_a_crowded_part(BbpThread *thread, BbpBeamWorker *worker)
{
    for (int i = 0; i < worker->beam->part_count; i++) {
        BbpPart *part = &worker->beam->parts[i];
        if (!bbp_lock_try(&part->lock))
            continue;
        const BbpPareto *set = &part->set;
        bool crowded = !set->vacant && set->capacity - set->count < part->width / 16;
        if (crowded)
            bbp_part_make_room(thread, worker, part);
        bbp_unlock(&part->lock);
        if (crowded)
            return true;
    }
    return false;
}

/* Goes round the parts, passing over those that are busy for as long as there is other work. */
static void hand_to_parts(BbpThread *thread, BbpBeamWorker *worker)
{
    const int parts = worker->beam->part_count, *starts = worker->starts;
    int count = 0, first = thread->index * parts / worker->beam->worker_count;
    for (int i = 0; i < parts; i++) {
        int part = (first + i) & (parts - 1);
        if (starts[part] < starts[part + 1])
            worker->waiting[count++] = part;
    }
    for (bool insist = false; count > 0;) {
        int left = 0;
        for (int i = 0; i < count; i++) {
            int number = worker->waiting[i];
            BbpPart *part = &worker->beam->parts[number];
            if (insist && i == 0) {
                bbp_lock(thread, &part->lock);
            } else if (!bbp_lock_try(&part->lock)) {
                worker->waiting[left++] = number;
                continue;
            }
            bbp_part_admit(thread, worker, part, worker->sorted + starts[number],
                           starts[number + 1] - starts[number]);
            bbp_unlock(&part->lock);
        }
        insist = left == count && !cut_a_crowded_part(thread, worker);
        count = left;
    }
}

void bbp_beam_flush(BbpThread *thread, BbpBeamWorker *worker)
{
    BbpExpander *expander = &worker->expander;
    if (worker->beam->worker_count == 1) {
        bbp_part_admit(thread, worker, worker->beam->parts, expander->arrivals, expander->count);
    } else {
        sort_by_part(worker);
        hand_to_parts(thread, worker);
    }
    expander->count = 0;
    expander->top = worker->nodes;
}

static bool claim_parents(BbpBeam *beam, BbpExpander *expander)
{
    if (BBP_SHARED(beam->cursor) >= beam->layer_count)
        return false;
    uint32_t first = __atomic_fetch_add(&beam->cursor, beam->claim, __ATOMIC_RELAXED);
    if (first >= beam->layer_count)
        return false;
    expander->next = first;
    expander->end = (uint32_t)bbp_least(first + beam->claim, beam->layer_count);
    return true;
}

typedef struct {
    BbpBeamWorker *worker;
    int64_t granted; /* by the latest poll */
} Grant;

static BbpCounts *counts_so_far(Grant *grant)
{
    BbpExpander *expander = &grant->worker->expander;
    expander->counts.branched += grant->granted - expander->quota;
    grant->granted = expander->quota = 0;
    return &expander->counts;
}

/* When a batch is handed over must not depend on the clock, or the counts would. */
static void expand_claims(BbpThread *thread, void *argument)
{
    Grant *grant = argument;
    BbpBeamWorker *worker = grant->worker;
    BbpBeam *beam = worker->beam;
    BbpExpander *expander = &worker->expander;
    while (!BBP_SHARED(beam->paused) && !BBP_SHARED(beam->team.failed) &&
           (expander->next < expander->end || claim_parents(beam, expander))) {
        if (!expander->quota || BBP_SHARED(thread->run->attention)) {
            int64_t quota = bbp_poll(thread, counts_so_far(grant));
            grant->granted = expander->quota = quota;
            if (!quota || bbp_checkpoint_due(thread))
                BBP_PUBLISH(beam->paused, 1);
            if (!quota)
                break;
        }
        expander->cutoff = bbp_children_cutoff(thread, worker->least_complete);
        beam->loops->branch(thread, expander);
        if (expander->count >= expander->batch || expander->top > expander->brim)
            bbp_beam_flush(thread, worker);
    }
    bbp_beam_flush(thread, worker);
}

void bbp_beam_branch(BbpThread *thread, void *shared)
{
    BbpBeam *beam = shared;
    Grant grant = {&beam->workers[thread->index], 0};
    BbpFault fault = bbp_guard(thread, expand_claims, &grant);
    bbp_hand_in(thread, counts_so_far(&grant));
    bbp_rethrow(thread, fault);
}
