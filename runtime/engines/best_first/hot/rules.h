/* What the sextuple asks of the engine that keeps an explicit active set. */
#ifndef BBP_BEST_FIRST_RULES_H
#define BBP_BEST_FIRST_RULES_H

#include "kernel/kernel.h"

#define ACTIVE_LLB (MODEL_SELECT == BBP_SELECT_LLB_FIFO || MODEL_SELECT == BBP_SELECT_LLB_LIFO)
#define ACTIVE_CYCLIC (MODEL_SELECT == BBP_SELECT_CYCLIC)
#define ACTIVE_LATEST_FIRST (MODEL_SELECT == BBP_SELECT_LIFO || MODEL_SELECT == BBP_SELECT_LLB_LIFO)

/* The rules, for the pairs in which a complete node dominates. */
#define ACTIVE_COMPLETE_AS_DB (MODEL_COMPLETE_DOMINANCE && (MODEL_ELIMINATE & BBP_AS_DB))
#define ACTIVE_COMPLETE_DB_AS (MODEL_COMPLETE_DOMINANCE && (MODEL_ELIMINATE & BBP_DB_AS))

/* The rules, for the dominances that the spec declares. */
#define ACTIVE_AS_DB (MODEL_DOMINANCE && (MODEL_ELIMINATE & BBP_AS_DB))
#define ACTIVE_BFS_DB (MODEL_DOMINANCE && (MODEL_ELIMINATE & BBP_BFS_DB))
#define ACTIVE_DB_AS (MODEL_DOMINANCE && (MODEL_ELIMINATE & BBP_DB_AS))
#define ACTIVE_INDEXED (ACTIVE_AS_DB || ACTIVE_BFS_DB || ACTIVE_DB_AS)

/* No rule looks at an active complete node, so it is enough to count them. */
#define ACTIVE_ONLY_COUNTS_COMPLETE                                                                \
    (!ACTIVE_LLB && !ACTIVE_COMPLETE_AS_DB && !ACTIVE_COMPLETE_DB_AS &&                            \
     !(MODEL_ELIMINATE & (BBP_U_DBAS | BBP_TIES)))

#endif
