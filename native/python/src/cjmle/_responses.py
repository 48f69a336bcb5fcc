"""Responses as frames: read from any source, or simulated."""
from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ._arguments import call
from ._labels import Labels
from ._library import run
from ._types import Data, Duplicates, ItemModel, ItemTable, Layout, Link, Monitor, Names, Path


class Simulation(NamedTuple):
    """Simulated responses, and the truth that they were drawn from.

    Attributes:
        responses: People by items.
        items: The intercepts and loadings. cjmle.load makes a model of them.
        scores: People by factors.
        pattern: Which item loads on which factor, for a design that says; otherwise None.
        people: Each person's group, for a design that has groups; otherwise None.
    """

    responses: pd.DataFrame
    items: pd.DataFrame
    scores: pd.DataFrame
    pattern: pd.DataFrame | None
    people: pd.DataFrame | None


def read(
    data: Data, *,
    id: Hashable | None = None, items: Names | None = None, ignore: Names | None = None,
    item_names: Names | None = None, missing: Names | None = None, key: ItemTable | None = None,
    categories: Names | None = None, cuts: Sequence[float] | None = None, layout: Layout | None = None,
    item_column: Hashable | None = None, response_column: Hashable | None = None,
    duplicates: Duplicates | None = None, header: bool | None = None, delimiter: str | None = None,
    encoding: str | None = None, sheet: str | None = None, id_width: int | None = None,
    model: ItemModel | None = None, threads: int | None = None, progress: Monitor = False,
) -> pd.DataFrame:
    """The responses as a fit would see them: people by items, as nullable Int8.

    The layout and the coding are told from the data. Whatever is dropped or assumed is a CjmleWarning.
    The frame has a cell for every person and item, so give large, sparse data straight to cjmle.fit.

    Args:
        data: As for cjmle.fit. A file may be delimited text, Excel, Parquet, JSON Lines, SPSS, Stata or SAS.
        id: The column of person ids.
        items: The items to read: names, ranges ("q1..q20") or patterns ("q*").
        ignore: Columns to leave out, written in the same way.
        item_names: The names of the columns of an array or a sparse matrix; by default item1, item2, ...
        missing: Further values that mean no response, such as 9 or [-1, "skipped"].
        key: The correct answer to each item, by which answers become 0 and 1.
        categories: The answers from lowest to highest, such as ["never", "sometimes", "often"].
        cuts: Cut points that put a slider or another fine scale in bins.
        layout: "wide", "long" (one response a row) or "digits".
        item_column, response_column: The columns of the long form.
        duplicates: In the long form, which to keep of a person's repeated responses to an item.
        header: Whether a file's first row names the columns.
        delimiter, encoding: Of a text file.
        sheet: Of an Excel workbook; by default the largest.
        id_width: In strings of digits, the characters at the start that are the id.
        model: The model that will be fitted. An ordinal one makes a rare third value a category.
        threads, progress: As for cjmle.fit.
    """
    return _wide(*call("read", locals()))


def simulate(
    people: int | None = None, items: int | None = None, factors: int | None = None, *, design: str | None = None,
    observed: float | None = None, model: ItemModel | None = None, categories: int | None = None,
    link: Link | None = None, lower: float | None = None, upper: float | None = None, skewed: bool = False,
    booklets: int | None = None, common_items: int | None = None, seed: int | None = None,
    threads: int | None = None, out: Path | None = None,
) -> Simulation:
    """Draws responses from a known model.

    Args:
        people, items, factors: The sizes.
        design: A realistic design in place of the sizes, such as "questionnaire", "booklets" or "adaptive".
        observed: The chance that a person answers an item; by default 1.
        model: By default "binary", and "graded" with more than 2 categories.
        categories: The points of the rating scale; by default 5 for an ordinal model.
        link: By default "logit".
        lower, upper: Every item's asymptotes; by default 0 and 1.
        skewed: Draws scores from a standardised Beta(2, 5) in place of the normal distribution.
        booklets: Gives each person one of so many booklets.
        common_items: The items in every booklet; by default a tenth.
        seed: By default 1.
        threads: By default one for each core. The result does not depend on it.
        out: Also writes responses.csv, items.csv and scores.csv to this folder.
    """
    result, labels = run("simulate", locals()), Labels()
    return Simulation(
        _wide(result, labels), labels.of_items(result["items"]), labels.of_people(result["scores"]),
        labels.of_items(result["pattern"]) if "pattern" in result else None,
        labels.of_people(result["people"]) if "people" in result else None)


def _wide(result: Mapping[str, Any], labels: Labels) -> pd.DataFrame:
    data = result["data"]
    cells = np.full((data["items"], data["people"]), -1, np.int8)
    rows = np.repeat(np.arange(data["people"], dtype=np.int32), np.diff(data["offsets"]))
    cells[data["positions"], rows] = data["values"]
    columns = {at: pd.arrays.IntegerArray(item, item < 0) for at, item in enumerate(cells)}
    frame = pd.DataFrame(columns, labels.people, copy=False)
    frame.columns = labels.items(result["item_names"])
    return frame
