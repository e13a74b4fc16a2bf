libbbpc_a_SOURCES += %D%/ir.h %D%/plan.c %D%/plan.h %D%/print.c %D%/print.h %D%/program.c \
	%D%/program.h %D%/rewrite.c %D%/step.c %D%/value.c %D%/verify.c %D%/verify.h %D%/walk.c

check_PROGRAMS += tests/unit/test_verify
tests_unit_test_verify_SOURCES = tests/unit/test_verify.c
