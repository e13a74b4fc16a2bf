# Every file and folder here is installed as it is.
EXAMPLES = $(filter-out %/local.mk,$(wildcard $(srcdir)/examples/*))
EXTRA_DIST += $(EXAMPLES)
examplesdir = $(pkgdatadir)/examples

install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(examplesdir)'
	for example in $(EXAMPLES); do cp -R $$example '$(DESTDIR)$(examplesdir)' || exit; done
	chmod -R u+w,a+rX '$(DESTDIR)$(examplesdir)'

uninstall-local:
	for example in $(notdir $(EXAMPLES)); do rm -rf '$(DESTDIR)$(examplesdir)'/$$example; done
