/* Several sextuples of one spec on the same instances: what `compare` and `tune` share. */
#ifndef BBPC_TOOLS_COMMON_EXPERIMENT_H
#define BBPC_TOOLS_COMMON_EXPERIMENT_H

#include "driver/native.h"
#include "tools/common/instances.h"

/* What is kept of a result. */
typedef struct {
    bool known;  /* it ran, without an error */
    bool solved; /* and no limit stopped it */
    BbpStatus status;
    BbpStop stopped;
    BbpCost cost, bound;
    BbpCostUnit unit;
    BbpCounts counts;
    double seconds;
    size_t memory;
    int threads;
} Outcome;

typedef struct {
    const char *name;
    Compilation compilation;
    SextupleFlags lines; /* every one, spelled out */
    Outcome *outcomes;   /* by instance */
    Module *jit;
    NativeBuild *native;
} Candidate;

typedef VECTOR(Candidate *) Candidates;

/* The best order and the best bound that any search has claimed for an instance. */
typedef struct {
    const Candidate *finder, *prover;
    Outcome found, proved;
} Claims;

typedef struct {
    const Invocation *invocation;
    Arena *arena;
    Compilation compilation; /* the spec, with its default search */
    Module *reader;          /* the build that the inputs were read for */
    Instances instances;
    Claims *claims; /* by instance */
    Candidates candidates;
    BbpOptions options;
    bool real_cost;
} Experiment;

/* Reads the spec and the data, and starts catching signals. Returns an exit status; whatever it is,
 * call experiment_close. */
int experiment_open(Experiment *experiment, const Invocation *invocation);
void experiment_close(Experiment *experiment);

/* The `--search` flags, or else every search of the spec; NULL stands for its default. */
Strings experiment_searches(const Experiment *experiment);
/* Adds a candidate. Returns NULL, and why in *error, if the sextuple cannot work. */
Candidate *experiment_add(Experiment *experiment, const SextupleFlags *flags, const char **error);
/* How many lines differ; *line is the last of them. */
int candidate_differences(const Candidate *a, const Candidate *b, SearchLine *line);
/* The candidate's lines, as a block to paste into a spec. */
const char *candidate_block(Arena *arena, const Candidate *candidate);

/* Its build under libtcc. On an error prints it and returns NULL. */
const BbpModel *candidate_jit(Experiment *experiment, Candidate *candidate);
/* Builds the optimised code of those that lack it, one for each core at a time, until bbp_clock
 * passes the deadline or a signal comes. Returns the compiler's complaint, or NULL. */
const char *experiment_build(Experiment *experiment, Candidates candidates, double deadline);
/* NULL until it is built. */
const BbpModel *candidate_native(const Candidate *candidate);

/* Solves one instance, and notes the outcome in the candidate. The caller frees the result. */
void experiment_run(Experiment *experiment, Candidate *candidate, const BbpModel *model,
                    int instance, double time_limit, BbpResult *result);
/* If one search has found an order that another proved impossible, says so; else NULL. */
const char *experiment_disagreement(const Experiment *experiment, int instance);

/* Adds instances solved against time, a line for each candidate. */
void experiment_chart(const Experiment *experiment, Candidates candidates, BbpPage *page);
/* Adds a table of their lines, with a column of results unless that is NULL. */
void experiment_list(Candidates candidates, const char *const *results, BbpPage *page);
const char *experiment_cost_text(const Experiment *experiment, BbpCost cost, BbpCostUnit unit);

#endif
