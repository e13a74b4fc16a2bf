libbbp_a_SOURCES += %D%/checkpoint.c %D%/checkpoint.h %D%/format.h %D%/resume.c %D%/save.c \
	%D%/series.c %D%/series.h %D%/stream.c %D%/stream.h
