libbbp_a_SOURCES += %D%/dive.c %D%/dive.h %D%/effort.c %D%/effort.h %D%/heuristic.h %D%/local.c \
	%D%/portfolio.c %D%/portfolio.h
libbbp_a_SOURCES += %D%/common/agenda.h %D%/common/cooling.h %D%/common/hooks.h \
	%D%/common/probe.c %D%/common/probe.h %D%/common/random.h %D%/common/totals.c \
	%D%/common/totals.h %D%/common/turn.c %D%/common/turn.h
libbbp_a_SOURCES += %D%/shapes/clocks.c %D%/shapes/clocks.h %D%/shapes/neighbours.c \
	%D%/shapes/neighbours.h %D%/shapes/pairs.c %D%/shapes/pairs.h %D%/shapes/precedences.c \
	%D%/shapes/precedences.h %D%/shapes/resources.c %D%/shapes/resources.h
libbbp_a_SOURCES += %D%/priced/candidates.c %D%/priced/candidates.h %D%/priced/critical.c \
	%D%/priced/path.c %D%/priced/path.h %D%/priced/priced.h %D%/priced/route.c \
	%D%/priced/anneal.c %D%/priced/tour.c
libbbp_a_SOURCES += %D%/replayed/change.c %D%/replayed/change.h %D%/replayed/descent.c \
	%D%/replayed/descent.h %D%/replayed/first.c %D%/replayed/iterate.c %D%/replayed/kick.c \
	%D%/replayed/kick.h %D%/replayed/rejoin.c %D%/replayed/rejoin.h %D%/replayed/replayed.h \
	%D%/replayed/sequence.c %D%/replayed/sequence.h %D%/replayed/draft.c \
	%D%/replayed/draft.h %D%/replayed/rebuild.c %D%/replayed/related.c %D%/replayed/related.h \
	%D%/replayed/window.c %D%/replayed/batch.c %D%/replayed/batch.h
EXTRA_DIST += %D%/README.md
