libbbpc_a_SOURCES += %D%/announce.c %D%/measure.c %D%/race.c %D%/solver.c %D%/space.c \
	%D%/tune.c %D%/tune.h
