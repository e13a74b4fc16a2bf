#!/bin/sh
# Usage: list-symbols.sh HEADER...
# Prints C that defines jit_symbols (driver/jit.h): each function that the headers declare with
# BBP_API, and those of the C library that they declare for BBP_FREESTANDING.
set -eu

echo '/* Made by scripts/list-symbols.sh. */'
echo '#include "driver/jit.h"'
for header; do
    echo "#include \"${header##*runtime/}\""
done
echo 'const RuntimeSymbol jit_symbols[] = {'
awk '
    /^#ifdef BBP_FREESTANDING/ { freestanding = 1 }
    /^#(else|endif)/ { freestanding = 0 }
    /^BBP_API/ || (freestanding && /^[a-z].*\);/) { declaring = 1 }
    declaring && match($0, /[A-Za-z0-9_]+\(/) {
        name = substr($0, RSTART, RLENGTH - 1)
        printf "    {\"%s\", (void (*)(void))%s},\n", name, name
        declaring = 0
    }
' "$@"
echo '    {NULL, NULL},'
echo '};'
