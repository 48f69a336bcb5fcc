"""The package gives what the command gives."""
from __future__ import annotations

import inspect
import json
import re
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import cjmle

from support import ROOT, assert_close, command


def assert_same_table(frame: pd.DataFrame | None, path: Path) -> None:
    written = pd.read_csv(path, index_col=0)
    assert frame is not None
    assert (list(frame.index), list(frame.columns)) == (list(written.index), list(written.columns))
    numbers = written.select_dtypes(["number", "bool"]).columns
    assert_close(frame[numbers], written[numbers])


def test_a_fit_and_its_scores(tmp_path: Path) -> None:
    data = ROOT / "examples" / "personality.csv"
    frame = pd.read_csv(data, index_col="id")
    summary = json.loads(command("fit", data, "--factors", 3, "--out", tmp_path, "--json"))
    fit = cjmle.fit(frame, factors=3)
    assert_same_table(fit.items, tmp_path / "items.csv")
    assert_same_table(fit.people, tmp_path / "scores.csv")
    assert_close(fit.loadings, pd.read_csv(tmp_path / "items.csv")[["F1", "F2", "F3"]])
    assert_close(fit.scores, pd.read_csv(tmp_path / "scores.csv")[["F1", "F2", "F3"]])
    assert_close(fit.factor_correlations, summary["factorCorrelations"])
    assert_close(fit.reliability, summary["reliability"])
    assert_close(fit.statistics[["aic", "srmsr"]], [summary["aic"], summary["fit"]["srmsr"]])
    assert fit.details.keys() >= summary.keys()

    fit.save(tmp_path / "saved.json")
    command("score", tmp_path / "saved.json", data, "--method", "eap", "--out", tmp_path / "new.csv")
    assert_same_table(cjmle.load(tmp_path / "model.json").score(frame, method="eap", errors=True), tmp_path / "new.csv")


def test_a_joint_fit_of_ratings_from_an_array(tmp_path: Path) -> None:
    command("simulate", "--people", 300, "--items", 30, "--factors", 2, "--categories", 4, "--out", tmp_path)
    command("fit", tmp_path / "responses.csv", "--factors", 2, "--estimator", "joint", "--link", "probit",
            "--rotation", "oblimin", "--seed", 5, "--out", tmp_path / "fit")
    ratings = cjmle.simulate(300, 30, 2, categories=4).responses.to_numpy("int8")
    fit = cjmle.fit(ratings, 2, estimator="joint", link="probit", rotation="oblimin", seed=5)
    assert_same_table(fit.items, tmp_path / "fit" / "items.csv")
    assert_close(fit.people, pd.read_csv(tmp_path / "fit" / "scores.csv", index_col="id"))


def test_item_bias_and_plausible_values(answers: pd.DataFrame, tmp_path: Path) -> None:
    school = pd.Series(["north", "south"] * 150, answers.index, name="school")
    answers.join(school).to_csv(tmp_path / "data.csv")
    command("dif", tmp_path / "data.csv", "--factors", 1, "--group", "school", "--plausible-values", 2,
            "--out", tmp_path)
    fit = cjmle.dif(answers, 1, group=school, plausible_values=2)
    assert_same_table(fit.dif, tmp_path / "dif.csv")
    assert fit.plausible_values is not None and fit.groups is not None
    assert_same_table(fit.plausible_values.reset_index("draw"), tmp_path / "plausible-values.csv")
    assert_close(fit.groups.loc["south", "mean_F1"], fit.details["groups"][1]["mean"][0])


def test_selection(answers: pd.DataFrame, tmp_path: Path) -> None:
    answers.to_csv(tmp_path / "data.csv")
    written = json.loads(
        command("select", tmp_path / "data.csv", "--factors", "1..2", "--folds", 2, "--out", tmp_path, "--json"))
    choice = cjmle.select(answers, range(1, 3), folds=2)
    assert choice.best == written["best"]
    assert_close(choice.candidates["error"], [candidate["error"] for candidate in written["candidates"]])
    assert "<img" in choice._repr_html_()
    automatic = cjmle.fit(answers, "auto", range=(1, 2), folds=2)
    assert automatic.factors == choice.best
    assert_close(automatic.selection, choice.candidates)


@pytest.mark.parametrize("verb, functions", [
    ("fit", [cjmle.fit]), ("dif", [cjmle.dif]), ("select", [cjmle.select]), ("simulate", [cjmle.simulate]),
    ("score", [cjmle.load, cjmle.Model.score]),
])
def test_every_flag_is_an_argument(verb: str, functions: list[Any]) -> None:
    flags = {name.replace("-", "_") for name in re.findall(r"^  --(?:no-)?([\w-]+)", command(verb, "--help"), re.M)}
    arguments = {name for function in functions for name in inspect.signature(function).parameters}
    assert "seed" in flags
    assert flags - arguments <= {"quiet", "json", "mpi", "help"}
