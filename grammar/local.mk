libbbpc_a_SOURCES += %D%/parser.y %D%/scanner.l
BUILT_SOURCES += %D%/parser.h
