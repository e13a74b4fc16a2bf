/* Building a model sooner. It compiles whole, or once for each BBP_PART from 1 to 3, on as many
 * cores; the three objects link together. */
#ifndef BBP_KERNEL_PARTS_H
#define BBP_KERNEL_PARTS_H

#include "bbp.h"

#define MAIN_PART 1
#define SECOND_PART 2 /* `setup`, and most general fast kernels for sets of any size */
#define PROOF_PART 3

#ifndef BBP_PART
#define BBP_PART 0
#endif
#define IN_PART(part) (BBP_PART == 0 || BBP_PART == (part))

#define QUOTED(name) #name
#define LINKED_AS(model, name) __asm__(QUOTED(model) "_" #name)

#if BBP_PART
void model_load_rest(BbpThread *thread) LINKED_AS(BBP_MODEL, load_rest);
#define SETUP_FUNCTION
#else
#define SETUP_FUNCTION static
#endif

/* Around code that seldom matters for speed, which gcc then builds in half the time. */
#if defined(__GNUC__) && !defined(__clang__) && defined(__OPTIMIZE__)
#define BEGIN_QUICK_BUILD                                                                          \
    _Pragma("GCC push_options") _Pragma("GCC optimize(\"O1\", \"fp-contract=off\")")
#define END_QUICK_BUILD _Pragma("GCC pop_options")
#else
#define BEGIN_QUICK_BUILD
#define END_QUICK_BUILD
#endif

#endif
