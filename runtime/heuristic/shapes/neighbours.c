/* An arc costs what its second item adds to a prefix of its first. That is the right figure if the
 * arcs of sampled orders add up to their costs, but for a term that their last items decide. */
#include "heuristic/shapes/neighbours.h"

enum {
    SAMPLES = 6,
    CLOCK_SAMPLES = 2,
    FEWEST_TO_SKETCH = 1500, /* items, whose arcs take a good part of a second to measure */
    TILE = 32                /* of a table that is read both ways */
};

typedef struct {
    BbpTurn *turn;
    BbpNeighbours *shape;
    BbpItem *orders[SAMPLES]; /* all with one first item and one last */
    BbpNode *from, *child;    /* an arc's first item alone, and room */
    double from_cost;
    BbpNode *reference;  /* a complete node */
    uint64_t pairwise;   /* the requirements that two neighbours decide */
    bool first_is_fixed; /* the way back depends on it, as in a closed tour */
    bool is_brief;       /* an arc is costed on the first few positions alone */
    double scale;
} Survey;

/* What the totals and the order add up to. Other numbers are set aside, since the cost of the way
 * back from where the prefix ends is no part of any arc. Spoils the node. */
static double cost_so_far(const Survey *survey, BbpNode *node)
{
    BbpTurn *turn = survey->turn;
    for (int i = 0; turn->model->state_facts && i < turn->field_count; i++) {
        const BbpField *field = &turn->fields[i];
        if (field->is_number && field->kind != BBP_STATE_TOTAL)
            memcpy((char *)node + field->offset, (char *)survey->reference + field->offset,
                   sizeof(BbpNumber));
    }
    return survey->is_brief ? bbp_probe_opening_cost(turn, node) : bbp_probe_cost(turn, node);
}

static void leave_from(Survey *survey, int stop)
{
    BbpItem item = (BbpItem)stop;
    bool is_built = bbp_probe_walk(survey->turn, &item, stop != survey->shape->start, survey->from);
    memcpy(survey->child, survey->from, survey->turn->node_size);
    survey->from_cost = is_built ? cost_so_far(survey, survey->child) : NAN;
}

static double arc_to(const Survey *survey, int item, uint64_t watched)
{
    if (!bbp_probe_step(survey->turn, survey->from, (BbpItem)item, survey->child, watched))
        return NAN;
    return cost_so_far(survey, survey->child) - survey->from_cost;
}

static double arc(Survey *survey, int from, int to)
{
    leave_from(survey, from);
    return arc_to(survey, to, 0);
}

static double sum_of_arcs(Survey *survey, const BbpItem *order)
{
    double sum = 0;
    for (int i = 0; i < survey->turn->n; i++)
        sum += arc(survey, i ? order[i - 1] : survey->shape->start, order[i]);
    return sum;
}

/* Of a complete node, without the clocks' share. */
static double cost_less_clocks(const Survey *survey, BbpNode *node)
{
    double cost = bbp_probe_cost(survey->turn, node);
    const BbpClocks *clocks = &survey->shape->clocks;
    for (int c = 0; c < clocks->count; c++)
        cost -= clocks->at[c].price * bbp_probe_read(node, clocks->at[c].cell);
    return cost;
}

static double left_over(Survey *survey, const BbpItem *order)
{
    BbpTurn *turn = survey->turn;
    if (!bbp_probe_walk(turn, order, turn->n, turn->node))
        return NAN;
    double cost = cost_less_clocks(survey, turn->node), sum = sum_of_arcs(survey, order);
    survey->scale = fmax(survey->scale, fabs(cost) + fabs(sum));
    return cost - sum;
}

