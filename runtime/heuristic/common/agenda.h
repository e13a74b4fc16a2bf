/* The items that a change has disturbed, and that may now have a better place. */
#ifndef BBP_HEURISTIC_COMMON_AGENDA_H
#define BBP_HEURISTIC_COMMON_AGENDA_H

#include "heuristic/common/turn.h"

typedef struct {
    BbpItem *items;
    bool *holds;
    int count;
} BbpAgenda;

static inline BbpAgenda bbp_agenda_new(BbpTurn *turn, int size)
{
    BbpItem *items = BBP_TURN_NEW(turn, BbpItem, size);
    return (BbpAgenda){items, BBP_TURN_NEW(turn, bool, size), 0};
}

static inline void bbp_agenda_add(BbpAgenda *agenda, int item)
{
    if (!agenda->holds[item])
        agenda->items[agenda->count++] = (BbpItem)item;
    agenda->holds[item] = true;
}

/* Any one of them. */
static inline BbpItem bbp_agenda_take(BbpAgenda *agenda, uint64_t *random)
{
    BbpItem *chosen = &agenda->items[bbp_random_below(random, agenda->count)], item = *chosen;
    *chosen = agenda->items[--agenda->count];
    agenda->holds[item] = false;
    return item;
}

#endif
