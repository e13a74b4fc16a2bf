/* A run's checkpoint, from before the heuristics until after the search. The engines use it through
 * abi/checkpoint.h. format.h gives the format. */
#ifndef BBP_CHECKPOINT_CHECKPOINT_H
#define BBP_CHECKPOINT_CHECKPOINT_H

#include "bbp.h"

/* What tells one search from another. Equal searches have equal trees. */
typedef struct {
    uint64_t spec, instance, sextuple;
} BbpIdentity;

BbpIdentity bbp_checkpoint_identity(BbpThread *thread);

/* Does nothing without --checkpoint. Otherwise takes up the incumbent, the bound and the counts of
 * the file if there is one, and unwinds if it is not this run's or cannot be written. Call it once
 * a numeric `upper` is in force. */
void bbp_checkpoint_open(BbpThread *thread);
/* However the run has ended; it never unwinds. Unless `failed`, it records a finished search, and
 * one that was stopped before its engine saved anything. */
void bbp_checkpoint_close(BbpThread *thread, bool failed);

/* Of a resumed run: how much of the tree was done, from 0 to 1. */
double bbp_resume_share(const BbpThread *thread);

#endif
