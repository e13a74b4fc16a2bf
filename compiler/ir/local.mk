libbbpc_a_SOURCES += %D%/ir.h %D%/linear.c %D%/linear.h %D%/model_walk.c %D%/model_walk.h \
	%D%/program.c %D%/program.h %D%/value.c %D%/walk.c
