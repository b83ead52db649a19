"""Runs independent pieces of work through joblib."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

from robustmp.core.warn import warn

Result = TypeVar("Result")

# joblib looks for results every 10 ms, so less work than this is quicker in the calling thread.
# Work is counted in units of about a nanosecond on one core.
WORTH_SHARING = 50_000_000


def run_all(
    task: Callable[..., Result], arguments: Sequence[tuple[Any, ...]], work: float, n_jobs: int
) -> list[Result]:
    """``task(*each)`` for all arguments, in order, on threads or the configured joblib backend.

    Tasks must be pure functions: if the backend loses one, the whole batch is redone here.
    """
    if n_jobs != 1 and len(arguments) > 1 and work >= WORTH_SHARING:
        from joblib import Parallel, delayed

        pool = Parallel(n_jobs=n_jobs, prefer="threads", batch_size=1, pre_dispatch="all")
        try:
            with _thread_pools().limit(limits=1, user_api="blas"):
                return list(pool(delayed(task)(*each) for each in arguments))
        except Exception as error:
            # An error in the task itself is raised again by this second attempt.
            results = [task(*each) for each in arguments]
            warn(f"a worker was lost ({error!r}); its work was redone")
            return results
    return [task(*each) for each in arguments]


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
