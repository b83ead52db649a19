"""The command line: `parser` reads the arguments, `selection` the data, and `commands` fits."""

import os
import sys
import warnings
from collections.abc import Sequence

from robustmp.cli.messages import say, show_warning
from robustmp.cli.parser import build_parser

_FAILED, _MISUSED = 1, 2
# What a shell reports for a program that SIGINT or SIGPIPE ended.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the ``robustmp`` command and return its exit status."""
    parser = build_parser()
    arguments = sys.argv[1:] if arguments is None else arguments
    if not arguments:
        parser.print_help(sys.stderr)
        return _MISUSED
    given = parser.parse_args(arguments)
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")
    try:
        from robustmp.cli.commands import run

        with warnings.catch_warnings():
            warnings.showwarning = show_warning
            run(given)
    except KeyboardInterrupt:
        say("error", "interrupted")
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except MemoryError:
        say("error", "out of memory; use fewer rows or columns, or --method fast")
        return _FAILED
    except (ValueError, OSError, ImportError, RuntimeError) as error:
        say("error", str(error))
        return _FAILED
    return 0
