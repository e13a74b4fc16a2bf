/* Where a routine keeps its lists and arrays, and how nodes are copied. */
#ifndef BBP_KERNEL_STORAGE_H
#define BBP_KERNEL_STORAGE_H

#include "bbp.h"
#include "kernel/arithmetic.h"

/* A routine's own copy of the top of the thread's stack, so returning frees all that it took. */
typedef struct {
    char *top, *end;
} Scratch;

BBP_NOINLINE void scratch_grow(BbpThread *thread, Scratch *scratch, size_t bytes)
{
    Scratch callers = {thread->scratch, thread->scratch_end};
    thread->scratch = scratch->top;
    thread->scratch_end = scratch->end;
    bbp_scratch_extend(thread, bytes);
    scratch->top = thread->scratch;
    scratch->end = thread->scratch_end;
    thread->scratch = callers.top;
    thread->scratch_end = callers.end;
}

/* `size` is a multiple of 8. */
BBP_INLINE void *scratch_take(BbpThread *thread, Scratch *scratch, int64_t count, size_t size)
{
    size_t bytes = (size_t)int_min(count, (int64_t)1 << 56) * size;
    if (BBP_UNLIKELY(bytes >= (size_t)(scratch->end - scratch->top))) {
        Scratch larger = *scratch; /* so that the caller's can stay in registers */
        scratch_grow(thread, &larger, bytes + 8);
        *scratch = larger;
    }
    scratch->top += bytes;
    return scratch->top - bytes;
}

/* For ints that vectors store and soon load again, which is slow across two cache lines. */
BBP_INLINE void *scratch_take_lines(BbpThread *thread, Scratch *scratch, int64_t count)
{
    char *room =
        scratch_take(thread, scratch, int_min(count, (int64_t)1 << 56) + 8, sizeof(int64_t));
    return room + (-(uintptr_t)room & 63);
}

/* With room for a vector more, which a push may spoil. */
BBP_INLINE BbpList list_new(BbpThread *thread, Scratch *scratch, int64_t capacity)
{
    BbpList list = {0, scratch_take(thread, scratch, int_min(capacity, (int64_t)1 << 56) + 8,
                                    sizeof(BbpNumber))};
    return list;
}

BBP_INLINE BbpList list_moved_to(BbpNumber *room, BbpList list)
{
    if (list.count)
        memcpy(room, list.at, (size_t)list.count * sizeof *room);
    list.at = room;
    return list;
}

BBP_STATIC BbpList list_copy(BbpThread *thread, Scratch *scratch, BbpList list)
{
    return list_moved_to(scratch_take(thread, scratch, list.count, sizeof(BbpNumber)), list);
}

/* A copy that lasts as long as the instance. */
BBP_STATIC BbpList list_own(BbpThread *thread, BbpList list)
{
    return list_moved_to(
        bbp_allocate_or_unwind(thread, (size_t)list.count * sizeof(BbpNumber) + BBP_OVERRUN), list);
}

BBP_INLINE BbpList list_sort(BbpThread *thread, Scratch *scratch, BbpList list, BbpNumber *keys)
{
    Scratch work = *scratch;
    bbp_sort(list.at, keys, list.count,
             scratch_take(thread, &work, BBP_SORT_WORK(list.count), sizeof(BbpNumber)));
    return list;
}

BBP_STATIC bool list_equal(BbpList a, BbpList b, bool are_reals)
{
    bool equal = a.count == b.count;
    for (int64_t i = 0; equal && i < a.count; i++)
        equal = are_reals ? a.at[i].real == b.at[i].real : a.at[i].integer == b.at[i].integer;
    return equal;
}

BBP_INLINE BbpNumber *assignment_work(BbpThread *thread, Scratch *scratch, int64_t rows,
                                      int64_t columns)
{
    Scratch work = *scratch;
    return scratch_take(thread, &work, BBP_ASSIGNMENT_WORK(rows, columns), sizeof(BbpNumber));
}

BBP_INLINE BbpList matrix_product(BbpThread *thread, Scratch *scratch, BbpList left, BbpList right,
                                  int64_t rows, int64_t columns, int64_t terms)
{
    BbpList product = list_new(thread, scratch, rows * columns);
    product.count = rows * columns;
    bbp_product(product.at, left.at, right.at, rows, columns, terms);
    return product;
}

BBP_INLINE int64_t assignment_checked(BbpThread *thread, int site, int64_t total)
{
    if (total == INT64_MIN)
        bbp_fail(thread, site, 0, 0, 0);
    return total;
}

/* For a loop that could outlast a time limit. */
#define STOP_IF_ABORTED(thread)                                                                    \
    (BBP_UNLIKELY(BBP_SHARED(*(thread)->abort)) ? bbp_abort(thread) : (void)0)

/* Where a field of that many elements ends, in a node that is laid out at load time. */
BBP_INLINE size_t field_add(size_t *offset, size_t after, int64_t count, size_t size)
{
    size_t alignment = size < 8 ? size : 8;
    *offset = (after + alignment - 1) / alignment * alignment;
    return *offset + (size_t)int_min(count, (int64_t)1 << 40) * size;
}

#endif
