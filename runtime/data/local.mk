libbbp_a_SOURCES += \
	%D%/cell.c %D%/columns.c %D%/convert.c %D%/data.c %D%/data.h %D%/defines.c %D%/detect.c \
	%D%/detect.h %D%/distance.c %D%/distance.h %D%/dzn.c %D%/encoding.c %D%/file.c \
	%D%/fingerprint.c %D%/fitting.c %D%/formats.h %D%/grid.c %D%/grid.h %D%/input.c \
	%D%/input.h %D%/json.c %D%/labels.c %D%/layout.c %D%/layout.h %D%/matrix.c %D%/numbers.c \
	%D%/numbers.h %D%/reader.c %D%/reader.h %D%/text.c %D%/text.h %D%/tsplib.c %D%/values.c \
	%D%/values.h %D%/names.c %D%/names.h %D%/json_syntax.c %D%/order_file.c

EXTRA_DIST += tests/fuzz/data.bbp tests/fuzz/data.c tests/fuzz/data_seeds.txt

# Needs clang. It runs for FUZZ_SECONDS, and leaves any find in fuzz/.
.PHONY: fuzz-data
fuzz-data: bbpc libbbp.a
	$(MKDIR_P) fuzz/data-corpus
	./bbpc $(srcdir)/tests/fuzz/data.bbp --emit-c -o fuzz/data-model.c
	clang -std=c11 -g -fsanitize=address -Dmain=solver_main -c -o fuzz/data-model.o fuzz/data-model.c
	clang $(AM_CPPFLAGS) -std=c11 -g -O1 -fsanitize=fuzzer,address,undefined \
		-fno-sanitize-recover=all -o fuzz/data $(srcdir)/tests/fuzz/data.c fuzz/data-model.o \
		$(srcdir)/runtime/data/*.c $(srcdir)/runtime/core/*.c libbbp.a $(RUNTIME_LIBS)
	$(AWK) '/^----$$/ { seed++; next } { print >("fuzz/data-corpus/seed" seed) }' \
		$(srcdir)/tests/fuzz/data_seeds.txt
	gzip -c fuzz/data-corpus/seed >fuzz/data-corpus/packed
	fuzz/data -max_total_time=$(FUZZ_SECONDS) -timeout=10 -max_len=1024 -artifact_prefix=fuzz/ \
		fuzz/data-corpus
