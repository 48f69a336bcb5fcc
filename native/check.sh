#!/usr/bin/env bash
# Builds the C library, then runs its test and both examples. What this machine has no tools for is skipped, aloud.
set -euo pipefail
cd "$(dirname "$0")/.."
# A machine that is meant to run everything must not pass by skipping.
skip() {
    echo "SKIPPED: $1"
    [[ ${CI:-} != true ]] || { echo "FAILED: nothing may be skipped under CI." >&2; exit 1; }
    exit 0
}

if [[ $(uname -s) != Linux ]] || ! command -v gcc >/dev/null; then
    skip "the C library needs Linux and gcc."
fi

native/build.sh
out=$PWD/artifacts/native
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset CJMLE_KERNEL

for source in native/examples/example.c native/tests/api_test.c; do
    gcc -std=c99 -pedantic -Wall -Wextra -Werror -pthread "$source" -I"$out/include" -L"$out/lib" -Wl,-rpath,"$out/lib" -lcjmle -lm -o "$scratch/$(basename "$source" .c)"
done

# run KERNEL COMMAND...: an example must succeed, and on that kernel.
run() {
    "${@:2}" | tee "$scratch/output"
    grep -q "$1 kernel" "$scratch/output" || { echo "FAILED: expected the $1 kernel." >&2; exit 1; }
}

best=portable
if grep -qw avx2 /proc/cpuinfo; then best=avx2; fi
if grep -qw avx512vl /proc/cpuinfo; then best=avx512; fi
"$scratch/api_test" "$scratch/model.json"
run $best "$scratch/example" "$scratch/model.json"

# Hiding instruction sets from the loader makes it pick the builds that older processors get.
if [[ $best != portable ]]; then
    GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX512F run avx2 "$scratch/example" "$scratch/model.json"
    GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2 run portable "$scratch/example" "$scratch/model.json"
fi

for python in $(type -ap python3); do
    if "$python" -c 'import numpy' 2>/dev/null; then
        run $best "$python" native/examples/example.py "$out/lib/libcjmle.so"
        echo "The C library passed."
        exit 0
    fi
done
echo "The C library passed its test and the C example."
skip "the Python example, as no python3 on the PATH has NumPy."
