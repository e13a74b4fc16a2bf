libbbp_a_SOURCES += \
	runtime/parallel/lock.c \
	runtime/parallel/lock.h \
	runtime/parallel/team.c \
	runtime/parallel/team.h
