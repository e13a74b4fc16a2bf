libbbpc_a_SOURCES += %D%/experiment.c %D%/experiment.h %D%/instances.c %D%/instances.h \
	%D%/invocation.c %D%/invocation.h %D%/table.c %D%/table.h
