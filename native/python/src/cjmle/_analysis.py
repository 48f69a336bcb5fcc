"""Fitting and comparing models. The arguments are the command's flags, and None is the library's default."""
from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Literal

import pandas as pd

from ._arguments import call
from ._fit import Fit
from ._library import run
from ._model import Model
from ._selection import Selection
from ._types import (
    Column, Correlations, Covariates, Data, Duplicates, Estimator, FactorRange, ItemModel, ItemPrior, ItemTable, Layout,
    Link, Monitor, Names, Path, Rotation)
from ._values import LIST, Members


def fit(
    data: Data, factors: int | Literal["auto"] | None = None, *,
    model: ItemModel | None = None, rasch: bool = False, link: Link | None = None,
    lower: float | ItemTable | None = None, upper: float | ItemTable | None = None,
    pattern: ItemTable | None = None, uncorrelated: bool = False,
    anchors: Model | Path | pd.DataFrame | None = None, correlations: Correlations | None = None,
    rotation: Rotation | None = None, target: ItemTable | None = None, geomin_delta: float | None = None,
    starts: int | None = None,
    group: Column | None = None,
    covariates: Covariates | None = None, weights: Column | None = None, counts: Column | None = None,
    people: Path | pd.DataFrame | None = None, reference: Hashable | None = None,
    estimator: Estimator | None = None, item_prior: ItemPrior | None = None, refine: bool = False,
    bound: float | None = None, tolerance: float | None = None, max_sweeps: int | None = None,
    folds: int | None = None, seed: int | None = None,
    l1: float | Literal["auto"] | None = None, range: FactorRange | None = None,
    plausible_values: int | None = None, labels: ItemTable | None = None, m2: bool = False,
    diagnostics: bool = True, report: bool = True, checkpoint: Path | None = None, resume: bool = False,
    id: Hashable | None = None, items: Names | None = None, ignore: Names | None = None,
    item_names: Names | None = None, missing: Names | None = None, key: ItemTable | None = None,
    categories: Names | None = None, cuts: Sequence[float] | None = None, layout: Layout | None = None,
    item_column: Hashable | None = None, response_column: Hashable | None = None,
    duplicates: Duplicates | None = None, header: bool | None = None, delimiter: str | None = None,
    encoding: str | None = None, sheet: str | None = None, id_width: int | None = None,
    threads: int | None = None, out: Path | None = None, progress: Monitor = False,
) -> Fit:
    """Fits an item factor model to binary or rating-scale responses.

    Args:
        data: A frame, wide (people by items) or long (one response a row). Or an array, with NaN or a mask for no
            response. Or a SciPy sparse matrix, whose stored entries are the responses, zeros too. Or the path of a
            file, or those of several that hold different people.
        factors: The number of factors; "auto" cross-validates those in range. pattern, anchors, target and rasch
            imply it.

    The model:
        model: "binary", "graded" or "partial-credit". By default binary, and graded for a rating scale.
        rasch: One slope for all items.
        link: "logit" (by default), "probit" or "cloglog".
        lower, upper: Fixed asymptotes: a number, or one for each item. lower="estimate" fits a floor for each.
        pattern: For a confirmatory fit, the items of each factor: {"verbal": ["q1", "q2"], ...}, or a 0/1 table of
            items by factors.
        uncorrelated: Holds a pattern's factors uncorrelated.
        anchors: A model, or what cjmle.load reads. Its items stay fixed, and all else is put on its scale.
        correlations: Of the factors, when anchors is a table of parameters.
        l1: A penalty that sets small loadings to 0; "auto" cross-validates it.

    The rotation:
        rotation: "geomin" (by default), "oblimin", "promax", "varimax", "bifactor", "target" or "none".
        target: The loadings to rotate towards, with NaN in free cells.
        geomin_delta: By default 0.01.
        starts: The rotation's random starts; by default 30.

    The people. Each is a column's name, or the values themselves; a series is matched to a frame by its index:
        group: Gives each group a mean and a covariance of its own.
        covariates: Regresses the factors on these. Text and categorical columns are categorical.
        weights: Survey weights.
        counts: How many people each row stands for.
        people: A frame or a file with ids, which holds the named columns in place of data.
        reference: The group with mean 0 and variance 1; by default the first in natural order.

    Estimation:
        estimator: "joint", "marginal", or by default "auto": joint for long tests, marginal for short or adaptive ones.
        item_prior: "none" keeps a marginal fit's thinly answered items from borrowing from the others.
        refine: The marginal estimator, with tolerance and max_sweeps applied to its joint start.
        bound: The bound on each person's and item's parameters; by default 5 sqrt(factors) in a joint fit.
        tolerance: Sweeps stop when one gains less than this for each parameter. Alone, it means a joint fit.
        max_sweeps: By default 1000. Alone, it means a joint fit.
        range: The numbers of factors that "auto" tries, such as (2, 5) or range(2, 6); by default 1 to 8.
        folds: For cross-validation; by default 5.
        seed: Seeds the rotation, the folds and any draws; by default 1.

    The results:
        plausible_values: Makes this many draws from each person's posterior.
        labels: The items' wording, for the report and the summary.
        m2: Works out M2 and S-X2 even where they take over half a second.
        diagnostics: False skips standard errors, reliability and fit statistics.
        report: False skips the report.
        out: Also writes the command's files to this folder.

    Running:
        threads: By default one for each core. The results do not depend on it.
        progress: True shows a line on standard error. A function is called with a Progress, ten times a second.
        checkpoint: A folder in which the state is saved between sweeps.
        resume: Continues from the checkpoint.

    The others say how to read the data, and cjmle.read explains them. A table about items is a frame or a series with
    the items in its index, a dictionary, an array in the items' order, or a path.

    Raises:
        ValueError: The data or an argument cannot be used. The message names the cause and the place.
    """
    return Fit(*call("fit", locals()))


