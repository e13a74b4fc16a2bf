libbbpc_a_SOURCES += %D%/watch.c %D%/watch.h
