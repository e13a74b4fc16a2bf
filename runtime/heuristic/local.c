/* `upper = local`: iterated local search, a slice at a time. */
#include "heuristic/dive.h"
#include "heuristic/effort.h"
#include "heuristic/kick.h"
#include "heuristic/random.h"

enum {
    STEPS_BETWEEN_POLLS = 2000,
    /* The typical loss is an average over about so many descents. */
    REMEMBERED_LOSSES = 100
};

/* As a share of the typical loss. */
static const double temperature = 0.15;
/* The chance of going on from an infeasible order that gets less far than the last. */
static const double infeasible_drift = 0.1;

typedef struct {
    BbpItem *order;
    BbpScore score;
} Solution;

struct BbpLocal {
    BbpHeuristicHooks hooks;
    uint64_t seed;
    BbpEffort effort;
    BbpDescent descent;
    bool started, retired;
    bool adopted; /* `best` came from outside, and the descent has yet to go there */
    bool swept;   /* every item has been looked at since the last kick */
    Solution best, accepted;
    BbpCost root_bound;
    double typical_loss;
    int losses;
};

/* How the thread was set before the slice, which is how the hooks expect it. */
typedef struct {
    bool fast, pruning;
} Mode;

static Mode set_mode(BbpThread *thread, Mode mode)
{
    Mode before = {thread->kernel != 0, thread->pruning};
    bbp_thread_use_kernel(thread, mode.fast);
    thread->pruning = mode.pruning;
    return before;
}

static size_t order_bytes(const BbpThread *thread)
{
    return (size_t)thread->instance->items.count * sizeof(BbpItem);
}

static void keep(BbpThread *thread, Solution *solution, const BbpItem *order, BbpScore score)
{
    memcpy(solution->order, order, order_bytes(thread));
    solution->score = score;
}

BbpLocal *bbp_local_new(BbpThread *thread, const BbpHeuristicHooks *hooks, uint64_t seed)
{
    BbpLocal *local = bbp_allocate_or_unwind(thread, sizeof *local);
    *local =
        (BbpLocal){.hooks = *hooks,
                   .seed = seed,
                   .effort = bbp_effort_new(thread, thread->model->join),
                   .best = {bbp_allocate_or_unwind(thread, order_bytes(thread)), BBP_NO_SCORE},
                   .accepted = {bbp_allocate_or_unwind(thread, order_bytes(thread)), BBP_NO_SCORE}};
    return local;
}

void bbp_local_adopt(BbpThread *thread, BbpLocal *local, const BbpItem *order, BbpCost cost)
{
    if (cost >= local->best.score.cost)
        return;
    keep(thread, &local->best, order, (BbpScore){0, cost});
    local->adopted = true;
}

static void report(BbpThread *thread, BbpLocal *local, Mode outside)
{
    BbpSequence *sequence = &local->descent.sequence;
    if (sequence->score.cost >= local->best.score.cost ||
        bbp_sequence_verify(sequence).cost >= local->best.score.cost)
        return;
    keep(thread, &local->best, sequence->order, sequence->score);
    local->effort.gained_at = sequence->steps;
    Mode inside = set_mode(thread, outside);
    local->hooks.found(thread, local->best.order, local->best.score.cost);
    set_mode(thread, inside);
}

static void go_to(BbpLocal *local, const BbpItem *order)
{
    bbp_sequence_set(&local->descent.sequence, order);
    bbp_descent_wake(&local->descent, 0, local->descent.sequence.n);
    local->accepted.score = BBP_NO_SCORE;
}

static double value_of(const BbpModel *model, BbpCost cost)
{
    return model->real_cost ? bbp_real_of_cost(cost) : (double)cost;
}

/* Annealing at a constant temperature, which is scaled by how much worse a descent usually ends. */
static bool accepts(BbpLocal *local)
{
    const BbpSequence *sequence = &local->descent.sequence;
    BbpScore score = sequence->score, accepted = local->accepted.score;
    if (!bbp_score_beats(accepted, score))
        return true;
    double chance = bbp_random_fraction(&local->descent.random);
    if (score.cost == BBP_INFINITE)
        return accepted.cost == BBP_INFINITE && chance < infeasible_drift;
    double loss = value_of(sequence->model, score.cost) - value_of(sequence->model, accepted.cost);
    local->losses += local->losses < REMEMBERED_LOSSES;
    local->typical_loss += (loss - local->typical_loss) / local->losses;
    return loss < -temperature * local->typical_loss * log(chance);
}

