libbbp_a_SOURCES += %D%/cluster.h %D%/queue.c %D%/queue.h %D%/search.c %D%/search.h \
	%D%/stack.c %D%/stack.h %D%/table.c %D%/table.h %D%/task.c %D%/task.h %D%/worker.c \
	%D%/worker.h
