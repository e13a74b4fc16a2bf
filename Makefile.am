# Each folder lists its own sources and unit tests in a local.mk.
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/compiler -I$(srcdir)/runtime -I$(builddir)/grammar \
	-I$(srcdir)/grammar
AM_CFLAGS = -std=c11 -Wall -Wextra $(WERROR_FLAGS) $(SANITIZER_FLAGS) -ffp-contract=off -fPIC \
	-fno-semantic-interposition -pthread
AM_YFLAGS = -d

RUNTIME_LIBS = $(ARCHIVES) $(SHARED_LIBS) -lm
# For unit tests.
LDADD = libbbpc.a libbbp.a $(RUNTIME_LIBS) -lcmocka

# libbbp is the runtime, which every solver links. libbbpc is the compiler's passes.
lib_LIBRARIES = libbbp.a
noinst_LIBRARIES = libbbpc.a
libbbp_a_SOURCES = runtime/bbp.h
libbbpc_a_SOURCES =
nodist_libbbpc_a_SOURCES =

bin_PROGRAMS = bbpc
bbpc_SOURCES = compiler/main.c
bbpc_LDADD = libbbpc.a libbbp.a $(RUNTIME_LIBS) -ltcc -ldl

BUILT_SOURCES =
EXTRA_DIST =
CLEANFILES =
check_PROGRAMS =
TESTS = $(check_PROGRAMS)

# What generated C includes. It is installed, and bbpc carries a copy for its own builds.
PASTED_FOLDERS = $(srcdir)/runtime/abi $(srcdir)/runtime/kernel \
	$(wildcard $(srcdir)/runtime/engines/*/hot)
PASTED_FILES = $(sort $(wildcard $(PASTED_FOLDERS:=/*.[ch])))
ABI_FILES = $(sort $(wildcard $(srcdir)/runtime/abi/*.h $(srcdir)/runtime/engines/*/hot/abi.h))
EXTRA_DIST += $(PASTED_FILES) scripts/embed.sh

# The folders are prerequisites so that removing a file counts as a change.
libbbpc_a_SOURCES += compiler/support/embedded.c
nodist_libbbpc_a_SOURCES += embedded_sources.c
CLEANFILES += embedded_sources.c
embedded_sources.c: $(srcdir)/scripts/embed.sh $(srcdir)/runtime/bbp.h $(PASTED_FILES) \
		$(PASTED_FOLDERS)
	$(AM_V_GEN)$(SHELL) $(srcdir)/scripts/embed.sh embedded_sources $(srcdir)/runtime/ \
		$(srcdir)/runtime/bbp.h $(PASTED_FILES) >$@.new && mv $@.new $@

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = bbp.pc

doc_DATA = $(wildcard $(srcdir)/README.md) LICENSE NOTICE.md
DOCS = $(wildcard $(srcdir)/docs/*)
EXTRA_DIST += $(doc_DATA) $(DOCS) bootstrap compile_flags.txt .clang-format .clang-tidy \
	scripts/count_tests.py scripts/lint.sh

# These take a list of files and folders, and the folder to install them in.
install_all = $(MKDIR_P) '$(DESTDIR)$2' && \
	for item in $1; do cp -R $$item '$(DESTDIR)$2' || exit; done && \
	chmod -R u+w,a+rX '$(DESTDIR)$2'
uninstall_all = for item in $(notdir $1); do rm -rf '$(DESTDIR)$2'/$$item; done

install-data-local:
	$(call install_all,$(DOCS),$(docdir)/docs)
	$(call install_all,$(EXAMPLES),$(pkgdatadir)/examples)
	for file in bbp.h $(PASTED_FILES:$(srcdir)/runtime/%=%); do \
		$(MKDIR_P) '$(DESTDIR)$(includedir)/bbp/'"$$(dirname $$file)" && \
		$(INSTALL_DATA) $(srcdir)/runtime/$$file '$(DESTDIR)$(includedir)/bbp/'$$file || exit; \
	done

uninstall-local:
	$(call uninstall_all,$(DOCS),$(docdir)/docs)
	$(call uninstall_all,$(EXAMPLES),$(pkgdatadir)/examples)
	rm -rf '$(DESTDIR)$(includedir)/bbp'

# .tarball tells configure that flex and bison are not needed.
dist-hook:
	touch $(distdir)/.tarball
	chmod -R u+w $(distdir)
	find $(distdir) -name __pycache__ -prune -exec rm -r {} +

include grammar/local.mk
include compiler/support/local.mk
include compiler/front/local.mk
include compiler/derive/local.mk
include compiler/ir/local.mk
include compiler/lower/local.mk
include compiler/analysis/local.mk
include compiler/opt/local.mk
include compiler/target/local.mk
include compiler/driver/local.mk
include compiler/tools/common/local.mk
include compiler/tools/check/local.mk
include compiler/tools/explain/local.mk
include compiler/tools/compare/local.mk
include compiler/tools/tune/local.mk
include compiler/tools/watch/local.mk
include compiler/tools/library/local.mk
include compiler/tools/serve/local.mk
include compiler/commands/local.mk
include runtime/builtin/local.mk
include runtime/core/local.mk
include runtime/data/local.mk
include runtime/search/local.mk
include runtime/solve/local.mk
include runtime/output/local.mk
include runtime/cli/local.mk
include runtime/library/local.mk
include runtime/heuristic/local.mk
include runtime/relaxation/local.mk
include runtime/observe/local.mk
include runtime/report/local.mk
include runtime/parallel/local.mk
include runtime/engines/dfs/local.mk
include runtime/engines/beam/local.mk
include runtime/checkpoint/local.mk
include runtime/mpi/local.mk
include editors/local.mk
include python/local.mk
include examples/local.mk
include tests/local.mk
include tests/bench/local.mk
include tests/optima/local.mk
include tests/kernels/local.mk
