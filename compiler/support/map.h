/* A hash table in an arena, from pointers or from strings. */
#ifndef BBPC_SUPPORT_MAP_H
#define BBPC_SUPPORT_MAP_H

#include <stdbool.h>

#include "support/arena.h"

typedef struct MapEntry MapEntry;

/* Starts as {.arena = arena}. */
typedef struct {
    Arena *arena;
    bool by_text; /* keys are strings, which must outlive it */
    MapEntry *entries;
    size_t count, capacity;
} Map;

/* NULL where the key is absent. */
void *map_get(const Map *map, const void *key);
/* A value of NULL takes the key out. */
void map_put(Map *map, const void *key, const void *value);
/* As a set. Returns whether the key is new. */
bool map_add(Map *map, const void *key);
/* The key's record, which starts zeroed. */
void *map_record(Map *map, const void *key, size_t bytes);
#define MAP_RECORD(map, key, Type) ((Type *)map_record(map, key, sizeof(Type)))

#endif
