/* Calling a solver from a program. This part is the same for every model.
 *
 * A solver is made by its model's own NAME_solver_new. Different solvers may be used at once from
 * different threads; one solver, from one thread at a time, bbp_solver_cancel apart. Nothing here
 * prints, exits or installs a signal handler. All arguments are copied. A string that is returned
 * is good until the solver next runs or is freed. */
#ifndef BBP_ABI_LIBRARY_H
#define BBP_ABI_LIBRARY_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct BbpSolver BbpSolver;

/* What the functions that return an int return. */
enum {
    BBP_SOLVER_OK = 0,
    BBP_SOLVER_BAD_CALL = 1, /* an unknown name, or a wrong argument */
    BBP_SOLVER_BAD_DATA = 2, /* data, a starting order or a checkpoint that will not do */
    BBP_SOLVER_BAD_SPEC = 3, /* the spec failed: an `assert`, an overflow, a refuted bound */
    BBP_SOLVER_NO_MEMORY = 4,
    BBP_SOLVER_NO_VALUE = 5 /* the result has no such value, as `cost` where no order was found */
};

/* Takes NULL. */
void bbp_solver_free(BbpSolver *solver);
/* Why the latest call that failed did so. Good until the next one fails. */
const char *bbp_solver_error(const BbpSolver *solver);

/* Data. It stays from run to run, and a parameter that is set wins over the file's. */

/* Any DATA that a solver reads, if it holds one instance: FILE or FILE#3. NULL for none. */
int bbp_solver_set_file(BbpSolver *solver, const char *path);
/* Also for a bool, as 0 or 1. */
int bbp_solver_set_int(BbpSolver *solver, const char *name, int64_t value);
int bbp_solver_set_real(BbpSolver *solver, const char *name, double value);
/* An array, last index fastest; `shape` has its length in each of `rank` dimensions. */
int bbp_solver_set_ints(BbpSolver *solver, const char *name, const int64_t *values, int rank,
                        const int64_t *shape);
int bbp_solver_set_reals(BbpSolver *solver, const char *name, const double *values, int rank,
                         const int64_t *shape);
/* A parameter of any type, as -D writes it: "[{1, 2}, {}]" or "@FILE". NULL unsets it. */
int bbp_solver_set_text(BbpSolver *solver, const char *name, const char *value);

/* Options, by the name of the flag: ("time-limit", "10"), ("all", "true"). NULL is the default. */
int bbp_solver_set_option(BbpSolver *solver, const char *name, const char *value);

/* Told of each better order, one call at a time, on any thread of the search. `order` is good for
 * the call. Returning anything but 0 stops the run. It may call only bbp_solver_cancel. */
typedef int (*BbpSolverCallback)(void *context, double cost, const int64_t *order, int64_t count);
int bbp_solver_on_incumbent(BbpSolver *solver, BbpSolverCallback callback, void *context);

/* Returns BBP_SOLVER_OK if the search ran, whatever it found and whatever stopped it. */
int bbp_solver_run(BbpSolver *solver);
/* Stops the run in progress, or else the next. Safe from any thread and from a signal handler. */
void bbp_solver_cancel(BbpSolver *solver);

/* The result of the latest run. If that failed, strings are NULL and counts are -1. */

const char *bbp_solver_status(const BbpSolver *solver);  /* "optimal", "feasible", ... */
const char *bbp_solver_stopped(const BbpSolver *solver); /* "done", "time", ... */
/* A number, by its JSON key: "cost", "bound", "branched", "seconds", ... */
int bbp_solver_get_int(BbpSolver *solver, const char *key, int64_t *value);
int bbp_solver_get_real(BbpSolver *solver, const char *key, double *value);
/* These store up to `capacity` values, and return how many there are, or -1 for none. */
int64_t bbp_solver_order(const BbpSolver *solver, int64_t *order, int64_t capacity);
int64_t bbp_solver_output(BbpSolver *solver, const char *name, double *values, int64_t capacity);
/* The value of one loop of `append j for ...` at each position. */
int64_t bbp_solver_choice(BbpSolver *solver, const char *name, int64_t *values, int64_t capacity);
/* Every term of "cost" or "bound", of which a single number is the first. One that a bound lacks is
 * infinite. */
int64_t bbp_solver_terms(BbpSolver *solver, const char *key, double *values, int64_t capacity);
/* The whole result, as --json prints it. */
const char *bbp_solver_json(BbpSolver *solver);
/* A line for each warning of the latest run; "" for none. */
const char *bbp_solver_warnings(const BbpSolver *solver);

/* For generated code. NULL if there is no memory, or if libbbp is of another version. */
struct BbpModel;
BbpSolver *bbp_solver_for_model(const struct BbpModel *model, const char *version);

#ifdef __cplusplus
}
#endif

#endif
