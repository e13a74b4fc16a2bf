libbbp_a_SOURCES += %D%/beam.h %D%/expander.c %D%/part.c %D%/pass.c %D%/pass_checkpoint.c \
	%D%/search.c %D%/trail.c %D%/trail.h

check_PROGRAMS += tests/unit/test_beam
tests_unit_test_beam_SOURCES = tests/unit/test_beam.c
