libbbpc_a_SOURCES += %D%/builtin.c %D%/dominance.c %D%/expression.c %D%/generator.c \
	%D%/graph.c %D%/instance.c %D%/loop.c %D%/lower.h %D%/lowering.c \
	%D%/lowering.h %D%/node.c %D%/product.c %D%/statement.c %D%/stream.c
