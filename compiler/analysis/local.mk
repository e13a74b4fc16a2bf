libbbpc_a_SOURCES += %D%/effects.c %D%/effects.h %D%/future.c %D%/future.h %D%/invariant.c \
	%D%/invariant.h %D%/key.c %D%/key.h %D%/linear.c %D%/linear.h %D%/varying.c %D%/varying.h
