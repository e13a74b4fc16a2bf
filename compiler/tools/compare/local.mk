libbbpc_a_SOURCES += %D%/compare.c %D%/compare.h %D%/notes.c %D%/strength.c %D%/table.c
