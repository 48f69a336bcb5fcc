#!/usr/bin/env bash
# Builds the C library into FOLDER/lib and its header into FOLDER/include. docs/platforms.md has the details.
# Usage: native/build.sh [FOLDER]    (by default artifacts/native)
#   CJMLE_BUILDS   which processor builds to make, such as "x86-64-v3 x86-64"; by default all
#   CJMLE_RUNTIME  the platform, such as linux-arm64; by default this machine's
#   CC             the C compiler for that platform
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
out=${1:-$root/artifacts/native}
cc=${CC:-cc}
fail() { echo "native/build.sh: $1" >&2; exit 1; }

export DOTNET_NOLOGO=1
runtime=${CJMLE_RUNTIME:-$(dotnet msbuild "$root/native/src" -getProperty:NETCoreSdkPortableRuntimeIdentifier)}
case $runtime in
    *-x64) known="x86-64 x86-64-v3 x86-64-v4" ;;
    *-arm64) known=arm64 ;;
    *) fail "there is no build for $runtime." ;;
esac
case $runtime in
    linux-*) extension=so link=(-pthread -ldl "-Wl,--no-undefined,-z,nodelete,-soname,libcjmle.so") ;;
    osx-*) extension=dylib link=("-Wl,-install_name,@rpath/libcjmle.dylib") ;;
    *) fail "there is no build for $runtime." ;;
esac
builds=${CJMLE_BUILDS:-$known}
builds=${builds//,/ }
for build in $builds; do
    [[ " $known " == *" $build "* ]] || fail "CJMLE_BUILDS names '$build', but those of $runtime are: $known."
done

work=$root/artifacts/native-build
made=$work/$runtime
rm -rf "$made"
mkdir -p "$made/lib"

# Only the first build compiles the managed code.
again=
for build in $builds; do
    dotnet publish "$root/native/src" --configuration Release --runtime "$runtime" --artifacts-path "$work" \
        --output "$made/publish" --verbosity quiet $again -p:PublishAot=true -p:RunAnalyzers=false \
        -p:CppCompilerAndLinker="$cc" -p:CoreBuild="$build"
    mv "$made/publish/Cjmle.Fast.Native.$extension" "$made/lib/libcjmle_core-$build.$extension"
    again=--no-build
done
mv "$made/publish/ParquetSharpNative.$extension" "$made/lib"

version=$(sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' "$root/build/Common.props")
"$cc" -std=c11 -shared -fPIC -O2 -Wall -Wextra -DCJMLE_VERSION="\"$version\"" -I"$root/native/include" \
    "$root/native/src/front.c" -o "$made/lib/libcjmle.$extension" "${link[@]}"

# A build left from before could be chosen over these. Moving leaves a running program its old files.
mkdir -p "$out/lib" "$out/include"
rm -f "$out"/lib/libcjmle_core* "$out"/lib/glibc-hwcaps/*/libcjmle_core.so # the second is release 1.0.0's layout
rmdir "$out"/lib/glibc-hwcaps/x86-64-v[34] "$out"/lib/glibc-hwcaps 2>/dev/null || true
chmod 755 "$made"/lib/*
mv -f "$made"/lib/* "$out/lib"
cp "$root/native/include/cjmle.h" "$out/include"
echo "Built $out/lib ($builds) and $out/include/cjmle.h"
