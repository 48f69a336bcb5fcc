"""Fits a model to a NumPy array through ctypes, and scores new people with it.

Usage: python3 example.py PATH/TO/libcjmle.so
"""

import ctypes as c
import sys
from typing import Any

import numpy as np
from numpy.ctypeslib import ndpointer
from numpy.typing import NDArray

MAP, ML, EAP, WLE = range(4)

Table = NDArray[np.float64]


def members(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class FitOptions(c.Structure):
    """cjmle_fit_options."""

    _fields_ = (
        members(c.c_int32, "size factors link item_model rotation refine diagnose l1_folds max_sweeps threads")
        + members(c.c_int64, "seed")
        + members(c.c_double, "bound tolerance l1")
        + members(c.c_void_p, "item_names lower_asymptotes upper_asymptotes pattern factor_names target anchors")
        + members(c.c_int32, "estimator item_prior")
        + members(c.c_void_p, "who reference_group")
        + members(c.c_double, "dif_rate")
        + members(c.c_int32, "rasch uncorrelated estimate_lower diagnose_in_full")
    )


class Model(c.Structure):
    """The first members of cjmle_model."""

    _fields_ = [("items", c.c_int32), ("factors", c.c_int32)]


def open_library(path: str) -> c.CDLL:
    library = c.CDLL(path)
    library.cjmle_last_error.restype = c.c_char_p

    def check(code: Any, _function: Any, _arguments: Any) -> Any:
        if code != 0:
            raise RuntimeError(library.cjmle_last_error().decode())

    def array(dtype: type) -> Any:
        return ndpointer(dtype, flags="C_CONTIGUOUS")

    model, table = c.POINTER(Model), array(np.float64)
    rows = [array(np.int64), array(np.int32), array(np.int8)]
    signatures: list[tuple[Any, list[Any]]] = [
        (library.cjmle_kernel, [c.POINTER(c.c_char_p)]),
        (library.cjmle_fit_options_init, [c.POINTER(FitOptions), c.c_int32]),
        (library.cjmle_fit, [c.c_int32, c.c_int32, *rows, c.POINTER(FitOptions), c.POINTER(model), c.c_void_p]),
        (library.cjmle_score_batch, [model, c.c_int32, c.c_int32, *rows, c.c_int32, table, table, c.c_void_p]),
        (library.cjmle_model_free, [model]),
    ]
    for function, arguments in signatures:
        function.argtypes, function.errcheck = arguments, check
    return library


def sparse_rows(table: Table) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.int8]]:
    """Offsets, items and responses of a people x items array with NaN for no response."""
    observed = ~np.isnan(table)
    responses = table[observed].astype(np.int8)
    if not np.array_equal(responses, table[observed]):
        raise ValueError("Responses must be small whole numbers.")
    offsets = np.concatenate([[0], observed.sum(axis=1).cumsum()])
    return offsets.astype(np.int64), observed.nonzero()[1].astype(np.int32), responses


def fit(library: c.CDLL, table: Table, factors: int) -> Any:
    options, model = FitOptions(), c.POINTER(Model)()
    library.cjmle_fit_options_init(options, c.sizeof(options))
    options.factors = factors
    library.cjmle_fit(*table.shape, *sparse_rows(table), options, c.byref(model), None)
    return model


def score(library: c.CDLL, model: Any, table: Table, method: int = MAP) -> tuple[Table, Table]:
    """Scores and standard errors. The table's columns are the model's items, in the model's order."""
    scores, errors = np.empty((2, len(table), model.contents.factors))
    library.cjmle_score_batch(model, method, len(table), *sparse_rows(table), 0, scores, errors, None)
    return scores, errors


def main() -> None:
    library = open_library(sys.argv[1])
    kernel = c.c_char_p()
    library.cjmle_kernel(c.byref(kernel))
    print((kernel.value or b"").decode(), "kernel")

    random = np.random.default_rng(1)
    truth = random.normal(size=(3000, 3))
    predictors = random.uniform(-1, 1, 150) + 1.5 * np.tile(truth, 50)
    table = (random.logistic(size=predictors.shape) < predictors).astype(float)
    table[random.random(table.shape) < 0.2] = np.nan

    model = fit(library, table[:2000], factors=3)
    scores, errors = score(library, model, table[2000:])
    library.cjmle_model_free(model)

    agreement = np.corrcoef(truth[2000:], scores, rowvar=False)[:3, 3:].max(axis=1)
    print("correlation of new people's scores with the truth:", agreement.round(2))
    print("mean standard error:", errors.mean(axis=0).round(2))
    if not agreement.min() > 0.9:
        sys.exit("The scores should follow the truth more closely.")


if __name__ == "__main__":
    main()
