#include "support/arena.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLOCK_BYTES = 1 << 16
};

struct ArenaBlock {
    ArenaBlock *next;
    max_align_t bytes[];
};

void *arena_allocate(Arena *arena, size_t bytes)
{
    const size_t alignment = _Alignof(max_align_t);
    bytes = (bytes + alignment - 1) / alignment * alignment;
    if (!arena->top || bytes > (size_t)(arena->end - arena->top)) {
        size_t room = bytes > BLOCK_BYTES ? bytes : BLOCK_BYTES;
        ArenaBlock *block = calloc(1, sizeof *block + room);
        if (!block) {
            fputs("bbpc: error: out of memory\n", stderr);
            exit(1);
        }
        block->next = arena->blocks;
        arena->blocks = block;
        arena->top = (char *)block->bytes;
        arena->end = arena->top + room;
    }
    void *memory = arena->top;
    arena->top += bytes;
    return memory;
}

void *arena_grow(Arena *arena, void *elements, int count, int *capacity, size_t element_size)
{
    if (count < *capacity)
        return elements;
    *capacity = count ? 2 * count : 4;
    void *larger = arena_allocate(arena, (size_t)*capacity * element_size);
    if (count)
        memcpy(larger, elements, (size_t)count * element_size);
    return larger;
}

char *arena_vformat(Arena *arena, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    size_t size = (size_t)vsnprintf(NULL, 0, format, again) + 1;
    va_end(again);
    char *text = arena_allocate(arena, size);
    vsnprintf(text, size, format, arguments);
    return text;
}

char *arena_format(Arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vformat(arena, format, arguments);
    va_end(arguments);
    return text;
}

void arena_free(Arena *arena)
{
    while (arena->blocks) {
        ArenaBlock *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
    *arena = (Arena){0};
}
