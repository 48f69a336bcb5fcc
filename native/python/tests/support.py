from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import cjmle

ROOT = Path(__file__).resolve().parents[3]


def command(*arguments: object) -> str:
    """Runs the cjmle command that CJMLE_COMMAND names, or else the one on the PATH."""
    line = [os.environ.get("CJMLE_COMMAND", "cjmle"), *map(str, arguments)]
    return subprocess.run(line, check=True, stdout=subprocess.PIPE, text=True).stdout


def python(code: str) -> str:
    """Runs a script in a new interpreter. The limit turns a hang into a failure."""
    line = [sys.executable, "-c", code]
    return subprocess.run(line, check=True, stdout=subprocess.PIPE, text=True, timeout=120).stdout


def assert_close(actual: Any, expected: Any, tolerance: float = 1e-6) -> None:
    assert np.shape(actual) == np.shape(expected)
    np.testing.assert_allclose(np.asarray(actual, float), np.asarray(expected, float), rtol=0, atol=tolerance)


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cjmle.CjmleWarning)
        yield
