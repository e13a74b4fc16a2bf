/* Asking the spec's code about nodes that no order reaches, where BbpModel.survives_misses. The
 * answers only guide moves. An overflow unwinds, so whatever asks must be under a guard. */
#ifndef BBP_HEURISTIC_COMMON_PROBE_H
#define BBP_HEURISTIC_COMMON_PROBE_H

#include "heuristic/common/turn.h"

#define BBP_ALL_REQUIREMENTS UINT64_MAX

/* BbpModel.lenient_step, which leaves its findings in turn->misses. */
static inline bool bbp_probe_step(BbpTurn *turn, const BbpNode *parent, BbpItem item,
                                  BbpNode *child, uint64_t watched)
{
    turn->work += turn->step_work;
    turn->misses.watched = watched;
    return turn->model->lenient_step(turn->thread, parent, bbp_turn_pick(turn, item), child,
                                     &turn->misses);
}

/* The cost that the node would have if it were complete. It needs only BbpModel.costs_prefixes. */
BbpCost bbp_probe_partial_cost(BbpTurn *turn, const BbpNode *node);
/* The same by BbpModel.opening_cost, as a number. */
double bbp_probe_opening_cost(BbpTurn *turn, const BbpNode *node);

static inline double bbp_probe_cost(BbpTurn *turn, const BbpNode *node)
{
    return bbp_turn_value(turn, bbp_probe_partial_cost(turn, node));
}

/* Builds the node of the first `length` items, whatever they miss. */
bool bbp_probe_walk(BbpTurn *turn, const BbpItem *order, int length, BbpNode *node);
/* The cost of an order, whatever it misses, or NAN. It leaves the node in turn->node. */
double bbp_probe_order(BbpTurn *turn, const BbpItem *order);
/* A shuffled copy of the best order. */
BbpItem *bbp_probe_new_order(BbpTurn *turn);
/* Whether they are equal but for the rounding of sums as large as `scale`. */
bool bbp_probe_agree(double a, double b, double scale);

/* An int or a real of the state. */
typedef struct {
    size_t offset;
    bool is_real;
} BbpCell;

static inline BbpCell bbp_probe_cell(const BbpField *field, int64_t index)
{
    return (BbpCell){field->offset + (size_t)index * sizeof(BbpNumber), field->type == BBP_REAL};
}

static inline double bbp_probe_read(const BbpNode *node, BbpCell cell)
{
    const BbpNumber *number = (const BbpNumber *)((const char *)node + cell.offset);
    return cell.is_real ? number->real : (double)number->integer;
}

static inline void bbp_probe_write(BbpNode *node, BbpCell cell, double value)
{
    BbpNumber *number = (BbpNumber *)((char *)node + cell.offset);
    if (cell.is_real)
        number->real = value;
    else
        number->integer = (int64_t)(value > 0x1p62 ? 0x1p62 : value < -0x1p62 ? -0x1p62 : value);
}

#endif
