"""The estimators that have a command, and the flag for each of their keywords."""

import argparse
from typing import Any, NamedTuple


class Estimator(NamedTuple):
    """``function`` is a name in `robustmp`; ``keywords`` are those of its own that have a flag."""

    function: str
    summary: str
    is_regression: bool
    keywords: tuple[str, ...]
    takes_constraints: bool = False


class Flag(NamedTuple):
    spelling: str
    settings: dict[str, Any]


def _flag(spelling: str, help: str, **settings: Any) -> Flag:
    return Flag(spelling, {"help": help, **settings})


def _count_or_share(text: str) -> float:
    try:
        return int(text) if text.isdecimal() else _share(text)
    except argparse.ArgumentTypeError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a count, or a share such as 0.75"
        ) from None


def _share(text: str) -> float:
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a share such as 0.75 or 75%") from None


FLAGS = {
    "h": _flag("--h", "rows to keep: a count, or a share such as 0.75", type=_count_or_share),
    "fit_intercept": _flag("--no-intercept", "fit through the origin", action="store_false"),
    "method": _flag(
        "--method",
        "auto (the default) tries a short proof, exact runs until it has one, fast only searches; "
        "or a method's name",
        metavar="M",
    ),
    "gap": _flag("--gap", "the relative gap at which a proof may stop (1e-6)", type=_share),
    "time_limit": _flag(
        "--time-limit", "seconds, then report the best fit and bound", type=float, metavar="S"
    ),
    "random_state": _flag("--seed", "seed of the heuristics (0)", type=int, metavar="N"),
    "n_jobs": _flag("--jobs", "workers for long searches (all cores)", type=int, metavar="N"),
    "solver": _flag("--solver", "another solver for the solver methods", metavar="NAME"),
}

_SEARCH = ("method", "gap", "time_limit", "random_state", "n_jobs")
_TRIMMED = ("h", "fit_intercept", *_SEARCH, "solver")

ESTIMATORS = {
    "lts": Estimator("lts", "least trimmed squares regression", True, _TRIMMED, True),
    "lms": Estimator("lms", "least median of squares regression", True, _TRIMMED, True),
    "mcd": Estimator("mcd", "minimum covariance determinant", False, ("h", *_SEARCH)),
}
