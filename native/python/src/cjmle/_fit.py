"""A fit: a model, with its people's scores and its diagnostics."""
from __future__ import annotations

import html
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ._arguments import call
from ._library import run
from ._model import Model
from ._selection import candidates_of
from ._types import Data, ItemTable, Path, Rotation


class Fit(Model):
    """A fitted model, its people's scores and its diagnostics. cjmle.fit and cjmle.dif make one.

    Printing it gives a summary, and a notebook shows the report. It holds no responses, and can be pickled.
    """

    @cached_property
    def scores(self) -> pd.DataFrame:
        """People by factors, with the data's index. A person with no response has NaN."""
        return self._labels.of_people({name: self._result["scores"][name] for name in self.factor_names})

    @cached_property
    def people(self) -> pd.DataFrame:
        """All that is known of each person: the scores, their standard errors SE1, SE2, ..., infit and outfit."""
        return self._labels.of_people(self._result["scores"])

    @cached_property
    def score_errors(self) -> pd.DataFrame:
        """The standard errors of the scores."""
        self._need_diagnostics()
        scores = self._result["scores"]
        return self._labels.of_people({name: scores[f"SE{at}"] for at, name in enumerate(self.factor_names, 1)})

    @cached_property
    def loading_errors(self) -> pd.DataFrame:
        """The standard errors of the loadings."""
        self._need_diagnostics()
        return self._item_columns(self.factor_names, "se_")

    @cached_property
    def intercept_errors(self) -> pd.DataFrame:
        """The standard errors of the intercepts."""
        self._need_diagnostics()
        return self._item_columns(self._intercept_names, "se_")

    @cached_property
    def factor_correlation_errors(self) -> pd.DataFrame:
        """The standard errors of the factors' correlations; NaN unless a marginal fit estimated them."""
        self._need_diagnostics()
        return self._square(self._result["summary"].get("factorCorrelationErrors", np.full([self.factors] * 2, np.nan)))

    @cached_property
    def reliability(self) -> pd.Series:
        """Of each factor's scores."""
        self._need_diagnostics()
        return pd.Series(self._result["summary"]["reliability"], self.factor_names, name="reliability", copy=True)

    @cached_property
    def variance_explained(self) -> pd.Series:
        """Each factor's share of the items' latent variance."""
        shares = self._result["summary"]["varianceExplained"]
        return pd.Series(shares, self.factor_names, name="variance_explained", copy=True)

    @cached_property
    def statistics(self) -> pd.Series:
        """The likelihoods, the criteria and the overall fit; NaN for what this fit does not have.

        log_likelihood is at the estimated scores. Models are compared by marginal_log_likelihood, aic and bic, which
        need estimator="marginal". For a rating scale, m2 is C2.
        """
        summary = self._result["summary"]
        overall = summary.get("fit", {})
        low, high = overall.get("rmseaInterval", [None, None])
        return pd.Series({
            "log_likelihood": summary["logLikelihood"],
            "marginal_log_likelihood": summary.get("marginalLogLikelihood"),
            **{name: summary.get(name) for name in ("parameters", "aic", "bic")},
            **{name: overall.get(name) for name in ("m2", "df", "p", "rmsea")},
            "rmsea_low": low,
            "rmsea_high": high,
            **{name: overall.get(name) for name in ("srmsr", "cfi", "tli")},
        }, dtype=float, name="statistics")

    @cached_property
    def residual_pairs(self) -> pd.DataFrame:
        """The pairs of items whose residuals correlate most, strongest first."""
        self._need_diagnostics()
        pairs = pd.DataFrame(self.details["residualPairs"], columns=["first", "second", "correlation", "people"])
        return pairs.assign(**{side: list(self._labels.items(list(pairs[side]))) for side in ("first", "second")})

    @property
    def estimator(self) -> str:
        """The estimator that ran: "joint" or "marginal"."""
        return str(self._result["summary"]["estimator"])

    @property
    def converged(self) -> bool:
        """False if max_sweeps ended the fit, or it stalled."""
        return bool(self._result["summary"]["converged"])

    @cached_property
    def dif(self) -> pd.DataFrame | None:
        """Each item's test for bias, with the columns of the command's dif.csv; None unless cjmle.dif made this."""
        return self._labels.of_items(self._result["dif"]) if "dif" in self._result else None

    @cached_property
    def plausible_values(self) -> pd.DataFrame | None:
        """Draws from each person's posterior, indexed by person and draw; None unless they were asked for."""
        return self._labels.of_draws(self._result["plausible_values"]) if "plausible_values" in self._result else None

    @cached_property
    def selection(self) -> pd.DataFrame | None:
        """After factors="auto", the candidates, as Selection.candidates has them; otherwise None."""
        return candidates_of(self._result["selection"]) if "selection" in self._result else None

    @property
    def report(self) -> str:
        """The report, as one self-contained page of HTML."""
        if not self._result.get("report"):
            raise ValueError("This fit has no report, since it was made with report=False.")
        return str(self._result["report"])

    def save_report(self, path: Path) -> None:
        """Writes the report, to be opened in a browser."""
        run("write", {"path": path, "content": self.report})

    def rotate(
        self, rotation: Rotation | None = None, *, target: ItemTable | None = None, geomin_delta: float | None = None,
        starts: int | None = None, seed: int | None = None, data: Data | None = None, **reading: Any,
    ) -> Fit:
        """The same fit in another rotation, without estimating again. This one is left as it is.

        Args:
            rotation, target, geomin_delta, starts, seed: As for cjmle.fit.
            data: The data that were fitted. Without them the result has no standard errors or other diagnostics.
            reading: With data, the arguments about reading and people that the fit had, such as missing or group.
        """
        result, _ = call("rotate", {
            "state": self._result["state"], "rotation": rotation, "target": target, "geomin_delta": geomin_delta,
            "starts": starts, "seed": seed, "data": data, **reading})
        return Fit(result, self._labels)

    def _repr_html_(self) -> str | None:
        if not self._result.get("report"):
            return None
        # Its script sorts tables. The sandbox gives it no way into the notebook, and the frame keeps the styles apart.
        return (
            '<iframe title="cjmle report" sandbox="allow-scripts" style="width: 100%; height: 720px; border: 0" '
            f'srcdoc="{html.escape(self.report)}"></iframe>')

    def _need_diagnostics(self) -> None:
        if "reliability" not in self._result["summary"]:
            raise ValueError("This fit has no diagnostics. It had diagnostics=False, or was rotated without data=.")
