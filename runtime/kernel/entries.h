/* How the main part of a model calls a kernel that is built in another: see kernel/parts.h. */
#ifndef BBP_KERNEL_ENTRIES_H
#define BBP_KERNEL_ENTRIES_H

#include "kernel/kernel.h"
#include "kernel/parts.h"

// clang-format off
#define KERNEL_ENTRIES(ENTRY, kernel)                                                              \
    ENTRY(size_t, lay_out_##kernel, (Instance *i), (i))                                            \
    ENTRY(void, root_##kernel, (BbpThread *t, BbpNode *n), (t, n))                                 \
    ENTRY(BbpFate, place_##kernel, (T_AND_NODE, BbpMove m, BbpNode *c), (t, n, m, c))              \
    ENTRY(void, finish_##kernel, (T_AND_NODE, BbpMove m, BbpNode *c), (t, n, m, c))                \
    ENTRY(bool, step_##kernel, (T_AND_NODE, BbpMove m, BbpNode *c), (t, n, m, c))                  \
    ENTRY(void, expand_##kernel, (T_AND_NODE, BbpCost c, BbpChildren *b), (t, n, c, b))            \
    ENTRY(void, refine_##kernel, (BbpThread *t, BbpNode *const *n, int k, int f, BbpCost c),       \
          (t, n, k, f, c))                                                                         \
    ENTRY(BbpCost, cost_##kernel, (T_AND_NODE), (t, n))                                            \
    IF_DOMINANCE(ENTRY(BbpCost, key_##kernel, (T_AND_NODE), (t, n)))                               \
    IF_DOMINANCE(ENTRY(int64_t, dominates_##kernel, (T_AND_NODE, const BbpNode *b), (t, n, b)))    \
    IF_GUIDE(ENTRY(BbpCost, guide_##kernel, (T_AND_NODE), (t, n)))                                 \
    IF_JOIN(ENTRY(BbpCost, join_##kernel, (T_AND_NODE, const BbpNode *b), (t, n, b)))
// clang-format on
#define T_AND_NODE BbpThread *t, const BbpNode *n

#if MODEL_DOMINANCE
#define IF_DOMINANCE(...) __VA_ARGS__
#else
#define IF_DOMINANCE(...)
#endif
#if MODEL_GUIDE
#define IF_GUIDE(...) __VA_ARGS__
#else
#define IF_GUIDE(...)
#endif
#if MODEL_JOINS
#define IF_JOIN(...) __VA_ARGS__
#else
#define IF_JOIN(...)
#endif

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are lists in their own parentheses
#define IMPORT_ENTRY(Result, name, parameters, arguments)                                          \
    Result name parameters LINKED_AS(BBP_MODEL, name);
#define EXPORT_ENTRY(Result, name, parameters, arguments)                                          \
    Result exported_##name parameters LINKED_AS(BBP_MODEL, name);                                  \
    Result exported_##name parameters                                                              \
    {                                                                                              \
        return name arguments;                                                                     \
    }
// NOLINTEND(bugprone-macro-parentheses)

#if BBP_PART == SECOND_PART
#define SHARE_KERNEL(kernel) KERNEL_ENTRIES(EXPORT_ENTRY, kernel)
#elif BBP_PART == MAIN_PART
#define SHARE_KERNEL(kernel) KERNEL_ENTRIES(IMPORT_ENTRY, kernel)
#else
#define SHARE_KERNEL(kernel)
#endif

#endif
