/* What saving and resuming share. Private to this folder.
 *
 * The format, version 1. Numbers are little-endian. Items count from 0, and a move is twice the
 * item, plus 1 if it is prepended. A real cost is stored as bbp_cost_of_real gives it.
 *
 *   8 bytes  the magic
 *   4        the version
 *   8 each   the CheckpointFields; the first three are hashes
 *   a list   the orders that cost U, each n items of 2 bytes
 *   a list   open nodes: how many moves it shares with the one before (2), how many follow (2),
 *            those moves (2 each), and its L (8)
 *   4        the CRC-32 of all before it
 *
 * The stage is 0 for DFS and for a finished search, which has no open nodes. For BEAM it is the
 * width, and the first node is the root, standing for all that the pass has dropped. An empty file
 * counts as none. A save goes to FILE.partial, which is synced and then takes FILE's place, with
 * its permissions, owner and links. */
#ifndef BBP_CHECKPOINT_FORMAT_H
#define BBP_CHECKPOINT_FORMAT_H

#include "checkpoint/checkpoint.h"
#include "checkpoint/stream.h"

#define CHECKPOINT_MAGIC UINT64_C(0x0a54504b43504242) /* "BBPCKPT\n" */
#define CHECKPOINT_VERSION 1
#define CHECKPOINT_NOT_BEGUN INT64_MIN /* the stage of a search whose root is still to come */

/* After the magic and the version: 8 bytes for each, in this order. */
typedef enum {
    FIELD_SPEC,
    FIELD_INSTANCE,
    FIELD_SEXTUPLE,
    FIELD_ITEMS,
    FIELD_ALL,
    FIELD_GAP,    /* a double's bits, for messages only */
    FIELD_UPPER,  /* the cost of every order in the file */
    FIELD_CUTOFF, /* nothing was eliminated for an L below this */
    FIELD_BOUND,
    FIELD_SHARE, /* a double's bits */
    FIELD_GENERATED,
    FIELD_BRANCHED,
    FIELD_MAX_ACTIVE,
    FIELD_STAGE,
    FIELD_COUNT
} CheckpointField;

/* A list is each entry after a byte 1, and then a byte 0. */
enum {
    LIST_END,
    LIST_ENTRY
};

/* The latest path in the file. The next is stored as what it shares with that, and the rest. */
typedef struct {
    BbpMove *moves;
    int length;
} CheckpointPath;

typedef struct BbpCheckpoint {
    char path[PATH_MAX];
    BbpIdentity identity;
    BbpItem *order;

    FILE *resumed; /* NULL for a fresh run, and once it has been read to the end */
    int64_t fields[FIELD_COUNT];
    bool has_nodes; /* the file's take the place of the root */
    CheckpointPath read;
    int *placed; /* copies of each item, along `read` */

    bool on_disk; /* the file holds open nodes, or says that none is left */
    bool failing; /* the user knows that the latest save failed */
    double due_at, begun_at;
    CheckpointPath written;
    BbpWriter writer;
} BbpCheckpoint;

bool bbp_checkpoint_suits_sextuple(const BbpModel *model, uint64_t saved);
/* Reads the head of the file, if there is one, and takes up all but its nodes. */
void bbp_checkpoint_load(BbpThread *thread, BbpCheckpoint *checkpoint);

#endif
