#include "heuristic/common/totals.h"

BbpTotals bbp_totals_weigh(BbpTurn *turn, BbpNode *node)
{
    BbpTotals totals = {0};
    BbpCost cost = bbp_probe_partial_cost(turn, node);
    for (const BbpField *field = turn->fields; field < turn->fields + turn->field_count; field++) {
        if (field->kind != BBP_STATE_TOTAL)
            continue;
        BbpCell cell = bbp_probe_cell(field, 0);
        memcpy(turn->node, node, turn->node_size);
        bbp_probe_write(turn->node, cell, bbp_probe_read(node, cell) + 1);
        double weight = bbp_turn_excess(turn, bbp_probe_partial_cost(turn, turn->node), cost);
        if (!isfinite(weight) || totals.count == BBP_MOST_TOTALS)
            return (BbpTotals){0};
        totals.cells[totals.count] = cell;
        totals.weights[totals.count++] = weight;
    }
    return totals;
}

double bbp_totals_extra_use(const BbpTurn *turn, const BbpNode *a, const BbpNode *b)
{
    double extra = 0;
    for (const BbpField *field = turn->fields; field < turn->fields + turn->field_count; field++) {
        int sign = (field->kind == BBP_STATE_LESS) - (field->kind == BBP_STATE_MORE);
        for (int64_t w = 0; sign && w < field->words; w++)
            extra += sign * (bbp_probe_read(a, bbp_probe_cell(field, w)) -
                             bbp_probe_read(b, bbp_probe_cell(field, w)));
    }
    return extra;
}
