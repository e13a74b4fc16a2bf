/* Where nodes are kept, and the links through which they share their orders. */
#ifndef BBP_BEST_FIRST_RECORD_H
#define BBP_BEST_FIRST_RECORD_H

#include "engines/best_first/hot/rules.h"
#include "engines/best_first/hot/store.h"

enum {
    ACTIVE_FREE,
    ACTIVE_BRANCHED, /* kept for BFS/DB */
    ACTIVE_QUEUED,
    ACTIVE_PASSED_OVER, /* complete, and picked only when no other node is active */
};

/* The node follows. Its `link` is its parent's ActiveLink, or 0 at the root. */
typedef struct {
    uint32_t stamp;
    BbpMove move;
    uint8_t status;
    bool indexed;
#if ACTIVE_INDEXED
    uint32_t key;
    uint32_t next; /* in the key's list */
#endif
} ActiveRecord;

#define ACTIVE_RECORD(records, number) ((ActiveRecord *)ACTIVE_AT(records, number))
#define ACTIVE_NODE(record) ((BbpNode *)((record) + 1))
#define ACTIVE_IS_ACTIVE(record) ((record)->status >= ACTIVE_QUEUED)

/* All that is left of a branched node, for as long as it has an active descendant. */
typedef struct {
    BbpMove move;
    uint16_t users;
    uint32_t parent;
} ActiveLink;

#define ACTIVE_LINK(links, number) ((ActiveLink *)ACTIVE_AT(links, number))

/* The new link has one user, the caller, and takes over the caller's use of `parent`. */
BBP_INLINE uint32_t active_link_new(ActivePool *links, uint32_t parent, BbpMove move)
{
    uint32_t number = active_pool_take(links);
    ActiveLink link = {move, 1, parent};
    *ACTIVE_LINK(links, number) = link;
    return number;
}

BBP_INLINE void active_link_release(ActivePool *links, uint32_t number)
{
    while (number) {
        ActiveLink *link = ACTIVE_LINK(links, number);
        if (--link->users)
            return;
        uint32_t parent = link->parent;
        active_pool_give(links, number);
        number = parent;
    }
}

/* The path of the node that `move` makes of a link's. It is written backwards from `end`. */
static BbpPath active_link_path(const ActivePool *links, uint32_t number, BbpMove move,
                                BbpMove *end)
{
    BbpMove *start = end;
    while (number) {
        const ActiveLink *link = ACTIVE_LINK(links, number);
        *--start = move;
        move = link->move;
        number = link->parent;
    }
    BbpPath path = {start, (int)(end - start)};
    return path;
}

#endif
