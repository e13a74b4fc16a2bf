/* The graph only bounds and rules out. Every prefix is built by the spec's own `append`. */
#include "relaxation/beam.h"

#include "core/select.h"
#include "relaxation/objective.h"

#define NONE UINT32_MAX

/* Real totals that differ by less than this share may be the same sum in another order. */
static const double REAL_TIE = 1e-9;

/* Its totals follow it, one for each term of the cost; then its vector, and then its node. */
typedef struct {
    int64_t unpaid; /* the fees of the items that remain */
    int64_t bound;  /* BBP_FAR once it is dominated */
    uint32_t node;  /* of the graph */
    uint32_t trail;
    uint32_t rival;     /* the next in the layer with the same items and rest */
    BbpItem item, pick; /* the last */
} Prefix;

typedef struct {
    int64_t bound;
    uint32_t parent, arc;
} Candidate;

typedef struct {
    uint32_t parent;
    BbpItem pick;
} Trail;

typedef struct {
    char *at;
    size_t count, capacity; /* the latter in bytes */
} Layer;

typedef struct {
    BbpWorkspace *space;
    const BbpGraph *graph;
    const BbpStateLayout *layout;
    size_t width, prefix_size;
    int terms;
    bool swaps_break_ties;
    int64_t ceiling, lost;

    Layer parents, children;
    Candidate *candidates;
    BbpCost *bounds; /* for selecting among them */
    uint32_t *slots; /* the first of a list of rivals, plus 1 */
    Trail *trail;
    size_t candidate_count, candidate_capacity, bound_capacity, slot_count, slot_capacity;
    size_t trail_count, trail_capacity;
    BbpItem *order;
} Beam;

static Prefix *prefix_at(const Beam *beam, const Layer *layer, size_t index)
{
    return (Prefix *)(layer->at + index * beam->prefix_size);
}

static BbpCost *totals_of(Prefix *prefix)
{
    return (BbpCost *)(prefix + 1);
}

static int64_t *vector_of(const Beam *beam, Prefix *prefix)
{
    return totals_of(prefix) + beam->terms;
}

static BbpNode *node_of(const Beam *beam, Prefix *prefix)
{
    return (BbpNode *)(vector_of(beam, prefix) + beam->layout->count);
}

/* Keeps the `width` least, in their order. Returns the greatest bound that is kept. */
static int64_t cut(Beam *beam)
{
    size_t count = beam->candidate_count, ties = beam->width - 1, kept = 0;
    BBP_RESERVE(beam->space, beam->bounds, beam->bound_capacity, count);
    for (size_t i = 0; i < count; i++)
        beam->bounds[i] = beam->candidates[i].bound;
    int64_t threshold = bbp_select(beam->bounds, count, &ties);
    ties++;
    for (size_t i = 0; i < count; i++) {
        Candidate candidate = beam->candidates[kept] = beam->candidates[i];
        bool takes_tie = candidate.bound == threshold && ties;
        ties -= takes_tie;
        kept += candidate.bound < threshold || takes_tie;
    }
    beam->candidate_count = kept;
    beam->lost = threshold < beam->lost ? threshold : beam->lost;
    bbp_workspace_spend(beam->space, 8 * (int64_t)count);
    return threshold;
}

/* Whether every other item that remains may still follow. */
static bool can_finish(const BbpGraph *graph, const uint64_t *remaining, int words, BbpArc arc)
{
    const BbpItemBlock *may = graph->may_follow + (size_t)arc.head * graph->block_count;
    uint64_t missed = 0;
    for (int word = 0; word < words; word++)
        missed |= remaining[word] & ~may[word / 2][word % 2] &
                  ~((uint64_t)(word == arc.item / 64) << arc.item % 64);
    return !missed;
}

/* Of `depth` items. */
static void offer(Beam *beam, const BbpNode *complete, Trail step, int depth)
{
    BbpWorkspace *space = beam->space;
    BbpCost cost = space->thread->model->cost(space->thread, complete);
    if (cost > space->hooks->wanted(space->thread))
        return;
    for (int position = depth; position < space->length; position++)
        beam->order[position] = BBP_STOP;
    for (int position = depth; position-- > 0; step = beam->trail[step.parent])
        beam->order[position] = step.pick;
    space->hooks->found(space->thread, beam->order, cost);
    beam->ceiling = bbp_graph_ceiling(beam->graph, bbp_objective_wanted(space));
}

