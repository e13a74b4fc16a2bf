/* What a generated model gives the engines. bbpc defines the macros before this file and the
 * functions after it; the defaults let an editor or linter read an engine by itself. */
#ifndef BBP_KERNEL_KERNEL_H
#define BBP_KERNEL_KERNEL_H

#include "bbp.h"

#ifndef MODEL_SELECT
#define MODEL_BRANCH BBP_BRANCH_BOTH
#define MODEL_SELECT BBP_SELECT_DFS
#define MODEL_ELIMINATE (BBP_U_DBAS | BBP_AS_DB | BBP_BFS_DB | BBP_DB_AS | BBP_TIES)
#define MODEL_FINISH_EARLY 0
#define MODEL_COMPLETE_DOMINANCE 1 /* D is not `none` */
#define MODEL_DOMINANCE 1          /* a declared dominance is in force */
#define MODEL_DOMINANCE_SAME_SET 0 /* and it only relates nodes that placed the same items */
#define MODEL_DOMINANCE_READS_BOUND 0
#define MODEL_GUIDE 1         /* the spec has a guide; without one it is L */
#define MODEL_BOUNDS 3        /* in force */
#define MODEL_QUICK_BOUNDS 2  /* of them, from the first, that model_expand runs */
#define MODEL_LANE_BOUNDS 1   /* of those, from the first, that run in lanes */
#define MODEL_PAIRS_VECTORS 0 /* a filter can take two vectors of children at once */
#define MODEL_SKETCHES 1      /* model_expand can leave out state that the rules do not read */
#define MODEL_HAS_PREPEND 1
#define MODEL_STOPS 1   /* the spec has `complete if` */
#define MODEL_CHOICES 1 /* loops of `append` */
#define MODEL_JOINS 1
#define MODEL_REAL_COST 0
/* Each calls EACH(number, name) for the procedures of its kind, which have a kernel's suffix. A
 * model that has batches also defines MODEL_EACH_BATCH, with the numbers of their bounds. */
#define MODEL_EACH_BOUND(EACH)
#define MODEL_EACH_RULE(EACH)
#define MODEL_EACH_KEY(EACH)
#define MODEL_EACH_OUTPUT(EACH)
#define MODEL_FUNCTION extern
#else
#define MODEL_FUNCTION BBP_INLINE
#endif

#define MODEL_DEFERS_BOUNDS (MODEL_QUICK_BOUNDS < MODEL_BOUNDS) /* model_refine has work to do */
/* A rule may hold of a node that is shallower than the one it dominates: its ancestor, even. */
#define MODEL_DOMINANCE_LOOKS_DOWN (MODEL_STOPS && MODEL_DOMINANCE && !MODEL_DOMINANCE_SAME_SET)
#define MODEL_HAS_STOPPED(children) (MODEL_STOPS && (children).stops)

enum {
    MODEL_REFINED_TOGETHER = 32 /* nodes that fill the widest batch */
};

/* As in BbpModel. model_expand holds the whole hot path: call it from one place if you can. */
MODEL_FUNCTION BbpFate model_place(BbpThread *thread, const BbpNode *parent, BbpMove move,
                                   BbpNode *child);
MODEL_FUNCTION BbpCost model_guide(BbpThread *thread, const BbpNode *node);

/* Like BbpModel.expand, but where MODEL_DEFERS_BOUNDS the expensive bounds are left to
 * model_refine, so that an engine can first drop the children that are dominated. */
MODEL_FUNCTION void model_expand(BbpThread *thread, const BbpNode *parent, BbpCost cutoff,
                                 BbpChildren *children);
/* Gives a sketch the rest of its state. Until then only the rules may read it, and the guide if no
 * bound is deferred. */
MODEL_FUNCTION void model_finish(BbpThread *thread, const BbpNode *parent, BbpMove move,
                                 BbpNode *child);
/* Raises the L of incomplete nodes of one depth until it is whole, or reaches the cutoff. Call it
 * before using a child's L or guide, unless children->outcomes was set: then nothing is deferred.
 * The more nodes at once, the quicker. */
MODEL_FUNCTION void model_refine(BbpThread *thread, BbpNode *const *nodes, int count,
                                 BbpCost cutoff);
/* The same for model_expand's incomplete children, of which it keeps only the survivors. */
MODEL_FUNCTION void model_refine_children(BbpThread *thread, BbpChildren *children, BbpCost cutoff);

/* A node only dominates nodes with the same key. The key is well mixed, and the same on every
 * kernel; it is constant where the rules share no equality. */
MODEL_FUNCTION uint64_t model_dominance_key(BbpThread *thread, const BbpNode *node);
/* The first rule in force by which `a` dominates `b`, or -1. It takes any two nodes, and itself
 * decides which pairs a rule is asked about. A node usually dominates itself. */
MODEL_FUNCTION int model_dominates(BbpThread *thread, const BbpNode *a, const BbpNode *b);

/* Each engines/NAME/hot/search.c defines `static void NAME_search(BbpThread *thread)`, and the
 * model's table points at the one that S asks for. */

#endif
