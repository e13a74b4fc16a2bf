libbbp_a_SOURCES += \
	runtime/cli/batch.c \
	runtime/cli/batch.h \
	runtime/cli/escape.c \
	runtime/cli/escape.h \
	runtime/cli/flag_value.c \
	runtime/cli/flags.c \
	runtime/cli/flags.h \
	runtime/cli/flags_help.c \
	runtime/cli/main.c \
	runtime/cli/print.c \
	runtime/cli/print.h \
	runtime/cli/print_csv.c \
	runtime/cli/print_json.c \
	runtime/cli/print_text.c \
	runtime/cli/progress.c \
	runtime/cli/progress.h \
	runtime/cli/run_flags.c \
	runtime/cli/run_flags.h \
	runtime/cli/signals.c \
	runtime/cli/signals.h
