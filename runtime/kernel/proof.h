/* Short forms for a model's proof of width, inside which `proof` is in scope. */
#ifndef BBP_KERNEL_PROOF_H
#define BBP_KERNEL_PROOF_H

#include "kernel/parts.h"

/* It runs once, and is not worth the optimiser's time. */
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

typedef BbpIntervals *Intervals;

#define BETWEEN(site, low, high) bbp_interval(proof, site, (double)(low), (double)(high))
#define APPLY(site, op, a, b) bbp_interval_apply(proof, site, BBP_INTERVAL_##op, a, b)
#define APPLY_TO_ONE(site, op, a) APPLY(site, op, a, bbp_interval_empty())
#define INDEX bbp_interval_index
#define LOOK_UP(site, intervals, position) bbp_intervals_look_up(proof, site, intervals, position)

#endif
