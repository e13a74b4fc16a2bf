libbbpc_a_SOURCES += %D%/library.c %D%/library.h
