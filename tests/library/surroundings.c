/* A host with a timer signal and a decimal comma. It prints the result for the data file that it
 * is given, and then checks that a handler can cancel the wait for a pipe that stays silent. */
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "lateness.h"

static BbpSolver *solver;
static volatile sig_atomic_t cancelling;

static void tick(int number)
{
    (void)number;
    if (cancelling)
        bbp_solver_cancel(solver);
}

static int run(const char *path)
{
    if (bbp_solver_set_option(solver, "gap", "0.001") || bbp_solver_set_file(solver, path) ||
        bbp_solver_run(solver))
        return 1;
    fputs(bbp_solver_json(solver), stdout);

    int ends[2];
    cancelling = 1;
    if (pipe(ends) != 0 || dup2(ends[0], STDIN_FILENO) < 0 || bbp_solver_set_file(solver, "-"))
        return 2;
    if (bbp_solver_run(solver) != BBP_SOLVER_BAD_DATA)
        return 3;
    return strcmp(localeconv()->decimal_point, ",") == 0 ? 0 : 4;
}

int main(int argc, char **argv)
{
    if (!setlocale(LC_ALL, "de_DE"))
        return 5;
    solver = lateness_solver_new();
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = tick}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 2000}, {0, 2000}}, NULL);
    int status = run(argv[argc - 1]);
    cancelling = 0;
    fputs(bbp_solver_error(solver), stderr);
    bbp_solver_free(solver);
    return status;
}
