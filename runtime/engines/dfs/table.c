#include "engines/dfs/table.h"

#include "parallel/team.h"
#include "search/children.h"

enum {
    SHARDS = 1 << BBP_SHARD_BITS,
    FIRST_CAPACITY = 8,
    GREATEST_CAPACITY = 1 << 30,
    DEPTH_CLASSES = 256
};

typedef struct {
    BbpShard shards[SHARDS];
    size_t reserve; /* memory that it leaves to the stacks and the heuristic */
} Table;

BbpShard *bbp_table_new(BbpThread *thread, const int *abandoned)
{
    const BbpModel *model = thread->model;
    if (!model->dominances.count || !(model->eliminate & (BBP_AS_DB | BBP_BFS_DB | BBP_DB_AS)) ||
        thread->run->all)
        return NULL;
    Table *table = bbp_allocate(thread, sizeof *table);
    if (!table)
        return NULL;
    double left = (double)bbp_memory_left(thread), items = (double)thread->instance->length;
    double stack = (items + 8) * (double)bbp_children_bytes(thread) + (256 << 10);
    table->reserve = (size_t)(left / 16 + fmin(stack * thread->run->threads, left / 2));
    for (int i = 0; i < SHARDS; i++) {
        table->shards[i].lock.abandoned = abandoned;
        table->shards[i].set.stride = thread->node_size;
    }
    return table->shards;
}

void bbp_table_free(BbpThread *thread, BbpShard *shards)
{
    for (int i = 0; shards && i < SHARDS; i++)
        bbp_release(thread, shards[i].set.slots);
    bbp_release(thread, shards);
}

/* One block holds the slots, twice as many as there are records, and then the records. */
static bool grow(BbpThread *thread, BbpPareto *set, size_t reserve)
{
    if (set->capacity == GREATEST_CAPACITY)
        return false;
    uint32_t capacity = set->capacity ? 2 * set->capacity : FIRST_CAPACITY;
    size_t bytes = capacity * (2 * sizeof(BbpSlot) + set->stride);
    BbpSlot *slots = bbp_memory_left(thread) > reserve + bytes ? bbp_allocate(thread, bytes) : NULL;
    if (!slots)
        return false;

    const BbpPareto old = *set;
    BBP_PUBLISH(set->slots, slots);
    BBP_PUBLISH(set->mask, 2 * capacity - 1);
    set->records = (char *)(slots + 2 * (size_t)capacity);
    set->capacity = capacity;
    if (old.capacity)
        memcpy(set->records, old.records, old.count * old.stride);
    for (uint32_t i = 0; i < 2 * old.capacity; i++)
        if (old.slots[i].first)
            *bbp_pareto_slot(set, old.slots[i].tag) = old.slots[i];
    bbp_release(thread, old.slots);
    return true;
}

static int depth_class(const BbpThread *thread, const BbpNode *node)
{
    return (int)(BBP_DEPTH(node) * DEPTH_CLASSES / thread->instance->length);
}

static int median_depth_class(const BbpThread *thread, const BbpPareto *set)
{
    uint32_t counts[DEPTH_CLASSES] = {0};
    for (uint32_t number = 1; number <= set->count; number++)
        counts[depth_class(thread, BBP_RECORD(set, number))]++;
    int median = 0;
    for (uint32_t seen = counts[0]; seen <= set->count / 2;)
        seen += counts[++median];
    return median;
}

/* Forgets the deeper half, whose subtrees are the cheapest to search again. */
static void forget(const BbpThread *thread, BbpPareto *set)
{
    int median = median_depth_class(thread, set);
    /* Going round from an empty slot, each list moves only into places already dealt with. */
    uint32_t start = 0;
    while (set->slots[start].first)
        start++;
    for (uint32_t i = 1; i <= set->mask; i++) {
        BbpSlot *place = &set->slots[(start + i) & set->mask], slot = *place;
        place->first = 0;
        for (uint32_t *link = &slot.first; *link;) {
            BbpNode *node = BBP_RECORD(set, *link);
            if (depth_class(thread, node) >= median)
                bbp_pareto_remove(set, link);
            else
                link = &node->link;
        }
        if (slot.first)
            *bbp_pareto_slot(set, slot.tag) = slot;
    }
}

void bbp_shard_make_room(BbpThread *thread, BbpShard *table, BbpShard *shard)
{
    if (!grow(thread, &shard->set, ((const Table *)table)->reserve) && shard->set.capacity)
        forget(thread, &shard->set);
}