static bool draw_samples(Survey *survey)
{
    BbpTurn *turn = survey->turn;
    int n = turn->n;
    BbpItem *first = survey->orders[0] = BBP_TURN_NEW(turn, BbpItem, n);
    bbp_turn_copy_order(turn, first, turn->best);
    for (int tries = 0; !isfinite(bbp_probe_order(turn, first)); tries++) {
        if (tries == n)
            return false;
        bbp_random_shuffle(&turn->random, first + 1, n - 1);
    }
    memcpy(survey->reference, turn->node, turn->node_size);
    /* Each comes with its reverse, so that any two items are seen in both orders. */
    for (int k = 0; k < SAMPLES; k += 2) {
        BbpItem *order = survey->orders[k] = BBP_TURN_NEW(turn, BbpItem, n);
        BbpItem *reverse = survey->orders[k + 1] = BBP_TURN_NEW(turn, BbpItem, n);
        bbp_turn_copy_order(turn, order, first);
        bbp_random_shuffle(&turn->random, order + 1, n - 2);
        for (int i = 0; i < n; i++)
            reverse[i] = order[i == 0 || i == n - 1 ? i : n - 1 - i];
    }
    return true;
}

static bool arcs_add_up(Survey *survey)
{
    double expected = left_over(survey, survey->orders[0]);
    for (int k = 1; k < SAMPLES; k++) {
        double found = left_over(survey, survey->orders[k]);
        if (!bbp_probe_agree(found, expected, survey->scale))
            return false;
    }
    for (int k = 2; k < SAMPLES; k++) {
        BbpItem *order = survey->orders[k];
        bbp_order_swap(order, 0, 1);
        double found = left_over(survey, order);
        survey->first_is_fixed |= !bbp_probe_agree(found, expected, survey->scale);
        bbp_order_swap(order, 0, 1);
    }
    return true;
}

/* The requirements that an item meets differently in its place and after its neighbour alone. */
static uint64_t find_contextual(Survey *survey)
{
    BbpTurn *turn = survey->turn;
    uint64_t contextual = 0;
    for (int k = 0; k < SAMPLES && turn->model->requirements.count; k++) {
        const BbpItem *order = survey->orders[k];
        bbp_probe_walk(turn, order, 1, turn->node);
        for (int i = 1; i < turn->n - 1; i++) {
            bbp_probe_step(turn, turn->node, order[i], turn->node, BBP_ALL_REQUIREMENTS);
            uint64_t in_place = turn->misses.missed;
            leave_from(survey, order[i - 1]);
            arc_to(survey, order[i], BBP_ALL_REQUIREMENTS);
            contextual |= in_place ^ turn->misses.missed;
        }
    }
    return contextual;
}

/* Each of the items from `first` up to `end` is the nearest to the one before it. */
static void follow_nearest(Survey *survey, BbpItem *order, int first, int end)
{
    for (int i = first; i < end; i++) {
        int nearest = i;
        double least = INFINITY;
        leave_from(survey, order[i - 1]);
        for (int k = i; k < end; k++) {
            double cost = arc_to(survey, order[k], 0);
            if (cost < least) {
                least = cost;
                nearest = k;
            }
        }
        bbp_order_swap(order, i, nearest);
    }
}

/* A fair order from few of the arcs. A path goes through a sample of the items, each other item
 * joins the one of those that is nearest, and each such group is then walked through. */
static void sketch(Survey *survey)
{
    BbpTurn *turn = survey->turn;
    const BbpTurnBlock *mark = turn->blocks;
    int n = turn->n, centres = (int)sqrt(2 * n), count = 0;
    BbpItem *list = BBP_TURN_NEW(turn, BbpItem, n);
    BbpItem *order = BBP_TURN_NEW(turn, BbpItem, n);
    int *group = BBP_TURN_NEW(turn, int, n);
    double *distance = BBP_TURN_NEW(turn, double, n);
    bbp_turn_copy_order(turn, list, survey->orders[0]);
    bbp_random_shuffle(&turn->random, list + 1, n - 1);
    follow_nearest(survey, list, 1, centres);
    for (int centre = 0; centre < centres; centre++) {
        leave_from(survey, list[centre]);
        for (int k = centres; k < n; k++) {
            double cost = arc_to(survey, list[k], 0);
            if (centre == 0 || cost < distance[k]) {
                distance[k] = cost;
                group[k] = centre;
            }
        }
    }
    for (int centre = 0; centre < centres; centre++) {
        int first = count;
        order[count++] = list[centre];
        for (int k = centres; k < n; k++)
            if (group[k] == centre)
                order[count++] = list[k];
        follow_nearest(survey, order, first ? first : 1, count);
    }
    bbp_turn_offer(turn, order);
    bbp_turn_release(turn, mark);
}

