from __future__ import annotations

import pickle

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

import cjmle
from cjmle.sklearn import ItemFactors

from support import assert_close


def test_it_gives_the_fits_scores_from_frames_and_arrays_alike(answers: pd.DataFrame, fit: cjmle.Fit) -> None:
    wider = answers.assign(age=range(300))[["age", *answers.columns]]
    for fitted, new in (answers, answers.iloc[:, ::-1]), (answers.to_numpy(), answers), (wider, wider.to_numpy()):
        step = ItemFactors(2).fit(fitted)
        assert_close(step.transform(new), fit.score(answers))
        assert_close(step.components_.T, fit.loadings)
    with pytest.raises(ValueError, match="has 10 features"):
        step.transform(answers.to_numpy())


def test_clone_and_pickle(answers: pd.DataFrame) -> None:
    step = ItemFactors(2, method="eap", options={"starts": 3}).fit(answers)
    assert step.fit_.details["rotation"]["starts"] <= 4
    assert clone(step).get_params() == step.get_params()
    with pytest.raises(NotFittedError):
        clone(step).transform(answers)
    assert_close(pickle.loads(pickle.dumps(step)).transform(answers), step.fit_.score(answers, method="eap"))


def test_pandas_output(answers: pd.DataFrame, fit: cjmle.Fit) -> None:
    pipeline = make_pipeline(ItemFactors(2)).set_output(transform="pandas")
    assert_frame_equal(pipeline.fit_transform(answers), fit.score(answers), check_column_type=False)
    assert list(pipeline.get_feature_names_out()) == ["F1", "F2"]
    assert list(pipeline.feature_names_in_) == list(answers.columns)


def test_a_pattern_gives_the_factors_and_their_names(answers: pd.DataFrame) -> None:
    assert list(ItemFactors().fit(answers).get_feature_names_out()) == ["F1"]
    step = ItemFactors(pattern={"A": answers.columns[:5], "B": answers.columns[5:]}).fit(answers)
    assert list(step.get_feature_names_out()) == ["A", "B"]


def test_a_grid_search_finds_the_factors_that_the_outcome_needs() -> None:
    truth = cjmle.simulate(400, 30, 2, seed=2)
    pipeline = make_pipeline(ItemFactors(), LinearRegression())
    search = GridSearchCV(pipeline, {"itemfactors__factors": [1, 2]}, cv=2, error_score="raise")
    search.fit(truth.responses, truth.scores)
    assert search.best_params_ == {"itemfactors__factors": 2} and search.best_score_ > 0.5
