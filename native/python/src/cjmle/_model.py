"""A model: its items, and what it can say of new people."""
from __future__ import annotations

import re
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ._arguments import call
from ._labels import Labels
from ._library import run
from ._result import Result
from ._tables import texts
from ._types import (
    Array, Column, Correlations, Covariates, Data, Duplicates, ItemModel, ItemTable, Layout, Link, Method, Monitor,
    Names, Path)
from ._values import as_json


class Curves(NamedTuple):
    """A model's predictions. Each frame has a row for each point.

    Attributes:
        expected: Each item's expected response; for a binary item, the probability of a 1.
        probabilities: For each item, the probability of each of its categories, from the lowest.
        information: What the items together tell of each factor.
    """

    expected: pd.DataFrame
    probabilities: dict[Hashable, pd.DataFrame]
    information: pd.DataFrame


class Model(Result):
    """Item parameters, which can score new people. cjmle.load makes one, and every Fit is one."""

    def __init__(self, result: dict[str, Any], labels: Labels) -> None:
        super().__init__(result, labels)
        for name in self.factor_names:
            if re.fullmatch(r"id|item|intercept\d*|SE\d+", name):
                raise ValueError(f"A factor may not be named {name!r}, which is another column of the results.")

    @property
    def factors(self) -> int:
        """The number of factors."""
        return len(self.factor_names)

    @property
    def factor_names(self) -> list[str]:
        """F1, F2, ..., or a pattern's names."""
        return list(self._result["summary"]["factorNames"])

    @cached_property
    def items(self) -> pd.DataFrame:
        """All that is known of each item, with the columns of the command's items.csv."""
        return self._labels.of_items(self._result["items"])

    @cached_property
    def loadings(self) -> pd.DataFrame:
        """The slopes, items by factors: an item's predictor is its intercept plus its loadings times the scores."""
        return self._item_columns(self.factor_names)

    @cached_property
    def standardized_loadings(self) -> pd.DataFrame:
        """The loadings on the scale of linear factor analysis, items by factors."""
        return self._item_columns(self.factor_names, "std_")

    @cached_property
    def intercepts(self) -> pd.DataFrame:
        """The column intercept; for a rating scale, intercept1, intercept2, ..."""
        return self._item_columns(self._intercept_names)

    @cached_property
    def factor_correlations(self) -> pd.DataFrame:
        """Factors by factors."""
        return self._square(self._result["summary"]["factorCorrelations"])

    @cached_property
    def groups(self) -> pd.DataFrame | None:
        """Each group's people, and its mean_, se_mean_ and variance_ on each factor; None without groups."""
        if not (groups := self._result["summary"].get("groups")):
            return None
        rows = [{
            "people": as_json(group["people"]),
            **self._by_factor("mean_", group["mean"]),
            **self._by_factor("se_mean_", group.get("meanErrors")),
            **self._by_factor("variance_", np.diag(group["covariance"])),
        } for group in groups]
        return pd.DataFrame(rows, pd.Index([group["name"] for group in groups], name="group"))

    @cached_property
    def regression(self) -> pd.DataFrame | None:
        """Each covariate's coefficient for each factor, and its se_; None without covariates."""
        if not (terms := self._result["summary"].get("regression")):
            return None
        rows = [self._by_factor("", one["coefficients"]) | self._by_factor("se_", one.get("errors")) for one in terms]
        return pd.DataFrame(rows, pd.Index([term["covariate"] for term in terms], name="covariate"))

    def score(
        self, data: Data, *, method: Method | None = None, errors: bool = False,
        plausible_values: int | None = None, seed: int | None = None,
        group: Column | None = None, covariates: Covariates | None = None, people: Path | pd.DataFrame | None = None,
        id: Hashable | None = None, items: Names | None = None, ignore: Names | None = None,
        item_names: Names | None = None, missing: Names | None = None, key: ItemTable | None = None,
        categories: Names | None = None, cuts: Sequence[float] | None = None, layout: Layout | None = None,
        item_column: Hashable | None = None, response_column: Hashable | None = None,
        duplicates: Duplicates | None = None, header: bool | None = None, delimiter: str | None = None,
        encoding: str | None = None, sheet: str | None = None, id_width: int | None = None,
        threads: int | None = None, out: Path | None = None, progress: Monitor = False,
    ) -> pd.DataFrame:
        """Scores people: a row for each, and a column for each factor. A person with no response gets NaN.

        Args:
            data: As for cjmle.fit, or one person as a series or a dictionary. Items are matched by name; an array
                without item_names has the model's items in order. The model remembers its coding and missing codes.
            method: "map" (the posterior mode, by default), "ml", "eap" or "wle".
            errors: Adds the standard errors, as SE1, SE2, ...
            plausible_values: Gives this many draws from each person's posterior in place of scores.
            seed: Seeds the draws.
            group, covariates, people: What a model with groups or covariates needs, unless the data hold it under the
                same names as in the fit.
            out: Also writes the result to this CSV file.

        cjmle.read explains the arguments that say how to read the data, and cjmle.fit the others.
        """
        options = {name: value for name, value in locals().items() if name not in ("self", "errors")}
        if isinstance(data, Mapping) and not any(map(pd.api.types.is_list_like, data.values())):
            options["data"] = pd.DataFrame([data])
        elif isinstance(data, pd.Series) and data.index.nlevels == 1:
            options["data"] = data.to_frame().T
        result, labels = call("score", {**options, "fitted": self._file})
        if plausible_values is not None:
            return labels.of_draws(result["plausible_values"])
        scores = result["scores"]
        return labels.of_people(scores if errors else {name: scores[name] for name in self.factor_names})

    def curves(self, at: pd.DataFrame | Array | Sequence[Any], *, items: Names | None = None) -> Curves:
        """The expected responses, the categories' probabilities and the information at given scores.

        Args:
            at: Points by factors, such as fit.scores. With one factor, a list of scores will do.
            items: The items to include; by default all.
        """
        index = at.index if isinstance(at, pd.DataFrame) else None
        if isinstance(at, pd.DataFrame) and set(self.factor_names) <= set(at.columns):
            at = at[self.factor_names]
        result, _ = call("curves", {"fitted": self._file, "at": np.asarray(at, float), "items": items})
        names = self._labels.items(texts(result["probabilities"]))
        return Curves(
            pd.DataFrame(result["expected"], index, names),
            {name: pd.DataFrame(values, index) for name, values in zip(names, result["probabilities"].values())},
            pd.DataFrame(result["information"], index, self.factor_names))

    def save(self, path: Path) -> None:
        """Writes the model as the JSON file that cjmle.load, the command, the service and R read.

        It holds all that scoring needs, and nothing of the people. To keep a whole fit, pickle it.
        """
        run("write", {"path": path, "content": self._file})

    @property
    def _file(self) -> bytes:
        return bytes(self._result["model"])

    @property
    def _intercept_names(self) -> list[str]:
        return [name for name in self._result["items"] if re.fullmatch(r"intercept\d*", name)]

    def _item_columns(self, names: list[str], prefix: str = "") -> pd.DataFrame:
        table = self._result["items"]
        return self._labels.of_items({"item": table["item"], **{name: table[prefix + name] for name in names}})

    def _square(self, values: Array) -> pd.DataFrame:
        return pd.DataFrame(values, self.factor_names, self.factor_names, copy=True)

    def _by_factor(self, prefix: str, values: Array | None) -> dict[str, float]:
        return {} if values is None else {prefix + name: value for name, value in zip(self.factor_names, values)}


def load(
    source: Path | pd.DataFrame, *, link: Link | None = None, model: ItemModel | None = None,
    correlations: Correlations | None = None, bound: float | None = None,
) -> Model:
    """Reads a model, for scoring or as anchors.

    Args:
        source: A model file, as Model.save and the command write it. Or a frame or a file of item parameters, laid out
            as Fit.items, as mirt's coef (a1, d) or as a textbook (a, b, c).

    The others supply what a table of parameters lacks:
        link: By default "logit".
        model: By default "binary", or "graded" with several intercepts.
        correlations: Of the factors, as a matrix or the path of a summary.json; by default there are none.
        bound: The bound on maximum likelihood scores.
    """
    options = {"fitted": source, "link": link, "model": model, "correlations": correlations, "bound": bound}
    return Model(*call("describe", options))
