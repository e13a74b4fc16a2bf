libbbp_a_SOURCES += \
	runtime/checkpoint/checkpoint.c \
	runtime/checkpoint/checkpoint.h \
	runtime/checkpoint/format.h \
	runtime/checkpoint/path.h \
	runtime/checkpoint/resume.c \
	runtime/checkpoint/save.c \
	runtime/checkpoint/stream.c \
	runtime/checkpoint/stream.h
