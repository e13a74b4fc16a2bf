bbpc_SOURCES += %D%/cache.c %D%/cache.h %D%/compilation.c %D%/compilation.h %D%/externs.c \
	%D%/externs.h %D%/externs_files.c %D%/file.c %D%/file.h %D%/jit.c %D%/jit.h %D%/module.c \
	%D%/module.h %D%/native.c %D%/native.h %D%/prototype.c %D%/prototype.h %D%/solver.c \
	%D%/solver.h %D%/tiers.c %D%/tiers.h %D%/tinycc.c %D%/tinycc.h %D%/toolchain.c \
	%D%/toolchain.h %D%/workspace.c %D%/workspace.h

bbpc_LDFLAGS = -Wl,--dynamic-list=$(srcdir)/%D%/exports.list
nodist_bbpc_SOURCES = jit_symbols.c embedded_solver_parts.c
CLEANFILES += $(nodist_bbpc_SOURCES)
EXTRA_DIST += %D%/exports.list scripts/list-symbols.sh runtime/cli/solver_main.c

jit_symbols.c: $(srcdir)/scripts/list-symbols.sh $(ABI_FILES) $(srcdir)/runtime/abi
	$(AM_V_GEN)$(SHELL) $(srcdir)/scripts/list-symbols.sh $(ABI_FILES) >$@.new && mv $@.new $@

# With the runtime inside it, bbpc builds solvers wherever it is installed or copied to.
SOLVER_PARTS = $(lib_LIBRARIES) $(ARCHIVES) $(srcdir)/runtime/cli/solver_main.c
embedded_solver_parts.c: $(srcdir)/scripts/embed.sh $(SOLVER_PARTS)
	$(AM_V_GEN)$(SHELL) $(srcdir)/scripts/embed.sh embedded_solver_parts '' $(SOLVER_PARTS) \
		>$@.new && mv $@.new $@
