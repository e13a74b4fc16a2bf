libbbpc_a_SOURCES += %D%/ir.h %D%/linear.c %D%/linear.h %D%/program.c %D%/program.h \
	%D%/value.c %D%/walk.c
