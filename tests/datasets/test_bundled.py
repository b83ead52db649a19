import numpy as np
import pytest

from robustmp import datasets

SHAPES = {
    "aircraft": (23, 5),
    "coleman": (20, 6),
    "delivery": (25, 3),
    "hbk": (75, 4),
    "heart": (12, 3),
    "phosphor": (18, 3),
    "salinity": (28, 4),
    "stackloss": (21, 4),
    "starsCYG": (47, 2),
    "telef": (24, 2),
    "wood": (20, 6),
}


def test_every_bundled_file_is_listed_and_has_its_published_size():
    assert {name: datasets.load(name).data.shape for name in datasets.names()} == SHAPES
    assert {path.stem for path in datasets.load("hbk").path.parent.iterdir()} == set(SHAPES)


def test_stackloss_gives_the_textbook_least_squares_fit():
    table = datasets.load("stackloss")
    coef = np.linalg.lstsq(np.column_stack([np.ones(21), table.X]), table.y)[0]
    assert coef == pytest.approx([-39.9197, 0.7156, 1.2953, -0.1521], abs=1e-4)
    assert "Brownlee" in table.source


def test_frame_has_the_column_names():
    frame = datasets.load("telef").to_frame()
    assert frame.iloc[0].to_dict() == {"Year": 50, "Calls": 0.44}


def test_changing_a_loaded_table_does_not_affect_the_next_load():
    datasets.load("heart").y[0] = -1
    assert datasets.load("heart").y[0] == 37


def test_unknown_name_lists_the_known_ones():
    with pytest.raises(ValueError, match=r"'stars'.*starsCYG, telef"):
        datasets.load("stars")
