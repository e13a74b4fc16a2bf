libbbpc_a_SOURCES += %D%/builtin.c %D%/choices.c %D%/copies.c \
	 %D%/expression.c %D%/generator.c %D%/globals.c %D%/graph.c \
	%D%/instance.c %D%/loop.c %D%/lower.c %D%/lower.h %D%/lowering.c %D%/lowering.h \
	%D%/leniently.c %D%/statement.c
