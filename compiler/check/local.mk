libbbpc_a_SOURCES += \
	%D%/bounds.c %D%/census.c %D%/check.c %D%/check.h %D%/complete.c %D%/describe.c \
	%D%/dominance.c %D%/ends.c %D%/family.c %D%/fault.c %D%/findings.h %D%/hunt.h %D%/incumbent.c \
	%D%/layers.c %D%/measure.c %D%/optimum.c %D%/part.c %D%/prices.c %D%/print_json.c \
	%D%/print_page.c %D%/print_text.c %D%/profile.c %D%/records.c %D%/schedule.c \
	%D%/trail.c
