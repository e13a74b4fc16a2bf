/* Annealing over swaps, where the cost is a sum over pairs: a swap is priced from two rows. */
#include "heuristic/priced/priced.h"

typedef float Lanes __attribute__((vector_size(BBP_PAIRS_LANES * sizeof(float)), may_alias));

enum {
    FIRST_SWEEPS = 30,  /* in which the temperature falls by a factor of e */
    FROZEN_SWEEPS = 12, /* without a change of cost, which end a round */
    THRESHOLDS = 1024
};

/* A round starts at this share of a swap's typical change. It cools fast while more than this share
 * of all swaps is taken, and otherwise so many times slower than the last round did. */
static const double first_heat = 0.3, molten_share = 0.3, slowing = 1.3;

typedef struct {
    BbpMethod method;
    BbpTurn *turn;
    const BbpPairs *shape;
    BbpItem *order, *best;
    float *placed[BBP_PAIRS_MOST_TERMS]; /* BbpPairs.items, by position */
    double value, best_value;
    bool has_news;
    int next;                    /* the position whose swaps are tried next */
    double hottest, temperature; /* of a round, and now */
    double sweeps;               /* as FIRST_SWEEPS */
    int changes, idle_sweeps;
    float
        thresholds[THRESHOLDS]; /* the losses that are accepted, as multiples of the temperature */
} Swaps;

static inline float loss_of(const Swaps *swaps, int r, int s)
{
    const BbpPairs *shape = swaps->shape;
    size_t stride = (size_t)shape->stride, row_r = (size_t)r * stride, row_s = (size_t)s * stride;
    const float *of_a = shape->singles + swaps->order[r] * stride;
    const float *of_b = shape->singles + swaps->order[s] * stride;
    float loss = (of_a[s] - of_a[r]) + (of_b[r] - of_b[s]);
    Lanes sum = {0};
    for (int t = 0; t < shape->term_count; t++) {
        const float *positions = shape->positions[t], *items = swaps->placed[t];
        for (size_t p = 0; p < stride; p += BBP_PAIRS_LANES)
            sum += (*(const Lanes *)(positions + row_r + p) -
                    *(const Lanes *)(positions + row_s + p)) *
                   (*(const Lanes *)(items + row_s + p) - *(const Lanes *)(items + row_r + p));
        loss += (positions[row_r + (size_t)s] + positions[row_s + (size_t)r]) *
                items[row_s + (size_t)r];
    }
    return loss +
           (((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7])));
}

static void exchange(float *a, float *b)
{
    float kept = *a;
    *a = *b;
    *b = kept;
}

static void swap(Swaps *swaps, int r, int s)
{
    int n = swaps->turn->n, stride = swaps->shape->stride;
    bbp_order_swap(swaps->order, r, s);
    for (int t = 0; t < swaps->shape->term_count; t++) {
        float *items = swaps->placed[t];
        for (int p = 0; p < n; p++)
            exchange(&items[r * stride + p], &items[s * stride + p]);
        for (int p = 0; p < n; p++)
            exchange(&items[p * stride + r], &items[p * stride + s]);
    }
    swaps->turn->work += 20 + (int64_t)n * swaps->shape->term_count * 3 / 2;
}

/* Also sheds the rounding errors of the swaps so far. */
static void measure(Swaps *swaps)
{
    const BbpPairs *shape = swaps->shape;
    int n = swaps->turn->n, stride = shape->stride;
    swaps->value = 0;
    for (int l = 0; l < n; l++) {
        swaps->value += shape->singles[swaps->order[l] * stride + l];
        for (int t = 0; t < shape->term_count; t++)
            for (int m = 0; m < n; m++) {
                float figure = shape->items[t][swaps->order[l] * stride + swaps->order[m]];
                swaps->placed[t][l * stride + m] = figure;
                swaps->value += 0.5 * figure * shape->positions[t][l * stride + m];
            }
    }
    swaps->turn->work += (int64_t)n * n * shape->term_count;
}

