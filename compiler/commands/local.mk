bbpc_SOURCES += %D%/build.c %D%/check.c %D%/command.h %D%/compare.c %D%/completion.c \
	%D%/explain.c %D%/flags.c %D%/help.c %D%/help.h %D%/run.c %D%/tune.c

# The manual page and the completion come from the commands' own tables.
man_MANS = bbpc.1
completiondir = $(datadir)/bash-completion/completions
completion_DATA = completion/bbpc
CLEANFILES += bbpc.1 completion/bbpc

bbpc.1: bbpc$(EXEEXT)
	$(AM_V_GEN)./bbpc --print-manual >$@.new && mv $@.new $@

completion/bbpc: bbpc$(EXEEXT)
	$(AM_V_GEN)$(MKDIR_P) completion && ./bbpc --print-completion >$@.new && mv $@.new $@
