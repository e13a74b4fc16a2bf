#include "heuristic/common/turn.h"

#include "core/guard.h"

enum {
    WORK_BETWEEN_POLLS = 20000,
    MEMORY_SHARE = 3 /* no block takes more than this part of what is free */
};

struct BbpTurnBlock {
    _Alignas(64) BbpTurnBlock *earlier;
};

void *bbp_turn_allocate(BbpTurn *turn, size_t count, size_t size)
{
    if (count > bbp_memory_left(turn->thread) / MEMORY_SHARE / size)
        bbp_unwind(turn->thread, BBP_OUT_OF_MEMORY, "error: out of memory");
    BbpTurnBlock *block = bbp_allocate_or_unwind(turn->thread, sizeof *block + count * size);
    block->earlier = turn->blocks;
    turn->blocks = block;
    return block + 1;
}

void bbp_turn_release(BbpTurn *turn, const BbpTurnBlock *mark)
{
    while (turn->blocks != mark) {
        BbpTurnBlock *block = turn->blocks;
        turn->blocks = block->earlier;
        bbp_release(turn->thread, block);
    }
}

BbpNode *bbp_turn_new_nodes(BbpTurn *turn, int count)
{
    BbpNode *nodes = bbp_turn_allocate(turn, (size_t)count * turn->node_size + 64, 1);
    for (int i = 0; turn->root && i < count; i++)
        memcpy(bbp_turn_node_at(turn, nodes, i), turn->root, turn->node_size);
    return nodes;
}

static BbpField field_of(const BbpTurn *turn, int state)
{
    BbpValue value = {0};
    turn->model->state(turn->thread, state, turn->root, &value);
    int64_t words = value.type == BBP_SET  ? BBP_WORDS(value.members.count)
                    : value.type > BBP_SET ? (int64_t)(sizeof(BbpList) / sizeof(BbpNumber))
                                           : 1;
    for (int d = 0; d < value.rank; d++)
        words *= value.dimensions[d].count > 0 ? value.dimensions[d].count : 0;
    const BbpStateFacts *facts = turn->model->state_facts;
    return (BbpField){
        .type = value.type,
        .kind = facts ? facts[state].kind[1] : BBP_STATE_REST,
        .is_number = value.type <= BBP_REAL && !value.rank,
        .offset = words ? (size_t)((const char *)value.elements - (const char *)turn->root) : 0,
        .words = words};
}

static void list_copies(BbpTurn *turn)
{
    const BbpInstance *instance = turn->thread->instance;
    turn->copies = BBP_TURN_NEW(turn, BbpItem, turn->n);
    turn->first_copy = BBP_TURN_NEW(turn, BbpItem, instance->items.count);
    turn->spare = BBP_TURN_NEW(turn, BbpItem, turn->n + instance->items.count);
    for (int item = 0, count = 0; item < instance->items.count; item++) {
        turn->first_copy[item] = (BbpItem)count;
        for (int copy = 0; copy < instance->copies[item]; copy++)
            turn->copies[count++] = (BbpItem)item;
    }
}

static void to_items(const BbpTurn *turn, BbpItem *to, const BbpItem *from)
{
    for (int i = 0; i < turn->n; i++)
        to[i] = turn->copies[from[i]];
}

static void to_copies(BbpTurn *turn, BbpItem *order)
{
    memcpy(turn->spare, turn->first_copy,
           (size_t)turn->thread->instance->items.count * sizeof *turn->spare);
    for (int i = 0; i < turn->n; i++)
        order[i] = turn->spare[order[i]]++;
}

void bbp_turn_number_copies(BbpTurn *turn, bool numbered)
{
    if (!turn->copies || numbered == (turn->item_of != NULL))
        return;
    if (numbered)
        to_copies(turn, turn->best);
    else
        to_items(turn, turn->best, turn->best);
    turn->item_of = numbered ? turn->copies : NULL;
}

