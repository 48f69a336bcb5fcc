#!/usr/bin/env bash
# Lints and type-checks all Python code, installs the package in both ways outside the checkout, and runs its tests.
# The git URL is that of this repository, so it gives what is committed.
#   CJMLE_NATIVE   an output of native/build.sh; built if not given
#   CJMLE_COMMAND  the cjmle command to compare with; built if not given
#   PYTHON         an interpreter with the modules below; by default /usr/bin/python3
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
python=${PYTHON:-/usr/bin/python3}
step() { echo "-- $1 ($SECONDS s)"; }

absent=$("$python" -c 'import importlib.util, sys; print(*(m for m in sys.argv[1:] if not importlib.util.find_spec(m)))' \
    flake8 hatchling mypy numpy pandas pip pytest scipy sklearn) || absent=$python
if [[ -n $absent ]]; then
    echo "SKIPPED: the Python package's checks need $absent."
    # A machine that is meant to run everything must not pass by skipping.
    [[ ${CI:-} != true ]] || exit 1
    exit 0
fi

scratch=$(mktemp -d)
trap 'wait; rm -rf "$scratch"' EXIT
if [[ -z ${CJMLE_NATIVE:-} ]]; then
    "$root/native/build.sh"
    CJMLE_NATIVE=$root/artifacts/native
fi
if [[ -z ${CJMLE_COMMAND:-} ]]; then
    dotnet build "$root/src/Cjmle.Fast.Cli" --configuration Release --nologo --verbosity quiet
    CJMLE_COMMAND=$root/src/Cjmle.Fast.Cli/bin/Release/net10.0/cjmle
fi
CJMLE_NATIVE=$(realpath "$CJMLE_NATIVE")
CJMLE_COMMAND=$(realpath "$(command -v "$CJMLE_COMMAND")")
export CJMLE_NATIVE CJMLE_COMMAND
unset PYTHONPATH

# install NAME SOURCE: into a new environment, where it must fit and score with nothing on the PATH.
install() {
    "$python" -m venv --system-site-packages --without-pip "$scratch/$1"
    "$scratch/$1/bin/python" -m pip install --quiet --no-index --no-build-isolation --no-cache-dir \
        --disable-pip-version-check "$2"
    env -i PATH=/nonexistent "$scratch/$1/bin/python" -I - "$root/examples/personality.csv" <<'PYTHON'
import sys, cjmle, pandas
assert cjmle.__file__.startswith(sys.prefix), cjmle.__file__
frame = pandas.read_csv(sys.argv[1], index_col="id")
fit = cjmle.fit(frame, factors=3)
assert fit.score(frame).corrwith(fit.scores).min() > 0.99
PYTHON
}

cd "$scratch"
(
    cd "$root"
    mapfile -t scripts < <(git ls-files --cached --others --exclude-standard '*.py')
    "$python" -m flake8 --max-line-length 120 "${scripts[@]}"
    "$python" -m mypy --config-file native/python/pyproject.toml --cache-dir artifacts/mypy "${scripts[@]}"
    cd "$scratch"
    step "flake8 and mypy passed"
    install from-git "git+file://$root#subdirectory=native/python"
    step "The git URL installs, fits and scores"
) &
beside=$!

PYTHON=$python "$root/native/python/build.sh" "$scratch/wheels"
install from-wheel "$scratch"/wheels/cjmle-*.whl
step "The wheel installs, fits and scores"
from-wheel/bin/python -m pytest --quiet "$root/native/python/tests"
wait $beside
step "The Python package passed"
