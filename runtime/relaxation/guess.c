#include "relaxation/guess.h"

#include <stdlib.h>

typedef struct {
    double place; /* from 0 to 1 */
    int visits, item;
} Visits;

static int by_place(const void *a, const void *b)
{
    const Visits *x = a, *y = b;
    return x->place != y->place ? (x->place > y->place) - (x->place < y->place) : x->item - y->item;
}

void bbp_guess_order(BbpWorkspace *space, const BbpItem *paths, size_t length)
{
    BbpThread *thread = space->thread;
    size_t items = (size_t)space->items;
    if (space->ways > 1 || space->copies || space->stops)
        return;
    Visits *visits = bbp_workspace_take(space, items, sizeof *visits);
    for (size_t start = 0, end = 0; end < length; end++) {
        if (paths[end] != BBP_MAX_ITEMS)
            continue;
        for (size_t at = start; at < end; at++) {
            visits[paths[at]].place += (double)(at - start) / (double)(end - start);
            visits[paths[at]].visits++;
        }
        start = end + 1;
    }
    for (size_t item = 0; item < items; item++) {
        visits[item].place = visits[item].visits ? visits[item].place / visits[item].visits : 1;
        visits[item].item = (int)item;
    }
    qsort(visits, items, sizeof *visits, by_place);
    bbp_workspace_spend(space, 4 * (int64_t)length + 100 * (int64_t)items);

    BbpItem *order = bbp_workspace_take(space, items, sizeof *order);
    BbpNode *node = bbp_workspace_take(space, 1, thread->node_size);
    memcpy(node, space->root, thread->node_size);
    for (size_t i = 0; i < items; i++) {
        order[i] = (BbpItem)visits[i].item;
        if (!thread->model->step(thread, node, BBP_MOVE(order[i], BBP_APPEND), node))
            return;
    }
    BbpCost cost = thread->model->cost(thread, node);
    if (cost <= space->hooks->wanted(thread))
        space->hooks->found(thread, order, cost);
}
