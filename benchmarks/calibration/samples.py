"""Raw fits to clean normal data, each at a shape of its own.

A smooth function of the shape pools them, so no shape needs repeats. The searches take nearly all
of the time, so their results are kept on disk and every later stage works from those.
"""

import pickle
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import robustmp as rm
from robustmp.heuristics.resample import Resample

# A shape with p columns is kept with probability p ** -thinning, as it costs and tells more.
_THINNING = {"mcd": 0.45, "lts": 0.4, "lms": 0.9, "mm": 0.5, "tau": 0.5}
_MOST_COLUMNS = {"lms": 20}

# After this many samples only tables of few entries are drawn, which are cheap and vary most.
_OF_ANY_SIZE = {"mcd": 4500, "lts": 5000, "lms": 1400, "mm": 3000, "tau": 2000}
_FEW_ENTRIES = 400

# The MCD's factors change fastest with few rows a column, so its later samples all lie there.
# After those come tables of many columns, and then h near n, which the others reach too seldom.
_CROWDED_FROM, _WIDE_FROM, _UNTRIMMED_FROM = 19738, 22188, 24600
_RESAMPLE = Resample(starts=60, finalists=2)


class Sample(NamedTuple):
    """For S, tau and MM, ``h`` stands for the breakdown point (n - h) / (n - p)."""

    seed: int
    n: int
    p: int
    h: float
    found: dict[str, Any]

    @property
    def data(self) -> np.ndarray:
        """For a regression, the response comes first."""
        return np.random.default_rng([self.seed, 1]).normal(size=(self.n, self.p))


def draw_shape(name: str, rng: np.random.Generator) -> tuple[int, int, float]:
    while True:
        p = int(np.exp(rng.uniform(0, np.log(_MOST_COLUMNS.get(name, 30) + 3))))
        if rng.random() < p ** -_THINNING[name]:
            break
    n = round((p + 0.7) * 2.3 * 14 ** rng.random() ** 1.3)
    if rng.random() < 0.12:
        n = max(n, int(np.exp(rng.uniform(np.log(60), np.log(1000)))))
    choice = rng.random()
    if name in ("mm", "tau"):
        least = 0.13 if name == "mm" else 0.15
        return n, p, n - (0.5 if choice < 0.65 else rng.uniform(least, 0.5)) * (n - p)
    if choice < 0.45:
        return n, p, (n + p + 1) // 2
    trimming = rng.uniform(0, 0.5) if choice < 0.75 else rng.uniform(0.5, 1)
    return n, p, max(n - int(trimming * (n - p + 1)), p + 1)


def fit_one(name: str, seed: int) -> Sample:
    rng = np.random.default_rng([seed, 0])
    n, p, h = draw_shape(name, rng)
    while seed >= _OF_ANY_SIZE[name] and n * p > _FEW_ENTRIES:
        n, p, h = draw_shape(name, rng)
    if name == "mcd" and seed >= _UNTRIMMED_FROM:
        p = int(rng.uniform(2, 33))
        n = round(p * 3.2 * 6 ** rng.random() ** 1.5)
        h = n - int(max(rng.uniform(-0.1, 0.15), 0) * (n - p))
    elif name == "mcd" and seed >= _WIDE_FROM:
        p = int(rng.uniform(10, 33))
        n = round(p * 4 * 8 ** rng.random() ** 1.3)
        h = n - int((0.5 if rng.random() < 0.4 else rng.uniform(0, 0.95)) * (n - p))
    elif name == "mcd" and seed >= _CROWDED_FROM:
        p = int(np.exp(rng.uniform(np.log(3), np.log(33))))
        n = round(p * 3.2 * 3 ** rng.random())
        h = n - int((0.5 if rng.random() < 0.3 else rng.uniform(0.1, 1)) * (n - p))
    sample = Sample(seed, n, p, h, {})
    data, options = sample.data, {"method": "fast", "n_jobs": 1, "progress": False}
    if name == "mcd":
        sample.found[name] = rm.mcd(data, h=h, **options).support
        return sample
    if name in ("mm", "tau"):
        options |= {"method": _RESAMPLE, "breakdown": min((n - h) / (n - p), 0.5)}
    else:
        options["h"] = h
    fit = getattr(rm, name)(data[:, 1:], data[:, 0], **options)
    for kind, each in {name: fit, **({"s": fit.initial} if name == "mm" else {})}.items():
        sample.found[kind] = (np.append(each.intercept, each.coef), each.scale)
    return sample


def samples(name: str, count: int, folder: Path) -> list[Sample]:
    """The first ``count`` samples of an estimator, of which the missing ones are fitted now."""
    path = folder / f"{name}.pickle"
    found = list(_stored(path))
    with path.open("ab") as file, warnings.catch_warnings(action="ignore", category=UserWarning):
        for seed in range(len(found), count):
            found.append(fit_one(name, seed))
            file.write(pickle.dumps(tuple(found[-1])))
            file.flush()
    return found[:count]


def _stored(path: Path) -> Iterator[Sample]:
    if path.exists():
        with path.open("rb") as file:
            while file.peek(1):
                yield Sample(*pickle.load(file))
