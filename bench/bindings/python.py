"""Measures what the Python package adds to the library: time, memory, import, and the wait after Ctrl-C.

Usage: python bench/bindings/python.py COMMAND [speed] [import] [loop] [interrupt]
COMMAND is the cjmle command, and the package must be installed. It runs on Linux.
"""
from __future__ import annotations

import json
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np

import cjmle

PEOPLE, ITEMS, FACTORS = 125_000, 500, 10
ROUNDS, FITS = 5, 10_000


def megabytes(field: str) -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def large(folder: str | None = None) -> Any:
    return np.ascontiguousarray(cjmle.simulate(PEOPLE, ITEMS, FACTORS, out=folder).responses.to_numpy(np.int8))


def in_new_process(code: str) -> list[float]:
    here = f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r})\n"
    return [float(word) for word in subprocess.check_output([sys.executable, "-c", here + code]).split()]


def fitting(seconds: dict[str, float]) -> float:
    return seconds["total"] - seconds["read"] - seconds["write"]


def fit_once(path: str, whole: bool) -> None:
    responses = np.load(path)
    before, start = megabytes("VmRSS"), time.perf_counter()
    fit = cjmle.fit(responses, FACTORS, diagnostics=whole, report=whole)
    fit.loadings, fit.scores
    print(time.perf_counter() - start, fitting(fit.details["seconds"]), megabytes("VmHWM") - before)


def speed(command: str) -> None:
    """Against the library's clock, less reading and writing: in the same call, and in the command."""
    with tempfile.TemporaryDirectory() as folder:
        np.save(f"{folder}/responses.npy", large(folder))
        for whole, name in (True, "defaults"), (False, "no diagnostics or report"):
            rounds = []
            for _ in range(ROUNDS):
                flags = [] if whole else ["--no-diagnostics", "--no-report"]
                summary = json.loads(subprocess.check_output([
                    command, "fit", f"{folder}/responses.csv", "--factors", str(FACTORS), "--out", f"{folder}/fit",
                    "--json", "--quiet", *flags]))
                measured = in_new_process(f"import python; python.fit_once('{folder}/responses.npy', {whole})")
                rounds.append([*measured, fitting(summary["seconds"])])
            wall, inside, rise, outside = np.median(rounds, axis=0)
            print(f"{PEOPLE:,} x {ITEMS} int8, {name}: {wall:.2f} s; {wall / inside:.2f} times the library's "
                  f"{inside:.2f} s, and {wall / outside:.2f} times the command's {outside:.2f} s; peak memory rises "
                  f"{rise:.0f} MB (doubles alone would be {PEOPLE * ITEMS * 8 / 2**20:.0f} MB)")


def importing() -> None:
    code = "import time, numpy, pandas; t = time.perf_counter(); import cjmle; print(time.perf_counter() - t)"
    print(f"import, after NumPy and pandas: {statistics.median(in_new_process(code)[0] for _ in range(ROUNDS)):.3f} s")


def loop() -> None:
    responses = cjmle.simulate(200, 8, 1).responses
    used, start = [], time.perf_counter()
    for done in range(1, FITS + 1):
        cjmle.fit(responses, 1).scores
        if done % (FITS // 10) == 0:
            used.append(f"{megabytes('VmRSS'):.0f}")
    each = (time.perf_counter() - start) / FITS
    print(f"{FITS:,} fits of 200 x 8, {1000 * each:.1f} ms each; MB after each tenth: {' '.join(used)}")


def interrupt() -> None:
    """Ctrl-C at moments all through a large fit."""
    responses = large()
    start = time.perf_counter()
    cjmle.fit(responses, FACTORS)
    waits = []
    for delay in np.linspace(0.01, 0.9, 10) * (time.perf_counter() - start):
        timer = threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT))
        start = time.perf_counter()
        try:
            timer.start()
            cjmle.fit(responses, FACTORS)
            timer.cancel()
        except KeyboardInterrupt:
            waits.append(time.perf_counter() - start - delay)
    print(f"Ctrl-C at {len(waits)} moments of the large fit: the longest wait is {max(waits):.2f} s")


def main() -> None:
    parts = {"speed": lambda: speed(sys.argv[1]), "import": importing, "loop": loop, "interrupt": interrupt}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(parts):
        sys.exit(__doc__)
    warnings.simplefilter("ignore", cjmle.CjmleWarning)
    for name in sys.argv[2:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
