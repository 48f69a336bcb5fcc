from __future__ import annotations

import html.parser
import pickle
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import cjmle

from support import ROOT, assert_close


def test_the_frames_give_back_the_likelihood_and_the_curves(answers: pd.DataFrame, fit: cjmle.Fit) -> None:
    chance = 1 / (1 + np.exp(-(fit.scores @ fit.loadings.T + fit.intercepts["intercept"])))
    likelihood = np.nansum(answers * np.log(chance) + (1 - answers) * np.log(1 - chance))
    assert fit.statistics["log_likelihood"] == pytest.approx(likelihood, rel=1e-6)
    curves = fit.curves(fit.scores[["F2", "F1"]])
    assert_frame_equal(curves.expected, chance)
    assert_close(curves.probabilities["q3"][1], chance["q3"])
    assert_close(curves.information, (chance * (1 - chance)) @ fit.loadings ** 2)


def test_errors_are_laid_out_as_their_estimates(fit: cjmle.Fit) -> None:
    assert_close(fit.loading_errors, fit.items[["se_F1", "se_F2"]])
    assert_close(fit.intercept_errors, fit.items[["se_intercept"]])
    assert_close(fit.score_errors, fit.people[["SE1", "SE2"]])
    assert list(fit.score_errors) == list(fit.loading_errors) == list(fit.factor_correlation_errors) == ["F1", "F2"]


def test_a_factor_is_never_confused_with_a_column_of_its_name(answers: pd.DataFrame) -> None:
    plain = cjmle.fit(answers, pattern={"A": answers.columns}, plausible_values=2)
    for name in "infit", "row", "draw":
        named = cjmle.fit(answers, pattern={name: answers.columns}, plausible_values=2)
        for result in "scores", "loadings", "plausible_values":
            assert_close(getattr(named, result), getattr(plain, result))
    with pytest.raises(ValueError, match="may not be named 'SE1'"):
        cjmle.fit(answers, pattern={"SE1": answers.columns})


def test_changing_a_frame_leaves_the_fit_alone(fit: cjmle.Fit) -> None:
    fit.loadings.iloc[:] = 0.0
    assert (fit.items["F1"] != 0).all()


def test_what_was_turned_off_says_so(answers: pd.DataFrame) -> None:
    fit = cjmle.fit(answers, 1, report=False, diagnostics=False)
    assert fit._repr_html_() is None and fit.dif is None and fit.groups is None
    assert np.isnan(fit.statistics["rmsea"])
    with pytest.raises(ValueError, match="diagnostics=False"):
        fit.loading_errors
    with pytest.raises(ValueError, match="report=False"):
        fit.save_report("never.html")


def test_rotating_again_is_fitting_with_that_rotation(answers: pd.DataFrame, fit: cjmle.Fit) -> None:
    direct = cjmle.fit(answers, 2, rotation="varimax")
    assert_frame_equal(fit.rotate("varimax").loadings, direct.loadings, atol=1e-6)
    assert_frame_equal(fit.rotate("varimax", data=answers).people, direct.people, atol=1e-6)
    assert_close(fit.rotate(target=direct.standardized_loadings).loadings, cjmle.fit(
        answers, target=direct.standardized_loadings).loadings)


def test_compare(answers: pd.DataFrame) -> None:
    rasch, free = cjmle.fit(answers, rasch=True), cjmle.fit(answers, 1)
    table = cjmle.compare(rasch, free=free)
    assert list(table.index) == ["fit1", "free"]
    gain = free.statistics["marginal_log_likelihood"] - rasch.statistics["marginal_log_likelihood"]
    assert_close(table.loc["free", ["likelihoodRatio", "df"]], [2 * gain, 9])


def test_models_come_from_files_and_from_frames(answers: pd.DataFrame, fit: cjmle.Fit, tmp_path: Path) -> None:
    fit.save(tmp_path / "model.json")
    for model in cjmle.load(tmp_path / "model.json"), cjmle.load(fit.items, correlations=fit.factor_correlations):
        assert_frame_equal(model.standardized_loadings, fit.standardized_loadings)
        assert_frame_equal(model.score(answers), fit.score(answers), atol=1e-5)
        assert "10 items" in repr(model)
    assert_close(cjmle.fit(answers[:150], anchors=fit).loadings, fit.loadings)


def test_the_summary_and_the_report(answers: pd.DataFrame, tmp_path: Path) -> None:
    hostile = '"></iframe><script>alert(1)</script>'
    fit = cjmle.fit(answers, 2, labels={"q1": hostile})
    assert repr(fit) == repr(fit.summary()) and "2 factors to 300 people" in repr(fit)
    fit.save_report(tmp_path / "report.html")
    assert (tmp_path / "report.html").read_text("utf-8") == fit.report and hostile not in fit.report
    tags: list[tuple[str, dict[str, Any]]] = []

    class Page(html.parser.HTMLParser):
        def handle_starttag(self, tag: str, attrs: Any) -> None:
            tags.append((tag, dict(attrs)))

    Page().feed(fit._repr_html_() or "")
    [(tag, attributes)] = tags
    assert (tag, attributes["sandbox"], attributes["srcdoc"]) == ("iframe", "allow-scripts", fit.report)


def test_a_warning_has_a_code_and_points_at_the_caller(answers: pd.DataFrame) -> None:
    answers["age"] = np.arange(300) % 60 + 18
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit = cjmle.fit(answers, 1)
        assert [str(warning.message) for warning in caught] == list(map(str, fit.warnings))
        assert caught[0].filename == __file__
        warning = pickle.loads(pickle.dumps(caught.pop(0).message))
        assert isinstance(warning, cjmle.CjmleWarning) and warning.code == "columns-set-aside"
        assert "'age'" in warning.message and "--" not in str(warning)


@pytest.mark.parametrize("arguments, message", [
    ({}, "factors="),
    ({"factors": 1.5}, "factors= takes"),
    ({"factors": 1, "link": "logti"}, "link= takes one of logit, probit, cloglog, not 'logti'"),
    ({"factors": 1, "group": "nowhere"}, "nowhere"),
    ({"factors": 1, "weights": [1, 2]}, "weights="),
    ({"factors": 1, "seed": 2**70}, "seed="),
    ({"factors": 1, "bound": object()}, "bound="),
])
def test_bad_arguments_are_value_errors(answers: pd.DataFrame, arguments: dict[str, Any], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        cjmle.fit(answers, **arguments)


def test_results_pickle(answers: pd.DataFrame) -> None:
    answers.index = pd.MultiIndex.from_product([["x", "y", "z"], range(100)], names=["school", "pupil"])
    fit = cjmle.fit(answers, 2)
    copy = pickle.loads(pickle.dumps(fit))
    assert repr(copy) == repr(fit)
    assert_frame_equal(copy.people, fit.people)
    assert_frame_equal(copy.score(answers), fit.score(answers))
    assert_frame_equal(copy.rotate("promax").loadings, fit.rotate("promax").loadings)


def test_a_pickle_of_the_first_release_still_works() -> None:
    """The fixture is cjmle.fit(frame, 2, report=False) of this frame, under pandas 1.5. It is never made again."""
    frame = pd.read_csv(ROOT / "examples" / "personality.csv", index_col="id").iloc[:150, :9]
    fit = pickle.loads((Path(__file__).parent / "fit-1.pickle").read_bytes())
    assert fit.scores.index.equals(frame.index) and fit.loadings.index.equals(frame.columns)
    assert "150 people" in repr(fit)
    assert_close(fit.score(frame), fit.scores, 0.01)
    assert_close(fit.rotate("varimax").items["communality"], fit.items["communality"])
