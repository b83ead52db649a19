"""The short front end means by each construct what Numba's own does, or else leaves it to Numba."""

import itertools
import linecache
import math
import uuid
from typing import NamedTuple

import numba
import numpy as np
import pytest

from robustmp.core.compiling import SlowCompilation
from robustmp.core.jit import kernel, strict_kernel
from robustmp.core.lanes import load, store, total

SAMPLES = {
    "int": [0, 1, -1, 2, 7, -7, 63, 2**31 + 5],
    "float": [0.0, 1.0, -1.5, 2.5, 3.5, 1e-300, -1e300, math.inf, -math.inf, math.nan],
    "bool": [False, True],
    "byte": [np.uint8(each) for each in (0, 3, 200)],
    "word": [np.uint64(each) for each in (0, 3, 2**63 + 9)],
}
TABLE, GAPS = np.arange(6.0).reshape(2, 3), (9, 4, 1)


class Inner(NamedTuple):
    values: np.ndarray
    on: bool
    weight: float = 0.5


class Outer(NamedTuple):
    count: int
    inner: Inner
    marks: np.ndarray


def from_text(text, decorator=strict_kernel, **names):
    name = f"<{uuid.uuid4()}>"
    linecache.cache[name] = (len(text), None, text.splitlines(keepends=True), name)
    names |= {"math": math, "np": np, "__name__": __name__}
    exec(compile(text, name, "exec"), names)
    return decorator(names["f"])


def assert_agrees(function, cases):
    """The same results, of the same types, and the same changes to arrays."""
    for case in cases:
        mine, numbas = ([fresh(each) for each in case] for _ in range(2))
        assert repr(function(*mine)) == repr(function.by_numba(*numbas)), case
        assert repr(mine) == repr(numbas), case


def fresh(thing):
    if isinstance(thing, tuple) and hasattr(thing, "_fields"):
        return thing._make(map(fresh, thing))
    return thing.copy(order="K") if isinstance(thing, np.ndarray) else thing


ORDERS = "a < b, a <= b, a > b, a >= b, a == b, a != b"
ARITHMETIC = "a + b, a - b, a * b, a / b"
CHOICES = "min(a, b), max(a, b), a if a else b, a and b, a or b"
WHOLE = "a // b, a % b, a & b, a | b, a ^ b"


@pytest.mark.parametrize(
    ("left", "right", "expressions"),
    [
        ("int", "int", [ARITHMETIC, ORDERS, CHOICES, WHOLE, "a << (b & 15), a >> (b & 63)"]),
        ("int", "float", [ARITHMETIC, ORDERS, CHOICES, "max(b, 0, a)"]),
        ("float", "float", [ARITHMETIC, ORDERS, CHOICES, "abs(a) ** b, math.hypot(a, b)"]),
        ("float", "bool", [ARITHMETIC, ORDERS, CHOICES]),
        ("bool", "int", [ARITHMETIC, ORDERS, CHOICES, WHOLE]),
        ("bool", "bool", ["a + b, a - b, a * b, a & b, a | b, a ^ b, ~a, not a", ORDERS, CHOICES]),
        ("byte", "int", [ARITHMETIC, ORDERS, CHOICES, WHOLE, "a << 3, a >> 1, np.uint8(b)"]),
        ("byte", "byte", [ARITHMETIC, ORDERS, CHOICES, WHOLE, "int(a), float(a), a - 48"]),
        ("word", "word", [ARITHMETIC, ORDERS, CHOICES, WHOLE, "a >> 11, a << 3, ~a, int(a)"]),
        ("word", "int", ["a + b, a * b, a & b, a ^ b, a * 0.5, np.int64(a), np.uint64(b)"]),
        ("int", "bool", ["-a, ~a, abs(a), a**2, float(a), int(b), math.sqrt(a), 2.0**a, 2.0**-53"]),
        ("int", "bool", ["-2 < a <= 2, a in (1, 7), round(a), math.floor(a), 2.0 ** (-a)"]),
        ("float", "int", ["-a, abs(a), a**2, a**3, a**5, not a, np.sign(a), math.copysign(b, a)"]),
        ("float", "int", ["math.isfinite(a), np.isnan(a), math.isinf(a), np.nextafter(a, 0.0)"]),
        ("float", "int", ["math.exp(a), math.log(a), math.log1p(a), math.expm1(a), math.log10(a)"]),
    ],
)
def test_operators_and_functions_of_numbers(left, right, expressions):
    function = from_text(f"def f(a, b):\n    return {', '.join(expressions)}\n")
    assert_agrees(function, itertools.product(SAMPLES[left], SAMPLES[right]))


def test_rounding_to_integers():
    function = from_text("def f(a):\n    return int(a), round(a), math.floor(a), math.ceil(a)\n")
    assert_agrees(function, [(each / 4,) for each in range(-11, 12)])


@strict_kernel
def _checksum(values):
    result = 0
    for value in values:
        result = 3 * result + value
    return result, len(values)


