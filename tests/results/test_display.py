import dataclasses
import json
import pickle
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import robustmp as rm

STARS = rm.datasets.load("starsCYG")
REGRESSIONS = ["lts", "lms", "tau", "s_estimate", "mm"]
MARKUP = "<script>alert('&')</script>"
FRAME = pd.DataFrame(STARS.data, [f"<b>star {i}" for i in range(47)], [MARKUP, "light"])


@pytest.fixture(scope="module", params=[*REGRESSIONS, "mcd", "ltad", "tr_median"])
def fit(request):
    data = (FRAME[[MARKUP]], FRAME["light"]) if request.param in REGRESSIONS else (FRAME,)
    return getattr(rm, request.param)(*data, method="fast")


def test_the_html_view_shows_names_and_labels_as_text(fit):
    view = ElementTree.fromstring(fit._repr_html_())
    assert {element.tag for element in view.iter()} == {
        "div",
        "strong",
        "table",
        "tr",
        "th",
        "td",
        "p",
    }
    words = " ".join(" ".join(view.itertext()).split())
    assert MARKUP in words
    assert "<b>star 33" in words
    assert getattr(fit, "initial", fit).certificate.in_words() in words


def test_the_repr_is_one_short_line(fit):
    assert len(repr(fit)) < 100
    assert f"{fit.outliers.sum()} of 47 rows flagged" in repr(fit)


def test_a_pickled_fit_is_the_same_and_still_immutable(fit):
    copy = pickle.loads(pickle.dumps(fit))
    assert copy.to_dict() == fit.to_dict()
    assert np.array_equal(copy.predict(FRAME), fit.predict(FRAME))
    with pytest.raises(ValueError, match="read-only"):
        copy.support[0] = False
    with pytest.raises(dataclasses.FrozenInstanceError):
        copy.h = 1


def test_infinite_values_and_dates_become_strict_json():
    days = pd.date_range("2020-01-01", periods=10)
    record = rm.mcd(pd.Series([5.0] * 7 + [1, 2, 9], days)).to_dict()
    assert json.loads(json.dumps(record, allow_nan=False)) == record
    assert record["objective"] is None
    assert record["outlier_labels"][0].startswith("2020-01-08")
