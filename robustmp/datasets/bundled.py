"""Load the published tables that ship with the package."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from robustmp.datasets.catalogue import CATALOGUE

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Dataset:
    """A published table. For regression, the last column is the response.

    Attributes
    ----------
    name : str
    data : ndarray of shape (n, k)
        Every column. Each call of `load` gives a fresh array.
    columns : tuple of k str
    description : str
    source : str
        Whom to credit.
    path : Path
        The bundled CSV file.
    """

    name: str
    data: np.ndarray = field(repr=False)
    columns: tuple[str, ...]
    description: str
    source: str = field(repr=False)
    path: Path = field(repr=False)

    @property
    def X(self) -> np.ndarray:
        """The predictors, of shape (n, k - 1)."""
        return self.data[:, :-1]

    @property
    def y(self) -> np.ndarray:
        """The response, of shape (n,)."""
        return self.data[:, -1]

    def to_frame(self) -> pd.DataFrame:
        """Return a copy as a pandas frame with named columns."""
        import pandas as pd

        return pd.DataFrame(self.data, columns=list(self.columns), copy=True)


def names() -> list[str]:
    """List the names that `load` accepts."""
    return list(CATALOGUE)


def load(name: str) -> Dataset:
    """Load a bundled table by name.

    Examples
    --------
    >>> stars = load("starsCYG")
    >>> stars.columns, stars.X.shape
    (('log.Te', 'log.light'), (47, 1))
    """
    if name not in CATALOGUE:
        raise ValueError(f"there is no data set {name!r}; choose from {', '.join(CATALOGUE)}")
    path = Path(__file__).with_name("tables") / f"{name}.csv"
    header, *rows = path.read_text(encoding="utf-8").splitlines()
    entry = CATALOGUE[name]
    data = np.loadtxt(rows, delimiter=",")
    return Dataset(name, data, tuple(header.split(",")), entry.description, entry.source, path)
