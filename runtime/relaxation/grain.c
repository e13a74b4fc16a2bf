#include "relaxation/grain.h"

bool bbp_grain_is_rounded(const BbpGrain *grain)
{
    bool is_rounded = false;
    for (int i = 0; i < BBP_MOST_RELAXED_FIELDS; i++)
        is_rounded |= grain->widths[i] > 0;
    return is_rounded;
}

void bbp_grain_sharpen(BbpGrain *grain, const BbpStateLayout *layout, double factor)
{
    for (int i = 0, rounded = 0; i < layout->relaxed_count; i++)
        factor = grain->widths[i] > 0 && rounded++ ? sqrt(factor) : factor;
    for (int i = 0; i < layout->relaxed_count; i++) {
        grain->widths[i] *= factor;
        if (layout->fields[i].kind == BBP_FIELD_INT && grain->widths[i] <= 1)
            grain->widths[i] = 0;
    }
}

bool bbp_grain_coarsen(BbpGrain *grain, const BbpWorkspace *space, const BbpStateLayout *layout,
                       const BbpSurvey *survey, double arcs)
{
    const BbpField *fields = layout->fields;
    double items = space->items;
    /* The other fields are taken to tell the last item. */
    double buckets = arcs / survey->arcs_per_node;
    int resources = 0;
    for (int i = 0; i < layout->relaxed_count; i++)
        resources += fields[i].sense != 0;
    buckets /= resources < layout->relaxed_count ? items : 1;
    buckets /= grain->clock < 0 ? space->length : 1;
    for (int i = 1; i < resources; i *= 2)
        buckets = sqrt(buckets);

    bool is_coarser = false;
    for (int i = 0; i < layout->relaxed_count; i++) {
        double span = fields[i].sense ? survey->spans[i] : 0;
        if (span > grain->widths[i] && isfinite(span)) {
            /* In a bucket that is wider than a step the clock stalls, which takes states too. */
            double width = span / fmax(1, buckets);
            double step = survey->short_move;
            if (i == grain->clock && step > 0 && resources < layout->relaxed_count)
                width = fmin(width, step);
            double doubled = 2 * grain->widths[i];
            grain->widths[i] = i == grain->clock && doubled > 0 ? doubled : fmax(doubled, width);
            is_coarser = true;
        }
    }
    return is_coarser;
}

bool bbp_grain_is_nearly_exact(const BbpGrain *grain, const BbpStateLayout *layout,
                               const BbpSurvey *survey)
{
    /* Rounding a state that is only a clock would give up the swaps, which need the true step. */
    double ticks = layout->relaxed_count > 1 ? 1.5 : 16;
    for (int i = 0; i < layout->relaxed_count; i++)
        if (grain->widths[i] > (i == grain->clock ? ticks * survey->tick : 0))
            return false;
    return true;
}
