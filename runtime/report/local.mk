libbbp_a_SOURCES += runtime/report/chart.c runtime/report/chart.h runtime/report/depths.c \
	runtime/report/markup.h runtime/report/page.c runtime/report/page.h runtime/report/plot.c \
	runtime/report/plot.h runtime/report/run_page.c runtime/report/run_page.h \
	runtime/report/save.c runtime/report/style.c runtime/report/tree.c
