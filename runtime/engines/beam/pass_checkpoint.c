/* A pass in a checkpoint. The stage is its width. The first node is the root, which stands for all
 * that the pass has dropped for width; then come the parents that are left, then the candidates. */
#include "engines/beam/beam.h"
#include "search/cost.h"
#include "search/path.h"

static void save_parents(BbpThread *thread, BbpBeam *beam, uint32_t first, uint32_t end)
{
    for (uint32_t i = first; i < end; i++) {
        BbpPath path =
            bbp_trail_path(&beam->trail, beam->trail_base + i, beam->depth, beam->workers->path);
        const BbpNode *node = (const BbpNode *)(beam->layer + i * thread->node_size);
        bbp_checkpoint_add(thread, path, node->bound);
    }
}

static void save_candidates(BbpThread *thread, BbpBeam *beam, const BbpPareto *set)
{
    BbpMove *moves = beam->workers->path;
    for (uint32_t number = 1; number <= set->count; number++) {
        const BbpNode *node = BBP_RECORD(set, number);
        if (node->bound == BBP_INFINITE)
            continue;
        const BbpOrigin *origin = BBP_ORIGIN(node, thread->node_size);
        BbpPath path = bbp_trail_path(&beam->trail, origin->parent, beam->depth, moves);
        moves[path.length++] = origin->move;
        bbp_checkpoint_add(thread, path, node->bound);
    }
}

void bbp_pass_save(BbpThread *thread, BbpBeam *beam, bool orderly)
{
    bbp_checkpoint_begin(thread, beam->width);
    bbp_checkpoint_add(thread, (BbpPath){beam->workers->path, 0}, bbp_pass_lost(beam));
    for (int i = 0; orderly && i < beam->worker_count; i++)
        save_parents(thread, beam, beam->workers[i].expander.next, beam->workers[i].expander.end);
    save_parents(thread, beam, orderly ? beam->cursor : 0, beam->layer_count);
    for (int i = 0; orderly && i < beam->part_count; i++)
        save_candidates(thread, beam, &beam->parts[i].set);
    bbp_checkpoint_commit(thread);
}

/* The ancestors of the node that was read last, which the next mostly shares. */
typedef struct {
    BbpBeam *beam;
    char *nodes;       /* by depth */
    uint32_t *entries; /* on the trail, by depth */
    BbpMove *moves;
    int depth;
    bool whole; /* the checkpoint has been read to its end */
} Lineage;

static BbpNode *ancestor(const BbpThread *thread, const Lineage *lineage, int depth)
{
    return (BbpNode *)(lineage->nodes + (size_t)depth * thread->node_size);
}

/* False if the spec rejects the path. */
static bool follow(BbpThread *thread, Lineage *lineage, BbpPath path)
{
    lineage->depth = bbp_path_common(path, (BbpPath){lineage->moves, lineage->depth});
    for (int depth = lineage->depth; depth < path.length; lineage->depth = ++depth) {
        BbpMove move = lineage->moves[depth] = path.moves[depth];
        if (thread->model->place(thread, ancestor(thread, lineage, depth), move,
                                 ancestor(thread, lineage, depth + 1)) != BBP_ALIVE)
            return false;
        lineage->entries[depth + 1] =
            bbp_trail_add(thread, &lineage->beam->trail, lineage->entries[depth], move);
    }
    return true;
}

static void stage_candidate(BbpThread *thread, Lineage *lineage, BbpPath path, BbpCost bound)
{
    BbpBeamWorker *worker = lineage->beam->workers;
    BbpExpander *expander = &worker->expander;
    BbpNode *node = (BbpNode *)expander->top;
    BbpMove move = path.moves[--path.length];
    if (!follow(thread, lineage, path) ||
        thread->model->place(thread, ancestor(thread, lineage, path.length), move, node) !=
            BBP_ALIVE)
        return;
    node->bound = bound;
    const BbpBeamLoops *loops = lineage->beam->loops;
    BbpOrigin origin = {.parent = lineage->entries[path.length], .move = move};
    uint64_t key = loops->key ? loops->key(thread, node) : BBP_SPREADING_KEY(origin);
    bbp_expander_queue(thread, expander, (BbpArrival){node, key, origin});
    expander->top += thread->node_size;
    if (expander->top >= expander->brim)
        bbp_beam_flush(thread, worker);
}

/* Parents come in as candidates too, and become the layer when the deeper nodes begin. */
static void read_nodes(BbpThread *thread, void *argument)
{
    Lineage *lineage = argument;
    BbpBeam *beam = lineage->beam;
    thread->model->root(thread, ancestor(thread, lineage, 0));
    BbpPath path;
    BbpCost bound;
    if (bbp_resume_next(thread, &path, &bound))
        beam->workers->expander.lost = bound;
    for (bool first = true; bbp_resume_next(thread, &path, &bound); first = false) {
        if (bbp_stopping(thread))
            return;
        if (path.length == 0) {
            bbp_pass_start(thread, beam);
            beam->workers->expander.counts.generated--; /* the earlier run has counted it */
            continue;
        }
        if (first) {
            beam->depth = path.length - 1;
        } else if (path.length > beam->depth + 1) {
            bbp_beam_flush(thread, beam->workers);
            bbp_pass_advance(thread, beam);
            lineage->depth = 0; /* the trail has moved */
        }
        stage_candidate(thread, lineage, path, bound);
    }
    bbp_beam_flush(thread, beam->workers);
    lineage->whole = true;
}

bool bbp_pass_resume(BbpThread *thread, BbpBeam *beam)
{
    size_t depths = (size_t)thread->instance->length + 1;
    Lineage lineage = {.beam = beam};
    lineage.nodes = bbp_allocate_or_unwind(
        thread, depths * (thread->node_size + sizeof(uint32_t) + sizeof(BbpMove)));
    lineage.entries = (uint32_t *)(lineage.nodes + depths * thread->node_size);
    lineage.moves = (BbpMove *)(lineage.entries + depths);
    BbpFault fault = bbp_guard(thread, read_nodes, &lineage);
    bbp_release(thread, lineage.nodes);
    bbp_rethrow(thread, fault);
    return lineage.whole;
}
