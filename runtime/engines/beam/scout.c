/* One thread's part in branching a layer. */
#include "engines/beam/beam.h"
#include "engines/dfs/brood.h"
#include "parallel/lock.h"

enum {
    BATCH = 256, /* arrivals for each part, so that a lock is taken rarely */
    GREATEST_BATCH = 8192
};

void bbp_beam_worker_open(BbpThread *thread, BbpBeam *beam, BbpBeamWorker *worker)
{
    BbpScout *scout = &worker->scout;
    size_t items = (size_t)thread->instance->items.count + 1, parts = (size_t)beam->part_count;
    size_t capacity = beam->parts->set.capacity;
    size_t batch = (size_t)bbp_least(bbp_least(BATCH, capacity) * parts, GREATEST_BATCH);
    size_t arrivals = (batch + items) * sizeof(BbpArrival);
    worker->beam = beam;
    worker->least_complete = beam->least_complete;
    scout->lost = BBP_INFINITE;
    scout->threshold = BBP_NO_THRESHOLD;
    scout->batch = (int)batch;

    worker->nodes =
        bbp_allocate_or_unwind(thread, batch * thread->node_size + bbp_brood_bytes(thread));
    scout->top = worker->nodes;
    scout->brim = worker->nodes + batch * thread->node_size;
    scout->arrivals = bbp_allocate_or_unwind(thread, arrivals);
    scout->moves = bbp_allocate_or_unwind(thread, items * sizeof(BbpMove));
    worker->path = bbp_allocate_or_unwind(thread, items * sizeof(BbpMove));
    worker->values = bbp_allocate_or_unwind(thread, capacity * sizeof(BbpCost));
    if (thread->run->observed)
        scout->outcomes = bbp_allocate_or_unwind(thread, items * sizeof(BbpOutcome));
    if (beam->worker_count > 1) {
        worker->sorted = bbp_allocate_or_unwind(thread, arrivals);
        worker->starts = bbp_allocate_or_unwind(thread, (parts + 1) * sizeof(int));
        worker->waiting = bbp_allocate_or_unwind(thread, parts * sizeof(int));
    }
}

void bbp_beam_worker_free(BbpThread *thread, BbpBeamWorker *worker)
{
    const BbpScout *scout = &worker->scout;
    void *blocks[] = {worker->nodes,  scout->arrivals, scout->moves,
                      worker->path,   worker->values,  scout->outcomes,
                      worker->sorted, worker->starts,  worker->waiting};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        bbp_release(thread, blocks[i]);
}

static BbpPath path_to(BbpBeamWorker *worker, uint32_t entry)
{
    return bbp_trail_path(&worker->beam->trail, entry, worker->beam->depth, worker->path);
}

/* The threshold may have stood in for the cutoff. */
static BbpFate fate_of(const BbpScout *scout, BbpCost bound)
{
    return bound < scout->cutoff ? BBP_TOO_WIDE : BBP_BOUNDED;
}

static bool is_worth_offering(BbpThread *thread, const BbpNode *parent, const BbpBrood *brood)
{
    for (int i = 0; i < brood->count; i++) {
        const BbpNode *child = (const BbpNode *)(brood->nodes + (size_t)i * thread->node_size);
        if (BBP_WORTH_OFFERING(thread->run, child->bound, parent->bound))
            return true;
    }
    return false;
}

void bbp_scout_report(BbpThread *thread, BbpScout *scout, const BbpNode *parent,
                      const BbpBrood *brood)
{
    BbpBeamWorker *worker = (BbpBeamWorker *)scout;
    for (int i = 0; brood->outcomes && i < brood->outcome_count; i++)
        if (brood->outcomes[i].fate == BBP_BOUNDED)
            brood->outcomes[i].fate = fate_of(scout, brood->outcomes[i].bound);
    if (brood->outcomes || is_worth_offering(thread, parent, brood))
        path_to(worker, scout->trail_base + scout->next);
    bbp_brood_report(thread, worker->path, parent, brood, &worker->least_complete);
    scout->cutoff = bbp_cutoff_given(thread, worker->least_complete);
}

void bbp_scout_observe_skip(BbpThread *thread, BbpScout *scout, const BbpNode *parent)
{
    BbpPath path = path_to((BbpBeamWorker *)scout, scout->trail_base + scout->next);
    bbp_observe_drop(thread, path, fate_of(scout, parent->bound), -1);
}

