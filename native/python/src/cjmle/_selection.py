"""The choice of the number of factors."""
from __future__ import annotations

import base64
import html
from functools import cached_property
from typing import Any

import pandas as pd

from ._result import Result
from ._values import as_json


def candidates_of(selection: dict[str, Any]) -> pd.DataFrame:
    table = pd.DataFrame(as_json(selection["candidates"])).set_index("factors")
    return table.drop(columns="foldErrors").astype(float)


class Selection(Result):
    """How well each number of factors predicts held-out responses. cjmle.select makes one."""

    _details = "selection"

    @property
    def best(self) -> int:
        """The number of factors that cross-validation chose."""
        return int(self._result["selection"]["best"])

    @cached_property
    def candidates(self) -> pd.DataFrame:
        """For each number of factors: the held-out error, its spread over the folds, and jic or bic."""
        return candidates_of(self._result["selection"])

    @property
    def figure(self) -> str:
        """The curve of the errors, as SVG."""
        return str(self._result["figure"])

    def _repr_html_(self) -> str:
        image = base64.b64encode(self.figure.encode()).decode()
        return (
            f"<pre>{html.escape(self.summary())}</pre>"
            f'<img alt="Held-out error for each number of factors" src="data:image/svg+xml;base64,{image}">')
