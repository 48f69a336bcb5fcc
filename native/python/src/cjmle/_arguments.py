"""A call's arguments in the library's forms. Their checks and defaults are the library's."""
from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from . import _tables
from ._labels import Labels
from ._library import run
from ._tables import is_path, texts
from ._types import Array
from ._values import RECORD, Members, text_of

NAMES = {"id", "item_column", "response_column", "reference"}
LISTS = {"items", "ignore", "missing", "categories", "cuts", "item_names"}
COLUMNS = {"group", "weights", "counts"}
MODELS = {"anchors", "fitted"}
# With the column that holds the values of a series or a dictionary.
ITEM_TABLES = {"pattern": "F1", "target": "F1", "key": "key", "labels": "label", "lower": "lower", "upper": "upper"}


def call(verb: str, options: Mapping[str, Any]) -> tuple[dict[str, Any], Labels]:
    """Runs a verb, and finds the caller's own labels for the people and items in its results."""
    given = {name: value for name, value in options.items() if value is not None}
    progress = given.pop("progress", False)
    data = _tables.as_frame(given.pop("data", None))
    if isinstance(data, pd.Series) and data.index.nlevels == 2:
        data = data.rename_axis([data.index.names[0] or "id", "item"]).reset_index(name="response")
        given = {"layout": "long", "id": data.columns[0], **given}
    elif isinstance(data, pd.DataFrame):
        data = _with_named_levels(data, given)
    arguments, rows = _data(data, given)
    frame = data if isinstance(data, pd.DataFrame) else None
    for name, value in given.items():
        arguments[name] = _translate(name, value, frame, given)
    result = run(verb, arguments, progress)
    return result, Labels.find(result, frame, rows)


def _with_named_levels(frame: pd.DataFrame, given: Mapping[str, Any]) -> pd.DataFrame:
    """As in groupby, an argument that names a column may name a level of the index."""
    named = [given.get(name) for name in ("id", "item_column", "covariates", *COLUMNS)]
    named += given["covariates"] if isinstance(given.get("covariates"), (list, tuple)) else []
    wanted = {name for name in named if isinstance(name, str)}
    levels = [level for level in frame.index.names if level in wanted and level not in frame.columns]
    return frame.assign(**{level: frame.index.get_level_values(level) for level in levels}) if levels else frame


def _data(data: Any, given: Mapping[str, Any]) -> tuple[dict[str, Any], pd.Index | None]:
    """The arguments that hold the responses, and the labels of their rows if they are in memory."""
    if data is None or is_path(data):
        return {"data": data}, None
    if isinstance(data, (list, tuple)) and data and all(map(is_path, data)):
        return {"data": texts(map(os.path.expanduser, data))}, None
    responses: Any
    if isinstance(data, pd.DataFrame):
        responses, rows = _tables.table(data), data.index
    else:
        if _tables.is_sparse(data):
            responses, shape = _tables.sparse(data), data.shape
        else:
            responses = _tables.array(data)
            shape = responses.shape
        if len(shape) != 2:
            raise ValueError(
                "data= takes a frame, an array of people by items, a sparse matrix or a path, "
                f"not {type(data).__name__}" + (f" of shape {shape}." if shape else "."))
        rows = pd.RangeIndex(shape[0])
    # The summary and the report then name people as the index does.
    named = rows.is_unique or "people" in given or "out" in given
    return {"data": responses, "person_ids": _tables.ids(rows) if named else None}, rows


