/* Solving each instance of each DATA in turn, with signals, progress and results. */
#ifndef BBP_CLI_BATCH_H
#define BBP_CLI_BATCH_H

#include "cli/run_flags.h"

typedef struct {
    const char *program; /* for messages */
    const BbpModel *model;
    const BbpRunFlags *flags; /* all its hooks are used but `warn` */
    BbpWords data;            /* may be empty */
    bool silent;              /* print only errors, as all ranks of a cluster but one do */
    bool is_for_program;      /* which takes one instance, and its result only from `solved` */
    /* After each result or error is printed, with the hooks' context; may be NULL. */
    void (*solved)(void *context, const BbpResult *result);
} BbpBatch;

/* Returns the exit status. A signal ends the batch after the result so far. */
int bbp_batch_run(const BbpBatch *batch);

/* bbp_main, for a solver that is one of a cluster's processes. */
int bbp_main_extended(const BbpModel *model, int argc, char **argv, const BbpExtension *extension,
                      bool silent);

/* Reads one DATA, or none if `path` is NULL, under the flags' -D and --layout, into a new pool that
 * the caller frees. Prints warnings; on an error prints it and returns NULL. */
BbpInput *bbp_batch_open_data(const BbpModel *model, const BbpRunFlags *flags, const char *path,
                              BbpPool **pool);

#endif
