libbbpc_a_SOURCES += %D%/classify.c %D%/classify.h %D%/derive.c %D%/derive.h %D%/describe.c \
	%D%/describe.h %D%/execute.c %D%/execute.h %D%/implies.c %D%/implies.h %D%/prove.c \
	%D%/prove.h %D%/term.c %D%/term.h %D%/write.c %D%/write.h
