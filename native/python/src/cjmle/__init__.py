"""Fast item factor analysis: multidimensional item response models for binary and rating-scale responses.

    fit = cjmle.fit(frame, factors=3)
    fit.loadings, fit.scores, fit.score(new), fit.save("model.json")

The scikit-learn transformer is cjmle.sklearn.ItemFactors.
"""
from __future__ import annotations

from importlib import import_module
from typing import Any

from ._analysis import compare, dif, fit, select
from ._fit import Fit
from ._library import CjmleWarning, Progress, info
from ._model import Curves, Model, load
from ._responses import Simulation, read, simulate
from ._selection import Selection

__all__ = [
    "CjmleWarning", "Curves", "Fit", "Model", "Progress", "Selection", "Simulation",
    "compare", "dif", "fit", "info", "load", "read", "select", "simulate",
]

# Pickles and tracebacks then name the public place, which does not move.
for _name in __all__:
    globals()[_name].__module__ = __name__


def __getattr__(name: str) -> Any:
    """What is slow to import waits until it is asked for."""
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name == "sklearn":
        return import_module(".sklearn", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
