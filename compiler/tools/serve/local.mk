bbpc_SOURCES += %D%/serve.c %D%/serve.h %D%/solve.c