/* Forbidden arcs are infinite for now. */
static void measure_arcs_from(Survey *survey, int from)
{
    BbpTurn *turn = survey->turn;
    BbpNeighbours *shape = survey->shape;
    bool is_start = from == shape->start;
    leave_from(survey, from);
    for (int to = 0; to < turn->n; to++) {
        size_t at = bbp_neighbours_arc(shape, from, to);
        if (to == from)
            continue;
        double cost = arc_to(survey, to, is_start ? BBP_ALL_REQUIREMENTS : survey->pairwise);
        bool is_allowed = isfinite(cost) && !turn->misses.missed &&
                          !(is_start && survey->first_is_fixed && to != survey->orders[0][0]);
        shape->costs[at] = is_allowed ? (float)cost : INFINITY;
        for (BbpClock *clock = shape->clocks.at; clock < shape->clocks.at + shape->clocks.count;
             clock++)
            clock->legs[at] = bbp_clocks_measure(turn, clock, survey->from, (BbpItem)to,
                                                 survey->child, clock->limits);
    }
}

/* `node` lacks only `last`, and ends with `before`. The order's arcs add up to `sum`. */
static void measure_end(Survey *survey, BbpNode *node, int before, BbpItem last, double sum)
{
    BbpTurn *turn = survey->turn;
    BbpNeighbours *shape = survey->shape;
    size_t at = bbp_neighbours_arc(shape, last, shape->end);
    leave_from(survey, before);
    arc_to(survey, last, survey->pairwise);
    uint64_t missed_by_arc = turn->misses.missed;
    for (BbpClock *clock = shape->clocks.at; clock < shape->clocks.at + shape->clocks.count;
         clock++) {
        /* What the last step asks of the clock beyond any other becomes a limit after it. */
        BbpLeg usual = clock->legs[bbp_neighbours_arc(shape, before, last)];
        BbpLeg leg = bbp_clocks_measure(turn, clock, node, last, survey->child, clock->limits);
        clock->legs[at] =
            (BbpLeg){leg.duration - usual.duration, -clock->beyond,
                     leg.latest < usual.latest ? leg.latest + usual.duration : clock->beyond};
    }
    bool is_allowed = bbp_probe_step(turn, node, last, survey->child, survey->pairwise) &&
                      !(turn->misses.missed & ~missed_by_arc);
    double cost = is_allowed ? cost_less_clocks(survey, survey->child) - sum : INFINITY;
    shape->costs[at] = isfinite(cost) ? (float)cost : INFINITY;
}

/* Each item in turn goes to the end of one order. */
static void measure_ends(Survey *survey)
{
    BbpTurn *turn = survey->turn;
    const BbpItem *order = survey->orders[0];
    int n = turn->n, last = order[n - 1];
    BbpNode *prefix = bbp_turn_new_nodes(turn, 1), *node = turn->node;
    /* So that what is left is small, and a float holds it well. */
    double sum = left_over(survey, order);
    sum += sum_of_arcs(survey, order);
    for (int i = 0; i < n - 1; i++) {
        int before = i ? order[i - 1] : survey->shape->start, item = order[i], next = order[i + 1];
        memcpy(node, prefix, turn->node_size);
        for (int k = i + 1; k < n; k++)
            bbp_probe_step(turn, node, order[k], node, 0);
        double change = arc(survey, before, next) + arc(survey, last, item);
        change -= arc(survey, before, item);
        change -= arc(survey, item, next);
        measure_end(survey, node, last, (BbpItem)item, sum + change);
        bbp_probe_step(turn, prefix, (BbpItem)item, prefix, 0);
    }
    measure_end(survey, prefix, order[n - 2], (BbpItem)last, sum);
}

