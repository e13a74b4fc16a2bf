/* A parsed command line, and the steps that every tool starts from. */
#ifndef BBPC_TOOLS_COMMON_INVOCATION_H
#define BBPC_TOOLS_COMMON_INVOCATION_H

#include "cli/run_flags.h"
#include "driver/compilation.h"
#include "relaxation/relaxation.h"
#include "report/page.h"

/* The values of each sextuple flag, for commands that take them more than once. */
typedef struct {
    BbpWords search, lines[LINE_COUNT];
} SextupleLists;

typedef enum {
    PURPOSE_RUN = 'r',
    PURPOSE_COMPILE = 'c', /* and solve nothing yet */
    PURPOSE_FOLLOW = 'f'   /* run, and hand over each better order */
} Purpose;

/* What comes with a command line from the Python package: see tools/serve/serve.h. */
typedef struct {
    Purpose purpose;
    Text spec; /* the operand only names it */
    FILE *replies;
} Request;

typedef struct {
    BbpRunFlags run; /* first, so that the runtime's tables of flags apply to an Invocation */
    SextupleFlags sextuple;
    SextupleLists sextuples;
    int backend; /* a Backend of driver/tiers.h */
    const char *cc, *output;
    bool portable, mpi;

    const char *program; /* "bbpc run", for messages */
    const char *spec;
    BbpWords data;
    const Request *request; /* or NULL */
    Arena *arena;           /* freed when the command returns */
} Invocation;

/* The functions below print what goes wrong. Those that return an int return an exit status. */

/* Reads the spec, and resolves the sextuple's flags. */
int invocation_read_compilation(const Invocation *invocation, Compilation *compilation);

/* Loads the first instance of `data` under libtcc. NULL on an error. With `graph`, and a derived
 * bound in force, it builds the first graph too. */
const Shape *invocation_measure(const Invocation *invocation, const Compilation *compilation,
                                const char *data, BbpRelaxationStatus *graph);

/* The file that an operand names: FILE, of FILE#3. */
const char *invocation_data_file(Arena *arena, const char *data);
/* Every file that the command reads. `model` may be NULL. */
Strings invocation_inputs(const Invocation *invocation, const Model *model);
/* Refuses, before any work is done, to write `path` over an input or where it cannot be written. */
int invocation_check_output(const Invocation *invocation, const Model *model, const char *path);
/* The same for --report, if it is given. */
int invocation_check_report(const Invocation *invocation, const Model *model);
/* Saves the page as --report, and frees it. It is NULL if there was no memory. */
bool invocation_save_report(const Invocation *invocation, BbpPage *page);
/* Replaces the file atomically; NULL or "-" is standard output. */
int invocation_write(const Invocation *invocation, const char *path, const char *text);

#endif
