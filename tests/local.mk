# A unit test is listed by the folder that it tests. All else here is distributed by pattern.
EXTRA_DIST += $(wildcard $(srcdir)/tests/unit/*.h) \
	$(filter-out %/unit %/local.mk %/__pycache__,$(wildcard $(srcdir)/tests/*))
