"""The result of a search on a user's own objective."""

from dataclasses import dataclass
from typing import Any

from robustmp.core.types import Ints, Mask
from robustmp.results.answer import Answer
from robustmp.results.report import Report
from robustmp.results.values import plain


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BestSubset(Answer):
    """The best ``subset`` found, as sorted indices, and its mask ``support``."""

    subset: Ints
    support: Mask

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values that strict JSON can hold: infinities are None."""
        return plain({"n": len(self.support), "subset": self.subset, **self.certificate.to_dict()})

    def __repr__(self) -> str:
        return f"<subset {self.subset}: {self.status}, objective {self.objective:.7g}>"

    def _report(self) -> Report:
        table = [["objective", f"{self.objective:.10g}"], ["method", self.certificate.method]]
        indices = f"Indices: {', '.join(map(str, self.subset))}."
        title = f"Best subset of {len(self.subset)} from {len(self.support)}"
        return Report(title, table, [indices, self.certificate.in_words()])
