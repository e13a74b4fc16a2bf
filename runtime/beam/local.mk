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

check_PROGRAMS += tests/unit/test_beam
tests_unit_test_beam_SOURCES = tests/unit/test_beam.c
