#include "relaxation/smooth.h"

#include "heuristic/common/random.h"

enum {
    ARCS_PER_POLL = 1 << 16,
    PINNED_CORES = 12
};

/* Shares of the flow along all paths: see sample_arcs. */
static const float GRAIN = 1e-3F, PINNING_SHARE = 3e-3F, TRICKLE = 1e-15F;
static const double LN_2 = 0.6931471805599453, DISTANT = 1e30;

/* The C library's exp and log may differ between machines in the last bit, and then so would the
 * counts of a run. */

static double exponential(double x)
{
    if (fabs(x) > 700)
        return x > 0 ? INFINITY : 0;
    int64_t twos = (int64_t)(x / LN_2 + 1024.5) - 1024;
    double r = x - (double)twos * LN_2;
    BbpNumber power = {.integer = (twos + 1023) << 52};
    double tail = 1.0 / 120 + r * (1.0 / 720 + r * (1.0 / 5040 + r * (1.0 / 40320)));
    return power.real * (1 + r * (1 + r * (0.5 + r * (1.0 / 6 + r * (1.0 / 24 + r * tail)))));
}

static double logarithm(double x)
{
    int twos;
    double fraction = frexp(x, &twos), z = (fraction - 1) / (fraction + 1), sum = 0;
    for (int power = 25; power > 0; power -= 2)
        sum = sum * z * z + 1.0 / power;
    return twos * LN_2 + 2 * z * sum;
}

/* In temperatures, for all its copies. Where it may be left out, a soft minimum of the price and 0.
 */
static double soft_fee(const BbpWorkspace *space, int item, double price)
{
    double fee = space->stops ? fmin(price, 0) - logarithm(1 + exponential(-fabs(price))) : price;
    return bbp_workspace_copies(space, item) * fee;
}

typedef float Floats __attribute__((vector_size(16)));
typedef int32_t Ints __attribute__((vector_size(16)));

/* exp(-x), for x from 0 up, to four digits. */
static Floats decay(Floats x)
{
    Ints is_near = x < 60;
    Floats twos = (Floats)((Ints)x & is_near) * (float)(1 / LN_2);
    Ints whole = __builtin_convertvector(twos, Ints);
    Floats r = twos - __builtin_convertvector(whole, Floats);
    Floats fraction = 1 + r * (-0.69183F + r * (0.23177F + r * -0.03994F));
    return (Floats)(((Ints)fraction - (whole << 23)) & is_near);
}

/* For x from 1 up, to four digits. */
static float rough_logarithm(float x)
{
    union {
        float real;
        int32_t bits;
    } number = {x};
    int twos = (number.bits >> 23) - 127;
    number.bits -= twos << 23;
    float r = number.real - 1;
    return (float)twos * (float)LN_2 +
           r * (0.99654F + r * (-0.46562F + r * (0.21831F + r * -0.05608F)));
}

typedef struct {
    BbpGraph *graph;
    double coldness;
    double *ahead;     /* by node: the soft minimum, in temperatures */
    double *prices;    /* in temperatures */
    double *distances; /* by arc of one node */
    Floats *weights;
} Softener;

/* Weighs a node's arcs against its best, whose distance it returns. */
BBP_INLINE double weigh_arcs(const Softener *soft, const BbpArc *arcs, size_t count, float *total)
{
    double least = DISTANT, *distances = soft->distances;
    for (size_t i = 0; i < count; i++) {
        double distance =
            arcs[i].cost * soft->coldness - soft->prices[arcs[i].item] + soft->ahead[arcs[i].head];
        least = (distances[i] = distance) < least ? distance : least;
    }
    distances[count] = distances[count + 1] = distances[count + 2] = 2 * DISTANT;
    Floats sum = {0};
    for (size_t i = 0; i < count; i += 4) {
        const double *at = distances + i;
        sum += soft->weights[i / 4] =
            decay((Floats){(float)(at[0] - least), (float)(at[1] - least), (float)(at[2] - least),
                           (float)(at[3] - least)});
    }
    *total = sum[0] + sum[1] + sum[2] + sum[3];
    return least;
}

