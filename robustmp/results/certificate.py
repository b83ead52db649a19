"""What was proven about a fit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from robustmp.core.outcome import BoxBound, Outcome, Stop
from robustmp.core.progress import Progress
from robustmp.core.run import Run
from robustmp.core.tolerances import OPTIMAL_GAP


class Status(StrEnum):
    """How much is known about the distance from the global optimum."""

    OPTIMAL = "optimal"
    """The proven gap is at most 1e-6."""
    BOUNDED = "bounded"
    """The proven gap is wider."""
    HEURISTIC = "heuristic"
    """There is only the trivial bound."""


@dataclass(frozen=True)
class Certificate:
    """The objective of a fit, and a lower bound on the objective of every other.

    Attributes
    ----------
    gap : (objective - lower_bound) / |objective|; for MCD, the same on the determinant
    method, stop, work : the method that ran last, why it returned, and its count of nodes, cells,
        starts or evaluations
    boxed : a bound inside a box of slopes that was guessed. It never sets ``status``.
    history : the incumbent and the bound over time
    details : what else the method has to show, such as a path or all local minima
    """

    objective: float
    lower_bound: float
    gap: float
    status: Status
    method: str
    stop: Stop
    work: int
    seconds: float = field(compare=False)
    boxed: BoxBound | None = field(default=None, repr=False, compare=False)
    history: tuple[Progress, ...] = field(default=(), repr=False, compare=False)
    details: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)

    @staticmethod
    def of(objective: float, outcome: Outcome, method: str, run: Run) -> "Certificate":
        units = run.units
        bound = min(units.to_user(outcome.bound), objective)
        gap = units.gap(objective, bound)
        if gap <= OPTIMAL_GAP:
            status = Status.OPTIMAL
        else:
            status = Status.BOUNDED if bound > units.floor else Status.HEURISTIC
        boxed, stop = outcome.boxed, outcome.stop
        if boxed is not None:
            boxed = replace(boxed, bound=min(units.to_user(boxed.bound), objective))
        return Certificate(
            objective=objective,
            lower_bound=bound,
            gap=gap,
            status=status,
            method=method,
            stop=stop,
            work=int(outcome.work),
            seconds=run.seconds,
            boxed=boxed,
            history=tuple(run.history),
            details=dict(outcome.details),
        )

    def in_words(self) -> str:
        """What was proven, for a reader who does not know branch-and-bound."""
        if self.status is Status.OPTIMAL:
            words = "Proven optimal: no other fit has a lower objective"
            words += " (to one part in a million)." if self.gap else "."
        elif self.status is Status.BOUNDED:
            words = (
                f"Not proven optimal, but no fit has an objective below {self.lower_bound:.7g}: "
                f"a gap of {_percent(self.gap)}."
            )
        else:
            words = "Not proven: this is the best fit found, and a better one may exist."
        if self.boxed is not None:
            words += (
                f" With slopes inside the guessed box, none is below {self.boxed.bound:.7g}; "
                "that says nothing about fits outside it."
            )
        return " ".join([words, *filter(None, [self._why_it_stopped()])])

    def to_dict(self) -> dict[str, Any]:
        """All but the timings and details, so that equal calls give equal records."""
        return {
            "objective": self.objective,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "status": self.status,
            "method": self.method,
            "stop": self.stop,
            "work": self.work,
            "boxed": None if self.boxed is None else vars(self.boxed),
        }

    def _why_it_stopped(self) -> str:
        if self.status is Status.OPTIMAL or self.stop is Stop.FINISHED:
            return ""
        advice = "Method 'exact' searches until it has a proof or reaches a time limit."
        return {
            Stop.INTERRUPTED: "The search was interrupted.",
            Stop.WORK_LIMIT: f"The quick attempt at a proof ran out of budget. {advice}",
            Stop.OUT_OF_REACH: "No quick proof is in reach for this problem, so none was tried.",
        }.get(self.stop, f"The search stopped at the {self.stop}.")


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%" if math.isfinite(share) else "unknown size"
