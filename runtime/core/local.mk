libbbp_a_SOURCES += %D%/context.h %D%/file.c %D%/file.h %D%/format.c %D%/format.h \
	%D%/guard.c %D%/guard.h %D%/list_store.c %D%/list_store.h %D%/machine.c %D%/machine.h \
	%D%/memo.c %D%/memo.h \
	%D%/order.h %D%/pool.c %D%/pool.h %D%/select.c %D%/select.h %D%/terms.c %D%/terms.h \
	%D%/thread.c

check_PROGRAMS += tests/unit/test_core
tests_unit_test_core_SOURCES = tests/unit/test_core.c
