/* What a command of bbpc is, and the steps that commands share. main.c lists the commands. */
#ifndef BBPC_COMMANDS_COMMAND_H
#define BBPC_COMMANDS_COMMAND_H

#include "cli/run_flags.h"
#include "driver/compilation.h"

/* The values of each sextuple flag, for commands that take them more than once. */
typedef struct {
    BbpWords search, branch, select, eliminate, dominance, bound, upper, finish;
} SextupleLists;

/* A parsed command line. */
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
    Arena *arena; /* freed when the command returns */
} Invocation;

/* Tables over an Invocation. */
extern const BbpFlag sextuple_flags[]; /* into `sextuple` */
extern const BbpFlag
    sextuple_flags_but_upper[]; /* to go with bbp_run_flags_search, which has its own */
extern const BbpFlag repeated_sextuple_flags[]; /* into `sextuples` */
extern const BbpFlag backend_flags[];           /* --backend --cc */
extern const BbpFlag solver_flags[];            /* -o --cc --portable --mpi */

typedef struct {
    const char *name;        /* NULL for the command that has none */
    const char *usage;       /* what follows "bbpc NAME": a line for each form */
    const char *summary;     /* a few words, in lower case */
    const char *description; /* sentences, in lines of at most 79 columns */
    const char *example;     /* whole command lines */
    /* Ends with {0}. A group whose `values` is NULL is over the Invocation; a command points the
     * group of its own flags at a static struct. */
    const BbpFlagGroup *groups;
    int least_data, most_data; /* how many operands follow SPEC; most_data may be INT_MAX */
    int (*run)(Invocation *invocation); /* returns the exit status */
} Command;

/* The functions below print what goes wrong. Those that return an int return an exit status. */

/* Reads the spec, and leaves the sextuple for command_resolve. */
int command_read_spec(const Invocation *invocation, Compilation *compilation);
int command_resolve(const Invocation *invocation, const SextupleFlags *flags,
                    Compilation *compilation);
/* Both, with the invocation's own sextuple flags. */
int command_read_compilation(const Invocation *invocation, Compilation *compilation);

/* Loads the first instance of `data` under libtcc. NULL on an error. */
const Shape *command_measure(const Invocation *invocation, const Compilation *compilation,
                             const char *data);

/* Every file that the command reads. `model` may be NULL. */
Strings command_inputs(const Invocation *invocation, const Model *model);
/* Refuses, before any work is done, to write `path` over an input or where it cannot be written. */
int command_check_output(const Invocation *invocation, const Model *model, const char *path);
/* Replaces the file atomically; NULL or "-" is standard output. */
int command_write(const Invocation *invocation, const char *path, const char *text);

#endif
