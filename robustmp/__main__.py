"""The process of the ``robustmp`` command, and of ``python -m robustmp``."""

import gc
import sys

from robustmp.cli import main

# Importing and compiling make many objects and little garbage, so the collector can wait.
_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000


def run() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    status = main()
    gc.freeze()  # Spares the collections at exit.
    sys.exit(status)


if __name__ == "__main__":
    run()
