/* Ruin and recreate, after Christiaens and Vanden Berghe: a few strings of related items are taken
 * out, and what is left out is put back one by one, each in its best place and way. That is also
 * how items are added to and dropped from an order that may stop. */
#include "heuristic/common/cooling.h"
#include "heuristic/replayed/draft.h"
#include "heuristic/replayed/related.h"
#include "heuristic/replayed/replayed.h"

#include <stdlib.h>

enum {
    LONGEST_STRING = 10,
    MOST_REMOVED = 16,
    MOST_TRIED = 128 /* of the items that an order does without */
};

typedef struct {
    BbpMethod method;
    BbpDraft draft;
    BbpCooling cooling;
    BbpItem *accepted, *order;
    int accepted_length;
    BbpCost accepted_cost, known;
    BbpRelated *related; /* by item, as are the next three */
    double *alone_costs, *alone_uses, *keys;
    BbpNode *nodes;
} Rebuild;

static int position_of(const BbpDraft *draft, int item)
{
    int first = bbp_random_below(&draft->turn->random, draft->length);
    draft->turn->work += draft->length / 2;
    for (int k = 0, at = first; k < draft->length; k++, at = at + 1 < draft->length ? at + 1 : 0)
        if ((unsigned)(draft->picks[at] - item * draft->ways) < (unsigned)draft->ways)
            return at;
    return -1;
}

static int remove_around(BbpDraft *draft, int at, int longest)
{
    uint64_t *random = &draft->turn->random;
    int length = 1 + bbp_random_below(random, longest < draft->length ? longest : draft->length);
    int first = at - bbp_random_below(random, length);
    first = first < 0 ? 0 : first + length > draft->length ? draft->length - length : first;
    return bbp_draft_remove(draft, first, first + length) ? length : 0;
}

static void ruin(Rebuild *rebuild)
{
    BbpDraft *draft = &rebuild->draft;
    uint64_t *random = &draft->turn->random;
    if (!draft->length)
        return;
    int wanted = 2 + bbp_random_below(random, MOST_REMOVED - 1);
    int longest = 1 + bbp_random_below(random, wanted < LONGEST_STRING ? wanted : LONGEST_STRING);
    int at = bbp_random_below(random, draft->length), seed = draft->picks[at] / draft->ways;
    BbpRelated *related = &rebuild->related[seed];
    bbp_related_find(draft->turn, &draft->totals, seed, related, rebuild->nodes);
    int count = bbp_random_below(random, 8) ? related->count : 0;
    wanted -= remove_around(draft, at, longest);
    for (int k = 0; k < 2 * BBP_MOST_RELATED && wanted > 0 && draft->length > 0; k++) {
        at = k < count ? position_of(draft, related->items[k])
                       : bbp_random_below(random, draft->length);
        if (at >= 0)
            wanted -= remove_around(draft, at, longest);
    }
}

static int by_key(const void *left, const void *right, void *argument)
{
    const Rebuild *rebuild = argument;
    BbpItem a = *(const BbpItem *)left, b = *(const BbpItem *)right;
    double x = rebuild->keys[a / rebuild->draft.ways], y = rebuild->keys[b / rebuild->draft.ways];
    return x == y ? a - b : x < y ? -1 : 1;
}

/* At random, or with some noise by how much each uses or costs alone. */
static void sort_absent(Rebuild *rebuild, BbpItem *absent, int count)
{
    uint64_t *random = &rebuild->draft.turn->random;
    int rule = bbp_random_below(random, 10);
    bbp_random_shuffle(random, absent, count);
    rebuild->draft.turn->work += 40 * (int64_t)count;
    if (rule < 4)
        return;
    bool is_cheapest_first = rule == 9 || rebuild->draft.turn->model->stops;
    for (int k = 0; k < count; k++) {
        int item = absent[k] / rebuild->draft.ways;
        double key = rule < 6 ? -rebuild->alone_uses[item]
                              : (is_cheapest_first ? 1 : -1) * rebuild->alone_costs[item];
        rebuild->keys[item] = key * (1 + bbp_random_fraction(random) / 2);
    }
    qsort_r(absent, (size_t)count, sizeof *absent, by_key, rebuild);
}

