EXTRA_DIST += $(wildcard $(srcdir)/tests/*.py $(srcdir)/tests/unit/*.h) pyproject.toml
