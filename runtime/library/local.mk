libbbp_a_SOURCES += %D%/parameters.c %D%/results.c %D%/solver.c %D%/solver.h
