"""The result of a transformation-retransformation median."""

from dataclasses import dataclass
from typing import Any

from robustmp.core.types import Ints
from robustmp.results.report import Report, unbroken
from robustmp.results.scatter import ScatterFit
from robustmp.results.values import number


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TrMedianFit(ScatterFit):
    """A median, ``location``, and the rows that gave it its coordinates.

    Attributes
    ----------
    basis : the positions of those rows, the origin first; ``support`` is their mask
    reweighted : the reweighted MCD. It gives ``covariance`` and judges ``outliers``.
    distances : Mahalanobis distances from the median
    exact_fit : whether most rows lie on a ``hyperplane``. The median is then that of those rows.
    """

    kind: str
    basis: Ints

    def _estimates(self) -> dict[str, Any]:
        return {"kind": self.kind, "basis": self.basis, **super()._estimates()}

    def _report(self) -> Report:
        table = [["", "median", "reweighted MCD location", "scale"]]
        columns = (self.location, self.reweighted.location, self.scale)
        table += [
            [name, *(number(values[j]) for values in columns)]
            for j, name in enumerate(self.columns)
        ]
        origin, *ends = (unbroken(self.data.place(int(i))) for i in self.basis)
        on_plane = self.n - self.outliers.sum()
        paragraphs = [
            f"Exact fit: {on_plane} rows lie on a hyperplane, and this is their median."
            if self.exact_fit
            else "",
            f"The axes run from {origin} to {', '.join(ends)}." if len(ends) > 1 else "",
            *self._closing_paragraphs("the axes' departure from orthonormal, 1 at best"),
        ]
        title = f"Transformation-retransformation {self.kind} median: n = {self.n}"
        return Report(title, table, paragraphs)