static void recreate(Rebuild *rebuild)
{
    BbpDraft *draft = &rebuild->draft;
    BbpTurn *turn = draft->turn;
    int first = draft->length, tried = 0;
    sort_absent(rebuild, draft->picks + first, turn->n - first);
    for (int index = first; index < turn->n && !bbp_turn_is_stopped(turn); index++) {
        /* An item that does not pay by itself may let others do so. */
        bool is_forced =
            !turn->model->stops || (index == first && !bbp_random_below(&turn->random, 4));
        bool is_placed = bbp_draft_insert(draft, index, is_forced ? INFINITY : 0);
        if (!is_placed && (++tried == MOST_TRIED ||
                           (!turn->model->stops && turn->n - tried < rebuild->accepted_length)))
            return;
    }
}

static void accept(Rebuild *rebuild)
{
    const BbpDraft *draft = &rebuild->draft;
    bbp_turn_copy_order(draft->turn, rebuild->accepted, draft->picks);
    rebuild->accepted_length = draft->length;
    rebuild->accepted_cost = draft->cost;
}

/* Until every item has a place, what counts is how many have. */
static bool accepts(Rebuild *rebuild)
{
    const BbpDraft *draft = &rebuild->draft;
    BbpTurn *turn = draft->turn;
    if (!turn->model->stops && (draft->length < turn->n || rebuild->accepted_length < turn->n))
        return draft->length >= rebuild->accepted_length;
    return rebuild->accepted_cost == BBP_INFINITE ||
           bbp_cooling_accepts(&rebuild->cooling, &turn->random,
                               bbp_turn_excess(turn, draft->cost, rebuild->accepted_cost));
}

static bool run(BbpMethod *method, BbpTurn *turn)
{
    Rebuild *rebuild = (Rebuild *)method;
    BbpDraft *draft = &rebuild->draft;
    if (turn->best_cost < rebuild->known) {
        bbp_draft_set(draft, turn->best);
        accept(rebuild);
    }
    while (bbp_turn_goes_on(turn)) {
        turn->work += 100;
        ruin(rebuild);
        recreate(rebuild);
        if (draft->cost < turn->best_cost && (turn->model->stops || draft->length == turn->n)) {
            for (int i = 0; i < turn->n; i++)
                rebuild->order[i] = i < draft->length ? draft->picks[i] : BBP_STOP;
            bbp_turn_offer(turn, rebuild->order);
        }
        if (accepts(rebuild))
            accept(rebuild);
        else
            bbp_draft_restore(draft, rebuild->accepted, rebuild->accepted_length);
        bbp_cooling_advance(&rebuild->cooling);
    }
    rebuild->known = turn->best_cost;
    return true;
}

BbpMethod *bbp_rebuild_new(BbpTurn *turn)
{
    int items = (int)turn->thread->instance->items.count;
    Rebuild *rebuild = BBP_TURN_NEW(turn, Rebuild, 1);
    *rebuild = (Rebuild){{.run = run},
                         .cooling = {.hottest = 0.5, .coldest = 0.03, .length = 10 * turn->n},
                         .known = turn->best_cost};
    rebuild->accepted = BBP_TURN_NEW(turn, BbpItem, turn->n);
    rebuild->order = BBP_TURN_NEW(turn, BbpItem, turn->n);
    rebuild->related = BBP_TURN_NEW(turn, BbpRelated, items);
    rebuild->alone_costs = BBP_TURN_NEW(turn, double, items);
    rebuild->alone_uses = BBP_TURN_NEW(turn, double, items);
    rebuild->keys = BBP_TURN_NEW(turn, double, items);
    rebuild->nodes = bbp_turn_new_nodes(turn, 2);
    bbp_draft_open(turn, &rebuild->draft);
    bbp_draft_set(&rebuild->draft, turn->best);
    accept(rebuild);
    for (int item = 0; item < items; item++) {
        if (!bbp_related_place(turn, turn->root, item, rebuild->nodes))
            continue;
        rebuild->alone_costs[item] =
            bbp_totals_excess(&rebuild->draft.totals, rebuild->nodes, turn->root);
        rebuild->alone_uses[item] = bbp_totals_extra_use(turn, rebuild->nodes, turn->root);
    }
    return &rebuild->method;
}
