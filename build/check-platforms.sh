#!/usr/bin/env bash
# Runs the product for other platforms under emulation, on x86-64 Debian. It is too slow for .ci/run.
# docs/platforms.md lists what it needs.
# Usage: build/check-platforms.sh [CHECK...]    (by default all)
set -euo pipefail
cd "$(dirname "$0")/.."
all=(windows-readme windows-others windows-kernels windows-files windows-front
    arm-readme arm-others arm-kernels arm-library old-x64)

work=artifacts/platforms
mkdir -p $work
export WINEPREFIX=$PWD/$work/wine WINEDEBUG=-all QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
unset CJMLE_KERNEL CJMLE_BUILDS
version=$(sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' build/Common.props)
fail() { echo "FAILED: $1" >&2; exit 1; }

# on RUNTIME PROGRAM ARGUMENT...
on() {
    case $1 in
        linux-x64) "${@:2}" ;;
        linux-arm64) qemu-aarch64 -cpu neoverse-n1 "${@:2}" ;;
        win-x64)
            # Left to itself, a new Wine folder offers to download two add-ons.
            [[ -d $WINEPREFIX ]] || WINEDLLOVERRIDES="mscoree,mshtml=" wine wineboot --init >/dev/null 2>&1
            wine "$2.exe" "${@:3}" </dev/null | cat
            ;;
    esac
}

# publish RUNTIME PROJECT FOLDER
publish() {
    dotnet publish "$2" --configuration Release --runtime "$1" --self-contained --artifacts-path $work/build \
        --output "$work/$1/$3" --nologo --verbosity quiet -p:RunAnalyzers=false -p:Precompile=false
}

# agree FILE FILE: the same text, and numbers within 0.002 (of the number, if that is over 1).
agree() {
    awk -F '[, ]' -v other="$2" '
        function abs(x) { return x < 0 ? -x : x }
        function differ() { print FILENAME ":" NR ": " $0 "\n" other ":" NR ": " line; bad = 1; exit }
        (getline line < other) <= 0 || split(line, theirs) != NF { differ() }
        {
            for (at = 1; at <= NF; at++) {
                if ($at "" == theirs[at] "") continue
                if ($at !~ /^-?[0-9.]+([eE][-+]?[0-9]+)?$/ || theirs[at] !~ /^-?[0-9.]+([eE][-+]?[0-9]+)?$/) differ()
                gap = abs($at - theirs[at]) / (abs($at) > 1 ? abs($at) : 1)
                if (gap > 0.002) differ()
                if (gap > most) most = gap
            }
        }
        END {
            if (bad || NR < 2 || (getline line < other) > 0) exit 1
            printf "%s: %d lines, largest difference %g\n", other, NR, most
        }' "$1" || fail "$2 differs from this machine's."
}

