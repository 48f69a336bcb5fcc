from __future__ import annotations

from collections.abc import Iterator

import pandas as pd
import pytest

import cjmle

from support import quietly


@pytest.fixture(autouse=True)
def ignore_findings() -> Iterator[None]:
    """Small samples earn warnings. Any other kind of warning fails its test."""
    with quietly():
        yield


@pytest.fixture
def answers() -> pd.DataFrame:
    """300 people by 10 binary items, as floats with a tenth NaN."""
    frame = cjmle.simulate(300, 10, 2, observed=0.9, seed=3).responses.astype(float)
    frame.columns = [f"q{at}" for at in range(1, 11)]
    frame.index = pd.Index([f"p{at}" for at in range(300)], name="person")
    return frame


@pytest.fixture
def fit(answers: pd.DataFrame) -> cjmle.Fit:
    return cjmle.fit(answers, 2)
