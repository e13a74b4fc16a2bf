/* For the proof of width, which runs once and is not worth the optimiser's time. */
#ifndef BBP_ENGINE_PROOF_H
#define BBP_ENGINE_PROOF_H

#include "bbp.h"

#if defined(BBP_PROOF_ELSEWHERE) || defined(BBP_PROOF_ONLY)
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

#define PROOF_SPAN BbpSpan PROOF_MAY_IGNORE

#endif
