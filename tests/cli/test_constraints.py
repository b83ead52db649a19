import pytest

from robustmp.cli.constraints import parse_linear

COLUMNS = ["a", "a b", "a-b", "b", "2x", "x", "2019", "g[T.<5]"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a >= 0", [({"a": 1}, 0, None)]),
        ("-1<=a<2", [({"a": 1}, -1, None), ({"a": 1}, None, 2)]),
        ("a = b", [({"a": 1, "b": -1}, 0, 0)]),
        ("a + 2*b - 1 == 1e1 - .5 a", [({"a": 1.5, "b": 2}, 11, 11)]),
        ("-a >= 3", [({"a": 1}, None, -3)]),
        ("a b + a-b <= intercept", [({"a b": 1, "a-b": 1, "intercept": -1}, None, 0)]),
        ("a - b <= 1", [({"a": 1, "b": -1}, None, 1)]),
        ("2x + 3x >= 2019", [({"2x": 1, "x": 3}, 2019, None)]),
        ("`2019` > g[T.<5]", [({"2019": 1, "g[T.<5]": -1}, 0, None)]),
    ],
)
def test_a_chain_of_sums_becomes_weights_and_limits(text, expected):
    assert list(parse_linear(text, COLUMNS)) == expected


@pytest.mark.parametrize(
    "text",
    ["", "a", "a >=", ">= 1", "a * b > 0", "c > 0", "a + > 1", "1 < 2", "a > 0, b > 0", "a <> 1"],
)
def test_anything_else_is_refused(text):
    with pytest.raises(ValueError, match="the constraint"):
        list(parse_linear(text, COLUMNS))
