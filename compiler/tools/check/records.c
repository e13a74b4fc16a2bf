/* Nodes kept in bulk. A record is followed by its node, then by room for n moves. */
#include <stdlib.h>

#include "tools/check/tester.h"

enum {
    MOST_BYTES = 128 << 20,
    KEEPING_WORK = 60,
    SORTING_WORK = 300
};

static size_t record_bytes(const Tester *tester)
{
    return sizeof(Record) + tester->thread->node_size +
           ((size_t)tester->n * sizeof(BbpMove) + 7) / 8 * 8;
}

Record *records_at(const Tester *tester, const Records *records, size_t index)
{
    return (Record *)(records->bytes + index * record_bytes(tester));
}

BbpNode *records_node(Record *record)
{
    return (BbpNode *)(record + 1);
}

BbpMove *records_moves(const Tester *tester, Record *record)
{
    return (BbpMove *)((char *)(record + 1) + tester->thread->node_size);
}

static bool grow(Tester *tester, Records *records)
{
    size_t capacity = records->capacity ? 2 * records->capacity : 64, size = record_bytes(tester);
    char *larger =
        capacity * size <= MOST_BYTES ? bbp_allocate(tester->thread, capacity * size) : NULL;
    if (!larger)
        return false;
    if (records->count)
        memcpy(larger, records->bytes, records->count * size);
    bbp_release(tester->thread, records->bytes);
    records->bytes = larger;
    records->capacity = capacity;
    return true;
}

Record *records_add(Tester *tester, Records *records, const Trail *trail, int depth)
{
    records->overflowed |= records->count == records->capacity && !grow(tester, records);
    if (records->overflowed)
        return NULL;
    const BbpNode *node = trail_node(tester, trail, depth);
    Record *record = records_at(tester, records, records->count);
    *record = (Record){BBP_INFINITE, .set_hash = trail_hash_remaining(tester, node),
                       .rank = records->count++, .depth = depth};
    memcpy(records_node(record), node, tester->thread->node_size);
    memcpy(records_moves(tester, record), trail->moves, (size_t)depth * sizeof(BbpMove));
    work_spend(tester, KEEPING_WORK + (int64_t)record_bytes(tester) / 4);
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

Record **records_sorted(Tester *tester, const Records *records, int rule, size_t *count)
{
    Record **sorted = TESTER_ARRAY(tester, Record *, records->count);
    *count = 0;
    tester->building = NULL;
    for (size_t i = 0; i < records->count; i++) {
        Record *record = records_at(tester, records, i);
        if (record->is_dropped)
            continue;
        work_spend(tester, SORTING_WORK);
        record->key = tester->model->dominance_key(tester->thread, rule, records_node(record));
        sorted[(*count)++] = record;
    }
    qsort(sorted, *count, sizeof *sorted, compare_records);
    return sorted;
}

void records_free(Tester *tester, Records *records)
{
    bbp_release(tester->thread, records->bytes);
    *records = (Records){0};
}
