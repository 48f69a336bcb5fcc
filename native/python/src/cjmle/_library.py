"""Calls the C library, which is loaded at the first call."""
from __future__ import annotations

import ctypes
import functools
import logging
import os
import sys
import warnings
from collections.abc import Callable, Generator, Mapping
from types import FrameType
from typing import Any, NamedTuple

from ._types import Monitor
from ._values import Encoder, Value, as_json, decode

FOLDER = os.path.dirname(os.path.abspath(__file__))
INPUT, IO, MEMORY, FORKED = 1, 2, 3, 6
ERRORS: dict[int, type[Exception]] = {INPUT: ValueError, IO: OSError, MEMORY: MemoryError}
PATHS = {
    "data", "path", "out", "checkpoint", "people", "fitted", "anchors", "correlations", "pattern", "target", "key",
    "labels", "lower", "upper",
}
FORK_ADVICE = (
    "This process was forked from one that had already used cjmle, whose threads do not survive a fork. "
    "Use the spawn or forkserver start method, as in multiprocessing.get_context('spawn').Pool()."
)


class CjmleWarning(UserWarning):
    """Something about the data or the fit that may bear on the results.

    Attributes:
        code: A stable name for the kind of warning, such as "columns-set-aside".
        message: What was found.
        advice: What to do about it; may be empty.
    """

    def __init__(self, message: str, code: str = "", advice: str = "") -> None:
        super().__init__(message, code, advice)
        self.message, self.code, self.advice = message, code, advice

    def __str__(self) -> str:
        return " ".join(filter(None, [self.message, self.advice, self.code and f"[{self.code}]"]))


class Progress(NamedTuple):
    """Where a call stands. A function given as progress= gets one about ten times a second.

    Attributes:
        phase: Such as "read", "select", "start", "optimize", "marginal", "rotate" or "diagnose".
        text: A line to show.
        step: The steps that the phase has finished.
        expected_steps: An estimate of its steps in all; 0 if unknown.
        log_likelihood: The latest value; NaN if unknown.
    """

    phase: str
    text: str
    step: int
    expected_steps: int
    log_likelihood: float


class _CProgress(ctypes.Structure):
    _fields_ = [
        ("phase", ctypes.c_char_p), ("text", ctypes.c_char_p), ("step", ctypes.c_int32),
        ("expected_steps", ctypes.c_int32), ("log_likelihood", ctypes.c_double),
    ]


# A generator's send takes one argument, so the monitor's second, its context, is left unread.
_MONITOR = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.POINTER(_CProgress))


class _StatusLine:
    """Progress as one line of standard error, rewritten in place."""

    def __init__(self) -> None:
        self._shown = ""

    def __call__(self, progress: Progress) -> None:
        self.show(progress.text)

    def show(self, text: str) -> None:
        if text != self._shown:
            print(f"\r{text:{len(self._shown)}}", end="" if text else "\r", file=sys.stderr, flush=True)
            self._shown = text


def info() -> dict[str, Any]:
    """The library's version, and the kernel, the linear algebra and the cores that a fit would use."""
    return {name: as_json(value) for name, value in run("info", {}).items() if name not in ("warnings", "notes")}


def run(verb: str, arguments: Mapping[str, Any], progress: Monitor = False) -> dict[str, Any]:
    """Runs one of the library's verbs, without the GIL, and issues its warnings."""
    library, encoder = _load(), Encoder()
    given = encoder.encode({
        name: os.path.expanduser(value) if name in PATHS and isinstance(value, (str, os.PathLike)) else value
        for name, value in arguments.items()})
    line = _StatusLine()
    raised: list[BaseException] = []
    watch = _watch(progress if callable(progress) else line if progress else None, raised)
    next(watch)
    root = ctypes.POINTER(Value)()
    try:
        code = library.cjmle_run(verb.encode(), given.data, given.rows, _MONITOR(watch.send), None, ctypes.byref(root))
        if raised:
            raise raised.pop()
        if code:
            message = FORK_ADVICE if code == FORKED else library.cjmle_last_error().decode()
            raise ERRORS.get(code, RuntimeError)(message)
        result: dict[str, Any] = decode(root.contents)
    finally:
        library.cjmle_value_free(root)
        line.show("")
    for note in result["notes"]:
        logging.getLogger("cjmle").info(note)
    for warning in warnings_of(result):
        warnings.warn(warning, stacklevel=_levels_to_caller())
    return result


def warnings_of(result: Mapping[str, Any]) -> list[CjmleWarning]:
    table = result["warnings"]
    return [CjmleWarning(*row) for row in zip(table["message"], table["code"], table["advice"])]


def _watch(report: Callable[[Progress], object] | None, raised: list[BaseException]) -> Generator[int, Any, None]:
    """The monitor. Python runs its signal handlers here, and whatever they or the report raise stops the work.

    A function would get Ctrl-C on entry, before its try block, and ctypes would drop it. A generator resumes inside.
    """
    try:
        while True:
            now = (yield 0).contents
            if report:
                phase, text = now.phase.decode(), now.text.decode()
                report(Progress(phase, text, now.step, now.expected_steps, now.log_likelihood))
    except GeneratorExit:
        return
    except BaseException as error:
        raised.append(error)
    while True:
        yield 1


def _levels_to_caller() -> int:
    frame: FrameType | None = sys._getframe(1)
    levels = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, levels = frame.f_back, levels + 1
    return levels


@functools.cache
def _load() -> ctypes.CDLL:
    library = ctypes.CDLL(os.path.join(FOLDER, "lib", "libcjmle.dylib" if sys.platform == "darwin" else "libcjmle.so"))
    library.cjmle_last_error.restype = ctypes.c_char_p
    library.cjmle_value_free.argtypes = [ctypes.POINTER(Value)]
    library.cjmle_run.argtypes = [
        ctypes.c_char_p, ctypes.c_void_p, ctypes.c_int32, _MONITOR, ctypes.c_void_p,
        ctypes.POINTER(ctypes.POINTER(Value)),
    ]
    return library
