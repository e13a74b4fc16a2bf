libbbp_a_SOURCES += runtime/observe/notation.c runtime/observe/record.h \
	runtime/observe/recorder.c runtime/observe/recorder.h runtime/observe/trace.c
