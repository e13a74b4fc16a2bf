libbbp_a_SOURCES += \
	runtime/dfs/brood.c \
	runtime/dfs/brood.h \
	runtime/dfs/cluster.h \
	runtime/dfs/market.c \
	runtime/dfs/market.h \
	runtime/dfs/search.c \
	runtime/dfs/search.h \
	runtime/dfs/stack.c \
	runtime/dfs/stack.h \
	runtime/dfs/table.c \
	runtime/dfs/table.h \
	runtime/dfs/task.c \
	runtime/dfs/task.h \
	runtime/dfs/worker.c \
	runtime/dfs/worker.h
