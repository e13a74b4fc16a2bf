#include "mpi/world.h"

#include "core/machine.h"

#include <mpi.h>
#include <sched.h>
#include <time.h>

/* In seconds. A wait is checked on ever less often, so that a long one costs nothing. */
static const double SHORTEST_NAP = 20e-6, LONGEST_NAP = 1e-3, NAP_SHARE = 0.2;

static void count_neighbours(BbpWorld *world)
{
    MPI_Comm host;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
    MPI_Comm_size(host, &world->on_host);

    cpu_set_t allowed;
    bool known = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
    int mine[CPU_SETSIZE], users[CPU_SETSIZE];
    for (int core = 0; core < CPU_SETSIZE; core++)
        mine[core] = !known || CPU_ISSET(core, &allowed);
    MPI_Allreduce(mine, users, CPU_SETSIZE, MPI_INT, MPI_SUM, host);
    world->on_cores = 1;
    for (int core = 0; core < CPU_SETSIZE; core++)
        if (mine[core] && users[core] > world->on_cores)
            world->on_cores = users[core];
    MPI_Comm_free(&host);
}

bool bbp_world_open(BbpWorld *world, int *argc, char ***argv)
{
    int provided;
    MPI_Init_thread(argc, argv, MPI_THREAD_SERIALIZED, &provided);
    if (provided < MPI_THREAD_SERIALIZED) {
        MPI_Finalize();
        return false;
    }
    MPI_Comm_rank(MPI_COMM_WORLD, &world->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world->size);
    count_neighbours(world);
    return true;
}

void bbp_world_close(void)
{
    MPI_Finalize();
}

void bbp_world_sleep(double seconds)
{
    struct timespec nap = {.tv_nsec = (long)(seconds * 1e9)};
    nanosleep(&nap, NULL);
}

void bbp_world_gather(const void *mine, void *all, size_t bytes_each)
{
    MPI_Request request;
    MPI_Iallgather(mine, (int)bytes_each, MPI_BYTE, all, (int)bytes_each, MPI_BYTE, MPI_COMM_WORLD,
                   &request);
    for (double start = bbp_clock();;) {
        /* A collective advances by one step for each test. */
        for (int i = 0, done; i < 4; i++) {
            MPI_Test(&request, &done, MPI_STATUS_IGNORE);
            if (done)
                return;
        }
        bbp_world_sleep(fmin(SHORTEST_NAP + NAP_SHARE * (bbp_clock() - start), LONGEST_NAP));
    }
}

void bbp_world_broadcast(void *bytes, size_t count, int from)
{
    MPI_Bcast(bytes, (int)count, MPI_BYTE, from, MPI_COMM_WORLD);
}

void bbp_world_send(const void *bytes, size_t count, int to)
{
    MPI_Send(bytes, (int)count, MPI_BYTE, to, 0, MPI_COMM_WORLD);
}

size_t bbp_world_receive(void *bytes, size_t room, int from)
{
    MPI_Status status;
    int count;
    MPI_Recv(bytes, (int)room, MPI_BYTE, from, 0, MPI_COMM_WORLD, &status);
    MPI_Get_count(&status, MPI_BYTE, &count);
    return (size_t)count;
}
