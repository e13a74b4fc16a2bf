libbbp_a_SOURCES += %D%/beam.c %D%/beam.h %D%/climb.c %D%/climb.h %D%/delete.c %D%/delete.h \
	%D%/explorer.c %D%/explorer.h %D%/frontier.c %D%/frontier.h %D%/grain.c \
	%D%/grain.h %D%/graph.c %D%/graph.h %D%/guess.c %D%/guess.h %D%/measure.c \
	%D%/memory.c %D%/objective.c %D%/objective.h \
	%D%/pricing.c %D%/pricing.h %D%/refine.h %D%/relaxation.c \
	%D%/relaxation.h %D%/smooth.c %D%/smooth.h %D%/split.c %D%/stall.h \
	%D%/state.c %D%/state.h %D%/sums.c %D%/sums.h %D%/swaps.c %D%/swaps.h \
	%D%/workspace.c %D%/workspace.h
EXTRA_DIST += %D%/README.md
