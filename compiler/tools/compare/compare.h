/* The parts of `bbpc compare`. */
#ifndef BBPC_TOOLS_COMPARE_COMPARE_H
#define BBPC_TOOLS_COMPARE_COMPARE_H

#include "tools/common/experiment.h"
#include "tools/common/table.h"

/* Returns the exit status. */
int compare_run(Invocation *invocation);

/* Every outcome, with ratios to the first search, then each search's geometric means. */
Table compare_table(const Experiment *experiment);

typedef struct {
    BbpTone tone; /* a warning is an anomaly */
    const char *text;
} Note;

typedef VECTOR(Note) Notes;

/* What the paper says of each pair of searches that differ in one line, and the anomalies. */
Notes compare_notes(Experiment *experiment);

/* Which of two searches has the greater L, or the larger D, on nodes sampled from the instances:
 * 1 for `a`, -1 for `b`, or 0 if each is ahead somewhere or neither anywhere. */
int compare_sampled_strength(Experiment *experiment, const Candidate *a, const Candidate *b);

#endif
