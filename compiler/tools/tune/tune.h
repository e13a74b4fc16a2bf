/* The parts of `bbpc tune`. */
#ifndef BBPC_TOOLS_TUNE_TUNE_H
#define BBPC_TOOLS_TUNE_TUNE_H

#include "tools/common/experiment.h"

/* Returns the exit status. `budget` is in seconds. */
int tune_run(const Invocation *invocation, double budget);

/* Sextuples are first screened under libtcc, which builds one in milliseconds. Optimised code
 * shifts their costs, so the finals race the most promising again on that. */
typedef enum {
    STAGE_SCREENING,
    STAGE_FINALS,
    STAGES,
} Stage;

/* A configuration's results in one stage. */
typedef struct {
    Outcome *outcomes; /* by instance */
    double *caps;      /* the time that each was given */
    double limit;      /* the stage's limit when it last ran; 0 if it never has */
    double score;      /* in seconds, least best; an estimate, unless `whole` */
    bool whole;        /* it was not cut short for falling behind */
} Record;

typedef struct {
    Candidate *candidate;
    Record records[STAGES];
    bool excluded; /* the flags or its rules exclude it: it runs only as the baseline */
} Configuration;

typedef VECTOR(Configuration *) Configurations;

/* Giving one line another value, and how that went when it was last tried. */
typedef struct {
    SearchLine line;
    const char *value;
    double ratio; /* to the leader's score */
    int tries[STAGES];
} Move;

typedef VECTOR(Move *) Moves;

/* The sextuples that may be tried. */
typedef struct {
    Experiment *experiment;
    Strings asked[LINE_COUNT]; /* the flags' values; none leaves the line free */
    Configurations configurations, seeds;
    Configuration *baseline; /* the spec's default */
    Moves moves;
} Space;

/* Returns an exit status. */
int space_open(Space *space, Experiment *experiment);
/* The moves that lead away from a configuration. */
Moves space_moves(Space *space, const Configuration *from);
/* NULL if the sextuple cannot work, or is excluded. */
Configuration *space_apply(Space *space, const Configuration *from, const Move *move);

typedef struct {
    Space space;
    double started, budget;
    Configuration *leaders[STAGES];
    bool failed; /* an error has been printed, and no result can be trusted */

    Stage stage;
    double deadline;
    double limit; /* on the time for one instance; it grows while some stay unsolved */
} Race;

/* Runs the stages, until bbp_clock passes `deadline` at the latest. */
void race_run(Race *race, double deadline);
/* Measures the configuration under the stage's limit, for as long as it keeps up with the leader.
 * Returns false, with its score as it was, if the stage's time ran out first. */
bool race_measure(Race *race, Configuration *configuration);
/* Runs its solved instances again and keeps the better times, if that takes little of the budget.
 */
void race_measure_again(Race *race, Configuration *configuration);
bool race_is_over(const Race *race);

typedef struct {
    int solved;
    double seconds; /* on those */
    double gap;     /* the mean over the rest, each at most 1 */
} Summary;

Summary record_summary(const Experiment *experiment, const Record *record);
/* Whether the instance was solved to an order, or to a proof that there is none. */
bool record_is_solved(const Outcome *outcome);

/* The last stage that has a leader, or STAGES. */
Stage race_last_stage(const Race *race);
/* Prints the winner, and writes any report. False after an error. */
bool tune_announce(const Race *race);
/* Builds -o, guided by a profile if there is time before the deadline and that measures faster. */
bool tune_build_solver(const Race *race, double deadline);

/* A line on standard error, unless --quiet. */
void tune_tell(const Race *race, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* "3 of 5 solved in 1.20 s, mean gap 4.0% on the rest" */
const char *record_summary_text(const Experiment *experiment, const Record *record);

#endif
