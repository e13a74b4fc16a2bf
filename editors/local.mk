EDITOR_FILES = %D%/vim/ftdetect/bbp.vim %D%/vim/ftplugin/bbp.vim %D%/vim/syntax/bbp.vim \
	%D%/vscode/bbp.tmLanguage.json %D%/vscode/language-configuration.json %D%/vscode/package.json
nobase_dist_pkgdata_DATA = $(EDITOR_FILES)
