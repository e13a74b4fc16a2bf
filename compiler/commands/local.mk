bbpc_SOURCES += %D%/command.c %D%/command.h %D%/flags.c
bbpc_SOURCES += %D%/help.c %D%/help.h %D%/completion.c
bbpc_SOURCES += %D%/build.c %D%/library.c %D%/library.h
bbpc_SOURCES += %D%/run.c %D%/watch.c %D%/watch.h
bbpc_SOURCES += %D%/explain.c
bbpc_SOURCES += %D%/check.c
bbpc_SOURCES += %D%/contest.c %D%/contest.h %D%/table.c %D%/table.h
bbpc_SOURCES += %D%/compare.c %D%/compare.h %D%/compare_notes.c %D%/compare_strength.c \
	%D%/compare_table.c
bbpc_SOURCES += %D%/tune.c %D%/tune.h %D%/tune_announce.c %D%/tune_measure.c %D%/tune_race.c \
	%D%/tune_solver.c %D%/tune_space.c

# The manual page and the completion come from the commands' own tables.
man_MANS = bbpc.1
completiondir = $(datadir)/bash-completion/completions
completion_DATA = completion/bbpc
CLEANFILES += bbpc.1 completion/bbpc

bbpc.1: bbpc$(EXEEXT)
	$(AM_V_GEN)./bbpc --print-manual >$@.new && mv $@.new $@

completion/bbpc: bbpc$(EXEEXT)
	$(AM_V_GEN)$(MKDIR_P) completion && ./bbpc --print-completion >$@.new && mv $@.new $@
