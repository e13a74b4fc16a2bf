/* While the clock stands still a state counts the steps, so that there is no cycle, and holds the
 * items of the first few, which keeps paths from going round them. All that is one word. */
#ifndef BBP_RELAXATION_STALL_H
#define BBP_RELAXATION_STALL_H

#include <stdbool.h>
#include <stdint.h>

enum {
    BBP_STALL_BITS = 16,
    BBP_STALL_ITEMS = 3,
};

static inline uint32_t bbp_stall_steps(uint64_t stall)
{
    return (uint16_t)stall;
}

static inline bool bbp_stall_holds(uint64_t stall, int item)
{
    for (stall >>= BBP_STALL_BITS; stall; stall >>= BBP_STALL_BITS)
        if ((uint16_t)stall == item + 1)
            return true;
    return false;
}

static inline uint64_t bbp_stall_after(uint64_t stall, int item)
{
    uint64_t longer = bbp_stall_steps(stall) + 1, carried = (uint64_t)item + 1;
    if (stall >> BBP_STALL_BITS * BBP_STALL_ITEMS)
        return longer;
    /* In descending order, so that equal sets are equal words. */
    for (int i = 1; i <= BBP_STALL_ITEMS; i++) {
        uint64_t held = (uint16_t)(stall >> BBP_STALL_BITS * i);
        longer |= (held > carried ? held : carried) << BBP_STALL_BITS * i;
        carried = held > carried ? carried : held;
    }
    return longer;
}

#endif
