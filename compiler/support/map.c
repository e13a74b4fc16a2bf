#include "support/map.h"

#include <stdint.h>
#include <string.h>

struct MapEntry {
    const void *key, *value;
};

static MapEntry *find(const Map *map, const void *key)
{
    uint64_t hash = map->by_text ? 0 : (uintptr_t)key;
    for (const char *at = key; map->by_text && *at; at++)
        hash = hash * 31 + (unsigned char)*at;
    for (size_t at = hash * 0x9e3779b97f4a7c15U >> 32;; at++) {
        MapEntry *entry = &map->entries[at & (map->capacity - 1)];
        if (!entry->key || entry->key == key || (map->by_text && !strcmp(entry->key, key)))
            return entry;
    }
}

void *map_get(const Map *map, const void *key)
{
    return map->count && key ? (void *)find(map, key)->value : NULL;
}

void map_put(Map *map, const void *key, const void *value)
{
    if (2 * map->count >= map->capacity) {
        Map old = *map;
        map->capacity = old.capacity ? 4 * old.capacity : 8;
        map->entries = NEW_ARRAY(map->arena, MapEntry, map->capacity);
        for (size_t i = 0; i < old.capacity; i++)
            if (old.entries[i].key)
                *find(map, old.entries[i].key) = old.entries[i];
    }
    MapEntry *entry = find(map, key);
    map->count += !entry->key;
    *entry = (MapEntry){key, value};
}

bool map_add(Map *map, const void *key)
{
    if (map_get(map, key))
        return false;
    map_put(map, key, key);
    return true;
}

void *map_record(Map *map, const void *key, size_t bytes)
{
    void *record = map_get(map, key);
    if (!record)
        map_put(map, key, record = arena_allocate(map->arena, bytes));
    return record;
}
