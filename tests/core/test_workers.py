import multiprocessing
import threading

import pytest

from robustmp.core.workers import run_all


def meeting():
    """Two tasks that end only if they run at the same time."""
    barrier = threading.Barrier(2, timeout=30)
    return sorted(run_all(barrier.wait, [(), ()], 1e12, 2))


def test_tasks_run_side_by_side_and_return_in_order():
    assert meeting() == [0, 1]
    assert run_all(pow, [(k, 2) for k in range(50)], 1e12, 3) == [k * k for k in range(50)]


def test_a_task_may_share_work_of_its_own():
    def row(k):
        return run_all(pow, [(k, j) for j in range(3)], 1e12, 2)

    assert run_all(row, [(2,), (3,), (4,)], 1e12, 2) == [[1, 2, 4], [1, 3, 9], [1, 4, 16]]


def test_an_error_on_another_thread_reaches_the_caller():
    barrier, caller = threading.Barrier(2, timeout=30), threading.current_thread()

    def task():
        barrier.wait()
        if threading.current_thread() is not caller:
            raise KeyError("elsewhere")

    with pytest.raises(KeyError, match="elsewhere"):
        run_all(task, [(), ()], 1e12, 2)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_a_forked_process_gets_threads_of_its_own():
    meeting()
    child = multiprocessing.get_context("fork").Process(target=meeting)
    child.start()
    child.join()
    assert child.exitcode == 0
