#include "engines/beam/trail.h"

#include "core/guard.h"

/* 64 entries: which of them stay, and how many stay before them. */
typedef struct {
    uint64_t marks;
    uint32_t before;
} Block;

void bbp_trail_free(BbpThread *thread, BbpTrail *trail)
{
    bbp_release(thread, trail->parents);
    bbp_release(thread, trail->moves);
    *trail = (BbpTrail){0};
}

/* In place where it can be, as the other threads wait meanwhile. */
static void *grown(BbpThread *thread, void *block, size_t bytes)
{
    void *larger =
        block ? bbp_pool_grow(bbp_thread_pool(thread), block, bytes) : bbp_allocate(thread, bytes);
    if (!larger)
        bbp_unwind(thread, BBP_OUT_OF_MEMORY, "error: out of memory: no room for the beam's paths");
    return larger;
}

void bbp_trail_reserve(BbpThread *thread, BbpTrail *trail, size_t more)
{
    if (trail->count + more <= trail->capacity)
        return;
    size_t capacity = trail->count + more + trail->capacity / 2;
    if (capacity > UINT32_MAX)
        bbp_unwind(thread, BBP_OUT_OF_MEMORY, "error: out of memory: the beam has too many paths");
    trail->parents = grown(thread, trail->parents, capacity * sizeof *trail->parents);
    trail->moves = grown(thread, trail->moves, capacity * sizeof *trail->moves);
    trail->capacity = capacity;
}

uint32_t bbp_trail_add(BbpThread *thread, BbpTrail *trail, uint32_t parent, BbpMove move)
{
    bbp_trail_reserve(thread, trail, 1);
    trail->parents[trail->count] = parent;
    trail->moves[trail->count] = move;
    return (uint32_t)trail->count++;
}

static uint64_t bit(size_t entry)
{
    return UINT64_C(1) << entry % 64;
}

static void mark(const BbpTrail *trail, Block *blocks, size_t live)
{
    for (size_t entry = trail->count - live; entry < trail->count; entry++)
        blocks[entry / 64].marks |= bit(entry);
    for (size_t block = trail->count / 64 + 1; block-- > 0;) {
        for (uint64_t seen = 0, unseen; (unseen = blocks[block].marks & ~seen);) {
            size_t entry = block * 64 + 63 - (size_t)__builtin_clzll(unseen);
            seen |= bit(entry);
            blocks[trail->parents[entry] / 64].marks |= bit(trail->parents[entry]);
        }
    }
}

static void compact(BbpTrail *trail, Block *blocks)
{
    uint32_t kept = 0;
    for (size_t block = 0; block <= trail->count / 64; block++) {
        blocks[block].before = kept;
        for (uint64_t marks = blocks[block].marks; marks; marks &= marks - 1) {
            size_t entry = block * 64 + (size_t)__builtin_ctzll(marks);
            uint32_t parent = trail->parents[entry];
            const Block *home = &blocks[parent / 64];
            trail->parents[kept] =
                home->before + (uint32_t)__builtin_popcountll(home->marks & (bit(parent) - 1));
            trail->moves[kept++] = trail->moves[entry];
        }
    }
    trail->count = kept;
}

void bbp_trail_tidy(BbpThread *thread, BbpTrail *trail, size_t live, size_t width)
{
    if (trail->count + width <= trail->capacity)
        return;
    Block *blocks = bbp_allocate_or_unwind(thread, (trail->count / 64 + 1) * sizeof *blocks);
    mark(trail, blocks, live);
    compact(trail, blocks);
    bbp_release(thread, blocks);
    /* Room in proportion to what stays keeps the cost of tidying constant for each entry. */
    bbp_trail_reserve(thread, trail, width + trail->count / 2);
}

BbpPath bbp_trail_path(const BbpTrail *trail, uint32_t entry, int depth, BbpMove *moves)
{
    for (int i = depth; i-- > 0; entry = trail->parents[entry])
        moves[i] = trail->moves[entry];
    return (BbpPath){moves, depth};
}
