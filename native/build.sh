#!/usr/bin/env bash
# Builds the C library for this machine's architecture, on Linux with glibc and gcc.
# Usage: native/build.sh [FOLDER]    (by default artifacts/native)
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
out=$(realpath -m "${1:-$root/artifacts/native}")
work=$root/artifacts/native-build

# core FOLDER [INSTRUCTION SET]
core() {
    dotnet publish "$root/native/src" --configuration Release --use-current-runtime --artifacts-path "$work" --output "$work/publish" \
        --nologo --verbosity quiet -p:PublishAot=true -p:RunAnalyzers=false -p:CppCompilerAndLinker=gcc ${2:+"-p:IlcInstructionSet=$2"}
    install -D "$work/publish/Cjmle.Fast.Native.so" "$1/libcjmle_core.so"
}

core "$out/lib"
if [[ $(uname -m) == x86_64 ]]; then
    for level in x86-64-v3 x86-64-v4; do
        core "$out/lib/glibc-hwcaps/$level" "$level"
    done
fi
install -D -m 644 "$root/native/include/cjmle.h" "$out/include/cjmle.h"
# shellcheck disable=SC2016 # $ORIGIN is for the loader.
gcc -shared -fPIC -O2 -Wall -Werror -I"$out/include" "$root/native/src/front.c" -o "$out/lib/libcjmle.so" \
    -L"$out/lib" -lcjmle_core -Wl,--no-undefined,-soname,libcjmle.so,-rpath,'$ORIGIN'
echo "Built $out/lib/libcjmle.so and $out/include/cjmle.h"
