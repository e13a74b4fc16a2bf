/* What stands behind a BbpSolver. abi/library.h is the public side. */
#ifndef BBP_LIBRARY_SOLVER_H
#define BBP_LIBRARY_SOLVER_H

#include "abi/library.h"
#include "cli/run_flags.h"

typedef struct {
    const BbpFlag *flag;
    char *text; /* NULL for the default */
} BbpSetting;

enum {
    BBP_MOST_SETTINGS = 32
};

struct BbpSolver {
    const BbpModel *model;
    char error[BBP_MESSAGE_SIZE];
    int cancel; /* atomic */

    /* Data. A parameter is given by its entry in one of the two arrays, or by neither. */
    char *path;
    BbpValue *values;
    char **defines;

    BbpSetting settings[BBP_MOST_SETTINGS]; /* ends with one that has no flag */
    BbpSolverCallback callback;
    void *context;

    /* The latest run. */
    bool solved;
    BbpResult result;
    BbpPool *input_pool;
    int64_t *numbered_order; /* for the callback */
    char *json;
    char warnings[4 * BBP_MESSAGE_SIZE];
};

/* Records the message, and returns the code. */
int bbp_solver_fail(BbpSolver *solver, int code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Replaces *slot by a copy of `text`, which may be NULL. */
int bbp_solver_copy_text(BbpSolver *solver, char **slot, const char *text);

/* solver.c calls into each file of this folder, so a shared library that links it has them all. */

/* Reads the data into solver->input_pool. */
int bbp_solver_open_data(BbpSolver *solver, const BbpRunFlags *flags, BbpInput **input);
void bbp_solver_free_data(BbpSolver *solver);
void bbp_solver_warn(void *solver, const char *message);
void bbp_solver_forget_result(BbpSolver *solver);

#endif
