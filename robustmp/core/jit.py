"""How inner loops are compiled; see docs/kernels.md.

A kernel cannot allocate: it works in arrays that its caller owns. That is what makes it free of
reference counting, quick to compile and safe to run on many threads. So inside one there is no
``np.empty``, no array expression and no ``a[:] = b`` between arrays; views and loops are fine.
"""

from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload

from robustmp.core.compiling import Dispatcher, numba_options
from robustmp.core.translation.values import Unsupported

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be regrouped so that they vectorise: even s + (x - c) may become (s + x) - c.
# Infinities and NaN keep their meaning.
_FAST_MATH = ("reassoc", "contract", "nsz")


class Kernel:
    """A function that Python calls through a dispatcher, and that other kernels link in."""

    def __init__(self, function: Callable[..., Any], flags: tuple[str, ...]) -> None:
        update_wrapper(self, function)
        self._function, self._flags = function, flags

    def __call__(self, *arguments: Any) -> Any:
        return self._entry(*arguments)

    def body_for(self, *_: Any) -> tuple[Callable[..., Any], tuple[str, ...]]:
        return self._function, self._flags

    @cached_property
    def _entry(self) -> Any:
        return Dispatcher(self._function, self._flags)

    @cached_property
    def by_numba(self) -> Any:
        """The same function, compiled by Numba alone."""
        return numba.njit(**numba_options(self._flags))(self._function)

    @property
    def _numba_type_(self) -> Any:
        return numba.typeof(self.by_numba)

    def __reduce__(self) -> str:
        return self._function.__name__


def kernel(function: Function) -> Function:
    """Compile on first call, and keep the machine code on disk if any cache folder is writable."""
    return cast(Function, Kernel(function, _FAST_MATH))


def strict_kernel(function: Function) -> Function:
    """A kernel whose arithmetic is done exactly as it is written."""
    return cast(Function, Kernel(function, ()))


class Generic:
    """A step of a kernel that each objective implements for its own ``NamedTuple`` of state.

    Kernels call the stub; the class of its first argument picks the implementation at compile
    time. Unlike a function passed as an argument, this can be cached on disk.
    """

    def __init__(self, stub: Callable[..., Any]) -> None:
        self._implementations: dict[type, Callable[..., Any]] = {}

        def choose(state: Any, *_: Any) -> Callable[..., Any]:
            return self._implementations[state.instance_class]

        overload(stub, jit_options=numba_options(_FAST_MATH), strict=False)(choose)
        vars(stub)["body_for"] = self._body_for

    def _body_for(self, state: type) -> tuple[Callable[..., Any], tuple[str, ...]]:
        if state not in self._implementations:
            raise Unsupported(f"a step that is not implemented for {state}")
        return self._implementations[state], _FAST_MATH

    def register(self, state: type) -> Callable[[Function], Function]:
        """Decorate the plain Python function that implements the step for ``state``."""

        def add(function: Function) -> Function:
            self._implementations[state] = function
            return function

        return add
