/* The contents of a recorder, for the code that shows them. */
#ifndef BBP_OBSERVE_RECORD_H
#define BBP_OBSERVE_RECORD_H

#include "observe/recorder.h"

enum {
    BBP_NO_NODE = -1,
    BBP_PROGRESS_POINTS = 1024,
};

/* Why a node was not branched. A cause for each bound follows these, then one for each dominance.
 */
typedef enum {
    BBP_CAUSE_NONE = -1,
    BBP_CAUSE_REQUIRE,
    BBP_CAUSE_PRUNE,
    BBP_CAUSE_UPPER,    /* its parent's L, its cost, or an L that U came down to */
    BBP_CAUSE_COMPLETE, /* a complete node dominated it */
    BBP_CAUSE_WIDTH,
    BBP_CAUSE_FIRST_BOUND,
} BbpCause;

/* Nodes are numbered as they are generated, and steps from 1. */
typedef struct {
    BbpCost bound, guide;
    int64_t born, left; /* the steps that made it and that branched or eliminated it, or 0 */
    int parent, first_child, child_count;
    int cause;
    int depth; /* in the tree: one less than it has placed, if it was finished early */
    BbpMove move;
    int64_t chosen[BBP_MAX_CHOICES];
    bool branched, complete;
} BbpRecordedNode;

typedef struct {
    int64_t branched;
    int64_t made;        /* generated, or refused by `require` or `prune` */
    int64_t *eliminated; /* by cause */
    int kept;            /* how many of the latest pass's nodes are recorded */
} BbpDepthTally;

typedef struct {
    double seconds;
    BbpCost upper, bound;
} BbpProgressPoint;

struct BbpRecorder {
    const BbpModel *model;
    BbpRange items;
    int64_t length, ways, order_sum; /* as the instance has them */
    int64_t steps;

    BbpRecordedNode *nodes;
    int node_count, node_capacity;
    int root;        /* of the latest pass */
    int whole_depth; /* down to here, no node of that pass is missing */
    int passes;

    bool wants_guides;
    int64_t traced_steps; /* nothing is missing up to this step */
    int64_t active_count, listed_items;
    int stopping_rule; /* or 0 */

    BbpDepthTally *depths; /* from 0 to length */
    int cause_count;
    BbpCostUnit unit;

    BbpProgressPoint progress[BBP_PROGRESS_POINTS];
    int progress_count;
};

/* "bound machine", "dominance sooner", "require", and so on, as a kind and a name that may be "".
 */
void bbp_record_cause_name(const BbpRecorder *recorder, int cause, const char **kind,
                           const char **name);

/* Whether the node is a child that failed a `require` or met a `prune`. */
bool bbp_record_never_generated(const BbpRecordedNode *node);

/* Prints a node as the paper does: 124, or 1.12.4 where items have several digits; 12~4 where it
 * has a suffix; e for the root. With `json`, as [1, 2, 4] or [1, 2, null, 4]. An item's choices
 * follow it, as in 3:1 or [3, 1], and a stop is $ or "stop". */
void bbp_record_print_node(const BbpRecorder *recorder, int node, bool json, FILE *out);

#endif
