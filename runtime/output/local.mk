libbbp_a_SOURCES += %D%/print.c %D%/print.h %D%/print_csv.c %D%/print_groups.c \
	 %D%/print_json.c \
	%D%/print_text.c %D%/write.c %D%/write.h
libbbp_a_SOURCES += %D%/print_diagnosis.c
