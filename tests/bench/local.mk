# BENCH_FLAGS takes the options of `python3 -m bench --help`, such as '--only qap'.
BENCH = PYTHONPATH='$(abs_srcdir)/tests' python3 -B -m bench --bbpc bbpc$(EXEEXT)

.PHONY: bench bench-quick
bench: all
	$(BENCH) --output bench.json $(BENCH_FLAGS)

bench-quick: all
	$(BENCH) --output bench-quick.json --quick $(BENCH_FLAGS)

CLEANFILES += bench.json bench-quick.json
