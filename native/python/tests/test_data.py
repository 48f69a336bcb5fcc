"""Every form of the same responses gives the same fit, under the caller's own labels."""
from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from pandas.testing import assert_frame_equal, assert_index_equal

import cjmle

from support import assert_close


def triples(frame: pd.DataFrame) -> Any:
    rows, columns = np.nonzero(frame.notna().to_numpy())
    order = np.random.default_rng(1).permutation(len(rows))
    rows, columns = rows[order], columns[order]
    return scipy.sparse.coo_matrix((frame.to_numpy()[rows, columns].astype(np.int8), (rows, columns)), frame.shape)


def long(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.rename_axis("person").reset_index().melt("person", var_name="item", value_name="response")


def labelled(frame: pd.DataFrame, low: object, high: object) -> pd.DataFrame:
    cells = np.where(frame.isna(), None, np.where(frame == 1, high, low).astype(object))  # type: ignore[call-overload]
    return pd.DataFrame(cells, frame.index, frame.columns, dtype=object)


FORMS: dict[str, Callable[[pd.DataFrame], Any]] = {
    "nullable": lambda frame: frame.astype("Int8"),
    "nullable floats": lambda frame: frame.astype("Float32"),
    "boolean": lambda frame: frame.astype("boolean"),
    "objects": lambda frame: labelled(frame, False, True),
    "texts": lambda frame: labelled(frame, "no", "yes"),
    "strings": lambda frame: labelled(frame, "no", "yes").astype("string"),
    "ordered": lambda frame: labelled(frame, "zig", "abc").astype(pd.CategoricalDtype(["zig", "abc"], ordered=True)),
    "sparse columns": lambda frame: frame.astype(pd.SparseDtype(float)),
    "dictionary": lambda frame: frame.to_dict("list"),
    "long": long,
    "stacked": lambda frame: long(frame).set_index(["person", "item"])["response"],
    "by rows": lambda frame: np.ascontiguousarray(frame),
    "by columns": lambda frame: np.asfortranarray(frame, np.float32),
    "backwards, with gaps": lambda frame: frame.to_numpy()[::-1].repeat(2, axis=1)[::-1, ::2],
    "half floats": lambda frame: frame.to_numpy(np.float16),
    "big-endian": lambda frame: frame.to_numpy(">f8"),
    "masked": lambda frame: np.ma.array(frame.fillna(1).to_numpy(np.uint64), mask=frame.isna()),  # type: ignore
    "lists": lambda frame: labelled(frame, 0, 1).to_numpy().tolist(),
    "coo": triples,
    "csr": lambda frame: triples(frame).tocsr(),
    "csc": lambda frame: triples(frame).tocsc(),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(answers: pd.DataFrame, form: str) -> None:
    assert np.array_equal(cjmle.read(FORMS[form](answers)).astype(float), answers, equal_nan=True)
    plain, other = (cjmle.fit(data, 1, report=False) for data in (answers, FORMS[form](answers)))
    assert_close(other.loadings, plain.loadings)
    assert_close(other.score(FORMS[form](answers)), plain.score(answers))


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", ">u2", "i4", "u4", "i8", "u8"])
def test_integers_with_a_missing_code(answers: pd.DataFrame, dtype: str) -> None:
    assert_close(cjmle.read(answers.fillna(9).to_numpy(dtype), missing=9).astype(float), answers)


def test_a_broadcast_array_is_one_repeated_value(fit: cjmle.Fit) -> None:
    assert_close(fit.score(np.broadcast_to(1.0, (50, 10))), fit.score(np.ones((50, 10))))


def test_one_person_may_be_a_series_or_a_dictionary(answers: pd.DataFrame, fit: cjmle.Fit) -> None:
    assert_frame_equal(fit.score(answers.iloc[3]), fit.score(answers.iloc[3:4]), check_names=False)
    assert_close(fit.score(answers.iloc[3].to_dict()), fit.score(answers.iloc[3:4]))


def test_a_level_of_the_index_may_be_named(answers: pd.DataFrame, fit: cjmle.Fit) -> None:
    assert_frame_equal(cjmle.fit(long(answers).set_index("person"), 2, id="person").scores, fit.scores)
    older = np.arange(300) % 2 == 1
    answers.index = pd.MultiIndex.from_arrays([older, answers.index], names=["older", "person"])
    by_name = cjmle.fit(answers, 1, group="older", reference=True)
    assert by_name.details["referenceGroup"] == "1"
    assert_frame_equal(by_name.scores, cjmle.fit(answers, 1, group=older, reference=1).scores)


def test_paths(answers: pd.DataFrame, fit: cjmle.Fit, tmp_path: Path) -> None:
    paths = [tmp_path / "één.csv", tmp_path / "two.csv"]
    answers[:100].to_csv(paths[0])
    answers[100:].to_csv(paths[1])
    assert_frame_equal(cjmle.fit(paths, 2).scores, fit.scores)
    assert_frame_equal(fit.score(paths[0]), fit.score(answers[:100]))


INDEXES = {
    "shuffled": pd.Index(np.random.default_rng(1).permutation(300)),
    "duplicates": pd.Index(["a", "b", "c"] * 100),
    "multi": pd.MultiIndex.from_product([["x", "y", "z"], range(100)], names=["school", "pupil"]),
    "dates": pd.date_range("2020-01-01", periods=300, tz="UTC", name="day"),
}


@pytest.mark.parametrize("kind", INDEXES)
def test_the_index_is_kept(answers: pd.DataFrame, fit: cjmle.Fit, kind: str) -> None:
    answers.index = INDEXES[kind]
    other = cjmle.fit(answers, 2, plausible_values=2)
    assert_frame_equal(other.scores, fit.scores.set_axis(answers.index))
    for frame in other.people, other.score_errors, other.score(answers), other.rotate("varimax").scores:
        assert_index_equal(frame.index, answers.index)
    for draws in other.plausible_values, other.score(answers, plausible_values=2):
        assert draws is not None
        assert list(draws.index.droplevel("draw")) == list(answers.index.repeat(2))


@pytest.mark.parametrize("columns", [
    pd.RangeIndex(10), pd.Index(range(100, 0, -10)), pd.MultiIndex.from_product([["a", "b"], range(5)]),
])
def test_column_labels_are_kept(answers: pd.DataFrame, columns: pd.Index) -> None:
    answers.columns = columns
    fit = cjmle.fit(answers, 1, ignore=[columns[3]])
    assert list(fit.loadings.index) == list(columns.delete(3))
    assert set(fit.residual_pairs["first"]) <= set(columns)
    assert_frame_equal(fit.score(answers.iloc[:, ::-1]), fit.score(answers))


def test_an_id_column_does_not_replace_the_index(answers: pd.DataFrame, fit: cjmle.Fit) -> None:
    frame = answers.reset_index(drop=True).assign(id=range(1, 301))
    assert_frame_equal(cjmle.fit(frame, 2).scores, fit.scores.set_axis(frame.index))


@pytest.mark.parametrize("ids", [
    np.arange(300)[::-1] + 2**60, np.arange(300) / 4, [f"{at:03}" for at in range(300)],
    pd.Categorical([f"p{at}" for at in range(300)]), pd.date_range("2020-01-01", periods=300),
    [2**70 + at for at in range(300)],
])
def test_a_long_frames_ids_keep_their_dtype(answers: pd.DataFrame, fit: cjmle.Fit, ids: Any) -> None:
    answers.index, answers.columns = pd.Index(ids, name="person"), range(10)
    other = cjmle.fit(long(answers), 2)
    assert_index_equal(other.scores.index, answers.index)
    assert list(other.loadings.index) == list(range(10))
    assert_close(other.scores, fit.scores)


def test_people_come_by_name_by_index_by_position_or_by_id(answers: pd.DataFrame) -> None:
    random = np.random.default_rng(2)
    people = pd.DataFrame({"school": random.choice(["n", "s"], 300), "age": random.normal(size=300)}, answers.index)
    shuffled = people.sample(frac=1, random_state=1)
    named = cjmle.fit(answers.join(people), 1, group="school", covariates="age")
    assert named.regression is not None and list(named.regression.index) == ["age"]
    ways: list[dict[str, Any]] = [
        {"group": shuffled["school"], "covariates": shuffled[["age"]]},
        {"group": list(people["school"]), "covariates": people["age"].to_numpy()},
        {"group": pd.Categorical(people["school"]), "covariates": list(people["age"])},
        {"group": "school", "covariates": ["age"], "people": shuffled},
        {"group": "school", "covariates": ["age"], "people": shuffled.reset_index()},
    ]
    for way in ways:
        other = cjmle.fit(answers, 1, **way)
        assert_frame_equal(other.scores, named.scores)
        assert_frame_equal(other.score(answers, **way), named.score(answers.join(people)))
    with pytest.raises(ValueError, match="index of group="):
        cjmle.fit(answers, 1, group=people["school"].reset_index(drop=True))


def test_tables_about_items(answers: pd.DataFrame) -> None:
    first, second = list(answers.columns[:6]), list(answers.columns[4:])
    table = pd.DataFrame({"A": answers.columns.isin(first), "B": answers.columns.isin(second)}, answers.columns)
    fit = cjmle.fit(answers, pattern={"A": first, "B": second})
    assert_frame_equal(fit.loadings != 0, table, check_names=False)
    for pattern in table[::-1], table.astype(int).reset_index(), table.to_numpy():
        assert_close(cjmle.fit(answers, pattern=pattern).loadings, fit.loadings)
    assert_frame_equal(cjmle.fit(answers, pattern=table.reset_index(drop=True)).loadings, fit.loadings)
    with pytest.raises(ValueError, match="has no item names"):
        cjmle.load(fit.items.reset_index(drop=True))

    floors = [0.0, 0.2] + [0.0] * 8
    for lower in {"q2": 0.2}, pd.Series({"q2": 0.2}), floors:
        assert list(cjmle.fit(answers, 1, lower=lower).items["lower"]) == floors
    letters = labelled(answers, "B", "A")
    for key in dict.fromkeys(answers.columns, "A"), ["A"] * 10:
        assert_close(cjmle.read(letters, key=key).astype(float), answers)


@pytest.mark.parametrize("data, message", [
    ("absent.csv", "absent.csv"),
    (np.zeros(5), r"shape \(5,\)"),
    (np.zeros((2, 2, 2)), r"shape \(2, 2, 2\)"),
    (object(), "not object"),
    (None, "needs data="),
    (pd.DataFrame(), "."),
    (pd.DataFrame([[0, 1], [1, 0]], columns=["q", "q"]), "'q'"),
    (pd.DataFrame({"a\0b": [0, 1]}), "null character"),
    (np.array([[0, 1], [1, 0.5], [1, 1]]), r"0\.5"),
    (scipy.sparse.coo_matrix(([1, 0, 1], ([0, 0, 1], [0, 0, 1]))), "twice|two|more than one"),
    (scipy.sparse.csr_matrix(np.eye(5)), "zeros"),
])
def test_bad_data_are_value_errors(data: Any, message: str) -> None:
    with pytest.raises(ValueError, match=message):
        cjmle.fit(data, 1)
