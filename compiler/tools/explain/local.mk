libbbpc_a_SOURCES += %D%/explain.c %D%/explain.h %D%/passes.c
