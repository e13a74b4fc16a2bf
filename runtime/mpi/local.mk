# An archive of its own, so that only solvers built with --mpi need MPI.
if HAVE_MPI
lib_LIBRARIES += libbbp_mpi.a
endif
libbbp_mpi_a_CPPFLAGS = $(AM_CPPFLAGS) $(MPI_CFLAGS)
libbbp_mpi_a_SOURCES = %D%/exchange.c %D%/exchange.h %D%/main.c %D%/main.h %D%/round.c \
	%D%/world.c %D%/world.h
