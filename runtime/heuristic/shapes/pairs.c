/* What two items at two positions cost together is found by placing only those, at depths that are
 * made up. Of the n^4 such figures, two slices through one that is not 0 give a product; and what
 * that leaves unexplained gives the next. */
#include "heuristic/shapes/pairs.h"

#include "heuristic/common/probe.h"

enum {
    MOST_PRODUCTS = BBP_PAIRS_MOST_TERMS / 2,
    SAMPLES = 4,
    TRIPLES = 24,
    FEWEST_PIVOT_DRAWS = 64,
    PIVOT_DRAWS_PER_ITEM = 30
};

typedef struct {
    int item, position;
} Spot;

typedef struct {
    BbpTurn *turn;
    int n;
    /* A step may loop over all that remain. It is quicker if it is told that none do, unless that
     * changes its answer. */
    bool hides_the_rest;
    BbpNode *empty, *first, *second;
    double empty_cost, scale;
    double *singles;
    /* By items, and by positions of which the first is the lower. */
    double *items[MOST_PRODUCTS], *positions[MOST_PRODUCTS];
    int product_count;
    BbpItem *orders[SAMPLES];
    double costs[SAMPLES];
} Survey;

/* In a sum over pairs, three swaps that share no position have no joint effect. */
static bool has_no_triples(Survey *survey)
{
    BbpItem *spots = bbp_probe_new_order(survey->turn);
    for (int k = 0; k < 2; k++) {
        double joint = 0;
        bbp_random_shuffle(&survey->turn->random, spots, survey->n);
        for (int step = 1; step <= 8; step++) { /* a Gray code, which ends where it began */
            size_t which = step < 8 ? (size_t)__builtin_ctz((unsigned)step) : 2;
            bbp_order_swap(survey->orders[k], spots[2 * which], spots[2 * which + 1]);
            joint += (step % 2 ? 1 : -1) * bbp_probe_order(survey->turn, survey->orders[k]);
        }
        if (!bbp_probe_agree(joint, 0, survey->scale))
            return false;
    }
    return true;
}

static bool place(const Survey *survey, BbpNode *parent, Spot spot, BbpNode *child, bool is_last,
                  uint64_t watched)
{
    uint64_t *remaining = (uint64_t *)(parent + 1), *kept = (uint64_t *)(survey->turn->node + 1);
    size_t bytes = (size_t)BBP_WORDS(survey->n) * sizeof *remaining;
    bool hides = is_last && survey->hides_the_rest;
    if (hides) {
        memcpy(kept, remaining, bytes);
        memset(remaining, 0, bytes);
        remaining[spot.item / 64] = UINT64_C(1) << spot.item % 64;
    }
    parent->appended = (uint16_t)spot.position;
    bool is_built = bbp_probe_step(survey->turn, parent, (BbpItem)spot.item, child, watched);
    if (hides)
        memcpy(remaining, kept, bytes);
    bbp_turn_poll(survey->turn);
    return is_built;
}

/* What the node and one more item cost. */
static double cost_with(const Survey *survey, BbpNode *node, Spot spot, uint64_t watched)
{
    return place(survey, node, spot, survey->second, true, watched)
               ? bbp_probe_cost(survey->turn, survey->second) - survey->empty_cost
               : NAN;
}

/* The spots are in ascending order of position. */
static double cost_of(const Survey *survey, const Spot *spots, int count)
{
    BbpNode *node = survey->empty;
    for (int i = 0; i + 1 < count; i++, node = survey->first)
        if (!place(survey, node, spots[i], survey->first, false, 0))
            return NAN;
    return cost_with(survey, node, spots[count - 1], 0);
}

static void draw_spots(const Survey *survey, Spot *spots, int count)
{
    uint64_t *random = &survey->turn->random;
    for (bool clash = true; clash;) {
        clash = false;
        for (int i = 0; i < count; i++) {
            spots[i].item = bbp_random_below(random, survey->n);
            spots[i].position = bbp_random_below(random, survey->n);
            clash |= i && (spots[i].position <= spots[i - 1].position ||
                           spots[i].item == spots[i - 1].item || spots[i].item == spots[0].item);
        }
    }
}

