"""How inner loops are compiled.

A kernel cannot allocate: it works in arrays that its caller owns. That is what makes it free of
reference counting, quick to compile and safe to run on many threads. So inside one there is no
``np.empty``, no array expression and no ``a[:] = b`` between arrays; views and loops are fine.
"""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import overload

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    # Sums may be reordered so that they vectorise. Infinities and NaN keep their meaning.
    "fastmath": {"reassoc", "contract", "nsz"},
}


def kernel(function: Function) -> Function:
    """Compile on first call, and keep the machine code on disk if any cache folder is writable."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**_OPTIONS)(function))


def helper(function: Function) -> Function:
    """A kernel that only other kernels call. Without a Python entry point it compiles faster."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))


class Generic:
    """A step of a kernel that each objective implements for its own ``NamedTuple`` of state.

    Kernels call the stub; the class of its first argument picks the implementation at compile
    time. Unlike a function passed as an argument, this can be cached on disk.
    """

    def __init__(self, stub: Callable[..., Any]) -> None:
        self._implementations: dict[type, Callable[..., Any]] = {}

        def choose(state: Any, *_: Any) -> Callable[..., Any]:
            return self._implementations[state.instance_class]

        overload(stub, jit_options=_OPTIONS, strict=False)(choose)

    def register(self, state: type) -> Callable[[Function], Function]:
        """Decorate the plain Python function that implements the step for ``state``."""

        def add(function: Function) -> Function:
            self._implementations[state] = function
            return function

        return add


class _CompileNotice(event.Listener):
    """Explains the pause, once in a process, when a kernel is not in the cache."""

    said = False

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if not self.said and module.startswith("robustmp."):
            self.said = True
            print("robustmp: compiling for first use; this takes some seconds.", file=sys.stderr)

    def on_end(self, compilation: Any) -> None:
        """Nothing to add when a compilation ends."""


event.register("numba:compile", _CompileNotice())