void bbp_turn_sort_copies(BbpTurn *turn, BbpItem *order)
{
    to_items(turn, order, order);
    to_copies(turn, order);
}

void bbp_turn_open(BbpTurn *turn)
{
    turn->node_size = turn->thread->node_size;
    turn->best = BBP_TURN_NEW(turn, BbpItem, turn->n);
    turn->best_cost = BBP_INFINITE;
    turn->root = bbp_turn_new_nodes(turn, 1);
    turn->model->root_state(turn->thread, turn->root);
    turn->node = bbp_turn_new_nodes(turn, 1);
    turn->whole = bbp_turn_new_nodes(turn, 1);
    if (turn->model->repeats)
        list_copies(turn);
    turn->fields = BBP_TURN_NEW(turn, BbpField, turn->model->states.count);
    for (int state = 0; state < turn->model->states.count; state++) {
        BbpField field = field_of(turn, state);
        if (field.kind != BBP_STATE_IDLE)
            turn->fields[turn->field_count++] = field;
    }
}

bool bbp_turn_is_stopped(BbpTurn *turn)
{
    if (!turn->is_stopped && turn->work >= turn->polled + WORK_BETWEEN_POLLS) {
        turn->polled = turn->work;
        turn->is_stopped = turn->hooks.stopping(turn->thread);
    }
    return turn->is_stopped;
}

bool bbp_turn_goes_on(BbpTurn *turn)
{
    return turn->work < turn->until && !bbp_turn_is_stopped(turn);
}

void bbp_turn_poll(BbpTurn *turn)
{
    if (bbp_turn_is_stopped(turn))
        bbp_abort(turn->thread);
}

BbpCost bbp_turn_replay(BbpTurn *turn, const BbpItem *order)
{
    const BbpNode *node = turn->root;
    for (int i = 0; i < turn->n && order[i] != BBP_STOP; i++, node = turn->node)
        if (!bbp_turn_step(turn, node, order[i], turn->node))
            return BBP_INFINITE;
    turn->work += turn->cost_work;
    return turn->model->cost(turn->thread, node);
}

BbpCost bbp_turn_offer(BbpTurn *turn, const BbpItem *order)
{
    BbpCost cost = bbp_turn_replay(turn, order);
    if (cost < turn->best_cost) {
        memmove(turn->best, order, (size_t)turn->n * sizeof *order);
        turn->best_cost = cost;
        if (turn->item_of)
            to_items(turn, turn->spare, order);
        turn->hooks.found(turn->thread, turn->item_of ? turn->spare : turn->best, cost);
    }
    return cost;
}

double bbp_turn_value(const BbpTurn *turn, BbpCost cost)
{
    if (cost == BBP_INFINITE)
        return INFINITY;
    return turn->model->real_cost ? bbp_real_of_cost(cost) : (double)cost;
}

double bbp_turn_excess(const BbpTurn *turn, BbpCost a, BbpCost b)
{
    int64_t excess = 0;
    if (turn->model->real_cost || a == BBP_INFINITE || b == BBP_INFINITE ||
        __builtin_sub_overflow(a, b, &excess))
        return bbp_turn_value(turn, a) - bbp_turn_value(turn, b);
    return (double)excess;
}

int bbp_turn_fill_order(BbpTurn *turn, BbpItem *to, const BbpItem *from)
{
    const BbpInstance *instance = turn->thread->instance;
    const BbpTurnBlock *mark = turn->blocks;
    int *placed = BBP_TURN_NEW(turn, int, instance->items.count);
    int length = (int)bbp_order_length(from, turn->n), count = 0;
    for (; count < length; count++)
        placed[(to[count] = from[count]) / instance->ways]++;
    for (int item = 0; item < instance->items.count; item++)
        for (; placed[item] < bbp_order_copies(instance, item); placed[item]++)
            to[count++] = (BbpItem)(item * instance->ways);
    bbp_turn_release(turn, mark);
    return length;
}
