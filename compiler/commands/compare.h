/* The parts of `bbpc compare`. */
#ifndef BBPC_COMMANDS_COMPARE_H
#define BBPC_COMMANDS_COMPARE_H

#include "commands/contest.h"
#include "commands/table.h"

/* Every outcome, with ratios to the first search, then each search's geometric means. */
Table compare_table(const Contest *contest);

typedef struct {
    BbpTone tone; /* a warning is an anomaly */
    const char *text;
} Note;

typedef VECTOR(Note) Notes;

/* What the paper says of each pair of searches that differ in one line, and the anomalies. */
Notes compare_notes(Contest *contest);

/* Which of two searches has the greater L, or the larger D, on nodes sampled from the instances:
 * 1 for `a`, -1 for `b`, or 0 if each is ahead somewhere or neither anywhere. */
int compare_sampled_strength(Contest *contest, Entrant *a, Entrant *b, Line line);

#endif
