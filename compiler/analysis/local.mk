libbbpc_a_SOURCES += %D%/cancel.c %D%/fuse.c %D%/future.c %D%/hoist.c %D%/join.c %D%/key.c \
	%D%/passes.h %D%/plan.c %D%/plan.h %D%/slice.c %D%/steady.c %D%/varying.c
