#!/usr/bin/env bash
# Builds the Python package's wheel for this platform.
# Usage: native/python/build.sh [FOLDER]    (by default artifacts/packages)
#   CJMLE_NATIVE  an output of native/build.sh, to use in place of building the C library
#   PYTHON        the interpreter; by default the first python3 on the PATH that has hatchling, or else pip
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
out=${1:-$here/../../artifacts/packages}
mkdir -p "$out"
out=$(cd "$out" && pwd)
[[ -z ${CJMLE_NATIVE:-} ]] || CJMLE_NATIVE=$(cd "$CJMLE_NATIVE" && pwd)

for python in ${PYTHON:-$(type -ap python3)}; do
    if "$python" -c 'import hatchling' 2>/dev/null; then
        cd "$here"
        "$python" -m hatchling build --target wheel --directory "$out"
        # Early versions of hatchling leave it readable by its owner alone.
        chmod a+r "$out"/cjmle-*.whl
        exit
    fi
done
# pip fetches hatchling.
exec "${PYTHON:-python3}" -m pip wheel --no-deps --wheel-dir "$out" "$here"
