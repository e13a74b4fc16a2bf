# An archive of its own, so that only solvers built with --mpi need MPI.
if HAVE_MPI
lib_LIBRARIES += libbbp_mpi.a
endif
libbbp_mpi_a_CPPFLAGS = $(AM_CPPFLAGS) $(MPI_CFLAGS)
libbbp_mpi_a_SOURCES = \
	runtime/mpi/exchange.c \
	runtime/mpi/exchange.h \
	runtime/mpi/main.c \
	runtime/mpi/main.h \
	runtime/mpi/round.c \
	runtime/mpi/world.c \
	runtime/mpi/world.h