static void list_candidates(Beam *beam, bool is_last)
{
    const BbpGraph *graph = beam->graph;
    const int words = BBP_WORDS(beam->space->items);
    int64_t limit = beam->ceiling;
    beam->candidate_count = 0;
    for (size_t index = 0; index < beam->parents.count; index++) {
        Prefix *parent = prefix_at(beam, &beam->parents, index);
        if (parent->bound > limit)
            continue;
        const uint64_t *remaining = BBP_REMAINING(node_of(beam, parent));
        uint32_t begin = graph->first[parent->node], end = graph->first[parent->node + 1];
        end -= begin < end && graph->arcs[end - 1].item == beam->space->items;
        BBP_RESERVE(beam->space, beam->candidates, beam->candidate_capacity,
                    beam->candidate_count + (end - begin));
        Candidate *listed = beam->candidates + beam->candidate_count, *top = listed;
        for (uint32_t i = begin; i < end; i++) {
            const BbpArc *arc = &graph->arcs[i];
            int64_t bound = parent->bound + bbp_graph_detour(graph, parent->node, arc);
            *top = (Candidate){bound, (uint32_t)index, i};
            top += (bound <= limit) & remaining[arc->item / 64] >> arc->item % 64;
        }
        for (const Candidate *candidate = listed; candidate < top; candidate++) {
            BbpArc arc = graph->arcs[candidate->arc];
            beam->candidates[beam->candidate_count] = *candidate;
            beam->candidate_count +=
                (arc.head == graph->node_count - 1) == is_last &&
                (beam->space->stops || can_finish(graph, remaining, words, arc));
        }
        if (beam->candidate_count >= 2 * beam->width && !is_last)
            limit = cut(beam) - 1;
        bbp_workspace_spend(beam->space, 30 + 2 * (end - begin) + 5 * (top - listed));
    }
    if (beam->candidate_count > beam->width && !is_last)
        cut(beam);
}

static bool is_in_key(const BbpField *field)
{
    return !field->sense;
}

static bool are_rivals(const Beam *beam, Prefix *a, Prefix *b)
{
    const uint64_t *x = BBP_REMAINING(node_of(beam, a)), *y = BBP_REMAINING(node_of(beam, b));
    for (int word = 0; word < BBP_WORDS(beam->space->items); word++)
        if (x[word] != y[word])
            return false;
    for (int i = 0; i < beam->layout->count; i++)
        if (is_in_key(&beam->layout->fields[i]) && vector_of(beam, a)[i] != vector_of(beam, b)[i])
            return false;
    return true;
}

static uint32_t *rivals_of(const Beam *beam, Prefix *prefix)
{
    const uint64_t *remaining = BBP_REMAINING(node_of(beam, prefix));
    uint64_t hash = 0;
    for (int word = 0; word < BBP_WORDS(beam->space->items); word++)
        hash = bbp_mix(hash, remaining[word]);
    for (int i = 0; i < beam->layout->count; i++)
        if (is_in_key(&beam->layout->fields[i]))
            hash = bbp_mix(hash, (uint64_t)vector_of(beam, prefix)[i]);
    for (hash = bbp_mix(hash, 0);; hash++) {
        uint32_t *slot = &beam->slots[hash & (beam->slot_count - 1)];
        if (!*slot || are_rivals(beam, prefix_at(beam, &beam->children, *slot - 1), prefix))
            return slot;
    }
}

static bool is_clearly_cheaper(const Beam *beam, BbpCost a, BbpCost b)
{
    if (!beam->graph->is_real)
        return a < b;
    double total = bbp_real_of_cost(a);
    return total + REAL_TIE * fmax(1, fabs(total)) < bbp_real_of_cost(b);
}

/* Of two rivals. */
static bool dominates(const Beam *beam, Prefix *a, Prefix *b)
{
    bool keeps_tie = beam->space->keeps_ties || (beam->swaps_break_ties && a->item != b->item);
    const BbpCost *x = totals_of(a), *y = totals_of(b);
    int term = 0;
    while (term + 1 < beam->terms && x[term] == y[term])
        term++;
    if (keeps_tie ? !is_clearly_cheaper(beam, x[term], y[term]) : x[term] > y[term])
        return false;
    for (int i = 0; i < beam->layout->count; i++)
        if (!bbp_field_covers(&beam->layout->fields[i], vector_of(beam, a)[i],
                              vector_of(beam, b)[i]))
            return false;
    return true;
}

/* The child stands just past the end of its layer. */
static void admit(Beam *beam, Prefix *child)
{
    uint32_t *slot = rivals_of(beam, child), first = *slot - 1;
    for (uint32_t *link = &first; *link != NONE;) {
        Prefix *rival = prefix_at(beam, &beam->children, *link);
        beam->space->work += 8;
        if (dominates(beam, rival, child)) {
            *slot = first + 1;
            return;
        }
        if (dominates(beam, child, rival)) {
            rival->bound = BBP_FAR;
            *link = rival->rival;
        } else {
            link = &rival->rival;
        }
    }
    child->rival = first;
    *slot = (uint32_t)++beam->children.count;
}

