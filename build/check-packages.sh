#!/usr/bin/env bash
# Packs, then uses the packages as a newcomer would: installs the tool and builds a new console project, each in an
# empty folder, fits and scores with both, and runs the samples of the README and the docs.
# Usage: build/check-packages.sh [--clone]    (--clone: do so in a fresh clone of the last commit)
# CJMLE_KEEP_TOOL may name a folder, which then gets the installed tool's files.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export DOTNET_NOLOGO=1

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# quietly COMMAND...: its output is shown only if it fails.
quietly() {
    "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log" >&2; fail "$*"; }
}

# enter NAME: a new folder, holding what a sample may count on.
enter() {
    mkdir "$scratch/$1" && cd "$scratch/$1"
    cp -R "$root/examples" .
    [[ ! -f $scratch/tool-use/fit/model.json ]] || cp "$scratch/tool-use/fit/model.json" .
}

case "$*" in
    "") ;;
    --clone)
        quietly git clone "file://$root" "$scratch/clone"
        "$scratch/clone/build/check-packages.sh"
        exit ;;
    *) fail "the only option is --clone." ;;
esac

feed=$scratch/feed
cd "$root"
# Packing the tool builds the libraries. The ordinary build runs the analyzers.
quietly dotnet pack src/Cjmle.Fast.Cli --output "$feed" -p:RunAnalyzers=false
version=$(basename "$feed"/cjmle.*.nupkg .nupkg)
version=${version#cjmle.}
for library in Cjmle.Fast Cjmle.Fast.IO; do
    quietly dotnet pack "src/$library" --no-build --output "$feed"
    # A zip file lists its members' names in plain text.
    for member in README.md "lib/net10.0/$library.xml"; do
        grep -qaF "$member" "$feed/$library.$version.nupkg" || fail "the $library package lacks $member."
    done
    grep -qaF "lib/net10.0/$library.pdb" "$feed/$library.$version.snupkg" || fail "$library has no symbols."
done

# From here on packages unpack into the scratch folder, so that this build neither stays in the user's cache nor is
# shadowed by an earlier one there. That cache, which packing has filled, supplies the dependencies.
cache=$(dotnet nuget locals global-packages --list | sed 's/^[^:]*: //')
export NUGET_PACKAGES=$scratch/packages
cat >"$scratch/nuget.config" <<XML
<configuration>
  <packageSources><clear /><add key="feed" value="$feed" /><add key="cache" value="$cache" /></packageSources>
  <packageSourceMapping>
    <clear />
    <packageSource key="feed"><package pattern="cjmle*" /></packageSource>
    <packageSource key="cache"><package pattern="*" /></packageSource>
  </packageSourceMapping>
</configuration>
XML

enter tool-use
quietly dotnet tool install cjmle --version "$version" --tool-path "$scratch/tool"
export PATH=$scratch/tool:$PATH
quietly cjmle fit examples/personality.csv --factors 3 --out fit
quietly cjmle score fit/model.json examples/personality.csv --out scores.csv
echo "The installed tool fits and scores."
[[ -z ${CJMLE_KEEP_TOOL:-} ]] || cp -R "$scratch/tool/.store/cjmle/$version/cjmle/$version/tools/net10.0/any/." "$CJMLE_KEEP_TOOL"

enter console
quietly dotnet new console --no-restore --no-update-check
quietly dotnet add package Cjmle.Fast.IO --version "$version" --no-restore
cp "$root/build/package-check/Program.cs" .
mkdir samples
(cd "$root" && awk -v folder="$scratch/console/samples" -f build/package-check/samples.awk README.md docs/*.md)
quietly dotnet build --output built
dotnet built/console.dll compare "$scratch/tool-use/scores.csv"

shopt -s nullglob
for sample in "$scratch"/console/samples/*; do
    name=$(basename "$sample")
    enter "$name"
    case $name in
        *.cs) quietly dotnet "$scratch/console/built/console.dll" sample "${name%.cs}" ;;
        *.sh) quietly bash -ex -o pipefail "$sample" ;;
    esac
    echo "Ran $name"
done
[[ -n ${name:-} ]] || fail "the README and the docs hold no sample."
echo "The packages passed."
