/* Memory for one compilation, freed all at once. Running out of memory ends the process. */
#ifndef BBPC_SUPPORT_ARENA_H
#define BBPC_SUPPORT_ARENA_H

#include <stdarg.h>
#include <stddef.h>

typedef struct ArenaBlock ArenaBlock;

/* Starts as {0}. */
typedef struct {
    ArenaBlock *blocks;
    char *top, *end;
} Arena;

/* Zeroed. */
void *arena_allocate(Arena *arena, size_t bytes);
char *arena_format(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));
char *arena_vformat(Arena *arena, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
void arena_free(Arena *arena);

#define NEW(arena, Type) ((Type *)arena_allocate(arena, sizeof(Type)))
#define NEW_ARRAY(arena, Type, count)                                                              \
    ((Type *)arena_allocate(arena, sizeof(Type) * (size_t)(count)))

/* A growing array in an arena. Starts as {0}. */
#define VECTOR(Type)                                                                               \
    struct {                                                                                       \
        Type *at;                                                                                  \
        int count, capacity;                                                                       \
    }

void *arena_grow(Arena *arena, void *elements, int count, int *capacity, size_t element_size);

/* `value` is evaluated first, so it may itself push to the vector. */
#define PUSH(arena, vector, value)                                                                 \
    do {                                                                                           \
        __typeof__(*(vector).at) pushed = (value);                                                 \
        (vector).at =                                                                              \
            arena_grow(arena, (vector).at, (vector).count, &(vector).capacity, sizeof pushed);     \
        (vector).at[(vector).count++] = pushed;                                                    \
    } while (0)

#endif
