#!/usr/bin/env bash
# Fails on a C# line longer than .editorconfig allows, which dotnet format does not check.
set -euo pipefail
cd "$(dirname "$0")/.."
limit=$(sed -n 's/^max_line_length = //p' .editorconfig)
if git ls-files -z --cached --others --exclude-standard '*.cs' | LC_ALL=C.UTF-8 xargs -0 grep -nHE "^.{$((limit + 1))}" | grep .; then
    echo "FAILED: these lines are longer than $limit characters." >&2
    exit 1
fi
