"""Python's values to and from the C library's trees of cjmle_value."""
from __future__ import annotations

import ctypes
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._types import Array

NOTHING, RECORD, LIST, TABLE, BYTES, TEXT, FLAG = range(7)
DTYPES = dict(enumerate(map(np.dtype, ["?", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "f4", "f8"]), start=FLAG))
KINDS = {dtype: kind for kind, dtype in DTYPES.items()}


class Value(ctypes.Structure):
    """cjmle_value, member for member."""

    _fields_ = [
        ("name", ctypes.c_char_p), ("data", ctypes.c_void_p), ("kind", ctypes.c_int32), ("rank", ctypes.c_int32),
        ("rows", ctypes.c_int64), ("columns", ctypes.c_int64),
        ("row_stride", ctypes.c_int64), ("column_stride", ctypes.c_int64),
    ]


class Members:
    """A table, record or list whose names may repeat, so that the library can say so."""

    def __init__(self, kind: int, members: Iterable[tuple[str | None, Any]]) -> None:
        self.kind, self.members = kind, list(members)


def text_of(label: object) -> str:
    """A name, an id or an answer as a file would have it."""
    if isinstance(label, tuple):
        return "/".join(map(text_of, label))
    if isinstance(label, (float, np.floating)) and float(label).is_integer():
        return str(int(label))
    if isinstance(label, bytes):
        return label.decode(errors="replace")
    return str(label)


class Encoder:
    """Writes values for the library, and keeps alive what they point to. Arrays are not copied."""

    def __init__(self) -> None:
        self._kept: list[object] = []

    def encode(self, value: Any) -> Value:
        if value is None:
            return Value()
        if isinstance(value, Mapping):
            value = Members(RECORD, ((text_of(name), member) for name, member in value.items()))
        if isinstance(value, Members):
            return self._branch(value)
        if isinstance(value, bytes):
            return self._array(BYTES, np.frombuffer(value, np.uint8))
        if isinstance(value, str):
            value = np.array(value, dtype=object)
        array = np.asarray(value)
        if array.ndim > 2:
            raise ValueError(f"An array has {array.ndim} dimensions, and may have at most 2.")
        array = _as_known_type(array)
        return self._array(KINDS[array.dtype], array) if array.dtype in KINDS else self._texts(array)

    def _branch(self, branch: Members) -> Value:
        members = (Value * len(branch.members))()
        for at, (name, member) in enumerate(branch.members):
            members[at] = self.encode(member)
            members[at].name = None if name is None else _utf8(name)
        self._kept.append(members)
        return Value(data=ctypes.addressof(members), kind=branch.kind, rows=len(members))

    def _array(self, kind: int, array: Array) -> Value:
        # To the library, strides that are all 0 mean no gaps, and not one repeated element.
        if not any(array.strides):
            array = array.copy()
        self._kept.append(array)
        rows, columns = (*array.shape, 1, 1)[:2]
        row_stride, column_stride = (*array.strides, 0, 0)[:2]
        return Value(None, array.ctypes.data, kind, array.ndim, rows, columns, row_stride, column_stride)

    def _texts(self, array: Array) -> Value:
        texts: list[Any] = [None if cell is None else _utf8(text_of(cell)) for cell in array.flat]
        pointers = (ctypes.c_char_p * len(texts))()
        pointers[:] = texts
        self._kept.append(pointers)
        return self._array(TEXT, np.frombuffer(memoryview(pointers), np.uintp).reshape(array.shape))


def decode(value: Value) -> Any:
    """A copy of a result: dictionaries for records and tables, and NumPy arrays."""
    if value.kind == NOTHING:
        return None
    if value.kind == BYTES:
        return ctypes.string_at(value.data, value.rows)
    if value.kind in (RECORD, LIST, TABLE):
        members = ctypes.cast(value.data, ctypes.POINTER(Value))[:value.rows]
        if value.kind == LIST:
            return [decode(member) for member in members]
        record: dict[str, Any] = {}
        for member in members:
            # A factor may be named like a later column, which is then renamed as read_csv would.
            name = member.name.decode()
            record[f"{name}.1" if name in record else name] = decode(member)
        return record
    array = np.empty((value.rows, value.columns)[:value.rank], DTYPES.get(value.kind, np.dtype(object)))
    if value.kind == TEXT:
        texts = ctypes.cast(value.data, ctypes.POINTER(ctypes.c_char_p))[:array.size]
        array.reshape(-1)[:] = [None if text is None else text.decode() for text in texts]
    elif array.size:
        ctypes.memmove(array.ctypes.data, value.data, array.nbytes)
    return array if value.rank else array.item()


def as_json(tree: Any) -> Any:
    """A decoded tree as json.load gives the command's file, with None for an empty number."""
    if isinstance(tree, dict):
        return {name: as_json(member) for name, member in tree.items()}
    if isinstance(tree, (list, np.ndarray)):
        return [as_json(member) for member in tree]
    if isinstance(tree, float):
        return None if np.isnan(tree) else int(tree) if tree.is_integer() else float(tree)
    return tree


def _as_known_type(array: Array) -> Array:
    dtype = array.dtype
    if dtype in KINDS or dtype.kind not in "iuf":
        return array
    if dtype.kind == "f":
        return array.astype(np.float32 if dtype.itemsize <= 4 else np.float64)
    if not dtype.isnative:
        array = array.astype(dtype.newbyteorder("="))
    # What is too large for the library's integers can only be an id, and goes as text.
    if array.dtype == np.uint64 and array.max(initial=0) <= np.uint64(np.iinfo(np.int64).max):
        return array.view(np.int64)
    return array


def _utf8(text: str) -> bytes:
    if "\0" in text:
        raise ValueError(f"The text {text[:40]!r} holds a null character.")
    return text.encode()