@strict_kernel
def _views(table, i, j):
    row, part = table[i], table[1:, i:j]
    first = _checksum(row[i:j]), _checksum(table[:j, i]), _checksum(part[-1]), _checksum(row[j:])
    either = _checksum(row if j > 0 else table[:, 0])
    table[i, j:] = j
    table[i, -1] += 0.5
    table[0, 0], table[-1, i] = table[-1, i], table[0, 0]
    return first, either, part.shape, part.size, TABLE[j % 2, i], GAPS[i]


@pytest.mark.parametrize("order", "CF")
def test_negative_indices_and_slices_that_stick_out(order):
    table = np.arange(20.0).reshape(4, 5).copy(order=order)
    assert_agrees(_views, [(table, i, j) for i in range(-3, 3) for j in range(-7, 8)])


@strict_kernel
def _flow(start, stop, step):
    count, mean, last = 0, 0, -1
    for i in range(start, stop, step):
        if i == 3:
            continue
        for gap in GAPS:
            rest = i % gap
            if rest == 2:
                break
            last = mean
            mean += rest / 2
        else:
            count += 100
        count += 1
    for k in range(stop, -1, -2):
        seen = k
    while True:
        start += 1
        if start > 2 or not count:
            break
    for low, high in ((0, stop), (start, 4)):
        count += high - low
    return count, mean, last, start, seen


def test_loops_and_variables_that_widen():
    ends = range(-4, 9, 3)
    assert_agrees(_flow, itertools.product(ends, ends, (-2, -1, 1, 3)))


def test_an_assignment_in_a_condition_as_in_python():
    text = "def f(a):\n    n = 0\n    while a := a & (a - 1):\n        n += a\n    return n, a\n"
    function = from_text(text)
    assert [function(a) for a in range(20)] == [function.__wrapped__(a) for a in range(20)]


@strict_kernel
def _weighed(inner, scale=2):
    return scale * inner.weight * inner.values[0] if inner.on else -1


@strict_kernel
def _records(outer, other):
    count, inner, marks = outer
    for i in range(count):
        marks[i] = inner.values[i] > 1
        inner.values[i] = marks[i] + 2.7
    made, chosen = Inner(inner.values[1:], weight=2.0, on=marks[0]), inner if count > 1 else other
    return _weighed(made), _weighed(chosen, scale=3), _weighed(*(other, 1)), Inner(count, True, 1.5)


def test_states_nested_built_and_returned():
    values, marks = np.array([2, 0, 5], dtype=np.int32), np.zeros(3, dtype=bool)
    cases = itertools.product(range(4), (False, np.True_))
    other = Inner(values + 1, True, 4.0)
    assert_agrees(_records, [(Outer(n, Inner(values, on), marks), other) for n, on in cases])


def test_lanes():
    text = """def f(a, n):
    part = load(a, 1, 0, n)
    part += 2.0 * part - part / 4.0
    store(a, 0, 1, n, part * part)
    return total(part)
"""
    function = from_text(text, load=load, store=store, total=total)
    assert_agrees(function, [(np.arange(22.0).reshape(2, 11), n) for n in range(1, 12)])


def test_a_strict_kernel_keeps_its_arithmetic_inside_one_that_regroups():
    lost = from_text("def f(a, b):\n    return (a + b) - a - b\n")
    assert from_text("def f(a, b):\n    return lost(a, b)\n", kernel, lost=lost)(1e20, 1.0) == -1
    assert from_text("def f(a, b):\n    return (a + b) - a - b\n", kernel)(1e20, 1.0) == 0


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("return a[::2][1]", 2.0),
        ("return a[1] % 0.75", 0.25),
        ("return np.uint64(3) < len(a)", True),
        ("for i, b in enumerate(a):\n        pass\n    return i + b", 6.0),
    ],
)
def test_what_is_not_known_is_left_to_numba(body, expected):
    with pytest.warns(SlowCompilation, match="f is slow to compile because of"):
        assert from_text(f"def f(a):\n    {body}\n")(np.arange(4.0)) == expected


def test_a_wrong_kernel_gets_numbas_error():
    with pytest.warns(SlowCompilation), pytest.raises(numba.TypingError):
        from_text("def f(a):\n    return a[0, 1]\n")(np.arange(4.0))


def test_a_file_that_changed_after_the_import_is_not_compiled():
    function = from_text("def f(a):\n    return a + 1\n")
    name = function.__wrapped__.__code__.co_filename
    linecache.cache[name] = (0, None, ["def f(a):\n", "    return a - 1\n"], name)
    with pytest.warns(SlowCompilation, match="since it was imported"):
        assert function(1) == 2


def test_a_kernel_without_a_file_is_left_to_numba_in_silence():
    function = from_text("def f(a):\n    return a + 1\n")
    del linecache.cache[function.__wrapped__.__code__.co_filename]
    assert function(1) == 2


def test_an_integer_that_does_not_fit_is_an_error():
    function = from_text("def f(a):\n    return a\n")
    assert function(5) == 5
    with pytest.raises(OverflowError):
        function(2**70)


def test_the_switch_gives_numbas_own_front_end(monkeypatch):
    monkeypatch.setenv("ROBUSTMP_PLAIN_NUMBA", "1")
    function = from_text("def f(a):\n    return a + 1\n")
    assert function(1) == 2 and function._entry.signatures