# job RUNTIME NAME ARGUMENT...: runs the command here and there, and compares the tables. OUT stands for a new folder.
job() {
    local runtime table arguments=("${@:3}")
    for runtime in linux-x64 "$1"; do
        rm -rf "$work/$runtime/results/$2"
        mkdir -p "$work/$runtime/results/$2"
        on "$runtime" "$work/$runtime/command/cjmle" "${arguments[@]/OUT/$work/$runtime/results/$2}" --quiet
    done
    local tables=("$work/linux-x64/results/$2"/*.csv)
    [[ $3 != select ]] || tables=("$work/linux-x64/results/$2/selection.json")
    for table in "${tables[@]}"; do agree "$table" "${table/linux-x64/$1}"; done
}

commands() {
    publish linux-x64 src/Cjmle.Fast.Cli command
    publish "$1" src/Cjmle.Fast.Cli command
}

readme() {
    commands "$1"
    job "$1" readme fit examples/personality.csv --factors 3 --out OUT
    grep -q '</html>' "$work/$1/results/readme/report.html" || fail "the report is not whole."
}

others() {
    commands "$1"
    head -n 401 examples/personality.csv | cut -d , -f 1-19 >$work/small.csv
    job "$1" joint fit examples/personality.csv --factors 3 --estimator joint --no-diagnostics --out OUT
    job "$1" marginal fit $work/small.csv --factors 2 --link probit --estimator marginal --out OUT
    job "$1" select select $work/small.csv --factors 1..3 --folds 2 --out OUT
    job "$1" score score $work/linux-x64/results/marginal/model.json $work/small.csv --out OUT/scores.csv
    job "$1" excel fit native/tests/table.xlsx --rasch --out OUT
    job "$1" parquet fit tests/Cjmle.Fast.IO.Tests/Fixtures/polars.parquet --items 'q*' --rasch --out OUT
}

# The test runner needs OpenSSL. It is unpacked here, so that the system stays of one architecture.
fetch_arm_openssl() {
    local folder=$PWD/$work/openssl
    local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::State::Lists=$folder/lists"
        -o "Dir::Cache=$folder")
    if [[ ! -d $folder/usr ]]; then
        mkdir -p "$folder/lists/partial"
        (cd "$folder" && "${apt[@]}" update && "${apt[@]}" download libssl3 && dpkg --extract libssl3*.deb .)
    fi
    export QEMU_SET_ENV=LD_LIBRARY_PATH=$folder/usr/lib/aarch64-linux-gnu
}

# tests RUNTIME PROJECT FILTER...
tests() {
    publish "$1" "tests/$2" "$2"

    # Under Wine 8, .NET crashes when exceptions leave interpreted reflection calls, and when it frees a compiled one
    # from protected memory. The test runner does both.
    local switch='"Switch.System.Reflection.ForceEmitInvoke": true,'
    sed -i "s/\"configProperties\": {\$/&$switch/" "$work/$1/$2/$2.runtimeconfig.json"
    DOTNET_EnableWriteXorExecute=0 on "$1" "$work/$1/$2/$2" -noLogo -noColor "${@:3}" | tee $work/tests.log
    grep -q 'Total: [1-9]' $work/tests.log || fail "no test ran."
}

kernels() {
    [[ $1 != linux-arm64 ]] || fetch_arm_openssl
    tests "$1" Cjmle.Fast.Tests -class '*.KernelTests' -class '*.ShortCutTests' -class '*.WorkerPoolTests'
}

windows_files() { tests win-x64 Cjmle.Fast.IO.Tests; }

# says WORDS COMMAND...
says() {
    local said
    said=$("${@:2}")
    [[ $said == *"$1"* ]] || fail "expected '$1' of ${*:2}, but got: $said"
}

# The core for Windows needs Microsoft's linker, so the front gets stand-ins.
windows_front() {
    local cc=(x86_64-w64-mingw32-gcc -O2 -Wall -Wextra -Werror -DCJMLE_VERSION="\"$version\"" -Inative/include)
    local folder=$work/win-x64/library build
    rm -rf $folder
    mkdir -p "$folder/größe 中"
    folder+="/größe 中"
    "${cc[@]}" -shared -static native/src/front.c -o "$folder/cjmle.dll"
    "${cc[@]}" native/tests/kernel.c "$folder/cjmle.dll" -o "$folder/kernel.exe"
    for build in x86-64-v3 x86-64; do
        "${cc[@]}" -shared -DBUILD="\"$build\"" native/tests/stand_in_core.c -o "$folder/cjmle_core-$build.dll"
    done
    for build in x86-64-v3 x86-64; do
        LC_ALL=C.UTF-8 says "kernel $build." on win-x64 "$folder/kernel"
        rm "$folder/cjmle_core-$build.dll"
    done
    LC_ALL=C.UTF-8 says 'größe 中\cjmle_core-x86-64.dll' on win-x64 "$folder/kernel"
}

# compile COMPILER FOLDER SOURCE: a program on the library in FOLDER.
compile() {
    "$1" -O2 -pthread "$3" -I"$2/include" -L"$2/lib" -Wl,-rpath,"$PWD/$2/lib" -lcjmle -lm -o "$2/$(basename "$3" .c)"
}

arm_library() {
    local folder=$work/linux-arm64/library
    CJMLE_RUNTIME=linux-arm64 CC=aarch64-linux-gnu-gcc native/build.sh $folder
    compile aarch64-linux-gnu-gcc $folder native/tests/api_test.c
    compile aarch64-linux-gnu-gcc $folder native/tests/run_test.c
    on linux-arm64 $folder/run_test native/tests/table* tests/Cjmle.Fast.IO.Tests/Fixtures/polars.parquet
    on linux-arm64 $folder/api_test $folder/model.json
}

# The lowest build runs without SSE4, and a processor that lacks any one feature of x86-64-v3 gets that build.
old_x64() {
    local folder=$work/linux-x64/library build feature
    CJMLE_BUILDS=x86-64 native/build.sh $folder
    compile cc $folder native/examples/example.c
    says "portable kernel" qemu-x86_64 -cpu qemu64 $folder/example $folder/model.json

    for build in x86-64 x86-64-v3 x86-64-v4; do
        cc -shared -fPIC -DBUILD="\"$build\"" -DCJMLE_VERSION="\"$version\"" native/tests/stand_in_core.c \
            -o $folder/lib/libcjmle_core-$build.so
    done
    compile cc $folder native/tests/kernel.c
    says "kernel x86-64-v3." qemu-x86_64 -cpu max $folder/kernel

    # BMI1 is left out: without that alone, glibc itself fails.
    for feature in pni ssse3 sse4.1 sse4.2 popcnt cx16 lahf-lm xsave avx avx2 fma f16c movbe abm bmi2; do
        says "kernel x86-64." qemu-x86_64 -cpu "max,-$feature" $folder/kernel
    done
}

for check in "${@:-${all[@]}}"; do
    [[ " ${all[*]} " == *" $check "* ]] || fail "there is no check '$check'. There are: ${all[*]}."
    printf '\n== %s (%d s)\n' "$check" "$SECONDS"
    case $check in
        windows-files | windows-front | arm-library | old-x64) "${check/-/_}" ;;
        windows-*) "${check#*-}" win-x64 ;;
        arm-*) "${check#*-}" linux-arm64 ;;
    esac
done
echo "Passed in $SECONDS s."
