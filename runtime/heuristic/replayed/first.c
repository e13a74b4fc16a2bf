#include "heuristic/replayed/replayed.h"

/* The least pick that may come next, or BBP_STOP. */
static BbpItem place_any(BbpTurn *turn, const BbpNode *node, BbpNode *child)
{
    const BbpInstance *instance = turn->thread->instance;
    for (int64_t item = 0; item < instance->items.count; item++) {
        int64_t end = bbp_is_remaining(node, item) ? (item + 1) * instance->ways : 0;
        for (int64_t pick = item * instance->ways; pick < end && !bbp_turn_is_stopped(turn);) {
            turn->work += turn->step_work;
            BbpFate fate =
                turn->model->place(turn->thread, node, BBP_MOVE(pick, BBP_APPEND), child);
            if (fate == BBP_ALIVE)
                return (BbpItem)pick;
            pick = bbp_next_pick(instance, pick, fate);
        }
    }
    return BBP_STOP;
}

/* Returns how many it has placed; with `complete if`, how many make the best solution. */
static int place_while_allowed(BbpTurn *turn, BbpItem *order)
{
    BbpNode *node = bbp_turn_new_nodes(turn, 1), *child = bbp_turn_new_nodes(turn, 1);
    BbpCost least = BBP_INFINITE;
    for (int depth = 0, best_depth = 0;; depth++) {
        BbpCost cost = turn->model->stops ? turn->model->cost(turn->thread, node) : BBP_INFINITE;
        if (cost < least || least == BBP_INFINITE) {
            least = cost;
            best_depth = depth;
        }
        if (depth == turn->n || (order[depth] = place_any(turn, node, child)) == BBP_STOP)
            return best_depth;
        BbpNode *parent = node;
        node = child;
        child = parent;
    }
}

void bbp_first_order(BbpTurn *turn)
{
    const BbpTurnBlock *mark = turn->blocks;
    BbpItem *order = turn->best;
    bool is_free = bbp_is_plain(turn->model) && !bbp_steps_may_fail(turn->thread);
    int length = is_free ? 0 : place_while_allowed(turn, order);
    for (int i = length; i < turn->n; i++)
        order[i] = BBP_STOP;
    if (!turn->model->stops)
        bbp_turn_fill_order(turn, order, order);
    bbp_turn_release(turn, mark);
    bbp_turn_offer(turn, order);
}
