"""Turns ``method=`` into a search, runs it, and states what was proven."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol, TypeAlias, runtime_checkable

from robustmp import methods
from robustmp.core.clock import STOPWATCH
from robustmp.core.outcome import Candidate, Outcome, Stop
from robustmp.core.run import Run
from robustmp.core.tolerances import OPTIMAL_GAP
from robustmp.dispatch.choosing import prove_by_best, with_enumeration_outlook
from robustmp.dispatch.last_resort import last_resort, patience
from robustmp.dispatch.resuming import RESUMABLE, open_checkpoint, resume
from robustmp.problems.protocols.searches import Problem
from robustmp.results.certificate import Certificate


@runtime_checkable
class Search(Protocol):
    """A method that needs no warm start."""

    @property
    def name(self) -> str: ...

    def search(self, problem: Any, run: Run) -> Outcome: ...


@runtime_checkable
class Prover(Protocol):
    """A method that starts from the heuristic's fit and bounds the optimum."""

    @property
    def name(self) -> str: ...

    def prove(self, problem: Any, start: Candidate, run: Run) -> Outcome: ...


Method: TypeAlias = str | Search | Prover
Engines: TypeAlias = tuple[str, ...] | Callable[[Any, Candidate], tuple[str, ...]]


@dataclass(frozen=True)
class MethodTable:
    """The methods of one estimator.

    ``engines`` names the methods among which "auto" and "exact" choose, the likeliest first. It may
    be a function of the problem and its first fit.

    ``names`` are those beside "auto", "exact" and "fast". Each stands for the class of that name
    in `robustmp.methods` with its defaults, unless it is in ``presets``. ``start`` replaces
    ``fast`` as the source of a proof's first incumbent.
    """

    estimator: str
    fast: Search
    engines: Engines
    names: tuple[str, ...]
    presets: Mapping[str, Search | Prover] = field(default_factory=dict)
    start: Search | None = None

    def check(self, method: Method) -> str:
        """The method's name, if this estimator has it."""
        known = ("auto", "exact", "fast", *self.names)
        name = method if isinstance(method, str) else getattr(method, "name", None)
        if isinstance(method, type):
            raise ValueError(f"method must be an instance: {method.__name__}(), with parentheses")
        foreign = name == "fast" and not isinstance(method, str | type(self.fast))
        if name not in known or foreign:
            raise ValueError(
                f"{self.estimator} has no method {method!r}; it has {', '.join(map(repr, known))}"
            )
        return str(name)

    def options(self, method: Method) -> Search | Prover:
        if not isinstance(method, str):
            return method
        if method == "fast":
            return self.fast
        return self.presets.get(method) or getattr(methods, method.capitalize())()

    def provers(self, problem: Any, start: Candidate) -> list[Any]:
        names = self.engines(problem, start) if callable(self.engines) else self.engines
        return [self.options(name) for name in names]


class Solution(NamedTuple):
    """A method's outcome, with the bound lowered by what rounding could have added to it."""

    outcome: Outcome
    method: str
    run: Run

    def certificate(self, objective: float) -> Certificate:
        """The certificate for ``objective``, as recomputed on the user's data."""
        outcome, units = self.outcome, self.run.units
        bound, wanted = units.to_user(outcome.bound), max(self.run.gap, OPTIMAL_GAP)
        closed = units.gap(units.to_user(outcome.best.objective), bound) <= wanted
        if closed and units.gap(objective, bound) > wanted:
            outcome = replace(outcome, stop=Stop.PRECISION)
        return Certificate.of(objective, outcome, self.method, self.run)


