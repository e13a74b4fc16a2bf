/* Every rank runs the same command line. They meet before each instance, and share its search if
 * all have loaded the same one. If not, rank 0 solves it alone, which is slower but as right. */
#include "mpi/main.h"

#include "checkpoint/checkpoint.h"
#include "cli/batch.h"
#include "cli/signals.h"
#include "core/machine.h"
#include "mpi/exchange.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

typedef enum {
    READY,
    UNREADY, /* it could not load the instance */
    EXITING,
} Readiness;

/* Compared as bytes. */
typedef struct {
    BbpIdentity identity;
    int32_t ordinal, readiness;
} Greeting;

typedef struct {
    BbpWorld world;
    const BbpModel *model;
    Greeting *greetings; /* by rank */
    int *faults;         /* by rank */
    bool has_explained;
    /* Of the current instance. */
    bool can_share, has_met;
    BbpExchange *exchange; /* NULL unless the search is shared */
} Job;

/* Returns the first rank that greets in another way than rank 0, or 0. */
static int meet(Job *job, Greeting mine)
{
    bbp_world_gather(&mine, job->greetings, sizeof mine);
    job->has_met = true;
    for (int rank = 1; rank < job->world.size; rank++)
        if (memcmp(&job->greetings[rank], job->greetings, sizeof mine) != 0)
            return rank;
    return 0;
}

static void adjust(BbpOptions *options, void *context)
{
    Job *job = context;
    const BbpWorld *world = &job->world;
    job->can_share = job->model->select == BBP_SELECT_DFS && !options->trace && !options->observe;
    job->has_met = false;
    job->exchange = NULL;
    if (world->rank > 0) {
        options->checkpoint = NULL;
        options->skips_derived = true; /* it would do all that rank 0 does again */
    }
    if (!job->can_share)
        return;
    /* Each rank's heuristic then looks somewhere else. */
    options->seed = (int64_t)((uint64_t)options->seed + (uint64_t)world->rank);
    int cores = bbp_machine_cores() / world->on_cores;
    if (options->threads <= 0)
        options->threads = cores > 1 ? cores : 1;
    if (!options->memory_limit)
        options->memory_limit = bbp_options_default_memory() / (size_t)world->on_host;
}

static void explain_no_sharing(Job *job, const BbpSearch *search, int odd_rank)
{
    if (job->can_share)
        bbp_search_warn(search,
                        "warning: rank %d has not loaded the same instance, so rank 0 solves it "
                        "alone; every rank must be able to read the data",
                        odd_rank);
    else if (!job->has_explained)
        bbp_search_warn(search, "warning: %s, so rank 0 searches alone",
                        search->run.observed ? "--trace and --report follow one thread"
                                             : "only DFS is shared between ranks");
    job->has_explained = true;
}

static void begin(BbpThread *thread, void *context)
{
    Job *job = context;
    const BbpSearch *search = bbp_search_of(thread);
    BbpExchange *exchange = bbp_exchange_new(thread, &job->world);
    int odd_rank =
        meet(job, (Greeting){bbp_checkpoint_identity(thread), search->options->ordinal, READY});
    if (job->can_share && !odd_rank) {
        job->exchange = exchange;
        bbp_exchange_attach(exchange);
    } else if (job->world.rank == 0) {
        explain_no_sharing(job, search, odd_rank);
    } else {
        bbp_abort(thread);
    }
}

/* An error on any rank becomes an error on all, so that rank 0 prints it. */
static void share_errors(BbpThread *thread, Job *job, BbpFault fault)
{
    int mine = fault == BBP_SPEC_ERROR || fault == BBP_DATA_ERROR ? (int)fault : BBP_OK;
    char message[BBP_MESSAGE_SIZE] = "";
    bbp_world_gather(&mine, job->faults, sizeof mine);
    for (int rank = 0; rank < job->world.size; rank++) {
        if (!job->faults[rank])
            continue;
        snprintf(message, sizeof message, "%s", bbp_fault_message(thread));
        bbp_world_broadcast(message, sizeof message, rank);
        bbp_unwind(thread, (BbpFault)job->faults[rank], "%s", message);
    }
}

static void end(BbpThread *thread, void *context, BbpFault fault)
{
    Job *job = context;
    BbpExchange *exchange = job->exchange;
    if (!job->has_met)
        meet(job, (Greeting){.readiness = UNREADY});
    if (!exchange)
        return;
    bbp_exchange_leave(exchange);
    if (job->world.rank == 0 && getenv("BBP_MPI_STATISTICS"))
        fprintf(stderr, "%lld rounds, %lld tasks moved, %lld orders shared\n",
                (long long)exchange->rounds, (long long)exchange->tasks_moved,
                (long long)exchange->orders_shared);
    /* A signal to one rank ends the batch on all. The solver's handler only takes note of it. */
    for (int rank = 0; rank < job->world.size; rank++)
        if (exchange->statuses[rank].stopped == BBP_STOP_SIGNAL)
            raise(SIGTERM);
    share_errors(thread, job, fault);
}

/* The others would only repeat what rank 0 says of a wrong flag or file. */
static void silence_errors(void)
{
#ifdef __GLIBC__
    FILE *nowhere = fopen("/dev/null", "we");
    if (nowhere)
        stderr = nowhere;
#endif
}

static int run_job(Job *job, int argc, char **argv)
{
    bool follows = job->world.rank > 0;
    /* A rank that a signal killed, even one with nothing to do, would take rank 0 with it. */
    if (follows) {
        silence_errors();
        bbp_signals_catch();
    }
    const BbpExtension extension = {.context = job, .adjust = adjust, .begin = begin, .end = end};
    int status = bbp_main_extended(job->model, argc, argv, &extension, follows);
    fflush(stdout);
    while (meet(job, (Greeting){.readiness = EXITING})) {
    }
    return follows ? 0 : status;
}

int bbp_mpi_main(const BbpModel *model, int argc, char **argv)
{
    Job job = {.model = model};
    if (!bbp_world_open(&job.world, &argc, &argv)) {
        fprintf(stderr, "%s: error: this MPI library lacks MPI_THREAD_SERIALIZED\n", argv[0]);
        return BBP_EXIT_ERROR;
    }
    job.greetings = calloc((size_t)job.world.size, sizeof *job.greetings);
    job.faults = calloc((size_t)job.world.size, sizeof *job.faults);
    if (!job.greetings || !job.faults) {
        /* Leaving without a word to MPI makes the launcher end the other ranks. */
        fprintf(stderr, "%s: error: out of memory\n", argv[0]);
        exit(BBP_EXIT_ERROR);
    }
    int status = job.world.size > 1 ? run_job(&job, argc, argv) : bbp_main(model, argc, argv);
    free(job.greetings);
    free(job.faults);
    bbp_world_close();
    return status;
}
