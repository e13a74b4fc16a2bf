libbbpc_a_SOURCES += %D%/arena.c %D%/arena.h %D%/embedded.h %D%/map.c %D%/map.h %D%/text.c %D%/text.h
