#!/usr/bin/env bash
# Lints the Python and R code and checks Python's types. A missing tool is a failure under CI, and else skipped aloud.
set -euo pipefail
cd "$(dirname "$0")/.."

have() {
    "${@:2}" >/dev/null 2>&1 && return
    echo "SKIPPED: $1 is not installed."
    [[ ${CI:-} != true ]] || exit 1
    return 1
}

python=/usr/bin/python3
mapfile -t scripts < <(git ls-files '*.py')
if have flake8 $python -m flake8 --version; then
    $python -m flake8 --max-line-length 120 "${scripts[@]}"
fi
if have mypy $python -m mypy --version; then
    $python -m mypy --config-file native/python/pyproject.toml --cache-dir artifacts/mypy "${scripts[@]}"
fi

mapfile -t scripts < <(git ls-files '*.R')
if have lintr Rscript -e 'library(lintr)'; then
    Rscript -e 'rules <- lintr::linters_with_defaults(line_length_linter = lintr::line_length_linter(120))' \
        -e 'found <- lapply(commandArgs(TRUE), lintr::lint, linters = rules); invisible(lapply(found, print))' \
        -e 'quit(status = sum(lengths(found)) > 0)' "${scripts[@]}"
fi
