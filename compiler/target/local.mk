libbbpc_a_SOURCES += %D%/access.c %D%/derived.c %D%/expression.c %D%/function.c \
	%D%/instance.c %D%/intervals.c %D%/lanes.c %D%/names.c %D%/paste.c %D%/paste.h %D%/sets.c \
	%D%/statement.c %D%/table.c %D%/target.c %D%/target.h %D%/writer.c %D%/writer.h %D%/replay.c
