"""Timing, peak memory and tables for the suites."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple


class Table(NamedTuple):
    """``caption`` says what was measured and how."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]

    def markdown(self) -> str:
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        body = "\n".join("| " + " | ".join(map(_cell, line)) + " |" for line in lines)
        return f"{self.caption}\n\n{body}"


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e3 <= abs(value) < 1e7 else f"{value:.3g}"
    return f"{value:,}" if type(value) is int else str(value)


def timed(call: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The median wall time of the call, and its last result. Compile the kernels beforehand."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = call()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def isolated(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """The JSON result of a module-level function in a new process, and its peak memory in MB."""
    code = (
        f"import json; from {function.__module__} import {function.__name__} as function; "
        "from benchmarks.harness import peak_megabytes; "
        f"print(json.dumps([function(*{arguments!r}), peak_megabytes()]))"
    )
    done = subprocess.run([sys.executable, "-c", code], stdout=subprocess.PIPE, check=True)
    result, megabytes = json.loads(done.stdout.splitlines()[-1])
    return result, megabytes


def peak_megabytes() -> float:
    """This process's peak resident memory. Unlike ``getrusage``, it leaves out the parent's."""
    with open("/proc/self/status") as status:  # noqa: PTH123
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024
