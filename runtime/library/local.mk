libbbp_a_SOURCES += \
	runtime/library/handle.h \
	runtime/library/parameters.c \
	runtime/library/results.c \
	runtime/library/solver.c
