libbbpc_a_SOURCES += \
	%D%/ast.c %D%/ast.h %D%/build.c %D%/builtin.c %D%/characters.c %D%/characters.h \
	%D%/checker.h %D%/declaration.c %D%/derivation.h %D%/diagnostics.c %D%/diagnostics.h %D%/expression.c \
	%D%/decimal.c %D%/extent.c %D%/find.c %D%/find.h %D%/flow.c %D%/flow.h %D%/origin.c \
	%D%/front.c %D%/front.h %D%/function.c %D%/generator.c %D%/layout.c \
	%D%/layout_order.c %D%/limits.h %D%/loop.c %D%/model.h %D%/objective.c %D%/operator.c %D%/permute.c \
	%D%/order_literal.c %D%/order_literal.h %D%/parse.c %D%/parse.h %D%/reference.c \
	%D%/routine.c %D%/scope.c %D%/search_block.c %D%/search_block.h %D%/set.c \
	%D%/sextuple.c %D%/sextuple.h %D%/statement.c %D%/syntax_error.c %D%/tokens.c \
	%D%/types.c %D%/upper.c %D%/variable.c %D%/walk.c %D%/walk.h %D%/wording.c \
	%D%/wording.h
# Tests.
check_PROGRAMS += tests/unit/test_front
tests_unit_test_front_SOURCES = tests/unit/test_front.c
EXTRA_DIST += tests/unit/front_cases.txt

# Needs clang. It starts from the examples and the test cases, and leaves any find in fuzz/.
FUZZ_SECONDS = 60
FUZZED_PASSES = support front derive ir lower analysis opt target
.PHONY: fuzz-front
fuzz-front: grammar/parser.c grammar/scanner.c embedded_sources.c
	$(MKDIR_P) fuzz/front-corpus
	clang $(AM_CPPFLAGS) -std=c11 -g -O1 -fsanitize=fuzzer,address,undefined \
		-fno-sanitize-recover=all -o fuzz/front $^ $(srcdir)/tests/fuzz/front.c \
		$(wildcard $(FUZZED_PASSES:%=$(srcdir)/compiler/%/*.c)) -lm
	find $(srcdir)/examples -name '*.bbp' -exec cp -f {} fuzz/front-corpus \;
	$(AWK) '/^[>!]/ { file = "fuzz/front-corpus/case" NR; \
		print "problem t; param n: int; range Jobs = 1..n; param p[Jobs]: int; permute Jobs;" \
		" state t = 0;\n" substr($$0, 3) "\ncost = t;" >file; close(file) }' \
		$(srcdir)/tests/unit/front_cases.txt
	fuzz/front -max_total_time=$(FUZZ_SECONDS) -timeout=10 -max_len=4096 -artifact_prefix=fuzz/ \
		fuzz/front-corpus