static void look_ahead_softly(BbpWorkspace *space, Softener *soft)
{
    const BbpGraph *graph = soft->graph;
    for (uint32_t node = graph->node_count - 1; node-- > 0;) {
        size_t count = graph->first[node + 1] - graph->first[node];
        float total;
        double least = weigh_arcs(soft, graph->arcs + graph->first[node], count, &total);
        soft->ahead[node] = least > DISTANT / 2 ? DISTANT : least - rough_logarithm(total);
        bbp_workspace_spend(space, 15 + 3 * (int64_t)count / 2);
    }
}

/* An arc with less than a grain of the flow is kept with a chance in proportion, and then weighs as
 * if it had that much. The carry makes the draw. An arc with much of the flow is pinned, which
 * keeps it in the next cores at its true weight. */
static void sample_arcs(BbpWorkspace *space, const Softener *soft, BbpCore *core, bool pins_all)
{
    const BbpGraph *graph = soft->graph;
    union {
        float flow;
        uint32_t number; /* in the core, once the node has had its turn */
    } *nodes = bbp_workspace_take(space, graph->node_count, sizeof *nodes);
    const float *weights = (const float *)soft->weights;
    size_t capacity = 0;
    float carry = GRAIN / 2;
    nodes[0].flow = 1;
    for (uint32_t node = 0; node < graph->node_count; node++) {
        float flow = nodes[node].flow, total;
        if (!(flow > 0))
            continue;
        uint32_t tail = nodes[node].number = (uint32_t)core->node_count++;
        BbpArc *arcs = graph->arcs + graph->first[node];
        size_t count = graph->first[node + 1] - graph->first[node], first = core->arc_count;
        BBP_RESERVE(space, core->arcs, capacity, first + count + 4096);
        weigh_arcs(soft, arcs, count, &total);
        float scale = flow / total;
        for (size_t i = 0; i < count; i++) {
            float share = weights[i] * scale, weight;
            if (arcs[i].pinned) {
                arcs[i].pinned--;
                weight = weights[i] / total;
            } else if ((carry += share < GRAIN ? share : GRAIN) >= GRAIN) {
                carry -= GRAIN;
                share = share < GRAIN ? GRAIN : share;
                weight = share / flow;
            } else if (weights[i] >= 1 && core->arc_count == first) {
                weight = 1 / total; /* every node keeps an arc */
            } else {
                continue;
            }
            if (share >= (pins_all ? GRAIN : PINNING_SHARE))
                arcs[i].pinned = PINNED_CORES;
            nodes[arcs[i].head].flow += share + TRICKLE;
            core->arcs[core->arc_count++] = (BbpCoreArc){tail, arcs[i].head, weight, arcs[i].item};
        }
        bbp_workspace_spend(space,
                            25 + 4 * (int64_t)count + 10 * (int64_t)(core->arc_count - first));
    }
    for (size_t i = 0; i < core->arc_count; i++)
        core->arcs[i].head = nodes[core->arcs[i].head].number;
    bbp_workspace_release(space, nodes);
}

BbpCore bbp_smooth_core(BbpWorkspace *space, BbpGraph *graph, double temperature, double expected)
{
    size_t items = (size_t)space->items, most_arcs = bbp_workspace_most_exits(space) + 4;
    Softener soft = {
        .graph = graph,
        .coldness = 1 / temperature,
        .ahead = bbp_workspace_take(space, graph->node_count, sizeof(double)),
        .prices = bbp_workspace_take(space, items + 1, sizeof(double)),
        .distances = bbp_workspace_take(space, most_arcs, sizeof(double)),
        .weights = bbp_workspace_take(space, most_arcs, sizeof(float)),
    };
    BbpCore core = {.prices = soft.prices};
    for (int item = 0; item < space->items; item++) {
        soft.prices[item] = (double)graph->prices[item] * soft.coldness;
        core.bound += soft_fee(space, item, soft.prices[item]);
    }
    look_ahead_softly(space, &soft);
    core.bound += soft.ahead[0];
    sample_arcs(space, &soft, &core, core.bound < expected);
    bbp_workspace_release(space, soft.ahead);
    core.after = bbp_workspace_take(space, core.node_count, sizeof(double));
    core.before = bbp_workspace_take(space, core.node_count, sizeof(double));
    core.raised = bbp_workspace_take(space, items, sizeof(double));
    core.factors = bbp_workspace_take(space, items + 1, sizeof(double));
    core.factors[items] = 1; /* of a stop */
    return core;
}