void bbp_scout_observe_drop(BbpThread *thread, BbpScout *scout, BbpOrigin child, BbpFate fate,
                            int rule)
{
    BbpBeamWorker *worker = (BbpBeamWorker *)scout;
    BbpPath path = path_to(worker, child.parent);
    worker->path[path.length++] = child.move;
    bbp_observe_drop(thread, path, fate, rule);
}

/* The index takes the key's low half, and the parts its high half. */
static void sort_by_part(BbpBeamWorker *worker)
{
    const BbpScout *scout = &worker->scout;
    const int count = scout->count, parts = worker->beam->part_count;
    BbpArrival *arrivals = scout->arrivals;
    int *starts = worker->starts;
    for (int i = 0; !worker->beam->loops->key && i < count; i++)
        arrivals[i].key = (uint64_t)(arrivals[i].origin.parent + arrivals[i].origin.move / 2) << 32;
    memset(starts, 0, (size_t)(parts + 1) * sizeof *starts);
    for (int i = 0; i < count; i++)
        starts[arrivals[i].key >> 32 & (parts - 1)]++;
    for (int part = 1; part <= parts; part++)
        starts[part] += starts[part - 1];
    for (int i = count; i-- > 0;)
        worker->sorted[--starts[arrivals[i].key >> 32 & (parts - 1)]] = arrivals[i];
}

/* Parts fill at the same pace, so a thread that finds one being cut does well to cut the next. */
static bool cut_a_crowded_part(BbpThread *thread, BbpBeamWorker *worker)
{
    for (int i = 0; i < worker->beam->part_count; i++) {
        BbpPart *part = &worker->beam->parts[i];
        if (!bbp_try_lock(&part->lock))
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
            } else if (!bbp_try_lock(&part->lock)) {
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
    BbpScout *scout = &worker->scout;
    if (worker->beam->worker_count == 1) {
        bbp_part_admit(thread, worker, worker->beam->parts, scout->arrivals, scout->count);
    } else {
        sort_by_part(worker);
        hand_to_parts(thread, worker);
    }
    scout->count = 0;
    scout->top = worker->nodes;
}

static bool claim_parents(BbpBeam *beam, BbpScout *scout)
{
    if (BBP_SHARED(beam->cursor) >= beam->layer_count)
        return false;
    uint32_t first = __atomic_fetch_add(&beam->cursor, beam->claim, __ATOMIC_RELAXED);
    if (first >= beam->layer_count)
        return false;
    scout->next = first;
    scout->end = (uint32_t)bbp_least(first + beam->claim, beam->layer_count);
    return true;
}

typedef struct {
    BbpBeamWorker *worker;
    int64_t granted; /* by the latest poll */
} Shift;

static BbpCounts *counts_so_far(Shift *shift)
{
    BbpScout *scout = &shift->worker->scout;
    scout->counts.branched += shift->granted - scout->quota;
    shift->granted = scout->quota = 0;
    return &scout->counts;
}

/* When a batch is handed over must not depend on the clock, or the counts would. */
static void work_shift(BbpThread *thread, void *argument)
{
    Shift *shift = argument;
    BbpBeamWorker *worker = shift->worker;
    BbpBeam *beam = worker->beam;
    BbpScout *scout = &worker->scout;
    while (!BBP_SHARED(beam->paused) && !BBP_SHARED(beam->team.failed) &&
           (scout->next < scout->end || claim_parents(beam, scout))) {
        if (!scout->quota || BBP_SHARED(thread->run->attention)) {
            int64_t quota = bbp_poll(thread, counts_so_far(shift));
            shift->granted = scout->quota = quota;
            if (!quota || bbp_checkpoint_due(thread))
                BBP_PUBLISH(beam->paused, 1);
            if (!quota)
                break;
        }
        scout->cutoff = bbp_cutoff_given(thread, worker->least_complete);
        beam->loops->branch(thread, scout);
        if (scout->count >= scout->batch || scout->top > scout->brim)
            bbp_beam_flush(thread, worker);
    }
    bbp_beam_flush(thread, worker);
}

void bbp_beam_branch(BbpThread *thread, void *shared)
{
    BbpBeam *beam = shared;
    Shift shift = {&beam->workers[thread->index], 0};
    BbpFault fault = bbp_guard(thread, work_shift, &shift);
    bbp_hand_in(thread, counts_so_far(&shift));
    bbp_pass_on(thread, fault);
}
