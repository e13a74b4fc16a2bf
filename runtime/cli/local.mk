libbbp_a_SOURCES += %D%/batch.c %D%/batch.h %D%/flag_value.c %D%/flags.c %D%/flags.h \
	%D%/flags_help.c %D%/main.c %D%/meter.c %D%/meter.h %D%/run_flags.c %D%/run_flags.h \
	%D%/signals.c %D%/signals.h
