"""Reads ``start=``: a heuristic, an earlier fit or some rows, as a proof's first incumbent."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from robustmp.core.outcome import Candidate, Outcome
from robustmp.core.run import Run
from robustmp.core.types import Mask
from robustmp.dispatch import placing
from robustmp.dispatch.arguments import HeuristicName
from robustmp.dispatch.placing import Given
from robustmp.dispatch.side_constraints import check_honours_constraints
from robustmp.dispatch.solving import Method, MethodTable, Prover, Search
from robustmp.inputs.dataset import Observations
from robustmp.problems.preprocess.design import Design
from robustmp.results.answer import Answer

Start: TypeAlias = (
    HeuristicName | Literal["fast-tau"] | Search | Answer | Mapping[str, Any] | ArrayLike | None
)
Place: TypeAlias = Callable[[Any, Given], Candidate]

_FAST_TAU = "fast-tau"
_ESTIMATES = ("coef", "intercept", "location", "covariance", "direction")


@dataclass(frozen=True)
class _Placed:
    """A start that the user brings, in the guise of a search."""

    name: str
    find: Callable[[Any, Run], Candidate]

    def search(self, problem: Any, run: Run) -> Outcome:
        return Outcome(self.find(problem, run))


def started(
    offered: MethodTable, start: Any, method: Method, data: Observations, place: Place
) -> MethodTable:
    """The methods, with their proofs begun from ``start``. ``place`` is one of `placing`."""
    if start is None:
        return offered
    _check_proves(offered, method)
    if isinstance(start, str | type | Search | Prover):
        return replace(offered, start=_heuristic(offered, start))
    name, given = _read(getattr(start, "result_", start), data)
    return replace(offered, start=_Placed(name, lambda problem, _: place(problem, given)))


def started_regression(
    offered: MethodTable, start: Any, method: Method, design: Design, problem: Any
) -> MethodTable:
    """`started` for a regression, which fast-τ can start too. No search may ignore a constraint."""
    check_honours_constraints(problem, method, offered)
    if (options := _fast_tau_options(offered, start)) is not None:
        _check_proves(offered, method)
        if design.constraints is not None:
            raise ValueError(
                "fast-τ cannot honour constraints; pass a fit from tau as the start instead"
            )
        search = _Placed(_FAST_TAU, lambda _, run: placing.fast_tau(options, design, problem, run))
        return replace(offered, start=search)
    offered = started(
        offered, start, method, design.data, lambda _, given: placing.line(design, problem, given)
    )
    if offered.start is not None and not isinstance(offered.start, _Placed):
        check_honours_constraints(problem, offered.start, offered)
    return offered


def _check_proves(offered: MethodTable, method: Method) -> None:
    name = offered.check(method)
    if name not in ("auto", "exact") and not isinstance(offered.options(method), Prover):
        raise ValueError(
            f"start= begins a proof, but method {name!r} only searches and makes its own starts; "
            "use method='auto' or 'exact', or leave the start out"
        )


def _heuristic(offered: MethodTable, start: Any) -> Search:
    def searches(method: Method) -> bool:
        return not isinstance(offered.options(method), Prover)

    if isinstance(start, type):
        raise ValueError(f"start must be an instance: {start.__name__}(), with parentheses")
    if getattr(start, "name", start) in ("fast", *offered.names) and searches(start):
        offered.check(start)
        return offered.options(start)  # type: ignore[return-value]
    names = ", ".join(repr(name) for name in ("fast", *offered.names) if searches(name))
    raise ValueError(
        f"{offered.estimator} cannot start from {start!r}; give one of the heuristics {names}, "
        "an earlier fit, or a mask of rows"
    )


def _fast_tau_options(offered: MethodTable, start: Any) -> Any:
    """The options of fast-τ, if ``start`` asks for it and it is not this estimator's own search."""
    if (
        start is None
        or not isinstance(start, str | Search)
        or isinstance(start, type(offered.fast))
    ):
        return None
    from robustmp.heuristics.resample import Resample

    return start if isinstance(start, Resample) else Resample() if start == _FAST_TAU else None


def _read(start: Any, data: Observations) -> tuple[str, Given]:
    """What kind of start it is, and what it says about these data."""
    is_record = isinstance(start, Mapping)
    if not (is_record or hasattr(start, "certificate")):
        return "rows", Given(_mask(start, data), {})

    def field(name: str) -> Any:
        return start.get(name) if is_record else getattr(start, name, None)

    columns = field("columns") or getattr(field("data"), "columns", ())
    estimates = {}
    if (order := _matching(tuple(columns), data)) is not None:
        for name in _ESTIMATES:
            if field(name) is not None:
                values = np.asarray(field(name), dtype=float)
                if np.isfinite(values).all():
                    estimates[name] = values[np.ix_(*[order] * values.ndim)]
    rows = None
    if np.shape(field("support")) == (data.n_given,):
        rows = _mask(field("support"), data)
    return "fit", Given(rows, estimates)


def _matching(columns: tuple[str, ...], data: Observations) -> list[int] | None:
    """Where the data's columns are among a fit's: by name, or else by position."""
    if len(columns) != len(data.columns):
        return None
    if set(columns) == set(data.columns):
        return [columns.index(name) for name in data.columns]
    return list(range(len(columns)))


def _mask(given: Any, data: Observations) -> Mask:
    """A mask over the rows given, or their positions, as a mask over the rows fitted."""
    values, n = np.asarray(given), data.n_given
    is_integer = values.ndim == 1 and values.dtype.kind in "iu"
    if values.shape == (n,) and values.dtype.kind in "biuf" and np.isin(values, (0, 1)).all():
        mask, is_labelled = values.astype(bool), hasattr(given, "loc") and data.labels is not None
        if is_labelled and list(given.index) != [data.label(i) for i in range(n)]:
            raise ValueError("the index of start differs from that of the data; align them first")
    elif is_integer and ((values >= 0) & (values < n)).all():
        mask = np.isin(np.arange(n), values)
    else:
        found = f"{values.dtype} of shape {values.shape}" if values.ndim else repr(given)
        raise ValueError(
            f"start must be a heuristic, an earlier fit, a mask of {n} rows, or positions from 0 "
            f"to {n - 1}; got {found}"
        )
    return mask if data.present is None else mask[data.present]
