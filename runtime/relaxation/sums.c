#include "relaxation/sums.h"

static bool step_in_any_way(const BbpWorkspace *space, BbpNode *parent, int item, BbpNode *child)
{
    for (int way = 0; way < space->ways; way++)
        if (bbp_state_step(space, parent, item, way, child))
            return true;
    return false;
}

BbpSums bbp_sums_measure(BbpWorkspace *space, const BbpStateLayout *layout, const BbpGrain *grain,
                         BbpNode *parent, BbpNode *child)
{
    const int width = layout->relaxed_count;
    int64_t root[BBP_MOST_RELAXED_FIELDS], vector[BBP_MOST_RELAXED_FIELDS];
    BbpSums sums = {0};
    bbp_state_read(layout, layout->blank, width, root);
    /* The limits here and below keep each sum from overflow, and within a double. */
    for (int i = 0; i < width; i++)
        if (layout->fields[i].is_sum && fabs((double)root[i]) < 0x1p50)
            sums.at[sums.count++] =
                (BbpSumRange){i, layout->fields[i].sense,         root[i], root[i], root[i],
                              0, grain->widths[i] * space->length};
    bbp_state_invent(space, layout, root, 0, parent);
    for (int item = 0; sums.count && item < space->items; item++) {
        int copies = bbp_workspace_copies(space, item);
        if (!copies)
            continue;
        if (!step_in_any_way(space, parent, item, child))
            return (BbpSums){0};
        bbp_state_read(layout, child, width, vector);
        for (BbpSumRange *sum = sums.at; sum < sums.at + sums.count; sum++) {
            if (fabs((double)vector[sum->field] - (double)root[sum->field]) >= 0x1p36)
                return (BbpSums){0};
            int64_t term = vector[sum->field] - root[sum->field];
            *(term < 0 ? &sum->least : &sum->most) += copies * term;
            sum->final += copies * term;
            sum->longest = fmax(sum->longest, fabs((double)term));
        }
    }
    return sums;
}

bool bbp_sums_allow(const BbpSums *sums, const int64_t *vector, bool is_final)
{
    for (const BbpSumRange *sum = sums->at; sum < sums->at + sums->count; sum++) {
        int64_t value = vector[sum->field];
        int64_t least = is_final ? sum->final : sum->least;
        int64_t most = is_final ? sum->final : sum->most;
        if (value < least && (sum->sense <= 0 || (double)least - (double)value > sum->lost))
            return false;
        if (value > most && (sum->sense >= 0 || (double)value - (double)most > sum->lost))
            return false;
    }
    return true;
}

bool bbp_sums_are_one_term_from_the_end(const BbpSums *sums, const int64_t *vector)
{
    for (const BbpSumRange *sum = sums->at; sum < sums->at + sums->count; sum++)
        if (fabs((double)sum->final - (double)vector[sum->field]) > sum->longest + sum->lost)
            return false;
    return true;
}
