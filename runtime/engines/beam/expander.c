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
    worker->queue_room = (batch + batch / 4 + items) / parts + 1;
    worker->beam = beam;
    worker->least_complete = beam->least_complete;
    expander->lost = BBP_INFINITE;
    expander->threshold = BBP_NO_THRESHOLD;
    expander->last_part = (uint32_t)parts - 1;

    worker->nodes =
        bbp_allocate_or_unwind(thread, batch * thread->node_size + bbp_children_bytes(thread));
    expander->top = worker->nodes;
    expander->brim = worker->nodes + batch * thread->node_size;
    expander->moves = bbp_allocate_or_unwind(thread, items * sizeof(BbpMove));
    worker->path = bbp_allocate_or_unwind(thread, items * sizeof(BbpMove));
    worker->values = bbp_allocate_or_unwind(thread, capacity * sizeof(BbpCost));
    if (thread->run->observed)
        expander->outcomes = bbp_allocate_or_unwind(thread, items * sizeof(BbpOutcome));
    worker->waiting = bbp_allocate_or_unwind(thread, parts * sizeof(int));
    worker->arrivals =
        bbp_allocate_or_unwind(thread, parts * worker->queue_room * sizeof(BbpArrival));
    expander->queues = bbp_allocate_or_unwind(thread, parts * sizeof *expander->queues);
    for (size_t part = 0; part < parts; part++) {
        BbpArrival *first = worker->arrivals + part * worker->queue_room;
        expander->queues[part] = (BbpArrivals){first, first + worker->queue_room};
    }
}

void bbp_beam_worker_free(BbpThread *thread, BbpBeamWorker *worker)
{
    const BbpExpander *expander = &worker->expander;
    void *blocks[] = {worker->nodes,  worker->arrivals,   expander->moves,  worker->path,
                      worker->values, expander->outcomes, expander->queues, worker->waiting};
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

/* Parts fill at the same pace, so a thread that finds one being tended does well to tend the next.
 */
static bool tend_a_crowded_part(BbpThread *thread, BbpBeamWorker *worker)
{
    for (int i = 0; i < worker->beam->part_count; i++) {
        BbpPart *part = &worker->beam->parts[i];
        if (!bbp_lock_try(&part->lock))
            continue;
        bool crowded = bbp_part_look_ahead(thread, worker, part);
        bbp_unlock(&part->lock);
        if (crowded)
            return true;
    }
    return false;
}

/* Goes round the parts, passing over those that are busy for as long as there is other work. */
void bbp_expander_hand_over(BbpThread *thread, BbpExpander *expander)
{
    BbpBeamWorker *worker = (BbpBeamWorker *)expander;
    const int parts = worker->beam->part_count;
    int count = 0, first = thread->index * parts / worker->beam->worker_count;
    for (int i = 0; i < parts; i++) {
        int part = (first + i) & (parts - 1);
        if (expander->queues[part].end > expander->queues[part].limit - worker->queue_room)
            worker->waiting[count++] = part;
    }
    for (bool insist = false; count > 0;) {
        int left = 0;
        for (int i = 0; i < count; i++) {
            int number = worker->waiting[i];
            BbpPart *part = &worker->beam->parts[number];
            BbpArrivals *queue = &expander->queues[number];
            if (insist && i == 0) {
                bbp_lock(thread, &part->lock);
            } else if (!bbp_lock_try(&part->lock)) {
                worker->waiting[left++] = number;
                continue;
            }
            const BbpArrival *end = queue->end;
            queue->end = queue->limit - worker->queue_room;
            bbp_part_admit(thread, worker, part, queue->end, (int)(end - queue->end));
            bbp_unlock(&part->lock);
        }
        insist = left == count && !tend_a_crowded_part(thread, worker);
        count = left;
    }
}

void bbp_beam_flush(BbpThread *thread, BbpBeamWorker *worker)
{
    bbp_expander_hand_over(thread, &worker->expander);
    worker->expander.top = worker->nodes;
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
        if (expander->top >= expander->brim)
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
