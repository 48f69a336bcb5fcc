"""Import, threads, signals and forks."""
from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import cjmle

from support import python


def long_fit(progress: Any = False) -> cjmle.Fit:
    """It would take minutes."""
    responses = cjmle.simulate(5000, 100, 4).responses
    return cjmle.fit(responses, "auto", range=(1, 20), folds=20, estimator="marginal", progress=progress)


def test_import_loads_nothing_more_and_a_child_forked_then_can_fit() -> None:
    assert python("""if True:
        import multiprocessing, sys, numpy, pandas
        before = set(sys.modules)
        import cjmle
        assert not {"scipy", "sklearn"} & (set(sys.modules) - before)
        assert cjmle._library._load.cache_info().currsize == 0

        def people():
            return len(cjmle.fit(cjmle.simulate(500, 6, 1).responses, 1).scores)

        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(pool.apply(people), people(), cjmle.__version__ == cjmle.info()["version"])
        """) == "500 500 True\n"


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_gets_an_error_and_a_spawned_one_works(answers: pd.DataFrame, fit: cjmle.Fit) -> None:
    with multiprocessing.get_context("fork").Pool(1) as pool:
        with pytest.raises(RuntimeError, match="spawn or forkserver"):
            pool.apply_async(fit.score, (answers,)).get(60)
        assert_frame_equal(pool.apply_async(getattr, (fit, "loadings")).get(60), fit.loadings)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert_frame_equal(pool.apply_async(cjmle.fit, (answers, 2)).get(60).scores, fit.scores)


def test_ctrl_c_stops_a_fit_and_the_next_one_works(answers: pd.DataFrame, fit: cjmle.Fit) -> None:
    """The timer's thread can send the signal only because the GIL is free."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            long_fit()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert_frame_equal(cjmle.fit(answers, 2).scores, fit.scores)


def test_a_progress_function_can_stop_a_fit() -> None:
    def watch(progress: cjmle.Progress) -> None:
        if progress.phase == "select":
            raise LookupError(progress.text)

    with pytest.raises(LookupError, match="Cross-validating"):
        long_fit(watch)


def test_progress_is_one_line_that_is_cleared(capsys: pytest.CaptureFixture[str]) -> None:
    def stop_once_shown(*_: object) -> None:
        if capsys.readouterr().err.strip():
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise TimeoutError

    previous = signal.signal(signal.SIGALRM, stop_once_shown)
    signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
    try:
        with pytest.raises(TimeoutError):
            long_fit(True)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    last = capsys.readouterr().err
    assert last.endswith(" \r") and "\n" not in last


def test_threads_fit_at_once(answers: pd.DataFrame, fit: cjmle.Fit) -> None:
    with ThreadPoolExecutor(4) as pool:
        for other in pool.map(lambda threads: cjmle.fit(answers, 2, threads=threads), [1, 2, 1, 3]):
            assert_frame_equal(other.scores, fit.scores)
