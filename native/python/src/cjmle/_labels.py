"""The library knows people and items by text. This gives results the caller's own labels back."""
from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ._types import Array
from ._values import text_of


class Labels:
    """The index of a result's people, and the labels that its items' names stand for, where they are not plain text."""

    def __init__(self, people: pd.Index | None = None, items: pd.Index | None = None) -> None:
        self.people, self._items = people, items

    @staticmethod
    def find(result: Mapping[str, Any], frame: pd.DataFrame | None, rows: pd.Index | None) -> Labels:
        read = result.get("read") or {}
        is_long = read.get("layout") == "long"
        items = None if frame is None else _distinct(frame, read.get("item_column")) if is_long else frame.columns
        ids = _ids(result)
        if ids is None or (rows is not None and not is_long and len(ids) == len(rows)):
            return Labels(rows, items)
        known = None if frame is None else _distinct(frame, read.get("id_column"))
        return Labels(_restore(ids, known, read.get("id_column") or "id"), items)

    def items(self, names: Array | Sequence[str]) -> pd.Index:
        return _restore(names, self._items, "item")

    def of_items(self, table: Mapping[str, Array]) -> pd.DataFrame:
        return _frame(table, self.items(table["item"]), "item")

    def of_people(self, table: Mapping[str, Array]) -> pd.DataFrame:
        return _frame(table, self.people, "id")

    def of_draws(self, table: Mapping[str, Array]) -> pd.DataFrame:
        *_, row = table
        index = pd.Index(table[row]) if self.people is None else self.people.take(table[row])
        return _frame(table, index, "id", row).set_index("draw", append=True)

    def pack(self) -> tuple[Any, Any]:
        """For a pickle. One version of pandas cannot read another's pickles of even the usual indexes."""
        return _pack(self.people), _pack(self._items)

    @staticmethod
    def unpack(packed: tuple[Any, Any]) -> Labels:
        return Labels(*map(_unpack, packed))


def _frame(table: Mapping[str, Array], index: pd.Index | None, *left_out: str) -> pd.DataFrame:
    columns = {name: values for name, values in table.items() if name not in left_out}
    return pd.DataFrame(columns, None if index is None else index.copy(), copy=True)


def _ids(result: Mapping[str, Any]) -> Array | None:
    """One for each person, if the data had any."""
    ids: Array | None = result.get("person_ids")
    if "scores" in result:
        ids = result["scores"].get("id")
    elif "id" in (draws := result.get("plausible_values", {})):
        ids = draws["id"][draws["draw"] == 1]
    return ids


def _distinct(frame: pd.DataFrame, column: str | None) -> pd.Index | None:
    for at, label in enumerate(frame.columns):
        if text_of(label).strip() == column:
            return pd.Index(frame.iloc[:, at].drop_duplicates().dropna().infer_objects(), name=label)
    return None


def _restore(names: Array | Sequence[str], labels: pd.Index | None, title: str) -> pd.Index:
    """The labels that the names stand for; the names themselves unless every one is found."""
    if labels is not None:
        places = {text_of(label).strip(): at for at, label in enumerate(labels)}
        found = np.array([places.get(name.strip(), -1) for name in names], dtype=np.intp)
        if (found >= 0).all():
            index = labels.take(found)
            return index.rename(title) if index.names == [None] else index
    return pd.Index(list(names), name=title)


def _pack(index: pd.Index | None) -> Any:
    if isinstance(index, pd.MultiIndex):
        levels = [_pack(level) for level in index.levels]
        return {"levels": levels, "codes": [np.asarray(codes) for codes in index.codes], "names": list(index.names)}
    if isinstance(index, pd.RangeIndex):
        return {"values": range(index.start, index.stop, index.step), "dtype": None, "name": index.name}
    if index is not None and isinstance(index.dtype, np.dtype):
        return {"values": index.to_numpy(), "dtype": index.dtype, "name": index.name}
    return index


def _unpack(packed: Any) -> Any:
    if not isinstance(packed, dict):
        return packed
    if "levels" in packed:
        return pd.MultiIndex([_unpack(level) for level in packed["levels"]], packed["codes"], names=packed["names"])
    return pd.Index(packed["values"], dtype=packed["dtype"], name=packed["name"], tupleize_cols=False)
