"""Warns of fits that are optimal but would mislead, and sets the flags that the user asked for."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from robustmp.core.types import Mask
from robustmp.core.warn import warn
from robustmp.inputs.coverage import share_warnings
from robustmp.postfit.levels import Level, levels, place
from robustmp.postfit.many_flags import many_flags_warning
from robustmp.postfit.refit import FULL_LEVERAGE
from robustmp.postfit.ties import tie_warning
from robustmp.results.fit import Fit
from robustmp.results.flags import FlagRule
from robustmp.results.regression import RegressionFit
from robustmp.results.values import of_fitted_rows

AnyFit = TypeVar("AnyFit", bound=Fit)

_MOST_NAMED = 5
_MOST_OF_A_LEVEL, _FEWEST_REJECTED = 2 / 3, 4


def judged(fit: AnyFit, rule: FlagRule, h: float | None = None) -> AnyFit:
    """The fit with its warnings, which are issued here, and its flags under the rule.

    The warnings go by the usual flags, so they do not depend on the rule. ``h`` is as the user
    gave it to a regression or the MCD.
    """
    new = (*fit.warnings, *_warnings(fit))
    p = len(fit.columns) - len(fit.dropped_columns) + getattr(fit, "fit_intercept", 0)
    # Those about a formula and about h were issued when these were read.
    issued = (*fit.data.warnings, *share_warnings(h, fit.h, fit.n, (fit.n + p + 1) // 2))
    if found := (*issued, *new):
        changes: dict[str, Any] = {"warnings": found}
        if isinstance(fit, RegressionFit):
            changes["reweighted"] = replace(fit.reweighted, warnings=found)
        fit = replace(fit, **changes)
    for text in new:
        warn(text)
    return fit if rule == FlagRule() else fit.with_flags(*rule)


def _warnings(fit: Fit) -> Iterator[str]:
    if ties := tie_warning(fit):
        yield ties
        return
    flagged, groups = of_fitted_rows(fit.data, fit.outliers), list(levels(fit.data))
    if rejected := [level for level in groups if _is_rejected(level, flagged, fit)]:
        yield _rejected(rejected, flagged, isinstance(fit, RegressionFit))
    elif many := many_flags_warning(fit.data, flagged):
        yield many
    if isinstance(fit, RegressionFit):
        yield from _resting_on_one_row(fit, groups)


def _is_rejected(level: Level, flagged: Mask, fit: Fit) -> bool:
    """A regression fits some rows of a level whatever they are, so most of them will do."""
    size, count = np.count_nonzero(level.rows), np.count_nonzero(flagged & level.rows)
    if count == size:
        return True
    if count < max(_MOST_OF_A_LEVEL * size, _FEWEST_REJECTED):
        return False
    if isinstance(fit, RegressionFit):
        # A level with one row left has a warning of its own.
        return np.count_nonzero(of_fitted_rows(fit.data, fit.reweighted.support)[level.rows]) != 1
    return True


def _rejected(rejected: list[Level], flagged: Mask, is_regression: bool) -> str:
    causes = []
    for level in rejected[:_MOST_NAMED]:
        size, count = int(level.rows.sum()), int(flagged[level.rows].sum())
        causes.append(
            f"every row of {level.name} ({_rows(size)}) is flagged"
            if count == size
            else f"{count} of the {size} rows of {level.name} are flagged"
        )
    if len(rejected) > _MOST_NAMED:
        causes.append(f"so are {len(rejected) - _MOST_NAMED} more levels")
    groups = "that group" if len(rejected) == 1 else "those groups"
    remedy = "fit each group by itself" + ("" if is_regression else ", without that column")
    return f"{' and '.join(causes)}, so the fit does not describe {groups}; {remedy}"


def _resting_on_one_row(fit: RegressionFit, groups: list[Level]) -> Iterator[str]:
    """A row of leverage 1 is fitted exactly whatever its response, so nothing can check it."""
    refit = fit.reweighted
    kept = of_fitted_rows(fit.data, refit.support)
    alone = (kept & (of_fitted_rows(fit.data, refit.leverage) >= FULL_LEVERAGE)).nonzero()[0]
    if not len(alone):
        return
    only = {int(rows.argmax()): level for level in groups if (rows := level.rows & kept).sum() == 1}
    causes = []
    for row in alone[: _MOST_NAMED + 1].tolist():
        if level := only.get(row):
            others = int(level.rows.sum()) - 1
            rest = f", as the refit rejects the other {_rows(others)}" if others else ""
            causes.append(f"{level.name} rests on {place(fit.data, row)} alone{rest}")
        else:
            name = _most_affected(fit, row)
            causes.append(f"the coefficient of {name!r} rests on {place(fit.data, row)} alone")
    if len(alone) > _MOST_NAMED:
        causes[_MOST_NAMED:] = [f"{len(alone) - _MOST_NAMED} more rows are alone in the same way"]
    remedy = "leave out that row and any column that only it varies"
    if only.keys() >= set(alone.tolist()):
        remedy = "merge the level with a similar one, or leave out its rows"
    yield (
        f"{'; '.join(causes)}. Such a row is fitted exactly and is never flagged, however wrong "
        f"it is; {remedy}"
    )


def _most_affected(fit: RegressionFit, row: int) -> str:
    """The column that the other rows kept leave least determined."""
    kept = of_fitted_rows(fit.data, fit.reweighted.support)
    used = [j for j, name in enumerate(fit.columns) if name not in fit.dropped_columns]
    if not used:
        return fit.terms[0]
    x = fit.data.x[:, used] - fit.fit_intercept * fit.data.x[kept][:, used].mean(axis=0)
    x /= np.abs(x[kept]).max(axis=0).clip(np.finfo(float).tiny)
    response = np.arange(fit.n)[kept] == row
    return fit.columns[used[np.abs(np.linalg.lstsq(x[kept], response)[0]).argmax()]]


def _rows(count: int) -> str:
    return f"{count} row{'s' * (count > 1)}"
