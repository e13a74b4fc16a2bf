#include "heuristic/common/probe.h"

/* The code takes the size of `remaining` from the depth, so the two must agree. */
static const BbpNode *as_if_complete(BbpTurn *turn, const BbpNode *node)
{
    if (turn->model->stops || !turn->model->cost_reads_progress)
        return node;
    size_t bytes = (size_t)BBP_WORDS(turn->thread->instance->items.count) * sizeof(uint64_t);
    memcpy(turn->whole, node, turn->node_size);
    memset(turn->whole + 1, 0, bytes);
    turn->whole->appended = (uint16_t)turn->n;
    return turn->whole;
}

BbpCost bbp_probe_partial_cost(BbpTurn *turn, const BbpNode *node)
{
    turn->work += turn->cost_work;
    return turn->model->cost(turn->thread, as_if_complete(turn, node));
}

double bbp_probe_opening_cost(BbpTurn *turn, const BbpNode *node)
{
    turn->work += turn->step_work;
    return bbp_turn_value(turn,
                          turn->model->opening_cost(turn->thread, as_if_complete(turn, node)));
}

bool bbp_probe_walk(BbpTurn *turn, const BbpItem *order, int length, BbpNode *node)
{
    memcpy(node, turn->root, turn->node_size);
    bbp_turn_poll(turn);
    for (int i = 0; i < length; i++)
        if (!bbp_probe_step(turn, node, order[i], node, 0))
            return false;
    return true;
}

double bbp_probe_order(BbpTurn *turn, const BbpItem *order)
{
    return bbp_probe_walk(turn, order, turn->n, turn->node) ? bbp_probe_cost(turn, turn->node)
                                                            : NAN;
}

BbpItem *bbp_probe_new_order(BbpTurn *turn)
{
    BbpItem *order = BBP_TURN_NEW(turn, BbpItem, turn->n);
    bbp_turn_copy_order(turn, order, turn->best);
    bbp_random_shuffle(&turn->random, order, turn->n);
    return order;
}

bool bbp_probe_agree(double a, double b, double scale)
{
    return a == b || fabs(a - b) <= 1e-11 * fabs(scale);
}
