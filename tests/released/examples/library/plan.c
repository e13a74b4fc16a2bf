/* Calls a solver from C.
 *
 *     bbpc lateness.bbp --library -o lateness
 *     cc -O2 -march=native -o plan plan.c lateness.c $(pkg-config --cflags --libs bbp)
 */
#include <stdio.h>

#include "lateness.h"

enum {
    JOBS = 6
};

static int show_incumbent(void *context, double cost, const int64_t *order, int64_t count)
{
    (void)order;
    (void)count;
    fprintf(context, "found an order of cost %g\n", cost);
    return 0; /* go on */
}

static int plan(BbpSolver *solver)
{
    const int64_t duration[JOBS] = {4, 7, 2, 5, 3, 6}, due[JOBS] = {9, 8, 4, 20, 11, 15};
    const int64_t shape[] = {JOBS};
    if (bbp_solver_set_ints(solver, "duration", duration, 1, shape) ||
        bbp_solver_set_ints(solver, "due", due, 1, shape) ||
        bbp_solver_set_option(solver, "time-limit", "10") ||
        bbp_solver_on_incumbent(solver, show_incumbent, stderr) || bbp_solver_run(solver))
        return 1;

    int64_t cost, order[JOBS];
    double finished[JOBS];
    if (bbp_solver_get_int(solver, "cost", &cost) ||
        bbp_solver_output(solver, "finished", finished, JOBS) != JOBS)
        return 1;
    bbp_solver_order(solver, order, JOBS);
    printf("%s, total lateness %lld\n", bbp_solver_status(solver), (long long)cost);
    for (int i = 0; i < JOBS; i++)
        printf("job %lld ends at %g\n", (long long)order[i], finished[i]);
    return 0;
}

int main(void)
{
    BbpSolver *solver = lateness_solver_new();
    int failed = plan(solver);
    if (failed)
        fprintf(stderr, "%s\n", bbp_solver_error(solver));
    bbp_solver_free(solver);
    return failed;
}
