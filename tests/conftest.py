"""Holds every test to two rules about compiling.

No kernel is left to Numba's front end, which would slow every first use. And with ``--compiled``,
which says that ``robustmp compile`` has run, no public call compiles anything.
"""

import threading
import traceback

import pytest

from robustmp.core import compiling

PUBLIC = tuple(
    f"robustmp.{part}" for part in ("estimators", "diagnostics", "formulations.builders")
)


def pytest_addoption(parser):
    parser.addoption("--compiled", action="store_true", help="fail public calls that compile")


def pytest_configure(config):
    if not compiling.is_plain():
        config.addinivalue_line("filterwarnings", "error::robustmp.core.compiling.SlowCompilation")


class PublicCompilations(list):
    """Stands in for the list of what was compiled, and takes only what a public call asked for."""

    def __bool__(self):
        return True  # So that the notice of first use, which would be printed again, is not.

    def append(self, entry):
        modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(None))
        is_worker = threading.current_thread() is not threading.main_thread()
        if is_worker or any(module.startswith(PUBLIC) for module in modules):
            super().append(entry)


@pytest.fixture(autouse=True)
def no_public_call_compiles(request):
    if not request.config.getoption("--compiled") or compiling.is_plain():
        yield
        return
    before, compiling.COMPILED = compiling.COMPILED, PublicCompilations()
    yield
    compiled, compiling.COMPILED = compiling.COMPILED, before
    # A state that a test defines for itself cannot have been compiled in advance.
    missed = [entry for entry in compiled if compiling.is_covered(*entry)]
    assert not missed, "add a fit to cli/rehearsals.py, or give the kernel its usual types"
