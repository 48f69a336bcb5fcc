"""Item factor analysis as a scikit-learn transformer. Only this module needs scikit-learn."""
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from ._analysis import fit
from ._tables import array, as_frame, is_path, is_sparse, texts
from ._types import Array, Estimator, ItemModel, ItemTable, Link, Method, Names, Rotation

__all__ = ["ItemFactors"]


class ItemFactors(TransformerMixin, BaseEstimator):
    """Turns responses, people by items, into factor scores. A person with no response gets NaN.

        make_pipeline(ItemFactors(factors=3), LogisticRegression()).fit(responses, outcome)

    Args:
        factors: As for cjmle.fit; by default 1, unless a pattern, anchors or a target imply it.
        model, link, rotation, estimator, pattern, missing, seed, threads: As for cjmle.fit.
        method: How people are scored, as for Model.score.
        options: Further arguments of cjmle.fit. The report and the diagnostics are off unless these turn them on.

    Attributes:
        fit_: The cjmle.Fit.
        components_: The loadings, factors by items.
        n_features_in_: The number of columns in the data that were fitted.
        feature_names_in_: Their names, if all were text.
    """

    def __init__(
        self, factors: int | Literal["auto"] | None = None, *, model: ItemModel | None = None,
        link: Link | None = None, rotation: Rotation | None = None, estimator: Estimator | None = None,
        pattern: ItemTable | None = None, missing: Names | None = None, method: Method | None = None,
        seed: int | None = None, threads: int | None = None, options: Mapping[str, Any] | None = None,
    ) -> None:
        self.factors = factors
        self.model = model
        self.link = link
        self.rotation = rotation
        self.estimator = estimator
        self.pattern = pattern
        self.missing = missing
        self.method = method
        self.seed = seed
        self.threads = threads
        self.options = options

    def fit(self, X: Any, y: object = None) -> ItemFactors:
        """Fits the model to a wide frame, an array or a sparse matrix. y is not used."""
        X = _rows(X)
        settings = self.get_params(deep=False)
        del settings["method"]
        settings.update(report=False, diagnostics=False, layout="wide" if isinstance(X, pd.DataFrame) else None)
        settings.update(settings.pop("options") or {})
        if all(settings.get(name) is None for name in ("factors", "pattern", "anchors", "target")):
            settings["factors"] = 1
        self.fit_ = fit(X, **settings)
        self.components_ = self.fit_.loadings.to_numpy().T
        self.n_features_in_ = X.shape[1]
        self._columns = X.columns if isinstance(X, pd.DataFrame) else None
        self.__dict__.pop("feature_names_in_", None)
        if self._columns is not None and all(isinstance(name, str) for name in self._columns):
            self.feature_names_in_ = texts(self._columns)
        return self

    def transform(self, X: Any) -> Array:
        """Scores people, who may be new. Columns are matched by name where both they and the fit's have names."""
        check_is_fitted(self, "fit_")
        X = _rows(X)
        arguments: dict[str, Any] = {"layout": "wide"}
        if self._columns is None or not isinstance(X, pd.DataFrame):
            if X.shape[1] != self.n_features_in_:
                raise ValueError(f"X has {X.shape[1]} features, but ItemFactors is expecting {self.n_features_in_}.")
            names = self._columns if self._columns is not None else (self.options or {}).get("item_names")
            if names is None:
                names = [f"item{at + 1}" for at in range(self.n_features_in_)]
            if isinstance(X, pd.DataFrame):
                X = X.set_axis(names, axis=1)
            else:
                arguments = {"item_names": names}
        scores: Array = self.fit_.score(X, method=self.method, threads=self.threads, **arguments).to_numpy(copy=True)
        return scores

    def get_feature_names_out(self, input_features: object = None) -> Array:
        """The factors' names."""
        check_is_fitted(self, "fit_")
        return np.array(self.fit_.factor_names, dtype=object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.sparse = tags.input_tags.categorical = True
        return tags

    def _more_tags(self) -> dict[str, Any]:
        """The same, before scikit-learn 1.6."""
        return {"allow_nan": True, "X_types": ["2darray", "sparse", "categorical"]}


def _rows(X: Any) -> Any:
    X = as_frame(X)
    if not (isinstance(X, pd.DataFrame) or is_sparse(X) or is_path(X)):
        X = array(X)
    if len(getattr(X, "shape", ())) != 2:
        raise ValueError("X must be a frame, an array or a sparse matrix of people by items.")
    return X
