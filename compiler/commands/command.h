/* What a command of bbpc is: its flags, its help and the tool that it calls. main.c lists them. */
#ifndef BBPC_COMMANDS_COMMAND_H
#define BBPC_COMMANDS_COMMAND_H

#include "tools/common/invocation.h"

/* Tables over an Invocation. */
extern const BbpFlag flags_sextuple[]; /* into `sextuple` */
extern const BbpFlag
    flags_sextuple_but_upper[]; /* to go with bbp_run_flags_search, which has its own */
extern const BbpFlag flags_sextuple_repeated[]; /* into `sextuples` */
extern const BbpFlag flags_backend[];           /* --backend --cc */
extern const BbpFlag flags_solver[];            /* -o --cc --portable --mpi */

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

#endif
