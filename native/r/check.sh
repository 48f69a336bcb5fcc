#!/usr/bin/env bash
# Builds the R package, and installs, tests and checks it outside the checkout with no dotnet on the PATH.
# Usage: native/r/check.sh [--git]
#   --git          also installs the last commit from a git URL, which compiles the C library and takes minutes
#   CJMLE_NATIVE   a folder that native/build.sh made; by default it is built
#   CJMLE_COMMAND  the cjmle command, whose results the package must give; by default it is built
# shellcheck disable=SC2016 # The single quotes hold R code.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
fail() { echo "FAILED: $1" >&2; exit 1; }

if ! Rscript -e 'library(testthat)' >/dev/null 2>&1; then
    echo "SKIPPED: the R package needs R and testthat."
    [[ ${CI:-} != true ]] || fail "nothing may be skipped under CI."
    exit 0
fi

export LC_ALL=C.UTF-8
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# quietly COMMAND...: shows the output only of a failure.
quietly() { "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log" >&2; fail "$*"; }; }

if [[ -z ${CJMLE_COMMAND:-} ]]; then
    quietly dotnet build "$root/src/Cjmle.Fast.Cli" -c Release -p:Precompile=false -p:RunAnalyzers=false \
        --artifacts-path "$root/artifacts/r-command" -o "$root/artifacts/r-command/tool"
    CJMLE_COMMAND=$root/artifacts/r-command/tool/cjmle
fi
CJMLE_GZIP=-1 "$root/native/r/build.sh" "$scratch"
package=$(echo "$scratch"/cjmle_*.tar.gz)

# Every program on the PATH but dotnet, which may share a folder with R's tools.
mkdir "$scratch/bin"
IFS=: read -ra folders <<<"$PATH"
for folder in "${folders[@]}"; do
    [[ $folder != /* ]] || ln -s "$folder"/* "$scratch/bin" 2>/dev/null || true
done
rm -f "$scratch/bin/dotnet" "$scratch/bin/*"
without_dotnet() { env -u CJMLE_NATIVE -u DOTNET_ROOT PATH="$scratch/bin" "$@"; }

# fits LIBRARY
fits() {
    without_dotnet Rscript --vanilla -e "library(cjmle, lib.loc = '$1')" -e '
        truth <- cjmle_simulate(people = 500, items = 40, factors = 1)
        scores <- predict(cjmle(truth$data, factors = 1), truth$data)
        stopifnot(Sys.which("dotnet") == "", abs(cor(scores, truth$scores)) > 0.9)'
}

mkdir "$scratch/library"
quietly without_dotnet R CMD INSTALL -l "$scratch/library" "$package"
fits "$scratch/library"
echo "It installs, fits and scores without .NET."

# An empty repository keeps R CMD check off the network. The tests run beside it, since it would hide their skips.
mkdir -p "$scratch/empty/src/contrib"
touch "$scratch/empty/src/contrib/PACKAGES"
echo "options(repos = c(CRAN = 'file://$scratch/empty'))" >"$scratch/profile"
(cd "$scratch" && without_dotnet R_PROFILE_USER="$scratch/profile" \
    R CMD check --no-manual --no-tests "$package" >check.log 2>&1) &
checking=$!
status=0
cp -R "$root/native/r/tests/testthat" "$scratch"
CJMLE_COMMAND=$CJMLE_COMMAND CJMLE_REPOSITORY=$root R_LIBS=$scratch/library${R_LIBS:+:$R_LIBS} Rscript --vanilla -e '
    results <- as.data.frame(testthat::test_dir(
      commandArgs(TRUE), package = "cjmle", load_package = "installed", reporter = "check", stop_on_warning = TRUE
    ))
    if (any(results$skipped) && Sys.getenv("CI") == "true") stop("nothing may be skipped under CI.")
' "$scratch/testthat" || status=$?
if ! wait $checking || ! grep -qE '^Status: (OK|[0-9]+ NOTEs?)$' "$scratch/check.log"; then
    cat "$scratch/check.log" >&2
    fail "R CMD check found an error or a warning."
fi
[[ $status == 0 ]] || fail "the R package's tests."
grep -E '(NOTE$|^Status)' "$scratch/check.log"

# An install from git has only what tools/repository links to.
if command -v dotnet >/dev/null; then
    tar -C "$root/native/r/tools" -ch --exclude bin --exclude obj repository | tar -x -C "$scratch"
    quietly dotnet restore "$scratch/repository/native/src"
    ! grep 'Skipping project' "$scratch/log" || fail "native/r/tools/repository lacks a project of the C library."
fi

if [[ ${1:-} == --git ]]; then
    mkdir "$scratch/from-git"
    quietly env -u CJMLE_NATIVE Rscript --vanilla -e 'where <- commandArgs(TRUE)' \
        -e 'remotes::install_git(where[1], subdir = "native/r", lib = where[2], dependencies = FALSE)' \
        "file://$root" "$scratch/from-git"
    fits "$scratch/from-git" || { cat "$scratch/log" >&2; fail "the install from git."; }
    echo "It installs from a git URL."
fi
echo "The R package passed."
