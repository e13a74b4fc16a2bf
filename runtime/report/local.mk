libbbp_a_SOURCES += %D%/chart.c %D%/chart.h %D%/depths.c %D%/markup.h %D%/page.c %D%/page.h \
	%D%/plot.c %D%/plot.h %D%/run_page.c %D%/run_page.h %D%/save.c %D%/style.c %D%/tree.c