double bbp_smooth_evaluate(BbpWorkspace *space, BbpCore *core, const double *raises)
{
    double *after = core->after, *factors = core->factors, raised = 0;
    for (int item = 0; item < space->items; item++) {
        factors[item] = exponential(raises[item]);
        core->raised[item] = core->prices[item] + raises[item];
        raised += space->stops ? soft_fee(space, item, core->raised[item]) -
                                     soft_fee(space, item, core->prices[item])
                               : soft_fee(space, item, raises[item]);
    }
    after[core->node_count - 1] = 1;
    /* One loop over all arcs, since most nodes have too few for a loop of their own to be
     * predicted. */
    double sum = 0;
    uint32_t tail = UINT32_MAX;
    for (size_t end = core->arc_count, begin; end > 0; end = begin) {
        begin = end > ARCS_PER_POLL ? end - ARCS_PER_POLL : 0;
        for (const BbpCoreArc *arc = core->arcs + end; arc-- > core->arcs + begin;) {
            sum = sum * (arc->tail == tail) + arc->weight * factors[arc->item] * after[arc->head];
            after[tail = arc->tail] = sum;
        }
        bbp_workspace_spend(space, 2 * (int64_t)(end - begin));
    }
    return after[0] > 1e-280 && after[0] < 1e280 ? logarithm(after[0]) - raised : INFINITY;
}

void bbp_smooth_gradient(BbpWorkspace *space, BbpCore *core, double *gradient)
{
    const double *after = core->after, *factors = core->factors;
    double *before = memset(core->before, 0, core->node_count * sizeof *before);
    for (int item = 0; item < space->items; item++)
        gradient[item] = -bbp_workspace_copies(space, item) /
                         (space->stops ? 1 + exponential(core->raised[item]) : 1);
    before[0] = 1 / after[0];
    for (size_t begin = 0, end; begin < core->arc_count; begin = end) {
        end = core->arc_count - begin > ARCS_PER_POLL ? begin + ARCS_PER_POLL : core->arc_count;
        for (const BbpCoreArc *arc = core->arcs + begin; arc < core->arcs + end; arc++) {
            double flow = before[arc->tail] * (arc->weight * factors[arc->item]);
            before[arc->head] += flow;
            gradient[arc->item] += flow * after[arc->head];
        }
        bbp_workspace_spend(space, 2 * (int64_t)(end - begin));
    }
}

static const BbpCoreArc *first_arc(const BbpCore *core, uint32_t node)
{
    size_t low = 0, high = core->arc_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (core->arcs[middle].tail < node)
            low = middle + 1;
        else
            high = middle;
    }
    return core->arcs + low;
}

size_t bbp_smooth_draw(BbpWorkspace *space, const BbpCore *core, uint64_t *random, BbpItem *paths,
                       size_t room)
{
    const BbpCoreArc *end = core->arcs + core->arc_count;
    uint32_t node = 0;
    for (size_t length = 0; length < room; length++) {
        if (node == core->node_count - 1) {
            paths[length] = BBP_MAX_ITEMS;
            node = 0;
            continue;
        }
        double left = bbp_random_fraction(random) * core->after[node];
        const BbpCoreArc *arc = first_arc(core, node);
        for (; arc + 1 < end && arc[1].tail == node; arc++) {
            left -= arc->weight * core->factors[arc->item] * core->after[arc->head];
            if (left <= 0)
                break;
        }
        paths[length] = (BbpItem)arc->item;
        node = arc->head;
    }
    bbp_workspace_spend(space, 100 * (int64_t)room);
    return room;
}
