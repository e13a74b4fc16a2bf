/* By histograms, not by partitioning: no branch depends on a value, ties cost nothing, and there
 * are eight rounds at most. */
#include "core/select.h"

enum {
    BUCKET_BITS = 8
};

BbpCost bbp_select(BbpCost *values, size_t count, size_t *place)
{
    for (;;) {
        BbpCost least = values[0], greatest = values[0];
        for (size_t i = 1; i < count; i++) {
            least = values[i] < least ? values[i] : least;
            greatest = values[i] > greatest ? values[i] : greatest;
        }
        if (least == greatest)
            return least;

        const uint64_t base = (uint64_t)least;
        int bits = 64 - __builtin_clzll((uint64_t)greatest - base);
        int shift = bits > BUCKET_BITS ? bits - BUCKET_BITS : 0;
        uint32_t sizes[1 << BUCKET_BITS] = {0};
        for (size_t i = 0; i < count; i++)
            sizes[((uint64_t)values[i] - base) >> shift]++;
        uint64_t bucket = 0;
        while (*place >= sizes[bucket])
            *place -= sizes[bucket++];
        if (shift == 0)
            return (BbpCost)(base + bucket);

        size_t kept = 0;
        for (size_t i = 0; i < count; i++) {
            BbpCost value = values[kept] = values[i];
            kept += ((uint64_t)value - base) >> shift == bucket;
        }
        count = kept;
    }
}