/* Whether three items cost what they do alone and in pairs. */
static bool spots_add_up(const Survey *survey)
{
    for (int k = 0; k < TRIPLES; k++) {
        Spot spots[3];
        draw_spots(survey, spots, 3);
        double joint = cost_of(survey, spots, 3);
        for (int i = 0; i < 3; i++) {
            joint += cost_of(survey, &spots[i], 1);
            joint -= cost_of(survey, (Spot[]){spots[i == 0], spots[i == 2 ? 1 : 2]}, 2);
        }
        if (!bbp_probe_agree(joint, 0, survey->scale))
            return false;
    }
    return true;
}

static size_t at(const Survey *survey, int row, int column)
{
    return (size_t)row * (size_t)survey->n + (size_t)column;
}

static double explained(const Survey *survey, Spot a, Spot b)
{
    double sum = 0;
    for (int t = 0; t < survey->product_count; t++)
        sum += survey->items[t][at(survey, a.item, b.item)] *
               survey->positions[t][at(survey, a.position, b.position)];
    return sum;
}

/* survey->first holds `a`. */
static double unexplained(const Survey *survey, Spot a, Spot b)
{
    return cost_with(survey, survey->first, b, 0) - explained(survey, a, b) -
           survey->singles[at(survey, a.item, a.position)] -
           survey->singles[at(survey, b.item, b.position)];
}

static double find_pivot(const Survey *survey, Spot pivot[2])
{
    double most = 0;
    for (int k = 0; k < FEWEST_PIVOT_DRAWS || (most == 0 && k < PIVOT_DRAWS_PER_ITEM * survey->n);
         k++) {
        Spot spots[2];
        draw_spots(survey, spots, 2);
        place(survey, survey->empty, spots[0], survey->first, false, 0);
        double rest = unexplained(survey, spots[0], spots[1]);
        if (fabs(rest) > fabs(most) && !bbp_probe_agree(rest, 0, survey->scale)) {
            most = rest;
            memcpy(pivot, spots, sizeof spots);
        }
    }
    return most;
}

static bool add_product(Survey *survey)
{
    int n = survey->n;
    Spot pivot[2] = {{0}};
    double size = find_pivot(survey, pivot);
    if (size == 0 || survey->product_count == MOST_PRODUCTS)
        return false;
    double *items = BBP_TURN_NEW(survey->turn, double, at(survey, n, 0));
    double *positions = BBP_TURN_NEW(survey->turn, double, at(survey, n, 0));
    for (int i = 0; i < n; i++) {
        Spot a = {i, pivot[0].position};
        place(survey, survey->empty, a, survey->first, false, 0);
        for (int k = 0; k < n; k++)
            if (k != i)
                items[at(survey, i, k)] = unexplained(survey, a, (Spot){k, pivot[1].position});
        a = (Spot){pivot[0].item, i};
        place(survey, survey->empty, a, survey->first, false, 0);
        for (int k = i + 1; k < n; k++)
            positions[at(survey, i, k)] = unexplained(survey, a, (Spot){pivot[1].item, k}) / size;
    }
    survey->items[survey->product_count] = items;
    survey->positions[survey->product_count++] = positions;
    return true;
}

static bool explains_samples(const Survey *survey)
{
    for (int k = 0; k < SAMPLES; k++) {
        const BbpItem *order = survey->orders[k];
        double cost = survey->empty_cost;
        for (int m = 0; m < survey->n; m++) {
            cost += survey->singles[at(survey, order[m], m)];
            for (int l = 0; l < m; l++)
                cost += explained(survey, (Spot){order[l], l}, (Spot){order[m], m});
        }
        if (!bbp_probe_agree(cost, survey->costs[k], 100 * survey->scale))
            return false;
    }
    return true;
}

static bool find_products(Survey *survey)
{
    if (!spots_add_up(survey))
        return false;
    survey->product_count = 0;
    survey->singles = BBP_TURN_NEW(survey->turn, double, at(survey, survey->n, 0));
    for (int i = 0; i < survey->n; i++)
        for (int l = 0; l < survey->n; l++)
            survey->singles[at(survey, i, l)] = cost_of(survey, &(Spot){i, l}, 1);
    while (!explains_samples(survey))
        if (!add_product(survey))
            return false;
    return true;
}

