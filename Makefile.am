# Each folder lists its own sources in a local.mk.
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/compiler -I$(srcdir)/runtime -I$(builddir)/grammar \
	-I$(srcdir)/grammar
AM_CFLAGS = -std=c11 -Wall -Wextra -ffp-contract=off -fPIC -pthread
AM_YFLAGS = -d

RUNTIME_LIBS = -ljansson -lcsv -lz -lm
LDADD = libbbpc.a libbbp.a $(RUNTIME_LIBS) -lcmocka

noinst_LIBRARIES = libbbpc.a libbbp.a
libbbpc_a_SOURCES =
libbbp_a_SOURCES = runtime/bbp.h
BUILT_SOURCES =
EXTRA_DIST =
CLEANFILES =
check_PROGRAMS =
TESTS = $(check_PROGRAMS)

include compiler/support/local.mk
include compiler/front/local.mk
include compiler/ir/local.mk
include compiler/analysis/local.mk
include compiler/emit/local.mk
include compiler/backend/local.mk
include compiler/commands/local.mk
include runtime/core/local.mk
include runtime/data/local.mk
include runtime/search/local.mk
include runtime/cli/local.mk
include runtime/heuristic/local.mk
include runtime/observe/local.mk
include runtime/parallel/local.mk
include runtime/checkpoint/local.mk
