"""Frames, arrays and sparse matrices in the forms that the library reads."""
from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._types import Array
from ._values import TABLE, Members, text_of

# For what pandas finds in an array of objects.
PLAIN_TYPES = {"boolean": bool, "integer": np.int64, "floating": float, "mixed-integer-float": float, "decimal": float}


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def is_sparse(value: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def as_frame(value: Any) -> Any:
    """A frame, if the value is a table with names, such as Polars' or Arrow's; otherwise the value."""
    if hasattr(value, "to_pandas"):
        return value.to_pandas()
    if isinstance(value, Mapping) or (isinstance(value, np.ndarray) and value.dtype.names):
        return pd.DataFrame(value)
    return value


def texts(labels: Any) -> Array:
    return np.array([text_of(label) for label in labels], dtype=object)


def table(frame: pd.DataFrame, index_as: str | None = None) -> Members:
    """The frame's columns, after its index if that is given a name."""
    first = [] if index_as is None else [(index_as, ids(frame.index))]
    return Members(TABLE, [*first, *((text_of(name), column(values)) for name, values in frame.items())])


def ids(index: pd.Index) -> Array:
    return np.asarray(index) if isinstance(index.dtype, np.dtype) and index.dtype.kind in "iu" else texts(index)


def column(series: pd.Series) -> Any:
    """Plain numbers stay where they lie. Texts go once each, as levels."""
    dtype = series.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        return {"values": series.cat.codes.to_numpy(), "levels": texts(dtype.categories), "ordered": dtype.ordered}
    if dtype.kind in "biuf":
        if (plain := getattr(dtype, "numpy_dtype", None)) is None:
            return series.to_numpy()
        return {"values": series.to_numpy(plain, na_value=plain.type(0)), "missing": series.isna().to_numpy()}
    cells = series.to_numpy() if dtype == object else series
    try:
        codes, levels = pd.factorize(cells)
    except TypeError:
        codes, levels = pd.factorize(series.map(str, na_action="ignore"))  # Such as a column of lists.
    if dtype == object and (plain := PLAIN_TYPES.get(pd.api.types.infer_dtype(levels))):
        with contextlib.suppress(OverflowError):  # Integers beyond 64 bits go as text.
            return {"values": np.asarray(levels, plain)[codes], "missing": codes < 0}
    return {"values": codes, "levels": texts(levels)}


def array(value: Any) -> Array:
    """An array of numbers with NaN for what is masked or None, or else one of texts."""
    if isinstance(value, np.ma.MaskedArray) and np.ma.getmaskarray(value).any():  # type: ignore[no-untyped-call]
        holds_nan = np.result_type(value.dtype, np.float32) if value.dtype.kind in "biuf" else np.dtype(object)
        filled: Array = np.array(value.data, holds_nan)
        filled[value.mask] = np.nan
        value = filled
    if not isinstance(value, np.ndarray) and (plain := np.asarray(value)).dtype.kind in "biuf":
        return plain
    cells: Array = np.asarray(value, None if isinstance(value, np.ndarray) else object)
    if cells.dtype != object:
        return cells
    cells = np.where(pd.isna(cells), None, cells)  # type: ignore[call-overload]
    return cells.astype(float) if pd.api.types.infer_dtype(cells.ravel()) in PLAIN_TYPES else cells


def sparse(matrix: Any) -> dict[str, Any]:
    """Stored entries are responses, zeros too."""
    if len(matrix.shape) != 2:
        raise ValueError("data= must have two dimensions: people by items.")
    people, items = matrix.shape
    if matrix.format in ("csr", "csc"):
        offsets, stored = matrix.indptr, matrix.indptr[-1]
        positions, values = matrix.indices[:stored], matrix.data[:stored]
    else:
        # SciPy's own conversion would add up two responses to one item, which the library must see.
        entries = matrix.tocoo()
        order = np.argsort(entries.row, kind="stable")
        offsets = np.searchsorted(entries.row[order], np.arange(people + 1))
        positions, values = entries.col[order], entries.data[order]
    by = "item" if matrix.format == "csc" else "person"
    return {"offsets": offsets, "positions": positions, "values": values, "people": people, "items": items, "by": by}
