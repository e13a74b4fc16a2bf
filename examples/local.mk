# Every file and folder here is distributed and installed as it is.
EXAMPLES = $(filter-out %/local.mk %/__pycache__,$(wildcard $(srcdir)/examples/*))
EXTRA_DIST += $(EXAMPLES)
