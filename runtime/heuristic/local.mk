libbbp_a_SOURCES += \
	runtime/heuristic/descent.c \
	runtime/heuristic/descent.h \
	runtime/heuristic/dive.c \
	runtime/heuristic/dive.h \
	runtime/heuristic/effort.c \
	runtime/heuristic/effort.h \
	runtime/heuristic/heuristic.h \
	runtime/heuristic/local.c \
	runtime/heuristic/moves.c \
	runtime/heuristic/moves.h \
	runtime/heuristic/random.h \
	runtime/heuristic/rejoin.c \
	runtime/heuristic/rejoin.h \
	runtime/heuristic/sequence.c \
	runtime/heuristic/sequence.h
