/* Random orders show how large each term gets. It has that many bits, and an equal share of
 * the rest. A bad guess costs no wrong answer: the run refuses an optimum that does not fit. */
#include "core/terms.h"

#include "core/guard.h"
#include "core/order.h"

enum {
    COST_BITS = 63, /* which keeps clear of BBP_INFINITE and BBP_UNBOUNDED */
    LEAST_BITS = 3,
    /* A rare large term shows only in many samples, which a small instance can afford. */
    FEWEST_SAMPLES = 8,
    MOST_SAMPLES = 500,
    ENOUGH_PLACEMENTS = 20000,
    PLACEMENTS_PER_SAMPLE = 1 << 17
};

typedef struct {
    BbpNode *node, *child;
    uint64_t random;
    int term;
    int64_t placements; /* tried, in all */
    double largest[BBP_MAX_TERMS];
} Sampler;

static bool extend(BbpThread *thread, Sampler *sampler, int64_t until)
{
    const BbpInstance *instance = thread->instance;
    const int64_t picks = instance->items.count * instance->ways;
    sampler->random = sampler->random * 6364136223846793005U + 1442695040888963407U;
    int64_t pick = (int64_t)(sampler->random >> 33) % picks;
    for (int64_t passed = 0; passed < picks && ++sampler->placements < until;) {
        BbpFate fate = bbp_is_remaining(sampler->node, pick / instance->ways)
                           ? thread->model->place(thread, sampler->node, BBP_MOVE(pick, BBP_APPEND),
                                                  sampler->child)
                           : BBP_NO_WAY;
        if (fate == BBP_ALIVE) {
            memcpy(sampler->node, sampler->child, thread->node_size);
            return true;
        }
        int64_t next = bbp_next_pick(instance, pick, fate);
        passed += next - pick;
        pick = next % picks;
    }
    return false;
}

static void descend(BbpThread *thread, void *argument)
{
    Sampler *sampler = argument;
    int64_t until = sampler->placements + PLACEMENTS_PER_SAMPLE;
    while (BBP_DEPTH(sampler->node) < thread->instance->length && extend(thread, sampler, until))
        ;
}

/* An order that got only part of the way would have grown in proportion. */
static void measure(BbpThread *thread, void *argument)
{
    Sampler *sampler = argument;
    BbpCost value = thread->model->terms[sampler->term](thread, sampler->node);
    double scale = (double)(thread->instance->length + 1) / (BBP_DEPTH(sampler->node) + 1);
    if (value != BBP_INFINITE)
        sampler->largest[sampler->term] =
            fmax(sampler->largest[sampler->term], fabs((double)value) * scale);
}

/* An error here may be one that no search would meet. */
static void attempt(BbpThread *thread, void (*work)(BbpThread *, void *), Sampler *sampler)
{
    BbpFault fault = bbp_guard(thread, work, sampler);
    if (fault != BBP_SPEC_ERROR)
        bbp_rethrow(thread, fault);
}

static void sample(BbpThread *thread, Sampler *sampler)
{
    bool pruning = thread->pruning;
    thread->pruning = false;
    sampler->node = bbp_allocate_or_unwind(thread, thread->node_size);
    sampler->child = bbp_allocate_or_unwind(thread, thread->node_size);
    for (int i = 0;
         i < FEWEST_SAMPLES || (i < MOST_SAMPLES && sampler->placements < ENOUGH_PLACEMENTS); i++) {
        thread->model->root_state(thread, sampler->node);
        attempt(thread, descend, sampler);
        for (sampler->term = 0; sampler->term < thread->model->term_count; sampler->term++)
            attempt(thread, measure, sampler);
    }
    bbp_release(thread, sampler->node);
    bbp_release(thread, sampler->child);
    thread->pruning = pruning;
}

void bbp_terms_lay_out(BbpThread *thread)
{
    BbpCostUnit *unit = &thread->instance->unit;
    if (unit->term_count < 2)
        return;
    Sampler sampler = {0};
    sample(thread, &sampler);
    int spare = COST_BITS;
    for (int i = 0; i < unit->term_count; i++) {
        unit->bits[i] = (uint8_t)(LEAST_BITS + ilogb(sampler.largest[i] + 1));
        spare -= unit->bits[i];
    }
    for (int i = 0; spare != 0; i = (i + 1) % unit->term_count) {
        int change = spare > 0 ? 1 : -(unit->bits[i] > LEAST_BITS);
        unit->bits[i] = (uint8_t)(unit->bits[i] + change);
        spare -= change;
    }
}

void bbp_terms_of(BbpCost cost, const BbpCostUnit *unit, int64_t terms[BBP_MAX_TERMS])
{
    bool is_whole = unit->term_count < 2 || cost == BBP_INFINITE || cost == BBP_UNBOUNDED;
    for (int i = 0; i < BBP_MAX_TERMS; i++)
        terms[i] = cost;
    for (int i = unit->term_count - 1; i >= 0 && !is_whole; i--) {
        const int64_t half = (int64_t)1 << (unit->bits[i] - 1);
        int64_t term = i ? (cost & (2 * half - 1)) - half : cost;
        terms[i] = term <= -half ? BBP_UNBOUNDED : term >= half - 1 ? BBP_INFINITE : term;
        cost >>= unit->bits[i];
    }
}