/* The requirements that an item and its position decide. */
static uint64_t find_positional(Survey *survey)
{
    BbpTurn *turn = survey->turn;
    uint64_t positional = BBP_ALL_REQUIREMENTS;
    for (int k = 0; k < SAMPLES; k++) {
        memcpy(survey->first, turn->root, turn->node_size);
        for (int l = 0; l < survey->n; l++) {
            Spot spot = {survey->orders[k][l], l};
            place(survey, survey->first, spot, survey->first, false, positional);
            uint64_t in_place = turn->misses.missed;
            cost_with(survey, survey->empty, spot, positional);
            positional &= ~(in_place ^ turn->misses.missed);
        }
    }
    return positional;
}

static void forbid_spots(Survey *survey)
{
    uint64_t positional = find_positional(survey);
    for (int i = 0; i < survey->n; i++)
        for (int l = 0; l < survey->n; l++) {
            cost_with(survey, survey->empty, (Spot){i, l}, positional);
            if (survey->turn->misses.missed & positional)
                survey->singles[at(survey, i, l)] += survey->scale;
        }
}

/* So much of the matrix and so much of its transpose. */
static float *blend(const Survey *survey, int stride, const double *matrix, int plain, int turned)
{
    float *rows = BBP_TURN_NEW(survey->turn, float, (size_t)survey->n *(size_t)stride);
    for (int i = 0; i < survey->n; i++)
        for (int k = 0; k < survey->n; k++)
            rows[i * stride + k] =
                (float)(plain * matrix[at(survey, i, k)] + turned * matrix[at(survey, k, i)]);
    return rows;
}

static bool is_symmetric(const Survey *survey, const double *matrix)
{
    for (int i = 0; i < survey->n; i++)
        for (int k = 0; k < i; k++)
            if (!bbp_probe_agree(matrix[at(survey, i, k)], matrix[at(survey, k, i)], survey->scale))
                return false;
    return true;
}

static BbpPairs *write_terms(const Survey *survey)
{
    BbpPairs *shape = BBP_TURN_NEW(survey->turn, BbpPairs, 1);
    int stride = shape->stride =
        (survey->n + BBP_PAIRS_LANES - 1) / BBP_PAIRS_LANES * BBP_PAIRS_LANES;
    shape->singles = blend(survey, stride, survey->singles, 1, 0);
    for (int t = 0; t < survey->product_count; t++) {
        bool is_one_term = is_symmetric(survey, survey->items[t]);
        for (int turned = 0; turned < (is_one_term ? 1 : 2); turned++) {
            shape->items[shape->term_count] =
                blend(survey, stride, survey->items[t], !turned, turned);
            shape->positions[shape->term_count++] =
                blend(survey, stride, survey->positions[t], !turned, turned || is_one_term);
        }
    }
    return shape;
}

BbpPairs *bbp_pairs_measure(BbpTurn *turn)
{
    /* A list gets its room by the depth, which here says nothing of how many items remain. */
    if (turn->item_of || turn->model->step_makes_lists)
        return NULL;
    BbpNode *nodes = bbp_turn_new_nodes(turn, 3);
    Survey survey = {turn, turn->n, .empty = nodes, .first = bbp_turn_node_at(turn, nodes, 1),
                     .second = bbp_turn_node_at(turn, nodes, 2)};
    for (int k = 0; k < SAMPLES; k++) {
        survey.orders[k] = bbp_probe_new_order(turn);
        survey.costs[k] = bbp_probe_order(turn, survey.orders[k]);
        survey.scale = fmax(survey.scale, fabs(survey.costs[k]));
    }
    if (!isfinite(survey.scale) || !has_no_triples(&survey))
        return NULL;
    survey.empty_cost = bbp_probe_cost(turn, survey.empty);
    const BbpTurnBlock *mark = turn->blocks;
    survey.hides_the_rest = true;
    if (!find_products(&survey)) {
        bbp_turn_release(turn, mark);
        survey.hides_the_rest = false;
        if (!find_products(&survey))
            return NULL;
    }
    if (turn->model->requirements.count)
        forbid_spots(&survey);
    return write_terms(&survey);
}
