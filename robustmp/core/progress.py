"""The live line that shows a search on a terminal."""

from typing import Any, NamedTuple

# A fit that is over sooner shows nothing.
_QUIET_SECONDS = 0.5


class Progress(NamedTuple):
    """The state of a search, in the user's units."""

    seconds: float
    objective: float
    lower_bound: float
    gap: float


class ProgressLine:
    """Shows the incumbent, bound and gap on standard error, and erases itself when closed."""

    def __init__(self) -> None:
        self._live: Any = None

    def __call__(self, state: Progress) -> None:
        if state.seconds < _QUIET_SECONDS:
            return
        if self._live is None:
            from rich.console import Console
            from rich.live import Live

            console = Console(stderr=True, highlight=False)
            self._live = Live(console=console, transient=True, redirect_stdout=False)
            self._live.start()
        self._live.update(
            f"{state.seconds:6.1f} s  incumbent {state.objective:.7g}  "
            f"bound {state.lower_bound:.7g}  gap {state.gap:.2%}  (Ctrl-C stops)"
        )

    def close(self) -> None:
        if self._live is not None:
            self._live.stop()
