libbbp_a_SOURCES += \
	runtime/engines/dfs/brood.c \
	runtime/engines/dfs/brood.h \
	runtime/engines/dfs/cluster.h \
	runtime/engines/dfs/market.c \
	runtime/engines/dfs/market.h \
	runtime/engines/dfs/search.c \
	runtime/engines/dfs/search.h \
	runtime/engines/dfs/stack.c \
	runtime/engines/dfs/stack.h \
	runtime/engines/dfs/table.c \
	runtime/engines/dfs/table.h \
	runtime/engines/dfs/task.c \
	runtime/engines/dfs/task.h \
	runtime/engines/dfs/worker.c \
	runtime/engines/dfs/worker.h
