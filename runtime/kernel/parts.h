/* Building a model sooner. It compiles whole, or once for each BBP_PART from 1 to 3, on as many
 * cores; the three objects link together. */
#ifndef BBP_KERNEL_PARTS_H
#define BBP_KERNEL_PARTS_H

#include "kernel/kernel.h"

#define MAIN_PART 1
#define LONG_KERNELS_PART 2 /* the general fast kernels for sets of any size */
#define PROOF_PART 3

#ifndef BBP_PART
#define BBP_PART 0
#endif
#define IN_PART(part) (BBP_PART == 0 || BBP_PART == (part))

/* Around code that seldom matters for speed, which gcc then builds in half the time. */
#if defined(__GNUC__) && !defined(__clang__) && defined(__OPTIMIZE__)
#define BEGIN_QUICK_BUILD                                                                          \
    _Pragma("GCC push_options") _Pragma("GCC optimize(\"O1\", \"fp-contract=off\")")
#define END_QUICK_BUILD _Pragma("GCC pop_options")
#else
#define BEGIN_QUICK_BUILD
#define END_QUICK_BUILD
#endif

/* The proof of width runs once, and is not worth the optimiser's time. */
#if BBP_PART
void model_prove(BbpProof *proof) __asm__("bbp_model_prove");
#define PROOF_FUNCTION
#elif defined(__clang__)
#define PROOF_FUNCTION static __attribute__((optnone, noinline))
#elif defined(__GNUC__)
#define PROOF_FUNCTION static __attribute__((optimize("O0")))
#else
#define PROOF_FUNCTION static
#endif

#ifdef __GNUC__
#define PROOF_MAY_IGNORE __attribute__((unused))
#else
#define PROOF_MAY_IGNORE
#endif
#define PROOF_SPAN BbpInterval PROOF_MAY_IGNORE

/* What the main part calls in a kernel. */
// clang-format off
#define KERNEL_ENTRIES(ENTRY, kernel)                                                              \
    ENTRY(size_t, lay_out_##kernel, (Instance *i), (i))                                            \
    ENTRY(void, root_##kernel, (BbpThread *t, BbpNode *n), (t, n))                                 \
    ENTRY(BbpFate, place_##kernel, (T_AND_NODE, BbpMove m, BbpNode *c), (t, n, m, c))              \
    ENTRY(bool, step_##kernel, (T_AND_NODE, BbpMove m, BbpNode *c), (t, n, m, c))                  \
    ENTRY(void, expand_##kernel, (T_AND_NODE, BbpCost c, BbpChildren *b), (t, n, c, b))               \
    ENTRY(bool, refine_##kernel, (BbpThread *t, BbpNode *n, int f, BbpCost c), (t, n, f, c))       \
    ENTRY(BbpCost, cost_##kernel, (T_AND_NODE), (t, n))                                            \
    ENTRY(int64_t, key_##kernel, (T_AND_NODE), (t, n))                                             \
    ENTRY(int64_t, dominates_##kernel, (T_AND_NODE, const BbpNode *b), (t, n, b))                  \
    IF_GUIDE(ENTRY(BbpCost, guide_##kernel, (T_AND_NODE), (t, n)))                                 \
    IF_JOIN(ENTRY(BbpCost, join_##kernel, (T_AND_NODE, const BbpNode *b), (t, n, b)))
// clang-format on
#define T_AND_NODE BbpThread *t, const BbpNode *n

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

#define QUOTED(name) #name
#define LINKED_AS(model, name) __asm__(QUOTED(model) "_" #name)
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

#endif
