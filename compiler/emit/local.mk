libbbpc_a_SOURCES += %D%/access.c %D%/emit.c %D%/emit.h %D%/explain.c %D%/explain.h \
	%D%/expression.c %D%/function.c %D%/instance.c %D%/kernel.c \
	%D%/kernel.h %D%/kernel_code.c %D%/lane_sets.c %D%/lane_value.c \
	%D%/lanes.c %D%/lanes.h %D%/paste.c %D%/paste.h %D%/proof.c \
	%D%/statement.c %D%/table.c %D%/writer.c %D%/writer.h
