libbbp_a_SOURCES += \
	runtime/engines/beam/beam.h \
	runtime/engines/beam/part.c \
	runtime/engines/beam/pass.c \
	runtime/engines/beam/saving.c \
	runtime/engines/beam/scout.c \
	runtime/engines/beam/search.c \
	runtime/engines/beam/select.c \
	runtime/engines/beam/select.h \
	runtime/engines/beam/trail.c \
	runtime/engines/beam/trail.h

check_PROGRAMS += tests/unit/test_beam
tests_unit_test_beam_SOURCES = tests/unit/test_beam.c
