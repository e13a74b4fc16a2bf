#include "heuristic/shapes/precedences.h"

#include "heuristic/common/probe.h"

enum {
    OTHER_ORDERS = 3 /* that may refute what the first suggests */
};

static uint64_t *row_of(const BbpPrecedences *precedences, uint64_t *rows, int item)
{
    return rows + (size_t)item * (size_t)precedences->words;
}

static void add(uint64_t *set, int item)
{
    set[item / 64] |= UINT64_C(1) << item % 64;
}

static bool has(const uint64_t *set, int item)
{
    return set[item / 64] >> item % 64 & 1;
}

/* A random order that meets the requirements; false at a dead end. */
static bool draw_order(BbpTurn *turn, uint64_t requirements, BbpItem *order, BbpNode *nodes)
{
    BbpNode *node = nodes, *child = bbp_turn_node_at(turn, nodes, 1);
    memcpy(node, turn->root, turn->node_size);
    for (int depth = 0; depth < turn->n; depth++) {
        bool is_placed = false;
        for (int untried = turn->n - depth; untried > 0 && !is_placed; untried--) {
            int drawn = depth + bbp_random_below(&turn->random, untried);
            BbpItem item = order[drawn];
            is_placed = bbp_probe_step(turn, node, item, child, requirements) &&
                        !(turn->misses.missed & requirements);
            int to = is_placed ? depth : depth + untried - 1;
            order[drawn] = order[to];
            order[to] = item;
        }
        if (!is_placed)
            return false;
        memcpy(node, child, turn->node_size);
        bbp_turn_poll(turn);
    }
    if (turn->item_of)
        bbp_turn_sort_copies(turn, order);
    return true;
}

/* Those that miss a requirement once an earlier item is left out are taken to wait for it. */
static void leave_each_out(BbpTurn *turn, uint64_t requirements, BbpPrecedences *precedences,
                           BbpNode *nodes)
{
    const BbpItem *order = precedences->order;
    BbpNode *prefix = nodes, *node = bbp_turn_node_at(turn, nodes, 1);
    memcpy(prefix, turn->root, turn->node_size);
    for (int gap = 0; gap < turn->n; gap++) {
        memcpy(node, prefix, turn->node_size);
        for (int i = gap + 1; i < turn->n; i++) {
            bool is_built = bbp_probe_step(turn, node, order[i], node, requirements);
            if (turn->misses.missed & requirements)
                add(row_of(precedences, precedences->before, order[i]), order[gap]);
            if (!is_built)
                break;
        }
        bbp_probe_step(turn, prefix, order[gap], prefix, 0);
        bbp_turn_poll(turn);
    }
}

static void keep_those_obeyed(BbpTurn *turn, BbpPrecedences *precedences, const BbpItem *order)
{
    uint64_t *placed = BBP_TURN_NEW(turn, uint64_t, precedences->words);
    for (int i = 0; i < turn->n; i++) {
        uint64_t *before = row_of(precedences, precedences->before, order[i]);
        for (int word = 0; word < precedences->words; word++)
            before[word] &= placed[word];
        add(placed, order[i]);
    }
}

/* Makes `before` transitive, and leaves in `direct` the pairs that do not follow from others.
 * Returns how many those are. */
static int close_and_reduce(BbpTurn *turn, BbpPrecedences *precedences, uint64_t *direct)
{
    int count = 0;
    for (int i = 0; i < turn->n; i++) {
        int item = precedences->order[i];
        uint64_t *before = row_of(precedences, precedences->before, item);
        uint64_t *seen = row_of(precedences, direct, turn->n);
        memcpy(seen, before, (size_t)precedences->words * sizeof *seen);
        memset(before, 0, (size_t)precedences->words * sizeof *before);
        for (int k = i - 1; k >= 0; k--) {
            int other = precedences->order[k];
            if (!has(seen, other) || has(before, other))
                continue;
            count++;
            add(row_of(precedences, direct, item), other);
            add(before, other);
            for (int word = 0; word < precedences->words; word++)
                before[word] |= row_of(precedences, precedences->before, other)[word];
        }
    }
    return count;
}

static BbpLinks list_links(BbpTurn *turn, const BbpPrecedences *precedences, uint64_t *direct,
                           int count, bool later)
{
    BbpLinks links = {.starts = BBP_TURN_NEW(turn, int, turn->n + 1)};
    links.at = BBP_TURN_NEW(turn, BbpItem, count);
    count = 0;
    for (int item = 0; item < turn->n; item++) {
        for (int other = 0; other < turn->n; other++)
            if (has(row_of(precedences, direct, later ? other : item), later ? item : other))
                links.at[count++] = (BbpItem)other;
        links.starts[item + 1] = count;
    }
    return links;
}

BbpPrecedences *bbp_precedences_measure(BbpTurn *turn, uint64_t requirements, bool chains_copies)
{
    chains_copies &= turn->item_of != NULL;
    if (!requirements && !chains_copies)
        return NULL;
    BbpPrecedences *precedences = BBP_TURN_NEW(turn, BbpPrecedences, 1);
    BbpNode *nodes = bbp_turn_new_nodes(turn, 2);
    precedences->words = BBP_WORDS(turn->n);
    precedences->order = bbp_probe_new_order(turn);
    if (!draw_order(turn, requirements, precedences->order, nodes))
        return NULL;
    precedences->before = BBP_TURN_NEW(turn, uint64_t, turn->n * precedences->words);
    if (requirements)
        leave_each_out(turn, requirements, precedences, nodes);
    BbpItem *other = bbp_probe_new_order(turn);
    for (int i = 0; i < OTHER_ORDERS; i++)
        if (draw_order(turn, requirements, other, nodes))
            keep_those_obeyed(turn, precedences, other);
    for (int copy = 1; chains_copies && copy < turn->n; copy++)
        if (turn->item_of[copy] == turn->item_of[copy - 1])
            add(row_of(precedences, precedences->before, copy), copy - 1);

    uint64_t *direct = BBP_TURN_NEW(turn, uint64_t, (turn->n + 1) * precedences->words);
    int count = close_and_reduce(turn, precedences, direct);
    precedences->earlier = list_links(turn, precedences, direct, count, false);
    precedences->later = list_links(turn, precedences, direct, count, true);
    return count ? precedences : NULL;
}

void bbp_precedences_enforce(BbpTurn *turn, const BbpPrecedences *precedences, BbpItem *order)
{
    if (!precedences)
        return;
    const BbpTurnBlock *mark = turn->blocks;
    BbpItem *given = BBP_TURN_NEW(turn, BbpItem, turn->n);
    bool *is_placed = BBP_TURN_NEW(turn, bool, turn->n);
    bbp_turn_copy_order(turn, given, order);
    for (int i = 0, count = 0; i < turn->n; i++) {
        for (int k = 0; !is_placed[given[i]]; k++) {
            BbpItem item = precedences->order[k];
            if (item == given[i] ||
                (!is_placed[item] && bbp_precedences_hold(precedences, item, given[i]))) {
                order[count++] = item;
                is_placed[item] = true;
            }
        }
    }
    turn->work += (int64_t)turn->n * turn->n;
    bbp_turn_release(turn, mark);
}
