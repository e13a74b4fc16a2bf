#!/usr/bin/env bash
# Checks all the C and Python of the project. `./bootstrap lint` installs the tools and calls this.
set -uo pipefail
cd "$(dirname "$0")/.." || exit

sources() {
    find compiler runtime grammar examples editors python scripts tests -name "$1" -type f | sort
}

format_c() {
    sources '*.[ch]' | xargs clang-format --dry-run -Werror
}

# The flags are in compile_flags.txt. Headers are checked where they are included.
tidy_c() {
    local name folder mpi=()
    mkdir -p build/lint
    for name in lateness my-walk; do # the headers that the library's example and test include
        build/bbpc examples/library/lateness.bbp --library -o "build/lint/$name" || return
    done
    for folder in $(mpicc --showme:incdirs); do
        mpi+=("--extra-arg=-isystem$folder")
    done
    sources '*.c' | xargs -n 4 -P "$(nproc)" clang-tidy --quiet "${mpi[@]}" 2>&1 |
        sed '/^[0-9]* warnings\? generated\.$/d'
}

lint_python() {
    ruff check --quiet --no-cache .
}

format_python() {
    sources '*.py' | xargs ruff format --quiet --no-cache --diff
}

# One folder at a time, since scripts in different folders may share a name.
type_python() {
    local folder status=0
    for folder in $(sources '*.py' | grep -v '^tests/' | xargs dirname | sort -u); do
        mypy --no-error-summary --cache-dir build/mypy "$folder" || status=1
    done
    MYPYPATH=tests mypy --no-error-summary --cache-dir build/mypy --explicit-package-bases \
        -p bench || status=1
    return $status
}

status=0
for step in format_c tidy_c lint_python format_python type_python; do
    if "$step"; then
        echo "$step: clean"
    else
        echo "$step: FAILED"
        status=1
    fi
done
exit $status
