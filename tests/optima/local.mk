# Every published value against the examples. For options: make optima OPTIMA_FLAGS=--help
.PHONY: optima
optima: all
	PYTHONPATH=$(srcdir)/tests python3 -B -m optima.run --bbpc $(abs_builddir)/bbpc $(OPTIMA_FLAGS)
