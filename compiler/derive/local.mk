libbbpc_a_SOURCES += %D%/author.c %D%/author.h %D%/classify.c %D%/classify.h %D%/coefficient.c \
	%D%/compare.c %D%/compare.h %D%/derive.c %D%/derive.h %D%/describe.c \
	%D%/describe.h %D%/evaluate.c %D%/execute.c %D%/execute.h %D%/executor.c \
	%D%/executor.h %D%/implies.c %D%/implies.h %D%/prove.h %D%/relax.c \
	%D%/relax.h %D%/rewrite.c %D%/rewrite.h %D%/slope.c %D%/sums.c %D%/sums.h \
	%D%/term.c %D%/term.h %D%/write.c %D%/write.h
EXTRA_DIST += %D%/README.md
