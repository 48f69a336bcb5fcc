"""What the arguments may be."""
from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, Union

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from ._library import Progress


class Sparse(Protocol):
    """A SciPy sparse matrix or array."""

    def tocoo(self) -> Any: ...


Array: TypeAlias = "np.ndarray[Any, np.dtype[Any]]"
Path: TypeAlias = "Union[str, os.PathLike[str]]"
Data: TypeAlias = (
    "Union[pd.DataFrame, pd.Series, Array, Sparse, Path, Sequence[Path], Sequence[Sequence[Any]], Mapping[Any, Any]]")
Names: TypeAlias = "Union[Hashable, Iterable[Hashable]]"
Column: TypeAlias = "Union[Hashable, pd.Series, pd.Categorical, Array, Sequence[Any]]"
Covariates: TypeAlias = "Union[Names, pd.DataFrame, pd.Series, Array]"
ItemTable: TypeAlias = "Union[Path, pd.DataFrame, pd.Series, Array, Sequence[Any], Mapping[Any, Any]]"
Correlations: TypeAlias = "Union[Path, pd.DataFrame, Array, Sequence[Sequence[float]]]"
FactorRange: TypeAlias = "Union[int, range, Sequence[int], str]"
Monitor: TypeAlias = "Union[bool, Callable[[Progress], object]]"

ItemModel: TypeAlias = Literal["binary", "graded", "partial-credit"]
Link: TypeAlias = Literal["logit", "probit", "cloglog"]
Rotation: TypeAlias = Literal["geomin", "oblimin", "promax", "varimax", "bifactor", "target", "none"]
Estimator: TypeAlias = Literal["auto", "joint", "marginal"]
ItemPrior: TypeAlias = Literal["auto", "none"]
Method: TypeAlias = Literal["map", "ml", "eap", "wle"]
Layout: TypeAlias = Literal["wide", "long", "digits"]
Duplicates: TypeAlias = Literal["first", "last"]