def dif(
    data: Data, factors: int | Literal["auto"] | None = None, *, group: Column, fdr: float | None = None,
    model: ItemModel | None = None, rasch: bool = False, link: Link | None = None,
    lower: float | ItemTable | None = None, upper: float | ItemTable | None = None,
    pattern: ItemTable | None = None, uncorrelated: bool = False,
    anchors: Model | Path | pd.DataFrame | None = None, correlations: Correlations | None = None,
    rotation: Rotation | None = None, target: ItemTable | None = None, geomin_delta: float | None = None,
    starts: int | None = None,
    covariates: Covariates | None = None, weights: Column | None = None, counts: Column | None = None,
    people: Path | pd.DataFrame | None = None, reference: Hashable | None = None,
    estimator: Estimator | None = None, item_prior: ItemPrior | None = None, refine: bool = False,
    bound: float | None = None, tolerance: float | None = None, max_sweeps: int | None = None,
    folds: int | None = None, seed: int | None = None,
    l1: float | Literal["auto"] | None = None, range: FactorRange | None = None,
    plausible_values: int | None = None, labels: ItemTable | None = None, m2: bool = False,
    diagnostics: bool = True, report: bool = True, checkpoint: Path | None = None, resume: bool = False,
    id: Hashable | None = None, items: Names | None = None, ignore: Names | None = None,
    item_names: Names | None = None, missing: Names | None = None, key: ItemTable | None = None,
    categories: Names | None = None, cuts: Sequence[float] | None = None, layout: Layout | None = None,
    item_column: Hashable | None = None, response_column: Hashable | None = None,
    duplicates: Duplicates | None = None, header: bool | None = None, delimiter: str | None = None,
    encoding: str | None = None, sheet: str | None = None, id_width: int | None = None,
    threads: int | None = None, out: Path | None = None, progress: Monitor = False,
) -> Fit:
    """Fits a model with groups, and tests each item for bias between them. The result's dif holds the tests.

    Args:
        group: A column's name, or each person's group.
        fdr: The share of flagged items that may be flagged falsely; by default 0.05.

    The other arguments are those of cjmle.fit.
    """
    return Fit(*call("dif", locals()))


def select(
    data: Data, factors: FactorRange | None = None, *,
    model: ItemModel | None = None, rasch: bool = False, link: Link | None = None,
    lower: float | ItemTable | None = None, upper: float | ItemTable | None = None,
    pattern: ItemTable | None = None, uncorrelated: bool = False,
    anchors: Model | Path | pd.DataFrame | None = None, correlations: Correlations | None = None,
    l1: float | None = None, group: Column | None = None,
    covariates: Covariates | None = None, weights: Column | None = None, counts: Column | None = None,
    people: Path | pd.DataFrame | None = None, reference: Hashable | None = None,
    estimator: Estimator | None = None, item_prior: ItemPrior | None = None, refine: bool = False,
    bound: float | None = None, tolerance: float | None = None, max_sweeps: int | None = None,
    folds: int | None = None, seed: int | None = None,
    id: Hashable | None = None, items: Names | None = None, ignore: Names | None = None,
    item_names: Names | None = None, missing: Names | None = None, key: ItemTable | None = None,
    categories: Names | None = None, cuts: Sequence[float] | None = None, layout: Layout | None = None,
    item_column: Hashable | None = None, response_column: Hashable | None = None,
    duplicates: Duplicates | None = None, header: bool | None = None, delimiter: str | None = None,
    encoding: str | None = None, sheet: str | None = None, id_width: int | None = None,
    threads: int | None = None, out: Path | None = None, progress: Monitor = False,
) -> Selection:
    """Chooses the number of factors by how well each predicts held-out responses.

    Args:
        factors: The numbers to compare, such as (2, 5) or range(2, 6); by default 1 to 8.
        folds: By default 5.

    The other arguments are those of cjmle.fit.
    """
    return Selection(*call("select", locals()))


def compare(*fits: Fit, **named: Fit) -> pd.DataFrame:
    """Compares marginal fits of the same data by AIC, BIC and the likelihood ratio.

        cjmle.compare(rasch=cjmle.fit(data, rasch=True), free=cjmle.fit(data, 1))

    Returns:
        A row for each fit; those without a name are fit1, fit2, ... Where another fit is a special case of it, against
        names that one, and a small p speaks for the larger model.
    """
    states = []
    for name, one in [*((f"fit{at}", one) for at, one in enumerate(fits, 1)), *named.items()]:
        if not isinstance(one, Fit):
            raise ValueError(f"compare takes the results of cjmle.fit, not {type(one).__name__}.")
        states.append((name, one._result["state"]))
    table = run("compare", {"states": Members(LIST, states)})["comparison"]
    return pd.DataFrame(table).set_index("name")
