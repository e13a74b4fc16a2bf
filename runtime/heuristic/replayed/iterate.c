/* Iterated local search: a kick, a descent, and a choice between its end and the last. Until an
 * order is feasible, what it lessens is how far the `require`s are missed. */
#include "core/guard.h"
#include "heuristic/replayed/kick.h"
#include "heuristic/replayed/replayed.h"

enum {
    /* The typical loss is an average over about so many descents. */
    REMEMBERED_LOSSES = 100
};

/* As a share of the typical loss. */
static const double temperature = 0.15;
/* The chance of going on from an infeasible order that gets less far than the last. */
static const double infeasible_drift = 0.1;

typedef struct {
    BbpMethod method;
    BbpTurn *turn;
    BbpDescent descent;
    bool is_open, may_join, may_repair;
    bool swept; /* every item has been looked at since the last kick */
    BbpItem *accepted, *offered;
    BbpScore accepted_score;
    BbpCost known;      /* the turn's best when it was last looked at */
    BbpCost least_miss; /* while it repairs */
    double typical_loss;
    int losses;
} Iteration;

static void go_to(Iteration *iteration, const BbpItem *order)
{
    bbp_sequence_set(&iteration->descent.sequence, order);
    bbp_descent_wake(&iteration->descent, 0, iteration->descent.sequence.n);
    iteration->accepted_score = BBP_NO_SCORE;
}

/* Annealing at a constant temperature, which is scaled by how much worse a descent usually ends. */
static bool accepts(Iteration *iteration, BbpTurn *turn)
{
    const BbpSequence *sequence = &iteration->descent.sequence;
    BbpScore score = sequence->score, accepted = iteration->accepted_score;
    if (!bbp_score_beats(accepted, score))
        return true;
    double chance = bbp_random_fraction(&turn->random);
    if (score.cost == BBP_INFINITE)
        return accepted.cost == BBP_INFINITE && chance < infeasible_drift;
    double loss = sequence->mode == BBP_SEQUENCE_REPAIRS
                      ? (double)(score.cost - accepted.cost)
                      : bbp_turn_excess(turn, score.cost, accepted.cost);
    iteration->losses += iteration->losses < REMEMBERED_LOSSES;
    iteration->typical_loss += (loss - iteration->typical_loss) / iteration->losses;
    return loss < -temperature * iteration->typical_loss * log(chance);
}

static void end_descent(Iteration *iteration, BbpTurn *turn)
{
    BbpSequence *sequence = &iteration->descent.sequence;
    turn->work += sequence->n;
    /* A change can reach further than its seams, so a promising order gets a second look. */
    if (!iteration->swept && bbp_score_beats(sequence->score, iteration->accepted_score)) {
        iteration->swept = true;
        bbp_descent_wake(&iteration->descent, 0, sequence->n);
        return;
    }
    if (accepts(iteration, turn)) {
        bbp_sequence_get(sequence, iteration->accepted);
        iteration->accepted_score = sequence->score;
    } else {
        bbp_sequence_set(sequence, iteration->accepted);
    }
    iteration->swept = false;
    turn->work += turn->step_work; /* a kick may find nothing to change, and the turn must end */
    bbp_kick(&iteration->descent);
}

static void report(Iteration *iteration, BbpTurn *turn)
{
    BbpSequence *sequence = &iteration->descent.sequence;
    if (sequence->mode == BBP_SEQUENCE_REPAIRS) {
        if (sequence->score.cost >= iteration->least_miss)
            return;
        iteration->least_miss = sequence->score.cost;
        bbp_sequence_get(sequence, turn->best);
        if (sequence->score.cost > 0)
            return;
    } else if (sequence->score.cost >= turn->best_cost ||
               bbp_sequence_verify(sequence).cost >= turn->best_cost) {
        return;
    }
    bbp_thread_use_kernel(turn->thread, false);
    bbp_sequence_get(sequence, iteration->offered);
    bbp_turn_offer(turn, iteration->offered);
    bbp_thread_use_kernel(turn->thread, sequence->fast);
}

static BbpSequenceMode mode_for(const Iteration *iteration, const BbpTurn *turn)
{
    if (turn->best_cost == BBP_INFINITE && iteration->may_repair)
        return BBP_SEQUENCE_REPAIRS;
    return iteration->may_join ? BBP_SEQUENCE_JOINS : BBP_SEQUENCE_REPLAYS;
}

/* False if there is no room for it. */
static bool open_descent(Iteration *iteration, BbpTurn *turn)
{
    BbpDescent *descent = &iteration->descent;
    BbpSequenceMode mode = mode_for(iteration, turn);
    bool was_open = iteration->is_open, is_same = was_open && descent->sequence.mode == mode;
    if (is_same && descent->sequence.fast == bbp_sequence_is_fast(turn, mode))
        return true;
    if (was_open)
        bbp_descent_close(descent);
    iteration->is_open = bbp_descent_open(turn, descent, mode);
    if (!iteration->is_open)
        return false;
    iteration->typical_loss = iteration->losses = 0;
    go_to(iteration, turn->best);
    if (!is_same)
        bbp_kick_construct(descent);
    iteration->known =
        descent->sequence.score.cost > turn->best_cost ? BBP_INFINITE : turn->best_cost;
    return true;
}

static void iterate(BbpThread *thread, void *argument)
{
    (void)thread;
    Iteration *iteration = argument;
    BbpTurn *turn = iteration->turn;
    BbpSequence *sequence = &iteration->descent.sequence;
    if (!open_descent(iteration, turn))
        return;
    bbp_thread_use_kernel(turn->thread, sequence->fast);
    if (turn->best_cost < iteration->known)
        go_to(iteration, turn->best);
    while (!sequence->misled) {
        report(iteration, turn);
        if (sequence->misled || sequence->mode != mode_for(iteration, turn) ||
            !bbp_turn_goes_on(turn))
            break;
        if (iteration->descent.awake.count > 0)
            bbp_descent_step(&iteration->descent);
        else
            end_descent(iteration, turn);
    }
    iteration->may_join &= !sequence->misled;
    iteration->known = turn->best_cost;
    bbp_thread_use_kernel(turn->thread, false);
}

/* An overflow past a miss is on a state that no order reaches, and only ends the repairing. */
static bool run(BbpMethod *method, BbpTurn *turn)
{
    Iteration *iteration = (Iteration *)method;
    bool repairs = mode_for(iteration, turn) == BBP_SEQUENCE_REPAIRS;
    BbpFault fault = bbp_guard(turn->thread, iterate, iteration);
    if (repairs && fault == BBP_SPEC_ERROR)
        iteration->may_repair = false;
    else
        bbp_rethrow(turn->thread, fault);
    return iteration->is_open;
}

BbpMethod *bbp_iterate_new(BbpTurn *turn)
{
    if (turn->model->stops)
        return NULL;
    Iteration *iteration = BBP_TURN_NEW(turn, Iteration, 1);
    *iteration = (Iteration){{.run = run},
                             turn,
                             .may_join = turn->model->join,
                             .may_repair = turn->model->survives_misses,
                             .least_miss = BBP_INFINITE};
    iteration->accepted = BBP_TURN_NEW(turn, BbpItem, turn->n);
    iteration->offered = BBP_TURN_NEW(turn, BbpItem, turn->n);
    return &iteration->method;
}
