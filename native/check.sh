#!/usr/bin/env bash
# Builds the C library into artifacts/native, then runs its tests and examples.
# Each build takes most of a minute to compile, so this makes only this processor's; build/check-platforms.sh has others.
set -euo pipefail
cd "$(dirname "$0")/.."
fail() { echo "FAILED: $1" >&2; exit 1; }

# A machine that is meant to run everything must not pass by skipping.
skip() {
    echo "SKIPPED: $1"
    [[ ${CI:-} != true ]] || fail "nothing may be skipped under CI."
}

if [[ $(uname -s) != Linux ]] || ! command -v gcc >/dev/null; then
    skip "the C library's check needs Linux and gcc."
    exit 0
fi

# The builds that this processor runs, best first.
builds=(x86-64) kernel=portable
if grep -qw avx2 /proc/cpuinfo; then builds=(x86-64-v3 "${builds[@]}") kernel=avx2; fi
if grep -qw avx512vl /proc/cpuinfo; then builds=(x86-64-v4 "${builds[@]}") kernel=avx512; fi
if [[ $(uname -m) == aarch64 ]]; then builds=(arm64); fi

CC=gcc CJMLE_BUILDS=${CJMLE_BUILDS:-${builds[0]}} native/build.sh
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset CJMLE_KERNEL

# All runs on a copy, as the packages do.
lib="$scratch/moved lib"
cp -R artifacts/native/lib "$lib"
[[ -z $(find "$lib" -type l) ]] || fail "the lib folder holds a symbolic link."

# run STANDARD SOURCE ARGUMENT...
run() {
    echo "-- $2"
    gcc -std="$1" -pedantic -Wall -Wextra -Werror -pthread "$2" -Iartifacts/native/include -L"$lib" -Wl,-rpath,"$lib" \
        -lcjmle -lm -o "$scratch/program"
    "$scratch/program" "${@:3}"
}

# says WORDS: what tests/kernel.c prints.
says() {
    local said
    said=$("$scratch/program")
    [[ $said == *"$1"* ]] || fail "expected '$1', but got: $said"
}

run c99 native/tests/api_test.c "$scratch/model.json"

# Release 1.0.0's test, on its own header. It may miss one refusal only: scoring method 2 has since become CJMLE_EAP.
status=0
run c99 native/tests/released/api_test.c "$scratch/model.json" 2>"$scratch/missed" || status=$?
[[ $status == 1 && $(cut -d : -f 1 "$scratch/missed") == "line 190" ]] || fail "status $status: $(cat "$scratch/missed")"

fixtures=tests/Cjmle.Fast.IO.Tests/Fixtures
files=(native/tests/table.xlsx native/tests/table-1252.csv.gz "$fixtures/polars.parquet")
if [[ $(PATH=$PATH:/sbin ldconfig -p) == *libreadstat.so.1* ]]; then
    files+=("$fixtures/survey.sav")
else
    skip "an SPSS file, as ReadStat is not installed."
fi
run c99 native/tests/run_test.c "${files[@]}"
run c11 native/tests/host_test.c "${files[@]}"
run c99 native/examples/example.c "$scratch/model.json"
run c99 native/examples/run.c native/tests/table.xlsx 1
run c99 native/tests/kernel.c
says "kernel $kernel."

# Each build is chosen in its turn as better ones go. One that the processor cannot run never is.
version=$(sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' build/Common.props)
stand_in() {
    gcc -shared -fPIC -DBUILD="\"$1\"" -DCJMLE_VERSION="\"$2\"" native/tests/stand_in_core.c -o "$lib/libcjmle_core-$1.so"
}
for build in x86-64-v4 x86-64-v3 x86-64 arm64; do stand_in $build "$version"; done
for build in "${builds[@]}"; do
    says "kernel $build."
    rm "$lib/libcjmle_core-$build.so"
done
says "error 4 in $version: No build"
says "$lib/libcjmle_core-${builds[0]}.so"
stand_in "${builds[0]}" 0.0.1
says "not of release $version"
echo "The C library passed."
