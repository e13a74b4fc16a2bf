libbbpc_a_SOURCES += %D%/bounds.c %D%/check.c %D%/check.h %D%/completion.c %D%/cut.c \
	%D%/describe.c %D%/dominance.c %D%/ends.c %D%/fault.c %D%/findings.h %D%/incumbent.c \
	%D%/instance.c %D%/invent.c %D%/layers.c %D%/optimum.c %D%/pairs.c %D%/print_json.c \
	%D%/print_page.c %D%/print_text.c %D%/profile.c %D%/properties.c %D%/records.c \
	%D%/relatives.c %D%/schedule.c %D%/sizes.c %D%/tester.h %D%/trail.c %D%/variant.h \
	%D%/variants.c %D%/work.c
