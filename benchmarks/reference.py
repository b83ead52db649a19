"""The reference data sets. The larger ones are read from R's robustbase and mlbench."""

import io
import subprocess
from functools import cache

import numpy as np

import robustmp as rm

_FROM_R = {
    "milk": 'data(milk, package="robustbase"); d <- milk',
    "nox": 'data(NOxEmissions, package="robustbase"); '
    'd <- NOxEmissions[c("sqrtWS", "LNOxEm", "LNOx")]',
    "pima": 'data(PimaIndiansDiabetes, package="mlbench"); '
    'd <- subset(PimaIndiansDiabetes, diabetes == "neg")[1:8]',
    "ionosphere": 'data(Ionosphere, package="mlbench"); d <- Ionosphere[3:34]',
    "boston": 'data(BostonHousing2, package="mlbench"); d <- BostonHousing2[c("crim", "zn", '
    '"indus", "nox", "rm", "age", "dis", "rad", "tax", "ptratio", "b", "lstat", "cmedv")]',
}

SMALL = (
    "heart",
    "phosphor",
    "wood",
    "coleman",
    "stackloss",
    "aircraft",
    "telef",
    "delivery",
    "salinity",
    "starsCYG",
)


@cache
def load(name: str) -> np.ndarray:
    """All columns of a set. For regression the last is the response."""
    if name not in _FROM_R:
        return rm.datasets.load(name).data
    text = rscript(f"{_FROM_R[name]}; write.csv(d, row.names=FALSE)")
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1)


def regression(name: str) -> tuple[np.ndarray, np.ndarray]:
    data = load(name)
    return data[:, :-1], data[:, -1]


def rscript(code: str) -> str:
    """What R prints for this code."""
    try:
        done = subprocess.run(
            ["Rscript", "-e", code], stdout=subprocess.PIPE, text=True, check=True
        )
    except (FileNotFoundError, subprocess.CalledProcessError) as error:
        raise SystemExit(
            "The benchmarks need R with robustbase, rrcov and mlbench: on Debian, "
            "apt-get install r-cran-robustbase r-cran-rrcov r-cran-mlbench"
        ) from error
    return done.stdout
