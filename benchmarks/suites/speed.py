"""``method="fast"`` beside other packages, and on a million rows."""

from functools import partial

import numpy as np

import robustmp as rm
from benchmarks import peers, reference
from benchmarks.harness import Table, isolated, peak_megabytes, timed

SIZES = ((1000, 5), (10_000, 10), (100_000, 10))
SMALL = ("hbk", "milk")
WIDE = ((2000, 100), (400, 149))
LABELS = {"lts": "LTS", "mcd": "MCD", "s_estimate": "S"}

# The fastest three on wide data. The others would add minutes.
WIDE_RIVALS = ("robustbase", "rrcov, deterministic", "robustat-py")

COLUMNS = [
    *("n", "p", "1 core, ms", "2 cores, ms", "peer", "its ms", "its runs"),
    *("its time / ours", "its excess", "we lose on"),
]

# Objectives that differ by less than this are the same fit.
SAME = 1e-9


def run() -> list[Table]:
    return [beside_peers(), small_sets(), wide_data(), many_rows()]


def simulated(n: int, p: int) -> np.ndarray:
    return np.column_stack(rm.datasets.contaminated(n, p)[:2])


def compared(name: str, data: np.ndarray, only: tuple[str, ...] = ()) -> list[list]:
    """A row of `COLUMNS` for each rival."""
    rivals = peers.rivals(name, data)
    found = peers.take_turns(name, data, {peer: rivals[peer] for peer in only or rivals})
    one, two, rows = found.pop(1), found.pop(2), []
    for peer, its in found.items():
        ratio = its.seconds / two.seconds
        excess = (its.objective - two.objective) / (1 if name == "mcd" else two.objective)
        losses = ["**time**"] * (ratio < 1) + ["**objective**"] * (excess < -SAME)
        times = 1000 * one.seconds, 1000 * two.seconds, peer, 1000 * its.seconds, its.runs, ratio
        shown = f"{excess:+.1e}" if abs(excess) > SAME else "0"
        rows.append([*data.shape, *times, shown, ", ".join(losses)])
    return rows


def beside_peers() -> Table:
    return Table(
        'The whole call with `method="fast"` on `datasets.contaminated` (20% leverage outliers). '
        f"Each package takes {peers.TURNS} turns of at least {peers.TURN_SECONDS} s with a new "
        f"seed for each run, or fewer turns once it has used {peers.SLOW_SECONDS:g} s, and medians "
        "are given. The excess is how far the peer's objective lies above ours, relative (for the "
        "MCD, the difference of the log determinants).",
        ["", *COLUMNS],
        [
            [label, *row]
            for name, label in LABELS.items()
            for size in SIZES
            for row in compared(name, simulated(*size))
        ],
    )


def small_sets() -> Table:
    return Table(
        "Small real sets, measured in the same way. In regression the last column is the response.",
        ["", "set", *COLUMNS],
        [
            [label, each, *row]
            for name, label in LABELS.items()
            for each in SMALL
            for row in compared(name, reference.load(each))
        ],
    )


def wide_data() -> Table:
    return Table(
        "The MCD of wide data from `datasets.contaminated`, measured in the same way.",
        COLUMNS,
        [row for size in WIDE for row in compared("mcd", simulated(*size), WIDE_RIVALS)],
    )


def fit_once(n: int) -> float:
    """Returns the memory in use before the data existed."""
    rm.lts(*rm.datasets.contaminated(5000, 5)[:2], method="fast", n_jobs=1)
    before = peak_megabytes()
    rm.lts(*rm.datasets.contaminated(n, 5)[:2], method="fast", n_jobs=1)
    return before


def many_rows() -> Table:
    sizes, rows = (100_000, 1_000_000), []
    fits = [partial(rm.lts, *rm.datasets.contaminated(n, 5)[:2], method="fast") for n in sizes]
    turns = [
        [[timed(partial(fit, n_jobs=jobs, random_state=s))[0] for jobs in (1, 2)] for fit in fits]
        for s in range(15)
    ]
    for n, times in zip(sizes, np.median(turns, axis=0).tolist(), strict=True):
        before, peak = isolated(fit_once, n)
        rows.append([n, *times, peak - before, (peak - before) / (n * 5 * 8 / 2**20)])
    return Table(
        'LTS with p = 5 and `method="fast"`, the median of 15 seeds. Memory is the peak beyond the '
        "warm interpreter's, the data included.",
        ["n", "1 core, s", "2 cores, s", "MB", "MB / data"],
        rows,
    )
