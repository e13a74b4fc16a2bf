libbbp_a_SOURCES += %D%/conclude.c %D%/conclude.h %D%/given.c %D%/given.h \
	 %D%/solve.c %D%/solve.h %D%/upper.c \
	%D%/upper.h %D%/watch.c %D%/watch.h
libbbp_a_SOURCES += %D%/diagnose.c %D%/diagnose.h
