/* The ranks of a solver, and the few ways in which they talk. One thread calls MPI at a time, and
 * an error in MPI ends the job. */
#ifndef BBP_MPI_WORLD_H
#define BBP_MPI_WORLD_H

#include "bbp.h"

typedef struct {
    int rank, size;
    int on_host;  /* ranks on this one's machine, itself included */
    int on_cores; /* the most ranks that may run on one of its cores */
} BbpWorld;

/* False, with MPI ended again, if the library cannot be called from a second thread. */
bool bbp_world_open(BbpWorld *world, int *argc, char ***argv);
void bbp_world_close(void);

/* Gives every rank what each has brought. It sleeps while it waits, leaving the core to others. */
void bbp_world_gather(const void *mine, void *all, size_t bytes_each);
void bbp_world_broadcast(void *bytes, size_t count, int from);
void bbp_world_send(const void *bytes, size_t count, int to);
/* Returns how many bytes came. */
size_t bbp_world_receive(void *bytes, size_t room, int from);

void bbp_world_sleep(double seconds);

#endif
