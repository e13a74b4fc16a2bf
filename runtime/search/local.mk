libbbp_a_SOURCES += %D%/children.c %D%/children.h %D%/cost.c %D%/cost.h %D%/derived.c \
	%D%/derived.h %D%/heuristics.c \
	%D%/heuristics.h %D%/incumbent.c %D%/options.c %D%/options.h %D%/path.c %D%/path.h \
	%D%/poll.c %D%/replay.c %D%/replay.h %D%/result.c %D%/result.h %D%/state.c %D%/state.h \
	%D%/ties.c %D%/ties.h