def _translate(name: str, value: Any, frame: pd.DataFrame | None, given: Mapping[str, Any]) -> Any:
    if name in NAMES:
        # The library calls the groups of a boolean column 0 and 1.
        return text_of(int(value) if isinstance(value, (bool, np.bool_)) else value)
    if name in LISTS:
        return _list(value)
    if name in COLUMNS:
        return _person_column(name, value, frame)
    if name in ITEM_TABLES:
        return _item_table(name, value, frame)
    if name in MODELS:
        return _item_table(name, value, frame) if isinstance(value, pd.DataFrame) else getattr(value, "_file", value)
    if name == "covariates":
        return _covariates(value, frame)
    if name == "people" and isinstance(value := _tables.as_frame(value), pd.DataFrame):
        has_ids = text_of(given.get("id", "id")) in texts(value.columns) or _counts_rows(value.index)
        return _tables.table(value, None if has_ids else "id")
    return value


def _is_many(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes))


def _list(value: Any) -> Array:
    return texts(value if _is_many(value) else [value])


def _counts_rows(index: pd.Index) -> bool:
    """Whether an index is only pandas' numbering of rows, perhaps filtered or shuffled."""
    return index.name is None and index.dtype.kind in "iu"


def _aligned(name: str, values: Any, frame: pd.DataFrame | None) -> Any:
    """A series or a frame in the order of the data's rows. As everywhere in pandas, the index decides."""
    if frame is None or values.index.equals(frame.index):
        return values
    if values.index.is_unique and frame.index.isin(values.index).all():
        return values.reindex(frame.index)
    raise ValueError(
        f"The index of {name}= does not match that of the data. Align the two, or give an array in the data's order.")


def _person_column(name: str, value: Any, frame: pd.DataFrame | None) -> Any:
    if not _is_many(value) or (isinstance(value, tuple) and frame is not None and value in frame.columns):
        return text_of(value)
    if not isinstance(value, (pd.Series, pd.DataFrame)):
        value = pd.Series(value, name=getattr(value, "name", None))
    else:
        value = _aligned(name, value, frame)
    if isinstance(value, pd.Series):
        value = value.to_frame(name if value.name is None else value.name)
    return _tables.table(value)


def _covariates(value: Any, frame: pd.DataFrame | None) -> Any:
    if isinstance(value, pd.Series):
        value = value.to_frame("x1" if value.name is None else value.name)
    if isinstance(value, pd.DataFrame):
        return _tables.table(_aligned("covariates", value, frame))
    if isinstance(value, list) and value and not any(isinstance(at, str) for at in value):
        columns = [] if frame is None else list(frame.columns)
        value = value if all(at in columns for at in value) and len(value) < len(columns) else _tables.array(value)
    if isinstance(value, np.ndarray) and (value.ndim == 2 or value.dtype.kind in "biuf"):
        return _tables.table(pd.DataFrame(value).rename(columns=lambda at: f"x{at + 1}"))
    if isinstance(value := _tables.as_frame(value), pd.DataFrame):
        return _tables.table(value)
    return _list(value)


def _item_table(name: str, value: Any, frame: pd.DataFrame | None) -> Any:
    if isinstance(value, Mapping) and name == "pattern":
        factors = {factor: _list(items) for factor, items in value.items()}
        index = pd.Index([item for items in factors.values() for item in items], object).unique()
        value = pd.DataFrame({factor: index.isin(items) for factor, items in factors.items()}, index)
    elif isinstance(value, Mapping):
        value = pd.Series(list(value.values()), texts(value))
    if not isinstance(value, (pd.Series, pd.DataFrame)):
        return _tables.array(value) if _is_many(value) else value
    names_items = not _counts_rows(value.index) or (frame is not None and value.index.isin(frame.columns).all())
    if isinstance(value, pd.Series):
        return _tables.table(value.to_frame(ITEM_TABLES[name]), "item") if names_items else _tables.array(value)
    if "item" in value.columns or (_counts_rows(value.index) and value.shape[1] and value.dtypes.iloc[0].kind == "O"):
        return _tables.table(value)
    if names_items:
        return _tables.table(value, "item")
    if name in MODELS:
        raise ValueError("The table of parameters has no item names. Put them in its index or in a column 'item'.")
    # A record is an array in the items' order whose columns have names.
    return Members(RECORD, _tables.table(value).members)
