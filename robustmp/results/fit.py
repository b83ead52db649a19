"""What all fits have in common."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from enum import Enum
from typing import TYPE_CHECKING, Any

import numpy as np

from robustmp.core.types import Mask
from robustmp.inputs.dataset import Dataset
from robustmp.results.certificate import Certificate, Status
from robustmp.results.report import Report, unbroken

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS_NAMED = 30


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Frozen:
    """A record whose arrays are read-only too, also after pickling."""

    def __post_init__(self) -> None:
        for each in fields(self):
            if isinstance(value := getattr(self, each.name), np.ndarray):
                value.flags.writeable = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.__post_init__()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Frozen):
    """A fit with its certificate. Arrays over rows have one entry for each row that was given.

    Attributes
    ----------
    support : mask of the ``h`` rows that the objective counts
    outliers : mask of the rows that the reweighted fit flags
    exact_fit : whether the support has no spread about the fit
    dropped_columns : columns left out because they depend on others
    """

    estimator: str
    certificate: Certificate
    data: Dataset
    h: int
    support: Mask
    outliers: Mask
    exact_fit: bool
    dropped_columns: tuple[str, ...] = ()

    @property
    def objective(self) -> float:
        return self.certificate.objective

    @property
    def lower_bound(self) -> float:
        """No fit to the problem as posed has a lower objective."""
        return self.certificate.lower_bound

    @property
    def gap(self) -> float:
        return self.certificate.gap

    @property
    def status(self) -> Status:
        return self.certificate.status

    @property
    def details(self) -> Mapping[str, Any]:
        """What else the method has to show."""
        return self.certificate.details

    @property
    def n(self) -> int:
        """The number of rows fitted."""
        return len(self.data.x)

    @property
    def n_dropped(self) -> int:
        """The number of rows left out for missing values."""
        return self.data.n_given - self.n

    @property
    def columns(self) -> tuple[str, ...]:
        return self.data.columns

    @property
    def outlier_labels(self) -> list[Any]:
        """The flagged rows, by frame label or else by position from 0."""
        return [self.data.label(int(i)) for i in np.flatnonzero(self.outliers)]

    def summary(self) -> str:
        """A short report: the estimates, the flagged rows, and what was proven."""
        return self._report().as_text()

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values that strict JSON can hold: infinities and NaN are None."""
        record = {
            "estimator": self.estimator,
            "n": self.n,
            "n_dropped": self.n_dropped,
            "h": self.h,
            "columns": self.columns,
            "dropped_columns": self.dropped_columns,
            **self.certificate.to_dict(),
            "exact_fit": self.exact_fit,
            **self._estimates(),
            "support": self.support,
            "outliers": self.outliers,
            "outlier_labels": self.outlier_labels,
        }
        return plain(record)

    def plot(self, ax: "Axes | None" = None, kind: str | None = None, **options: Any) -> "Axes":
        """Draw on ``ax``, or on a new figure, and return the axes.

        Parameters
        ----------
        kind : for a regression "fit", "outlier-map" or "residuals"; for a scatter "ellipse" or
            "distance-distance"; for a location "fit" or "distances"; for any fit "progress". By
            default, what suits the data's shape.
        options : for "ellipse", ``columns``: the pair to draw, by name or position
        """
        from robustmp.results.plots.canvas import axes

        plots = self._plots()
        kind = next(iter(plots)) if kind is None else kind
        if kind not in plots:
            known = ", ".join(map(repr, plots))
            raise ValueError(f"this fit has no plot of kind {kind!r}; it has {known}")
        return plots[kind](self, axes(ax), **options)

    def _plots(self) -> dict[str, Callable[..., "Axes"]]:
        """The function that draws each kind of plot, the default first."""
        from robustmp.results.plots.progress import draw_progress

        return {"progress": draw_progress}

    def _repr_html_(self) -> str:
        return self._report().as_html()

    def __repr__(self) -> str:
        return (
            f"<{self.estimator} fit: {self.status}, objective {self.objective:.7g}, "
            f"gap {self.gap:.2g}, {np.count_nonzero(self.outliers)} of {self.n} rows flagged>"
        )

    def _estimates(self) -> dict[str, Any]:
        raise NotImplementedError

    def _report(self) -> Report:
        raise NotImplementedError

    def _closing_paragraphs(self, objective_meaning: str) -> list[str]:
        """What was left out, the flagged rows, the objective and what was proven."""
        flagged = np.flatnonzero(self.outliers)
        named = ", ".join(unbroken(self.data.label(int(i))) for i in flagged[:_MOST_ROWS_NAMED])
        if len(flagged) > _MOST_ROWS_NAMED:
            named += f" and {len(flagged) - _MOST_ROWS_NAMED} more"
        rows = "rows, counted from 0:" if self.data.labels is None else "rows:"
        return [
            f"Rows left out for missing values: {self.n_dropped}." if self.n_dropped else "",
            f"Columns left out as dependent on others: {', '.join(self.dropped_columns)}."
            if self.dropped_columns
            else "",
            f"Flagged {len(flagged)} of {self.n} {rows} {named}."
            if named
            else "No row is flagged.",
            f"Objective ({objective_meaning}): {self.objective:.10g}",
            self.certificate.in_words(),
        ]


def plain(value: Any) -> Any:
    """``value`` in the types of strict JSON."""
    if isinstance(value, np.ndarray) and (value.dtype.kind in "biu" or np.isfinite(value).all()):
        return value.tolist()
    if isinstance(value, np.ndarray | np.number | np.bool_):
        value = value.tolist()
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, bool | int | str) else str(value)


def number(value: float) -> str:
    """A number as reports show it."""
    return f"{value:.6g}"


def equation(weights: Sequence[float], names: Sequence[str]) -> str:
    """A linear combination in words, without the terms that are rounding."""
    largest = max(map(abs, weights))
    terms = [
        f"{'-' if weight < 0 else '+'} {number(abs(weight))} {name}".replace(" 1 ", " ", 1)
        for weight, name in zip(weights, names, strict=True)
        if abs(weight) > 1e-12 * largest
    ]
    return " ".join(terms).removeprefix("+ ")
