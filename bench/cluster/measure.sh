#!/usr/bin/env bash
# Compares two one-thread MPICH ranks on loopback with one two-thread process: seconds, peak memory, and what a sweep
# exchanges. Needs Linux, MPICH and GNU time.
# Usage: bench/cluster/measure.sh [PEOPLE ITEMS OBSERVED REPEATS]    (by default 125000 500 1 5; set NO_BUILD=1 to use the last Release build)
set -euo pipefail
export LC_ALL=C
cd "$(dirname "$0")/../.."
people=${1:-125000} items=${2:-500} observed=${3:-1} repeats=${4:-5}
[[ $repeats =~ ^[1-9][0-9]?$ ]] || { echo "The repeats must be from 1 to 99." >&2; exit 2; }
mpiexec=$(command -v mpiexec.mpich || command -v mpiexec.hydra) || { echo "MPICH's mpiexec is not on PATH." >&2; exit 2; }
[[ -n ${NO_BUILD:-} ]] || dotnet build src/Cjmle.Fast.Cli -c Release --nologo --verbosity quiet
cjmle=(dotnet "$PWD/src/Cjmle.Fast.Cli/bin/Release/net10.0/cjmle.dll")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fit=("${cjmle[@]}" fit --factors 10 --estimator joint --quiet)
alone() { /usr/bin/time -f %M -a -o "$1.kb" "${fit[@]}" --threads 2 --out "$@"; }
ranks() { UCX_TLS=self,sm "$mpiexec" -launcher fork -hosts 127.0.0.1 -iface lo -n 2 /usr/bin/time -f %M -a -o "$1.kb" "${fit[@]}" --mpi --threads 1 --out "$@"; }
field() { sed -n "s/^ *\"$2\": \([-0-9.e]*\),\?\$/\1/p" "$1/summary.json"; }
median() { sort -g "$1" | awk '{ value[NR] = $1 } END { print (value[int((NR + 1) / 2)] + value[int(NR / 2) + 1]) / 2 }'; }
calculate() { awk "BEGIN { printf \"$1\", $2 }"; }

"${cjmle[@]}" simulate --people "$people" --items "$items" --observed "$observed" --factors 10 --out data --quiet
"${cjmle[@]}" simulate --people 200 --items 50 --factors 10 --out toy --quiet
TIMEFORMAT=%R
for ((run = 0; run < repeats; run++)); do
    for form in alone ranks; do
        { time "$form" "$form" data/responses.csv 2>&3; } 3>&2 2>>"$form.process"
        for phase in read start optimize diagnose write total; do field "$form" "$phase" >>"$form.$phase"; done
    done
done

echo "| Median of $repeats | One process, two threads | Two ranks, one thread each | Ratio |"
echo "|---|---|---|---|"
row() { calculate "| $1 | $2 | $2 | %.2f |\n" "$3, $4, ($4) / ($3)"; }
for phase in process total read start optimize diagnose write; do row "$phase" "%.3f s" "$(median "alone.$phase")" "$(median "ranks.$phase")"; done

# A toy fit's peak is what the runtime, the code and MPI take whatever the data.
for form in alone ranks; do "$form" "$form-toy" toy/responses.csv; done
peak() { echo "$(sort -n "$1.kb" | tail -n 1) * 0.001024"; }
row "peak memory of a process" "%.0f MB" "$(peak alone)" "$(peak ranks)"
row "the same, less a toy fit's" "%.0f MB" "$(peak alone) - $(peak alone-toy)" "$(peak ranks) - $(peak ranks-toy)"

# Two runs that differ only in their sweeps.
sweeps=$(field ranks sweeps)
ranks swept data/responses.csv --no-diagnostics --no-report
ranks unswept data/responses.csv --no-diagnostics --no-report --max-sweeps 0
each() { echo "($(field swept "$1") - $(field unswept "$1")) / $sweeps"; }
calculate "\nEach of $sweeps sweeps: %.1f sums, %.0f bytes from each rank.\n" "$(each sums), $(each bytesSummed)"
echo "Reading and the start: $(field unswept sums) sums, $(field unswept bytesSummed) bytes."
echo "Log-likelihood: $(field alone logLikelihood) alone, $(field ranks logLikelihood) on two ranks."
