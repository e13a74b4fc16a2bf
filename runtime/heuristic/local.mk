libbbp_a_SOURCES += %D%/change.c %D%/change.h %D%/descent.c %D%/descent.h %D%/dive.c \
	%D%/dive.h %D%/effort.c %D%/effort.h %D%/heuristic.h %D%/kick.c %D%/kick.h %D%/local.c \
	%D%/random.h %D%/rejoin.c %D%/rejoin.h %D%/sequence.c %D%/sequence.h