static void bound_forbidden_arcs(BbpNeighbours *shape)
{
    size_t count = (size_t)shape->size * (size_t)shape->size;
    float most = 1;
    for (size_t at = 0; at < count; at++)
        if (fabsf(shape->costs[at]) > most && isfinite(shape->costs[at]))
            most = fabsf(shape->costs[at]);
    shape->forbidden = 8 * most * (float)shape->size;
    for (size_t at = 0; at < count; at++)
        if (isinf(shape->costs[at]))
            shape->costs[at] = shape->forbidden;
}

/* Arcs may be symmetric but for a toll on entering each item that leaving it pays back. Tolls
 * matter only at the two ends, and are moved there. */
static bool symmetrise(BbpTurn *turn, BbpNeighbours *shape)
{
    int n = turn->n;
    double *toll = BBP_TURN_NEW(turn, double, n);
    for (int a = 1; a < n; a++)
        toll[a] = (bbp_neighbours_cost(shape, 0, a) - bbp_neighbours_cost(shape, a, 0)) / 2;
    for (int tile = 0; tile < n; tile += TILE)
        for (int b = tile; b < n; b++)
            for (int a = tile; a < tile + TILE && a < b; a++) {
                double there = bbp_neighbours_cost(shape, a, b),
                       back = bbp_neighbours_cost(shape, b, a);
                if (fabs(there - back - 2 * (toll[b] - toll[a])) >
                    1e-6 * (fabs(there) + fabs(back) + fabs(toll[a]) + fabs(toll[b])))
                    return false;
            }
    for (int tile = 0; tile < n; tile += TILE)
        for (int b = tile; b < shape->size; b++)
            for (int a = tile; a < tile + TILE && a < b && a < n; a++) {
                double there = bbp_neighbours_cost(shape, a, b),
                       back = bbp_neighbours_cost(shape, b, a);
                double cost = b == shape->start ? back - toll[a]
                              : b == shape->end ? there + toll[a]
                                                : (there + back) / 2;
                shape->costs[bbp_neighbours_arc(shape, a, b)] =
                    shape->costs[bbp_neighbours_arc(shape, b, a)] = (float)cost;
            }
    return true;
}

BbpNeighbours *bbp_neighbours_measure(BbpTurn *turn)
{
    int n = turn->n;
    BbpNeighbours *shape = BBP_TURN_NEW(turn, BbpNeighbours, 1);
    *shape = (BbpNeighbours){.start = n, .end = n + 1, .size = n + 2};
    BbpNode *nodes = bbp_turn_new_nodes(turn, 3);
    Survey survey = {turn, shape, .from = nodes, .child = bbp_turn_node_at(turn, nodes, 1),
                     .reference = bbp_turn_node_at(turn, nodes, 2)};
    if (!draw_samples(&survey))
        return NULL;
    shape->clocks = bbp_clocks_find(turn, survey.orders, CLOCK_SAMPLES);
    survey.is_brief = turn->model->opening_cost != NULL;
    if (!survey.is_brief || !arcs_add_up(&survey)) {
        survey.is_brief = false;
        if (!arcs_add_up(&survey))
            return NULL;
    }

    if (n >= FEWEST_TO_SKETCH)
        sketch(&survey);
    uint64_t contextual = find_contextual(&survey);
    survey.pairwise = ~(contextual | shape->clocks.timed);
    shape->is_constrained = contextual || shape->clocks.count;
    shape->precedences = bbp_precedences_measure(turn, contextual & ~shape->clocks.timed, false);
    size_t arcs = (size_t)shape->size * (size_t)shape->size;
    shape->costs = BBP_TURN_NEW(turn, float, arcs);
    for (int c = 0; c < shape->clocks.count; c++) {
        BbpClock *clock = &shape->clocks.at[c];
        clock->legs = BBP_TURN_NEW(turn, BbpLeg, arcs);
        shape->first_readings[c] = clock->sign * bbp_probe_read(turn->root, clock->cell);
    }
    for (int from = 0; from <= shape->start; from++)
        measure_arcs_from(&survey, from);
    measure_ends(&survey);
    bound_forbidden_arcs(shape);
    shape->is_symmetric = symmetrise(turn, shape);
    turn->work += 4 * (int64_t)arcs;
    return shape;
}
