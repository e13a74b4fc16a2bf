libbbp_a_SOURCES += \
	runtime/core/context.h \
	runtime/core/file.c \
	runtime/core/file.h \
	runtime/core/format.c \
	runtime/core/format.h \
	runtime/core/guard.c \
	runtime/core/guard.h \
	runtime/core/list_store.c \
	runtime/core/list_store.h \
	runtime/core/machine.c \
	runtime/core/machine.h \
	runtime/core/pool.c \
	runtime/core/pool.h \
	runtime/core/thread.c

check_PROGRAMS += tests/unit/test_core
tests_unit_test_core_SOURCES = tests/unit/test_core.c