def solve(problem: Problem, method: Method, offered: MethodTable, run: Run) -> Solution:
    """Run the method on the problem."""
    name = offered.check(method)
    if run.checkpoint is not None:
        run.saving = open_checkpoint(
            run.checkpoint, problem, name, offered.estimator, offered.names, run.gap
        )
    with run.searching(problem.units):
        known = None
        if not getattr(method, "changes_problem", False):
            known = problem.closed_form(trivial_only=name not in ("auto", "exact", "fast"))
        chooses, can_enumerate = method in ("auto", "exact"), "enumerate" in offered.names
        can_enumerate &= not getattr(problem, "constrained", False)
        if chooses:
            run.work_limit = patience(problem, can_enumerate)
        if known is not None:
            outcome, name = known, "closed form"
        else:
            outcome, name = _search(problem, method, offered, run)
            gave_up = outcome.stop in (Stop.OUT_OF_REACH, Stop.WORK_LIMIT)
            if offered.start and method in ("auto", "exact") and gave_up:
                searched = offered.fast.search(problem, run).best
                outcome = replace(outcome, best=outcome.best.or_better(searched))
        outcome = _allow_for_rounding(problem, outcome, name, run.gap)
        if chooses:
            outcome, name = last_resort(
                problem, outcome, name, can_enumerate, method == "auto", run
            )
        run.report(outcome.best.objective, outcome.bound, outcome.outlook)
    return Solution(outcome, name, run)


def _allow_for_rounding(problem: Problem, outcome: Outcome, name: str, gap: float) -> Outcome:
    """Lower a bound by what rounding may have added, and say so if that leaves the gap open."""
    units, best, bound = problem.units, outcome.best, min(outcome.bound, outcome.best.objective)
    if units.is_floor(best.objective):
        return outcome
    claimed = units.to_user(bound) > units.floor
    if name != "closed form" and getattr(problem, "doubtful", False):
        bound = -math.inf
    elif claimed and name not in ("closed form", *getattr(problem, "safe_methods", ())):
        bound = units.lowered(bound, min(problem.rounding(best), 1.0))
    wanted = units.lowered(best.objective, max(gap, OPTIMAL_GAP))
    should_close = name in ("closed form", "enumerate") or outcome.bound >= wanted
    if outcome.stop is Stop.FINISHED and should_close and not bound >= wanted:
        return replace(outcome, bound=bound, stop=Stop.PRECISION)
    return replace(outcome, bound=bound)


def _search(
    problem: Problem, method: Method, offered: MethodTable, run: Run
) -> tuple[Outcome, str]:
    if run.saving is not None and run.saving.saved is not None:
        return resume(run.saving, problem, run)
    chosen: Any = None if method in ("auto", "exact") else offered.options(method)
    # isinstance with a protocol would take a tenth of a millisecond, which small fits would feel.
    if hasattr(chosen, "search") and not (offered.start and hasattr(chosen, "prove")):
        outcome = chosen.search(problem, run)
        if chosen.name == "enumerate":
            outcome = with_enumeration_outlook(outcome, problem, run.seconds)
        return outcome, chosen.name
    if check := getattr(chosen, "check", None):
        check(problem, run)
    first = offered.start or offered.fast
    warm = first.search(problem, run)
    run.started_from = first.name, problem.units.to_user(warm.best.objective)
    unbeatable = problem.units.is_floor(warm.best.objective)
    # At a time limit, a search that can be sampled still says how long it would take.
    can_forecast = chosen is None or hasattr(chosen, "begin")
    if unbeatable or run.clock.interrupted or (run.clock.stop and not can_forecast):
        return warm, first.name
    if getattr(problem, "doubtful", False):
        return replace(warm, stop=Stop.PRECISION), first.name
    began = STOPWATCH.now()
    if chosen is None:
        provers = offered.provers(problem, warm.best)
        if run.saving is not None:
            provers = [each for each in provers if each.name in RESUMABLE]
        outcome, name = prove_by_best(provers, problem, warm.best, run, auto=method == "auto")
    else:
        outcome, name = chosen.prove(problem, warm.best, run), chosen.name
    if name == "enumerate":
        outcome = with_enumeration_outlook(outcome, problem, STOPWATCH.now() - began)
    untried = outcome.stop is Stop.OUT_OF_REACH or (run.clock.stop and not outcome.work)
    if can_forecast and untried and problem.units.is_floor(outcome.bound):
        stop = run.clock.stop or outcome.stop
        return replace(warm, best=outcome.best, stop=stop, outlook=outcome.outlook), first.name
    return outcome, name
