libbbp_a_SOURCES += \
	runtime/search/conclude.c \
	runtime/search/conclude.h \
	runtime/search/costs.c \
	runtime/search/costs.h \
	runtime/search/incumbent.c \
	runtime/search/poll.c \
	runtime/search/replay.c \
	runtime/search/replay.h \
	runtime/search/result.c \
	runtime/search/result.h \
	runtime/search/solve.c \
	runtime/search/solve.h \
	runtime/search/state.c \
	runtime/search/state.h \
	runtime/search/ties.c \
	runtime/search/ties.h \
	runtime/search/turns.c \
	runtime/search/turns.h \
	runtime/search/upper.c \
	runtime/search/upper.h \
	runtime/search/watch.c \
	runtime/search/watch.h
