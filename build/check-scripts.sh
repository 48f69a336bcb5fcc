#!/usr/bin/env bash
# Lints the R code; native/python/check.sh lints the Python. A missing tool is a failure under CI, and else skipped aloud.
set -euo pipefail
cd "$(dirname "$0")/.."

have() {
    "${@:2}" >/dev/null 2>&1 && return
    echo "SKIPPED: $1 is not installed."
    [[ ${CI:-} != true ]] || exit 1
    return 1
}

mapfile -t scripts < <(git ls-files '*.R')
if have lintr Rscript -e 'library(lintr)'; then
    # lintr sees one file at a time, so the R package's functions are defined first.
    Rscript -e 'for (file in Sys.glob("native/r/R/*.R")) source(file)' \
        -e 'rules <- lintr::linters_with_defaults(line_length_linter = lintr::line_length_linter(120))' \
        -e 'found <- lapply(commandArgs(TRUE), lintr::lint, linters = rules); invisible(lapply(found, print))' \
        -e 'quit(status = sum(lengths(found)) > 0)' "${scripts[@]}"
fi
