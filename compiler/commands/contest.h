/* Several sextuples of one spec on the same instances: what `compare` and `tune` share. */
#ifndef BBPC_COMMANDS_CONTEST_H
#define BBPC_COMMANDS_CONTEST_H

#include "commands/command.h"
#include "driver/native.h"
#include "report/page.h"

/* The lines of a `search` block. */
typedef enum {
    LINE_BRANCH,
    LINE_SELECT,
    LINE_ELIMINATE,
    LINE_DOMINANCE,
    LINE_BOUND,
    LINE_UPPER,
    LINE_FINISH,
    LINE_COUNT,
} Line;

const char *line_name(Line line);
const char **line_in(SextupleFlags *flags, Line line);
BbpWords line_values(const SextupleLists *lists, Line line);

typedef struct {
    const BbpInput *input;
    int index;
    const char *name;
    const char *operand; /* names it to a solver; NULL where there is no file */
} Instance;

/* What is kept of a result. */
typedef struct {
    bool known;  /* it ran, without an error */
    bool solved; /* and no limit stopped it */
    BbpStatus status;
    BbpStop stopped;
    BbpCost cost, bound;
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
} Entrant;

typedef VECTOR(Entrant *) Entrants;

/* The best order and the best bound that any search has claimed for an instance. */
typedef struct {
    const Entrant *finder, *prover;
    Outcome found, proved;
} Claims;

typedef struct {
    const Invocation *invocation;
    Arena *arena;
    Compilation compilation; /* the spec, with its default search */
    Module *reader;          /* the build that the inputs were read for */
    VECTOR(BbpPool *) pools;
    VECTOR(Instance) instances;
    Claims *claims; /* by instance */
    Entrants entrants;
    BbpOptions options;
    bool real_cost;
    bool unreadable; /* some DATA was left out, and why has been printed */
} Contest;

/* Reads the spec and the data, and starts catching signals. Returns an exit status; whatever it is,
 * call contest_close. */
int contest_open(Contest *contest, const Invocation *invocation);
void contest_close(Contest *contest);

/* The `--search` flags, or else every search of the spec; NULL stands for its default. */
Strings contest_searches(const Contest *contest);
/* Adds an entrant. Returns NULL, and why in *error, if the sextuple cannot work. */
Entrant *contest_enter(Contest *contest, const SextupleFlags *flags, const char **error);
/* How many lines differ; *line is the last of them. */
int entrants_differ(const Entrant *a, const Entrant *b, Line *line);
/* The entrant's lines, as a block to paste into a spec. */
const char *entrant_block(Arena *arena, const Entrant *entrant);

/* Its build under libtcc. On an error prints it and returns NULL. */
const BbpModel *entrant_jit(Contest *contest, Entrant *entrant);
/* Builds the optimised code of those that lack it, one for each core at a time, until bbp_clock
 * passes the deadline or a signal comes. Returns the compiler's complaint, or NULL. */
const char *contest_build(Contest *contest, Entrants entrants, double deadline);
/* NULL until it is built. */
const BbpModel *entrant_native(const Entrant *entrant);

/* Solves one instance, and notes the outcome in the entrant. The caller frees the result. */
void contest_run(Contest *contest, Entrant *entrant, const BbpModel *model, int instance,
                 double time_limit, BbpResult *result);
/* If one search has found an order that another proved impossible, says so; else NULL. */
const char *contest_dispute(const Contest *contest, int instance);

/* Adds instances solved against time, a line for each entrant. */
void contest_chart(const Contest *contest, Entrants entrants, BbpPage *page);
const char *contest_cost_text(const Contest *contest, BbpCost cost);

#endif