/* Builds the candidate's node just past the end of the children. NULL if it is infeasible. */
static Prefix *take_step(Beam *beam, Candidate candidate)
{
    BbpThread *thread = beam->space->thread;
    BbpArc arc = beam->graph->arcs[candidate.arc];
    BBP_RESERVE(beam->space, beam->children.at, beam->children.capacity,
                (beam->children.count + 1) * beam->prefix_size);
    Prefix *parent = prefix_at(beam, &beam->parents, candidate.parent);
    Prefix *child = prefix_at(beam, &beam->children, beam->children.count);
    *child = (Prefix){.unpaid = parent->unpaid - bbp_graph_fee(beam->space, beam->graph, arc.item),
                      .node = arc.head,
                      .trail = parent->trail,
                      .item = arc.item,
                      .pick = (BbpItem)(arc.item * beam->space->ways + arc.way)};
    bbp_workspace_spend(beam->space, thread->model->step_degree ? 80 + beam->space->items : 80);
    const BbpNode *from = node_of(beam, parent);
    BbpMove move = BBP_MOVE(child->pick, BBP_APPEND);
    /* The quicker `step` does not count copies. */
    bool is_feasible =
        beam->space->copies
            ? thread->model->place(thread, from, move, node_of(beam, child)) == BBP_ALIVE
            : thread->model->step(thread, from, move, node_of(beam, child));
    return is_feasible ? child : NULL;
}

static void build_children(Beam *beam)
{
    BbpThread *thread = beam->space->thread;
    for (beam->slot_count = 16; beam->slot_count < 2 * beam->candidate_count;)
        beam->slot_count *= 2;
    BBP_RESERVE(beam->space, beam->slots, beam->slot_capacity, beam->slot_count);
    memset(beam->slots, 0, beam->slot_count * sizeof *beam->slots);
    for (size_t i = 0; i < beam->candidate_count; i++) {
        Prefix *child = take_step(beam, beam->candidates[i]);
        if (!child)
            continue;
        for (int term = 0; term < beam->terms; term++)
            totals_of(child)[term] =
                thread->model->derived->terms[term].total(thread, node_of(beam, child));
        child->bound = bbp_graph_units(beam->graph, totals_of(child)[beam->space->term]) +
                       child->unpaid + beam->graph->ahead[child->node];
        bbp_state_read(beam->layout, node_of(beam, child), beam->layout->count,
                       vector_of(beam, child));
        if (child->bound <= beam->ceiling)
            admit(beam, child);
    }
}

/* The children become the parents. */
static void advance(Beam *beam)
{
    Layer spare = {beam->parents.at, 0, beam->parents.capacity};
    beam->parents = beam->children;
    beam->children = spare;
    if (beam->trail_count + beam->parents.count >= NONE)
        bbp_unwind(beam->space->thread, BBP_OUT_OF_MEMORY, "error: out of memory");
    BBP_RESERVE(beam->space, beam->trail, beam->trail_capacity,
                beam->trail_count + beam->parents.count);
    for (size_t i = 0; i < beam->parents.count; i++) {
        Prefix *prefix = prefix_at(beam, &beam->parents, i);
        beam->trail[beam->trail_count] = (Trail){prefix->trail, prefix->pick};
        prefix->trail = (uint32_t)beam->trail_count;
        beam->trail_count += prefix->bound != BBP_FAR;
    }
}

static void offer_candidates(Beam *beam)
{
    for (size_t i = 0; i < beam->candidate_count; i++) {
        Prefix *leaf = take_step(beam, beam->candidates[i]);
        if (leaf)
            offer(beam, node_of(beam, leaf), (Trail){leaf->trail, leaf->pick}, beam->space->length);
    }
}

static void offer_stops(Beam *beam, int depth)
{
    for (size_t i = 0; i < beam->parents.count; i++) {
        Prefix *prefix = prefix_at(beam, &beam->parents, i);
        if (prefix->bound <= beam->ceiling)
            offer(beam, node_of(beam, prefix), beam->trail[prefix->trail], depth);
    }
    bbp_workspace_spend(beam->space, 20 * (int64_t)beam->parents.count);
}

int64_t bbp_relaxation_beam(BbpWorkspace *space, const BbpGraph *graph,
                            const BbpStateLayout *layout, size_t width, bool swaps_break_ties)
{
    size_t node_size = space->thread->node_size;
    int terms = space->thread->model->term_count;
    Beam beam = {
        .space = space,
        .graph = graph,
        .layout = layout,
        .width = width,
        .prefix_size =
            sizeof(Prefix) + (size_t)(terms + layout->count) * sizeof(int64_t) + node_size,
        .terms = terms,
        .swaps_break_ties = swaps_break_ties,
        .ceiling = bbp_graph_ceiling(graph, bbp_objective_wanted(space)),
        .lost = BBP_FAR,
        .order = bbp_workspace_take(space, (size_t)space->length, sizeof(BbpItem)),
    };
    BBP_RESERVE(space, beam.children.at, beam.children.capacity, beam.prefix_size);
    Prefix *root = prefix_at(&beam, &beam.children, beam.children.count++);
    *root =
        (Prefix){.bound = graph->bound, .unpaid = graph->bound - graph->offset - graph->ahead[0]};
    memcpy(node_of(&beam, root), space->root, node_size);
    for (int depth = 1; beam.children.count; depth++) {
        advance(&beam);
        if (space->stops)
            offer_stops(&beam, depth - 1);
        bool is_last = depth == space->length && !space->stops;
        list_candidates(&beam, is_last);
        if (is_last)
            offer_candidates(&beam);
        else
            build_children(&beam);
    }
    return beam.lost;
}
