/* What one thread needs to run a spec's code: the instance, scratch memory and a way to fail. */
#ifndef BBP_ABI_THREAD_H
#define BBP_ABI_THREAD_H

#include "abi/base.h"

/* Why an instance has no fast kernel. */
typedef enum {
    BBP_UNPROVED_WIDE,    /* a number may reach 2^53 */
    BBP_UNPROVED_LONG,    /* the proof ran out of steps */
    BBP_UNPROVED_ENDLESS, /* it cannot see a `while` end */
    BBP_UNPROVED_SORT,    /* the key of a sort that is done beforehand fails for some member */
} BbpUnproved;

/* The head of a loaded instance. The model's own tables follow it. Read-only once prepared. */
typedef struct {
    BbpRange items; /* the permuted range, in the spec's numbers */
    int64_t length; /* of an order that does not stop early */
    int64_t ways;   /* of placing an item, at least 1; not all need exist */
    /* How many ways agree in their first k loops. */
    int64_t strides[BBP_MAX_CHOICES + 1];
    const int64_t *copies; /* of each item; NULL without `times` */
    int64_t most_children; /* of one node, at one end */
    int64_t room;          /* the greater of that and the length: for a buffer that serves both */
    BbpScale scale;
    BbpCostUnit unit;
    size_t reference_node_size; /* on the checked 64-bit kernel, which is number 0 */
    size_t fast_node_size;
    int fast_kernel;      /* 0 until BbpModel.prepare has chosen */
    int proved_bits;      /* 16, 32 or 64: every number of the search fits; 0: not proved */
    int lane_bits;        /* of the fast kernel's lanes; 0: it has none */
    int64_t widest;       /* the greatest magnitude that the proof met */
    int widest_site;      /* where: an index into BbpModel.sites, or -1 */
    BbpUnproved unproved; /* where proved_bits is 0; widest_site then says where */
    int64_t bound_rounds; /* that the root's bounds counted; 0 until then, or if they are cheap */
    bool is_whole;        /* BbpModel.load_rest has run */
} BbpInstance;

enum {
    BBP_NO_ARC_REQUIREMENT = 63 /* stands beside the spec's own: that an arc exists */
};

/* What BbpModel.lenient_step is asked, and finds. The masks have a bit for each requirement. */
typedef struct {
    uint64_t watched; /* the others are not tested, but arcs always are */
    uint64_t missed;
    /* Of those missed: how far apart the sides of a comparison are, at worst; else 1. */
    double amounts[BBP_NO_ARC_REQUIREMENT + 1];
} BbpMisses;

struct BbpThread {
    char *scratch, *scratch_end; /* a stack for a routine's lists, sets and arrays */
    BbpInstance *instance;
    size_t node_size;
    int kernel;
    bool pruning; /* whether `prune if` applies */
    bool at_root; /* an error says so, as a bound is easily written without the root in mind */
    const volatile int *abort; /* set when even the spec's own loops must stop */
    const BbpModel *model;
    BbpRun *run; /* NULL outside a search */
    int index;   /* among the run's threads, from 0 */
    BbpMisses *misses;
    /* BbpModel.load_rest and long bounds on kernel 0 count the rounds of their loops, and call
     * this, if it is set, after a millisecond or so. It must bring `rounds_at_turn` up to date, and
     * may not run the spec's code on this thread, whose scratch stack is in use. */
    void (*take_turn)(BbpThread *thread);
    int64_t rounds, rounds_at_turn;
    int64_t chosen[BBP_MAX_CHOICES]; /* the choices of the latest `place` on kernel 0 */
};

BBP_INLINE void bbp_thread_use_kernel(BbpThread *thread, bool fast)
{
    const BbpInstance *instance = thread->instance;
    thread->kernel = fast ? instance->fast_kernel : 0;
    thread->node_size = thread->kernel ? instance->fast_node_size : instance->reference_node_size;
}

/* The next pick worth trying, after one that met this fate. */
BBP_INLINE int64_t bbp_next_pick(const BbpInstance *instance, int64_t pick, BbpFate fate)
{
    const int64_t stride = fate >= BBP_NO_WAY ? instance->strides[fate - BBP_NO_WAY] : 1;
    return stride == 1 ? pick + 1 : (pick / stride + 1) * stride;
}

/* Unwinding. These do not return: they jump to the innermost guard of the thread. */

/* A run-time error at BbpModel.sites[site]. The site's text says what went wrong; each {} in it
 * stands for the next of the three values, and each {r} for the real whose bits the next holds.
 * {{ is one {. */
BBP_API BBP_NORETURN void bbp_fail(BbpThread *thread, int site, int64_t a, int64_t b, int64_t c);
/* Called from the spec's loops once *thread->abort is set. */
BBP_API BBP_NORETURN void bbp_abort(BbpThread *thread);
/* Calls `work`, and returns even if bbp_abort breaks it off. Any other fault unwinds further. */
BBP_API void bbp_catch_abort(BbpThread *thread, void (*work)(BbpThread *, void *), void *argument);

/* Memory. All of it counts towards the memory limit and is freed with the instance. */

/* Zeroed, 64-byte aligned memory, or NULL where the limit or the machine refuses it. Large blocks
 * cost nothing until they are touched, but count in full. */
BBP_API void *bbp_allocate(BbpThread *thread, size_t bytes);
/* The same, but unwinds as out of memory instead of returning NULL. */
BBP_API void *bbp_allocate_or_unwind(BbpThread *thread, size_t bytes);
/* Takes NULL, and blocks that another thread allocated. */
BBP_API void bbp_release(BbpThread *thread, void *block);
BBP_API size_t bbp_memory_left(const BbpThread *thread);
/* A copy of the list that lives as long as the instance. Equal lists share one copy. */
BBP_API BbpList bbp_list_keep(BbpThread *thread, BbpList list);

/* Each of a thread's memos holds results by their keys, all of one shape, and may forget any. */
enum {
    BBP_MOST_MEMOS = 8
};
/* Empty if it has none. What these two give lasts until the memo is next given something. */
BBP_API BbpList bbp_memo_recall(BbpThread *thread, int memo, BbpList key);
BBP_API BbpList bbp_memo_list(BbpThread *thread, int memo, BbpList recalled);
/* For a key that it has just failed to recall: some numbers, a list of any length, or both. */
BBP_API void bbp_memo_remember(BbpThread *thread, int memo, BbpList key, BbpList numbers,
                               const BbpList *list);

/* Moves the scratch stack on to a chunk with room for `bytes`, keeping what is on it valid.
 * Generated code pops by restoring an earlier pair of scratch and scratch_end. */
BBP_API void bbp_scratch_extend(BbpThread *thread, size_t bytes);

#endif
