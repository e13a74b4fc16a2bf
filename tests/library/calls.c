/* Uses the whole C API on two models in one program. It prints only "done", or the line that
 * failed. */
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lateness.h"
#include "my-walk.h"

#define CHECK(condition) check(condition, __LINE__)
#define SAME(a, b) CHECK(strcmp(a, b) == 0)

static void check(int holds, int line)
{
    if (!holds) {
        printf("line %d\n", line);
        exit(1);
    }
}

static int64_t number(BbpSolver *solver, const char *key)
{
    int64_t value = 0;
    CHECK(bbp_solver_get_int(solver, key, &value) == BBP_SOLVER_OK);
    return value;
}

static void expect(BbpSolver *solver, int code, int expected, const char *words)
{
    if (code != expected || !strstr(bbp_solver_error(solver), words)) {
        printf("%d, '%s' for '%s'\n", code, bbp_solver_error(solver), words);
        exit(1);
    }
}

static void data_and_results(const char *file)
{
    BbpSolver *solver = lateness_solver_new();
    int64_t due[] = {9, 1, 3}, three = 3, order[3] = {0};
    CHECK(!bbp_solver_set_file(solver, file)); /* durations 4 1 2, all due at 0 */
    CHECK(!bbp_solver_run(solver));
    CHECK(number(solver, "cost") == 11 && number(solver, "bound") == 11);
    CHECK(strstr(bbp_solver_warnings(solver), "colour") != NULL);

    CHECK(!bbp_solver_set_ints(solver, "due", due, 1, &three));
    due[0] = 0; /* it was copied */
    CHECK(!bbp_solver_run(solver));
    SAME(bbp_solver_status(solver), "optimal");
    CHECK(number(solver, "cost") == 0);
    CHECK(bbp_solver_order(solver, order, 2) == 3 && order[0] == 2 && order[2] == 0);
    double finished[3], seconds = 0;
    CHECK(bbp_solver_output(solver, "finished", finished, 3) == 3 && finished[2] == 7);
    CHECK(!bbp_solver_get_real(solver, "seconds", &seconds) && seconds > 0);
    CHECK(strstr(bbp_solver_json(solver), "\"order\": [2, 3, 1]") != NULL);

    CHECK(!bbp_solver_set_text(solver, "due", NULL));
    CHECK(!bbp_solver_set_option(solver, "upper", "10"));
    CHECK(!bbp_solver_run(solver));
    SAME(bbp_solver_status(solver), "no_better");
    expect(solver, bbp_solver_get_int(solver, "cost", order), BBP_SOLVER_NO_VALUE, "no cost");
    CHECK(bbp_solver_order(solver, order, 3) == -1);
    bbp_solver_free(solver);
}

static void errors(void)
{
    BbpSolver *solver = lateness_solver_new();
    const int64_t negative = -1, one = 1;
    expect(solver, bbp_solver_set_int(solver, "m", 1), BBP_SOLVER_BAD_CALL, "n, duration, due");
    expect(solver, bbp_solver_set_real(solver, "n", 1.5), BBP_SOLVER_BAD_CALL, "reals");
    expect(solver, bbp_solver_set_int(solver, "due", 1), BBP_SOLVER_BAD_CALL, "array");
    expect(solver, bbp_solver_set_ints(solver, "due", &one, 1, &negative), BBP_SOLVER_BAD_CALL,
           "shape");
    expect(solver, bbp_solver_set_option(solver, "json", "true"), BBP_SOLVER_BAD_CALL,
           "time-limit");
    expect(solver, bbp_solver_set_option(solver, "gap", "x"), BBP_SOLVER_BAD_CALL, "from 0 to 1");
    expect(solver, bbp_solver_set_option(solver, "upper", "x"), BBP_SOLVER_BAD_CALL, "greedy");
    expect(solver, bbp_solver_run(solver), BBP_SOLVER_BAD_DATA, "error: ");
    CHECK(!bbp_solver_status(solver) && !bbp_solver_json(solver));

    CHECK(!bbp_solver_set_ints(solver, "duration", &negative, 1, &one));
    CHECK(!bbp_solver_set_text(solver, "due", "[1]"));
    expect(solver, bbp_solver_run(solver), BBP_SOLVER_BAD_SPEC, "must not be negative");
    CHECK(!bbp_solver_set_ints(solver, "duration", &one, 1, &one));
    CHECK(!bbp_solver_run(solver));
    CHECK(bbp_solver_output(solver, "begun", NULL, 0) == -1);
    bbp_solver_free(solver);
    CHECK(bbp_solver_run(NULL) == BBP_SOLVER_BAD_CALL);
}

typedef struct {
    BbpSolver *solver;
    int calls, stop_at;
    double cost;
} Listener;

static int listen_in(void *context, double cost, const int64_t *order, int64_t count)
{
    Listener *listener = context;
    struct sigaction action;
    sigaction(SIGINT, NULL, &action);
    CHECK(action.sa_handler == SIG_DFL);
    CHECK(count == 40 && order[0] >= 1 && (listener->calls == 0 || cost < listener->cost));
    listener->cost = cost;
    return __atomic_add_fetch(&listener->calls, 1, __ATOMIC_SEQ_CST) == listener->stop_at;
}

static void *run_endless(void *argument)
{
    Listener *listener = argument;
    CHECK(!bbp_solver_set_int(listener->solver, "n", 40));
    CHECK(!bbp_solver_on_incumbent(listener->solver, listen_in, listener));
    CHECK(!bbp_solver_run(listener->solver));
    SAME(bbp_solver_stopped(listener->solver), "signal");
    CHECK((double)number(listener->solver, "cost") == listener->cost);
    return NULL;
}

static void stops(const char *file)
{
    Listener stopped = {.solver = my_walk_solver_new(), .stop_at = 2};
    Listener cancelled = {.solver = my_walk_solver_new()};
    pthread_t thread;
    CHECK(!pthread_create(&thread, NULL, run_endless, &cancelled));
    run_endless(&stopped);
    data_and_results(file);
    while (!__atomic_load_n(&cancelled.calls, __ATOMIC_SEQ_CST))
        sched_yield();
    bbp_solver_cancel(cancelled.solver);
    pthread_join(thread, NULL);

    /* A cancellation is for one run. */
    CHECK(!bbp_solver_on_incumbent(cancelled.solver, NULL, NULL));
    CHECK(!bbp_solver_set_option(cancelled.solver, "node-limit", "50"));
    CHECK(!bbp_solver_run(cancelled.solver));
    CHECK(number(cancelled.solver, "branched") == 50);
    bbp_solver_free(stopped.solver);
    bbp_solver_free(cancelled.solver);
}

int main(int argc, char **argv)
{
    CHECK(argc == 2);
    signal(SIGINT, SIG_DFL);
    errors();
    stops(argv[1]);
    puts("done");
    return 0;
}
