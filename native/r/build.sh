#!/usr/bin/env bash
# Makes the R package in FOLDER. It holds the compiled C library, so installing it needs a C compiler but no .NET.
# Usage: native/r/build.sh [FOLDER]    (by default artifacts/packages)
#   CJMLE_NATIVE  a folder that native/build.sh made, to use in place of a new build
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
out=${1:-$root/artifacts/packages}

version=$(sed -n 's/^Version: //p' "$root/native/r/DESCRIPTION")
if ! grep -q "<Version>$version</Version>" "$root/build/Common.props"; then
    echo "native/r/DESCRIPTION has version $version, which is not that of build/Common.props." >&2
    exit 1
fi

native=${CJMLE_NATIVE:-$root/artifacts/native}
[[ -n ${CJMLE_NATIVE:-} ]] || "$root/native/build.sh" "$native"

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p "$stage/cjmle/tools/library" "$out"
cp -RL "$root"/native/r/{DESCRIPTION,NAMESPACE,LICENSE,.Rbuildignore,configure,cleanup,R,inst,man,src,tests} "$stage/cjmle"
cp -RL "$native/lib" "$native/include" "$stage/cjmle/tools/library"
(cd "$stage/cjmle" && printf '%s\n' tools/library/lib/* >BinaryFiles)

# R's own compression is several times slower than gzip's.
(cd "$stage" && R CMD build --no-manual --compression=none cjmle >log 2>&1) || { cat "$stage/log" >&2; exit 1; }
gzip "${CJMLE_GZIP:--6}" <"$stage/cjmle_$version.tar" >"$out/.cjmle_$version.tmp"
mv -f "$out/.cjmle_$version.tmp" "$out/cjmle_$version.tar.gz"
echo "Built $out/cjmle_$version.tar.gz"
