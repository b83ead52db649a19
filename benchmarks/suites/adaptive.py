"""Adaptive-LTS beside the cell search, on the distributions of Mount et al."""

from functools import partial

import numpy as np

import robustmp as rm
from benchmarks.harness import Table, timed

CASES = {
    "hyp+uniform, p = 2": partial(rm.datasets.hyp_uniform, p=2),
    "hyp+uniform, p = 3": partial(rm.datasets.hyp_uniform, p=3),
    "hyp+uniform, p = 4": partial(rm.datasets.hyp_uniform, p=4),
    "hyp+half-unif, p = 3": partial(rm.datasets.hyp_half_uniform, p=3),
    "flat+sphere": rm.datasets.flat_sphere,
}


def run(stages: int = 5000, time_limit: float = 10) -> list[Table]:
    for method in ("cells", rm.methods.Adaptive(stages=5)):
        rm.lts(*rm.datasets.hyp_uniform(100), method=method)
    adaptive, rows = rm.methods.Adaptive(residual_tolerance=0.01, stages=stages), []
    for name, draw in CASES.items():
        fit_by = partial(rm.lts, *draw(), h=500, n_jobs=1)
        seconds, fit = timed(partial(fit_by, method=adaptive))
        trace = fit.certificate.details["trace"]
        reached = [_first(trace.upper <= factor**2 * trace.lower) for factor in (1.1, 1.01)]
        cell_seconds, cells = timed(partial(fit_by, method="cells", time_limit=time_limit))
        excess = f"{fit.objective / cells.objective:.6f}"
        rows.append([name, *reached, seconds, excess, cells.status, cell_seconds])
    header = ["data", "stages to 10%", "stages to 1%", "seconds", "objective / that of cells"]
    caption = (
        f"Adaptive-LTS within its estimated box, to 1% of the cost or {stages:,} stages, "
        "beside the cell search over all fits to a gap of 1e-6. n = 1000, h = 500, one core."
    )
    return [Table(caption, [*header, '"cells"', "seconds"], rows)]


def _first(reached: np.ndarray) -> int | str:
    return int(reached.argmax()) if reached.any() else "not reached"
