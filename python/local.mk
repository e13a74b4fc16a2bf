# pip builds and installs the package; make only distributes it.
EXTRA_DIST += pyproject.toml %D%/hatch_build.py %D%/bbpc/py.typed $(wildcard $(srcdir)/%D%/bbpc/*.py)
