#!/usr/bin/env bash
# Loads the scoring service on loopback with wrk: GET /healthz, then POST /score (100 responses, 10 factors) while the
# model file is replaced by a broken one and then by a new one, then /healthz again. Needs Linux, wrk and curl.
# Usage: bench/service/load.sh [SECONDS]    (by default 60; set NO_BUILD=1 to use the last Release builds)
set -euo pipefail
cd "$(dirname "$0")/../.."
seconds=${1:-60}
[[ $seconds =~ ^[1-9][0-9]{0,3}$ ]] && ((seconds >= 6)) || { echo "The duration must be from 6 to 9999 seconds." >&2; exit 2; }
scratch=$(mktemp -d)
started=()
trap 'kill "${started[@]}" 2>/dev/null || true; wait; rm -rf "$scratch"' EXIT

if [[ -z ${NO_BUILD:-} ]]; then
    for project in Cli Service; do dotnet build "src/Cjmle.Fast.$project" -c Release --nologo --verbosity quiet; done
fi
cjmle() { dotnet src/Cjmle.Fast.Cli/bin/Release/net10.0/cjmle.dll "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log" >&2; exit 1; }; }
cjmle simulate --people 2000 --items 100 --factors 10 --out "$scratch/data"
cjmle fit "$scratch/data/responses.csv" --factors 10 --no-report --out "$scratch/old"
cjmle fit "$scratch/data/responses.csv" --factors 10 --no-report --rotation oblimin --out "$scratch/new"
model=$scratch/old/model.json

env -u CJMLE_API_KEY dotnet src/Cjmle.Fast.Service/bin/Release/net10.0/Cjmle.Fast.Service.dll --model "$model" --urls http://127.0.0.1:0 >"$scratch/service.log" &
service=$!
started+=("$service")
until url=$(grep -o 'http://127.0.0.1:[1-9][0-9]*' "$scratch/service.log"); do
    kill -0 "$service"
    sleep 0.1
done

load() { wrk --threads 1 --connections 32 --duration "$1s" "${@:2}"; }
health() { load $((seconds / 6)) "$url/healthz"; }
score() { load "$1" --script bench/service/score.lua "$url/score" -- "$scratch/data/responses.csv"; }
served() { curl --silent --fail --noproxy '*' "$url/model" | cut -d'"' -f4; }
memory() { awk '/^VmRSS/ { printf "%d", $2 / 1024 }' "/proc/$service/status"; }

# The just-in-time compiler and the heap settle first.
health >/dev/null
score $((seconds / 6)) >/dev/null

health >"$scratch/health"
first=$(served)
readings=("$(memory)")
score "$seconds" >"$scratch/score" &
loader=$!
started+=("$loader")
for sixth in 1 2 3 4 5 6; do
    sleep $((seconds / 6))
    readings+=("$(memory)")
    if ((sixth == 2)); then echo '{' >"$model"; fi
    if ((sixth == 3)); then mv "$scratch/new/model.json" "$model"; fi
done
wait "$loader"
health >>"$scratch/health"

echo "Model $first, then $(served). Resident MB, through the run: ${readings[*]}"
[[ $(served) != "$first" ]] || { echo "FAILED: the model was not swapped." >&2; exit 1; }
awk -v memory="${readings[*]}" '
    /^Requests\/sec/ { if (FILENAME ~ /health$/) health += $2 / 2; else score = $2 }
    /Socket errors|Non-2xx/ { print; errors++ }
    END {
        last = split(memory, megabytes)
        printf "/healthz %d a second, /score %d a second: a ratio of %.2f, with %s.\n", health, score, score / health, errors ? "errors" : "no error"
        if (errors || score < health / 2 || megabytes[last] > 1.15 * megabytes[2]) {
            print "FAILED: the aims are no error, a ratio of at least 0.5, and memory within 15%."
            exit 1
        }
    }' "$scratch/health" "$scratch/score"
