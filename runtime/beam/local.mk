libbbp_a_SOURCES += \
	runtime/beam/beam.h \
	runtime/beam/part.c \
	runtime/beam/pass.c \
	runtime/beam/saving.c \
	runtime/beam/scout.c \
	runtime/beam/search.c \
	runtime/beam/select.c \
	runtime/beam/select.h \
	runtime/beam/trail.c \
	runtime/beam/trail.h
