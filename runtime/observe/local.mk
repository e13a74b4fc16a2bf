libbbp_a_SOURCES += %D%/notation.c %D%/record.h %D%/recorder.c %D%/recorder.h %D%/trace.c
