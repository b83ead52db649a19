"""Finds the machine code for a call of a kernel: in memory, on disk, or by compiling it."""

import gc
import os
import sys
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from robustmp.core import caching, machine_code
from robustmp.core.clock import STOPWATCH
from robustmp.core.translation.source import NoSource
from robustmp.core.translation.values import Record, Unsupported, kind_of

# The package's kernels that this process has had to compile, each with its kinds of arguments.
COMPILED: list[tuple[Callable[..., Any], Any]] = []


class SlowCompilation(numba.NumbaPerformanceWarning):
    """A kernel is left to Numba's front end, and is not kept on disk."""


def is_plain() -> bool:
    """Whether the user has asked for Numba's own front end, or for what only it can do."""
    return os.environ.get("ROBUSTMP_PLAIN_NUMBA", "0") not in ("", "0") or numba.config.BOUNDSCHECK


def numba_options(flags: tuple[str, ...]) -> dict[str, Any]:
    return {
        "nogil": True,
        "_nrt": False,
        "no_cfunc_wrapper": True,
        "error_model": "numpy",
        "fastmath": set(flags) or False,
    }


class Dispatcher(CPUDispatcher):
    """Numba's dispatcher matches calls to code by their types, and asks `compile` for new ones."""

    def __init__(self, function: Callable[..., Any], flags: tuple[str, ...]) -> None:
        super().__init__(function, targetoptions={"nopython": True, **numba_options(flags)})
        self._flags = flags
        self._by_kinds: dict[Record, Callable[..., Any]] = {}
        self._by_types: dict[tuple[Any, ...], Callable[..., Any]] = {}

    def _compilation_chain_init_hook(self) -> None:
        """Numba would search all installed packages for extensions. Its front end does so again."""

    def compile(self, signature: tuple[Any, ...]) -> Any:
        with global_compiler_lock:
            if signature not in self._by_types:
                self._by_types[signature] = self._new(signature)
            return self._by_types[signature]

    def _new(self, signature: tuple[Any, ...]) -> Any:
        if not is_plain():
            try:
                kinds = Record(tuple, tuple(map(kind_of, signature)), stored=True)
                if kinds not in self._by_kinds:
                    self._by_kinds[kinds] = self._translated(kinds)
            except NoSource:
                pass
            except Unsupported as reason:
                message = f"{self.__name__} is slow to compile because of {reason}"
                warnings.warn(message, SlowCompilation, stacklevel=1)
            else:
                self._insert([each._code for each in signature], self._by_kinds[kinds], False)
                return self._by_kinds[kinds]
        with _pause(self.py_func, signature):
            return super().compile(signature)

    def _translated(self, kinds: Record) -> Callable[..., Any]:
        function = self.py_func
        is_kept = is_covered(function, kinds)
        variant = caching.digest(repr((kinds, machine_code.processor())).encode())
        home = f"{function.__module__}.{function.__name__}".removeprefix("robustmp.")
        name = f"{home}.{variant}" if is_kept else f"kernel.{uuid.uuid4().hex}"
        code = caching.load(name) if is_kept else None
        if code is None:
            with _pause(function, kinds):
                from robustmp.core.translation.wrapper import translate

                code = machine_code.object_file(translate(name, function, self._flags, kinds))
                if is_kept:
                    caching.save(name, code)
        return machine_code.loaded(code, name, function)


def is_covered(function: Callable[..., Any], kinds: Any) -> bool:
    """Whether all the code of this call is the package's own, and so under its fingerprint."""
    return _is_ours(function) and all(map(_is_ours, _classes(kinds)))


def _is_ours(thing: Any) -> bool:
    return (thing.__module__ or "").startswith("robustmp.") and "<" not in thing.__qualname__


def _classes(kind: Any) -> Iterator[type]:
    if isinstance(kind, Record):
        yield from [kind.cls] if kind.cls is not tuple else []
        for field in kind.fields:
            yield from _classes(field)


@contextmanager
def _pause(function: Callable[..., Any], kinds: Any) -> Iterator[None]:
    """Explains the pause once in a process, and stops the clock of time limits for its length.

    It also rests the garbage collector, which shortens the pause.
    """
    if _is_ours(function):
        if not COMPILED and sys.stderr is not None:
            print("robustmp: compiling for first use; this takes some seconds.", file=sys.stderr)
        COMPILED.append((function, kinds))
    collecting = gc.isenabled()
    gc.disable()
    STOPWATCH.pause()
    try:
        yield
    finally:
        STOPWATCH.resume()
        if collecting:
            gc.enable()
