#!/bin/sh
# Usage: embed.sh TABLE PREFIX FILE...
# Prints C that defines TABLE, an array of EmbeddedFile (support/embedded.h). Each file is named by
# its path without PREFIX. The assembler reads the files, which is far quicker than an initialiser.
set -eu
table=$1 prefix=$2
shift 2

echo '/* Made by scripts/embed.sh. */'
echo '#include "support/embedded.h"'
index=0
for file; do
    label=${table}_$index
    cat <<END
__asm__(".pushsection .rodata\n.globl $label\n.hidden $label\n$label:\n"
        ".incbin \"$file\"\n.byte 0\n.popsection");
extern const char ${label}[];
END
    index=$((index + 1))
done

echo "const EmbeddedFile ${table}[] = {"
index=0
for file; do
    echo "    {\"${file#"$prefix"}\", ${table}_$index, $(wc -c <"$file")},"
    index=$((index + 1))
done
echo '    {NULL, NULL, 0},'
echo '};'
