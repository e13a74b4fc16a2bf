/* A solver for mpirun or srun. */
#ifndef BBP_MPI_MAIN_H
#define BBP_MPI_MAIN_H

#include "bbp.h"

/* In place of bbp_main, on every rank. Rank 0 prints, and its exit status is the job's. */
int bbp_mpi_main(const BbpModel *model, int argc, char **argv);

#endif
