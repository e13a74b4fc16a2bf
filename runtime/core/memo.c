/* A memo that is full grows if it has been of use and there is memory to spare. Otherwise it starts
 * again, since a search that has moved on seldom comes back. */
#include "core/context.h"
#include "core/list_store.h"

enum {
    FIRST_ENTRIES = 512,
    FIRST_ROOM = 4096,
    GROWTH = 4,
    MOST_BYTES = 32 << 20,
    SHARE_OF_MEMORY = 32, /* it takes at most one such part of what is left */
    PREFETCHED = 256,     /* numbers of a list, so that their misses of the cache overlap */
    STORES_PER_HIT = 8,   /* at most, for it to be of use */
};

static int64_t hash_of(BbpList key)
{
    return (int64_t)(bbp_list_hash(key) * 0xD6E8FEB86659FD93U >> 24 | UINT64_C(1) << 40);
}

static bool has_key(const BbpNumber *entry, BbpList key)
{
    int64_t differ = 0;
    for (int64_t i = 0; i < key.count; i++)
        differ |= entry[1 + i].integer ^ key.at[i].integer;
    return !differ;
}

/* The entry with that key, or else the free one where it belongs. */
static inline BbpNumber *find(const BbpMemo *memo, int64_t hash, BbpList key)
{
    for (size_t at = (size_t)hash >> 8;; at++) {
        BbpNumber *entry = memo->entries + (at & (memo->capacity - 1)) * memo->entry_size;
        if (!entry->integer || (entry->integer == hash && has_key(entry, key)))
            return entry;
    }
}

static BbpMemo *memo_of(BbpThread *thread, int number)
{
    return &((BbpContext *)thread)->memos[number];
}

BbpList bbp_memo_recall(BbpThread *thread, int number, BbpList key)
{
    BbpMemo *memo = memo_of(thread, number);
    BbpNumber *entry = memo->instance == thread->instance ? find(memo, hash_of(key), key) : NULL;
    if (!entry || !entry->integer)
        return (BbpList){0, NULL};
    memo->hits++;
    return (BbpList){(int64_t)memo->entry_size - 1 - key.count, entry + 1 + key.count};
}

BbpList bbp_memo_list(BbpThread *thread, int number, BbpList recalled)
{
    const int64_t place = recalled.at[recalled.count - 1].integer;
    const BbpList list = {place >> 32, memo_of(thread, number)->lists + (uint32_t)place};
    for (int64_t at = 0; at < list.count && at < PREFETCHED; at += 64 / sizeof *list.at)
        __builtin_prefetch(list.at + at);
    return list;
}

static BbpNumber *take_spare(BbpPool *pool, size_t count)
{
    size_t bytes = count * sizeof(BbpNumber);
    bool is_spare = bytes <= MOST_BYTES && bytes <= bbp_pool_left(pool) / SHARE_OF_MEMORY;
    return is_spare ? bbp_pool_allocate(pool, bytes + BBP_OVERRUN) : NULL;
}

static bool grow_entries(BbpMemo *memo, BbpPool *pool, int64_t key_size)
{
    BbpMemo old = *memo;
    size_t capacity = old.entries ? GROWTH * old.capacity : FIRST_ENTRIES;
    BbpNumber *entries = take_spare(pool, capacity * memo->entry_size);
    if (!entries)
        return false;
    memo->entries = entries;
    memo->capacity = capacity;
    for (size_t i = 0; old.entries && i < old.capacity; i++) {
        BbpNumber *entry = old.entries + i * old.entry_size;
        if (entry->integer)
            memcpy(find(memo, entry->integer, (BbpList){key_size, entry + 1}), entry,
                   old.entry_size * sizeof *entry);
    }
    bbp_pool_release(pool, old.entries);
    return true;
}

static bool grow_lists(BbpMemo *memo, BbpPool *pool, size_t needed)
{
    size_t room = memo->lists ? GROWTH * memo->room : FIRST_ROOM;
    while (room < memo->used + 2 * needed)
        room *= GROWTH;
    BbpNumber *lists = take_spare(pool, room);
    if (!lists)
        return false;
    if (memo->lists)
        memcpy(lists, memo->lists, memo->used * sizeof *lists);
    bbp_pool_release(pool, memo->lists);
    memo->lists = lists;
    memo->room = room;
    return true;
}

static void empty(BbpMemo *memo)
{
    if (memo->stored)
        memset(memo->entries, 0, memo->capacity * memo->entry_size * sizeof *memo->entries);
    memo->stored = memo->used = memo->hits = 0;
}

static bool make_room(BbpMemo *memo, BbpPool *pool, int64_t key_size, size_t needed)
{
    bool is_of_use = memo->hits * STORES_PER_HIT >= memo->stored;
    if (2 * memo->stored >= memo->capacity && !(is_of_use && grow_entries(memo, pool, key_size)))
        empty(memo);
    if (memo->used + needed > memo->room && !(is_of_use && grow_lists(memo, pool, needed)))
        empty(memo);
    return memo->entries && needed <= memo->room;
}

static BbpNumber *append(BbpNumber *to, BbpList list)
{
    for (int64_t i = 0; i < list.count; i++)
        *to++ = list.at[i];
    return to;
}

void bbp_memo_remember(BbpThread *thread, int number, BbpList key, BbpList numbers,
                       const BbpList *list)
{
    BbpPool *pool = bbp_thread_pool(thread);
    BbpMemo *memo = memo_of(thread, number);
    if (memo->instance != thread->instance) {
        bbp_memo_free(memo, pool);
        *memo = (BbpMemo){.entry_size = (size_t)(1 + key.count + numbers.count) + (list != NULL)};
    }
    if (!make_room(memo, pool, key.count, list ? (size_t)list->count + 1 : 0))
        return;
    memo->instance = thread->instance;
    memo->stored++;
    int64_t hash = hash_of(key);
    BbpNumber *entry = find(memo, hash, key);
    entry->integer = hash;
    BbpNumber *end = append(append(entry + 1, key), numbers);
    if (list) {
        end->integer = list->count << 32 | (int64_t)memo->used;
        memo->used = (size_t)(append(memo->lists + memo->used, *list) - memo->lists);
    }
}

void bbp_memo_free(BbpMemo *memo, BbpPool *pool)
{
    bbp_pool_release(pool, memo->entries);
    bbp_pool_release(pool, memo->lists);
}