static void end_descent(BbpThread *thread, BbpLocal *local)
{
    BbpSequence *sequence = &local->descent.sequence;
    /* A change can reach further than its seams, so a promising order gets a second look. */
    if (!local->swept && bbp_score_beats(sequence->score, local->accepted.score)) {
        local->swept = true;
        bbp_descent_wake(&local->descent, 0, local->descent.sequence.n);
        return;
    }
    if (accepts(local))
        keep(thread, &local->accepted, sequence->order, sequence->score);
    else
        bbp_sequence_set(sequence, local->accepted.order);
    local->swept = false;
    bbp_kick(&local->descent);
}

/* Leaves the thread on the descent's kernel. */
static void open_descent(BbpThread *thread, BbpLocal *local, bool joins)
{
    local->retired = thread->instance->items.count < 2 ||
                     !bbp_descent_open(thread, &local->descent, local->seed, joins);
    if (local->retired)
        return;
    local->root_bound = bbp_sequence_prefix(&local->descent.sequence, 0)->bound;
    go_to(local, local->accepted.order);
    bbp_kick_construct(&local->descent, &local->hooks);
}

/* The dive comes first, while all the memory is free. */
static void start(BbpThread *thread, BbpLocal *local)
{
    BbpItem *order = local->accepted.order;
    int n = (int)thread->instance->items.count;
    for (int i = 0; i < n; i++)
        order[i] = (BbpItem)i;
    BbpCost cost = BBP_INFINITE;
    if (bbp_effort_affords_dive(&local->effort))
        cost = bbp_dive(thread, &local->hooks, order);
    if (cost < local->best.score.cost) {
        keep(thread, &local->best, order, (BbpScore){0, cost});
        local->hooks.found(thread, order, cost);
        local->adopted = false;
    }
    Mode outside = set_mode(thread, (Mode){.fast = true});
    local->started = true;
    open_descent(thread, local, thread->model->join);
    set_mode(thread, outside);
}

static void improve(BbpThread *thread, BbpLocal *local, Mode outside)
{
    BbpSequence *sequence = &local->descent.sequence;
    sequence->thread = thread;
    if (local->adopted)
        go_to(local, local->best.order);
    local->adopted = false;
    for (int64_t polled = INT64_MIN;
         sequence->steps < local->effort.allowed && !sequence->misled;) {
        if (sequence->steps >=
            polled + (int64_t)(STEPS_BETWEEN_POLLS / local->effort.step_weight)) {
            polled = sequence->steps;
            if (local->hooks.stopping(thread))
                return;
        }
        report(thread, local, outside);
        local->retired = local->best.score.cost <= local->root_bound;
        if (local->retired || sequence->misled)
            return;
        if (local->descent.awake_count > 0)
            bbp_descent_step(&local->descent);
        else
            end_descent(thread, local);
    }
}

/* Starts afresh from the best order, or failing that from the last one accepted. */
static void stop_joining(BbpThread *thread, BbpLocal *local)
{
    bbp_descent_close(&local->descent);
    local->effort = bbp_effort_new(thread, false);
    local->adopted = local->best.score.cost != BBP_INFINITE;
    open_descent(thread, local, false);
}

int64_t bbp_local_run_slice(BbpThread *thread, BbpLocal *local, const BbpCounts *searched)
{
    if (!local->started)
        start(thread, local);
    for (bool again = true; again && !local->retired;) {
        bbp_effort_grant(&local->effort, searched);
        Mode outside = set_mode(thread, (Mode){.fast = local->descent.sequence.fast});
        improve(thread, local, outside);
        report(thread, local, outside);
        again = local->descent.sequence.misled && !local->retired;
        if (again)
            stop_joining(thread, local);
        set_mode(thread, outside);
    }
    return local->retired ? INT64_MAX : bbp_effort_next_slice(&local->effort, searched);
}
