"""The command that compiles every kernel, by making the fits of `rehearsals` in many processes."""

import io
import sys
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr

import joblib
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from robustmp.cli.rehearsals import rehearsals
from robustmp.core import caching, compiling


def run_compile(n_jobs: int | None) -> None:
    """Print how many kernels were new, and where they are."""
    if n_jobs == 0:
        raise ValueError("--jobs must be a count of processes, or -1 for all; got 0")
    if compiling.is_plain():
        raise RuntimeError(
            "kernels are not kept on disk while ROBUSTMP_PLAIN_NUMBA or NUMBA_BOUNDSCHECK is set"
        )
    folder = caching.require_folder()
    before, tasks = caching.kept(folder), rehearsals()
    pool = joblib.Parallel(n_jobs or -1, "loky", return_as="generator_unordered", batch_size=1)
    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn())
    console, quiet = Console(stderr=True), not sys.stderr.isatty()
    with Progress(*columns, console=console, transient=True, disable=quiet) as progress:
        bar = progress.add_task("Compiling", total=len(tasks))
        for _ in pool(joblib.delayed(_rehearse)(task) for task in tasks):
            progress.advance(bar)
    after = caching.kept(folder)
    print(f"Compiled {len(after - before)} kernels; {folder} holds {len(after)}.", flush=True)


def _rehearse(task: Callable[[], None]) -> None:
    with warnings.catch_warnings(), redirect_stderr(io.StringIO()), caching.insisting():
        warnings.simplefilter("ignore")
        task()
