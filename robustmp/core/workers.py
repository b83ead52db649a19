"""Runs independent pieces of work on the workers that joblib is configured for."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

from robustmp.core.warn import warn

Result = TypeVar("Result")

# Less work than this is quicker in the calling thread, and this many times more if the workers are
# other processes. Work is counted in units of about a nanosecond on one core.
WORTH_SHARING, _DISTANT = 300_000, 160

# From this much work on, BLAS is held to one thread: its own would compete with the workers, and
# round differently for each count. Less work has no product that it would split.
_WORTH_LIMITING = 5_000_000


def run_all(
    task: Callable[..., Result],
    arguments: Sequence[tuple[Any, ...]],
    work: float,
    n_jobs: int | None,
) -> list[Result]:
    """``task(*each)`` for all arguments, in order, on threads or the configured joblib backend.

    With ``n_jobs`` None, there are as many workers as ``joblib.parallel_config`` sets, or else one
    for each core. Tasks must be pure functions: if the backend loses one, the batch is redone here.
    """
    if work < WORTH_SHARING:
        return [task(*each) for each in arguments]
    if work < _WORTH_LIMITING:
        return _share(task, arguments, work, n_jobs)
    with _thread_pools().limit(limits=1, user_api="blas"):
        return _share(task, arguments, work, n_jobs)


def _share(
    task: Callable[..., Result],
    arguments: Sequence[tuple[Any, ...]],
    work: float,
    n_jobs: int | None,
) -> list[Result]:
    if n_jobs == 1 or len(arguments) < 2:
        return [task(*each) for each in arguments]
    from joblib.parallel import Parallel, ThreadingBackend, delayed, get_active_backend

    backend, _ = get_active_backend(prefer="threads")
    n_jobs = _configured_workers() if n_jobs is None else n_jobs
    if isinstance(backend, ThreadingBackend):
        return _on_threads(task, arguments, n_jobs if n_jobs > 0 else _cores() + 1 + n_jobs)
    if n_jobs == 1 or work < _DISTANT * WORTH_SHARING:
        return [task(*each) for each in arguments]
    pool = Parallel(n_jobs=n_jobs, batch_size=1, pre_dispatch="all")
    try:
        return list(pool(delayed(task)(*each) for each in arguments))
    except Exception as error:
        # An error in the task itself is raised again by this second attempt.
        results = [task(*each) for each in arguments]
        warn(f"a worker was lost ({error!r}); its work was redone")
        return results


def _configured_workers() -> int:
    """Asked for threads, joblib would report a count of 1 in place of the one that was set."""
    from joblib.parallel import get_active_backend

    return get_active_backend()[1] or -1


def _on_threads(
    task: Callable[..., Result], arguments: Sequence[tuple[Any, ...]], count: int
) -> list[Result]:
    """joblib's own threads are polled every 10 ms, which is longer than many fits take.

    The caller takes tasks too, so it never waits for a thread that is busy with another batch.
    """
    results: list[Any] = [None] * len(arguments)
    waiting = deque(enumerate(arguments))

    def take_tasks() -> None:
        try:
            while (taken := _first(waiting)) is not None:
                results[taken[0]] = task(*taken[1])
        finally:
            waiting.clear()

    others = [_threads(count).submit(take_tasks) for _ in range(1, min(count, len(results)))]
    try:
        take_tasks()
    finally:
        begun = [each for each in others if not each.cancel()]
        errors = [each.exception() for each in begun]
    for error in filter(None, errors):
        raise error
    return results


def _first(waiting: deque[Result]) -> Result | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


@cache
def _threads(count: int) -> ThreadPoolExecutor:
    """Idle threads are kept, as starting one takes as long as a small task."""
    return ThreadPoolExecutor(count - 1, thread_name_prefix="robustmp")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_threads.cache_clear)


@cache
def _cores() -> int:
    from joblib import cpu_count

    return int(cpu_count())


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
