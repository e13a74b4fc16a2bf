/* Nodes kept in bulk. A record is followed by its node, then by room for n moves. */
#include <stdlib.h>

#include "check/hunt.h"

enum {
    MOST_BYTES = 128 << 20,
    KEEPING_PRICE = 60,
    SORTING_PRICE = 300
};

static size_t record_bytes(const Hunt *hunt)
{
    return sizeof(Record) + hunt->thread->node_size +
           ((size_t)hunt->n * sizeof(BbpMove) + 7) / 8 * 8;
}

Record *record_at(const Hunt *hunt, const Records *records, size_t index)
{
    return (Record *)(records->bytes + index * record_bytes(hunt));
}

BbpNode *record_node(Record *record)
{
    return (BbpNode *)(record + 1);
}

BbpMove *record_moves(const Hunt *hunt, Record *record)
{
    return (BbpMove *)((char *)(record + 1) + hunt->thread->node_size);
}

static bool grow(Hunt *hunt, Records *records)
{
    size_t capacity = records->capacity ? 2 * records->capacity : 64, size = record_bytes(hunt);
    char *larger =
        capacity * size <= MOST_BYTES ? bbp_allocate(hunt->thread, capacity * size) : NULL;
    if (!larger)
        return false;
    if (records->count)
        memcpy(larger, records->bytes, records->count * size);
    bbp_release(hunt->thread, records->bytes);
    records->bytes = larger;
    records->capacity = capacity;
    return true;
}

Record *records_add(Hunt *hunt, Records *records, const Trail *trail, int depth)
{
    records->overflowed |= records->count == records->capacity && !grow(hunt, records);
    if (records->overflowed)
        return NULL;
    const BbpNode *node = node_at(hunt, trail, depth);
    Record *record = record_at(hunt, records, records->count);
    *record = (Record){BBP_INFINITE, .set_hash = hash_of_remaining(hunt, node),
                       .rank = records->count++, .depth = depth};
    memcpy(record_node(record), node, hunt->thread->node_size);
    memcpy(record_moves(hunt, record), trail->moves, (size_t)depth * sizeof(BbpMove));
    spend(hunt, KEEPING_PRICE + (int64_t)record_bytes(hunt) / 4);
    return record;
}

static int compare_records(const void *first, const void *second)
{
    const Record *a = *(Record *const *)first, *b = *(Record *const *)second;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    if (a->set_hash != b->set_hash)
        return a->set_hash < b->set_hash ? -1 : 1;
    if (a->rank != b->rank)
        return a->rank < b->rank ? -1 : 1;
    return (a > b) - (a < b);
}

Record **records_sorted(Hunt *hunt, const Records *records, int rule, size_t *count)
{
    Record **sorted = HUNT_ARRAY(hunt, Record *, records->count);
    *count = 0;
    hunt->building = NULL;
    for (size_t i = 0; i < records->count; i++) {
        Record *record = record_at(hunt, records, i);
        if (record->is_dropped)
            continue;
        spend(hunt, SORTING_PRICE);
        record->key = hunt->model->dominance_key(hunt->thread, rule, record_node(record));
        sorted[(*count)++] = record;
    }
    qsort(sorted, *count, sizeof *sorted, compare_records);
    return sorted;
}

void records_free(Hunt *hunt, Records *records)
{
    bbp_release(hunt->thread, records->bytes);
    *records = (Records){0};
}
