libbbpc_a_SOURCES += %D%/arena.c %D%/arena.h %D%/embedded.h %D%/text.c %D%/text.h
