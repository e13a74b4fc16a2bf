libbbp_a_SOURCES += \
	%D%/convert.c %D%/data.c %D%/data.h %D%/defines.c %D%/describe.c %D%/detect.c %D%/detect.h \
	%D%/fingerprint.c %D%/fitting.c %D%/input.c %D%/input.h %D%/join.c %D%/labels.c \
	%D%/layout.c %D%/layout.h %D%/names.c %D%/names.h %D%/order_file.c %D%/scale.c \
	%D%/square.c %D%/times.c \
	%D%/source/array.c %D%/source/array.h %D%/source/calendar.c %D%/source/calendar.h \
	%D%/source/datum.c %D%/source/datum.h %D%/source/encoding.c %D%/source/file.c \
	%D%/source/label_set.c %D%/source/label_set.h %D%/source/reader.c %D%/source/reader.h \
	%D%/source/spec.c %D%/source/spec.h %D%/source/text.c %D%/source/text.h \
	%D%/source/values.c %D%/source/values.h \
	%D%/table/cell.c %D%/table/columns.c %D%/table/csv.c %D%/table/distance.c \
	%D%/table/distance.h %D%/table/grid.c %D%/table/grid.h %D%/table/matrix.c \
	%D%/table/matrix_form.c %D%/table/pairs.c %D%/table/points.c %D%/table/tables.c \
	%D%/table/tables.h \
	%D%/format/archive.c %D%/format/archive.h %D%/format/bundle.c \
	%D%/format/formats.h %D%/format/json.c \
	%D%/format/json_reply.c %D%/format/json_syntax.c %D%/format/json_table.c %D%/format/keys.c \
	%D%/format/minizinc.c %D%/format/minizinc.h %D%/format/minizinc_syntax.c \
	%D%/format/minizinc_values.c %D%/format/npy.c %D%/format/numbers.c %D%/format/numbers.h \
	%D%/format/tsplib.c %D%/format/workbook.c

EXTRA_DIST += tests/fuzz/data.bbp tests/fuzz/data.c tests/fuzz/data_seeds.txt

# Needs clang. It runs for FUZZ_SECONDS, and leaves any find in fuzz/.
.PHONY: fuzz-data
fuzz-data: bbpc libbbp.a
	$(MKDIR_P) fuzz/data-corpus
	./bbpc $(srcdir)/tests/fuzz/data.bbp --emit-c -o fuzz/data-model.c
	clang -I$(srcdir)/runtime -std=c11 -g -fsanitize=address -Dmain=solver_main -c \
		-o fuzz/data-model.o fuzz/data-model.c
	clang $(AM_CPPFLAGS) -std=c11 -g -O1 -fsanitize=fuzzer,address,undefined \
		-fno-sanitize-recover=all -o fuzz/data $(srcdir)/tests/fuzz/data.c fuzz/data-model.o \
		$(srcdir)/runtime/data/*.c $(srcdir)/runtime/data/*/*.c $(srcdir)/runtime/core/*.c \
		libbbp.a $(RUNTIME_LIBS)
	$(AWK) '/^----$$/ { seed++; next } { print >("fuzz/data-corpus/seed" seed) }' \
		$(srcdir)/tests/fuzz/data_seeds.txt
	printf '\223NUMPY\1\0\73\0%s\1\2\3\4' \
		"{'descr': '|i1', 'fortran_order': False, 'shape': (2, 2), }" >fuzz/data-corpus/array
	printf '\223NUMPY\1\0\71\0%sa\0\0\0b\0\0\0' \
		"{'descr': '<U1', 'fortran_order': False, 'shape': (2,), }" >fuzz/data-corpus/texts
	gzip -c fuzz/data-corpus/seed >fuzz/data-corpus/packed
	fuzz/data -max_total_time=$(FUZZ_SECONDS) -timeout=10 -max_len=1024 -artifact_prefix=fuzz/ \
		fuzz/data-corpus
