/* The state of BEAM, which the files of this folder share.
 *
 * A layer is a flat array of nodes. Threads claim runs of it, branch them, and hand the children
 * in batches to the parts of the next layer, by key. Each part keeps its share of the width. */
#ifndef BBP_BEAM_BEAM_H
#define BBP_BEAM_BEAM_H

#include "engines/beam/hot/abi.h"
#include "engines/beam/trail.h"
#include "parallel/team.h"

#define BBP_NO_THRESHOLD ((BbpRank){BBP_INFINITE, BBP_INFINITE})

/* Nodes that were made at about the same time share many of their children. A layer takes a run of
 * each part in turn, so that they are branched together too, while those children are in cache. */
enum {
    BBP_BEAM_RUN = 32
};

typedef struct {
    _Alignas(64) BbpLock lock;
    BbpPareto set;
    uint32_t width, most_slots;
    BbpRank threshold; /* the best that it has dropped for width in this layer */
    BbpCost lost;      /* the least L that it has dropped for width in this pass */
    /* Once it is cut. */
    uint32_t kept;
    uint32_t offset; /* in the layer, of its nodes beyond those that are interleaved */
    BbpCost least;
} BbpPart;

typedef struct BbpBeam BbpBeam;

typedef struct {
    _Alignas(64) BbpExpander expander;
    BbpBeam *beam;
    char *nodes;          /* of the batch */
    BbpArrival *arrivals; /* the queues, one after the other */
    size_t queue_room;
    int *waiting;    /* the parts that have yet to get theirs */
    BbpCost *values; /* room for a part's guides */
    BbpMove *path;
    BbpCost least_complete;
} BbpBeamWorker;

struct BbpBeam {
    const BbpBeamLoops *loops;
    BbpTeam team;
    BbpCost floor;          /* nothing that is open costs less */
    BbpCost least_complete; /* in earlier passes */
    double node_seconds;    /* what branching a node takes, roughly */

    /* The pass. */
    uint32_t width;
    BbpBeamWorker *workers;
    int worker_count;
    BbpPart *parts;
    int part_count; /* a power of two */
    BbpTrail trail;
    uint32_t interleaved; /* of each part's nodes, in the next layer: a multiple of BBP_BEAM_RUN */

    /* The layer. */
    char *layer;
    uint32_t layer_count, trail_base;
    int depth;
    bool together;                /* it is worth all the threads */
    uint32_t claim;               /* how many parents a thread takes at a time */
    int paused;                   /* atomic: the run is stopping or to be saved */
    _Alignas(64) uint32_t cursor; /* atomic: the first parent, or part, that nobody has claimed */
};

/* part.c */

void bbp_part_open_all(BbpThread *thread, BbpBeam *beam, int count);
void bbp_part_free_all(BbpThread *thread, BbpBeam *beam);
/* Cuts it and grows its index whenever the arrivals need that. */
void bbp_part_admit(BbpThread *thread, BbpBeamWorker *worker, BbpPart *part,
                    const BbpArrival *arrivals, int count);
/* Vacates all but the best, which leaves the index unfit for use. */
void bbp_part_cut(BbpThread *thread, BbpBeamWorker *worker, BbpPart *part);
/* Cuts it, or grows its index, if arrivals are about to need that. Returns whether it did. */
bool bbp_part_look_ahead(BbpThread *thread, BbpBeamWorker *worker, BbpPart *part);
/* Moves what a cut has kept to the layer and the trail, and starts the part afresh. */
void bbp_part_empty(BbpThread *thread, BbpBeam *beam, BbpPart *part);

/* expander.c */

void bbp_beam_worker_open(BbpThread *thread, BbpBeam *beam, BbpBeamWorker *worker);
void bbp_beam_worker_free(BbpThread *thread, BbpBeamWorker *worker);
/* Hands the batch to the parts. */
void bbp_beam_flush(BbpThread *thread, BbpBeamWorker *worker);
/* The team's job, on a BbpBeam: branches until the layer is done or the beam is paused. */
void bbp_beam_branch(BbpThread *thread, void *shared);

/* pass.c */

/* Gets the memory for a pass of beam->width, with an empty layer, or unwinds. */
void bbp_pass_open(BbpThread *thread, BbpBeam *beam);
void bbp_pass_free(BbpThread *thread, BbpBeam *beam);
/* Makes the root the layer. */
void bbp_pass_start(BbpThread *thread, BbpBeam *beam);
/* False if the beam was paused before all of the layer had been branched. */
bool bbp_pass_branch(BbpBeam *beam);
/* Makes the best candidates the layer, and returns their least L. If it is aborted, the old layer
 * still stands. */
BbpCost bbp_pass_advance(BbpThread *thread, BbpBeam *beam);
/* The least L that the pass has dropped for width. */
BbpCost bbp_pass_lost(const BbpBeam *beam);
BbpCost bbp_pass_least_complete(const BbpBeam *beam);

/* pass_checkpoint.c */

/* `orderly`: the beam was paused. If not, it was aborted, and the layer will be branched anew. */
void bbp_pass_save(BbpThread *thread, BbpBeam *beam, bool orderly);
/* In place of bbp_pass_start. False if the run stops first. */
bool bbp_pass_resume(BbpThread *thread, BbpBeam *beam);

#endif