static void try_swaps_of(Swaps *swaps, int r)
{
    int n = swaps->turn->n;
    float temperature = (float)swaps->temperature;
    unsigned draw = (unsigned)bbp_random_below(&swaps->turn->random, THRESHOLDS);
    for (int s = r + 1; s < n; s++) {
        float loss = loss_of(swaps, r, s);
        if (loss >= temperature * swaps->thresholds[draw++ % THRESHOLDS])
            continue;
        swap(swaps, r, s);
        swaps->value += loss;
        swaps->changes += fabsf(loss) > 1e-3F * temperature;
        if (swaps->value < swaps->best_value) {
            swaps->best_value = swaps->value;
            swaps->has_news = true;
            bbp_turn_copy_order(swaps->turn, swaps->best, swaps->order);
        }
    }
    swaps->turn->work += 10 + (n - r) * (int64_t)(5 + n * swaps->shape->term_count / 8);
}

static void end_sweep(Swaps *swaps)
{
    int n = swaps->turn->n;
    bool is_molten = swaps->changes > molten_share * n * (n - 1) / 2;
    swaps->temperature *= is_molten ? 0.9 : 1 - 1 / swaps->sweeps;
    swaps->idle_sweeps = swaps->changes ? 0 : swaps->idle_sweeps + 1;
    swaps->changes = 0;
    if (swaps->idle_sweeps < FROZEN_SWEEPS && swaps->temperature > 1e-7 * swaps->hottest)
        return;
    measure(swaps);
    swaps->idle_sweeps = 0;
    swaps->temperature = swaps->hottest;
    swaps->sweeps *= slowing;
}

static bool run(BbpMethod *method, BbpTurn *turn)
{
    Swaps *swaps = (Swaps *)method;
    while (bbp_turn_goes_on(turn)) {
        try_swaps_of(swaps, swaps->next);
        swaps->next = (swaps->next + 1) % (turn->n - 1);
        if (!swaps->next)
            end_sweep(swaps);
    }
    if (!swaps->has_news)
        return true;
    swaps->has_news = false;
    return bbp_turn_offer(turn, swaps->best) != BBP_INFINITE;
}

static double price(const BbpMethod *method, BbpItem *order)
{
    const Swaps *swaps = (const Swaps *)method;
    bbp_turn_copy_order(swaps->turn, order, swaps->order);
    return swaps->value;
}

/* The mean change by a swap, leaving out the few that are far larger, as forbidden ones are. */
static double typical_change(const Swaps *swaps)
{
    double mean = INFINITY;
    for (int round = 0; round < 3; round++) {
        double sum = 0, count = 0;
        for (int r = 0; r < swaps->turn->n; r++)
            for (int s = 0; s < r; s++) {
                double change = fabsf(loss_of(swaps, r, s));
                sum += change <= 10 * mean ? change : 0;
                count += change <= 10 * mean && change > 0;
            }
        mean = count > 0 ? sum / count : 0;
    }
    return mean;
}

BbpMethod *bbp_anneal_new(BbpTurn *turn, const BbpPairs *shape)
{
    Swaps *swaps = BBP_TURN_NEW(turn, Swaps, 1);
    *swaps = (Swaps){{run, price}, turn, shape, .best_value = INFINITY, .sweeps = FIRST_SWEEPS};
    swaps->order = bbp_probe_new_order(turn);
    swaps->best = BBP_TURN_NEW(turn, BbpItem, turn->n);
    for (int t = 0; t < shape->term_count; t++)
        swaps->placed[t] = BBP_TURN_NEW(turn, float, turn->n * shape->stride);
    for (int k = 0; k < THRESHOLDS; k++)
        swaps->thresholds[k] = (float)-log(bbp_random_fraction(&turn->random));
    measure(swaps);
    swaps->temperature = swaps->hottest = first_heat * typical_change(swaps);
    return &swaps->method;
}
