"""``python -m robustmp`` is the ``robustmp`` command."""

import sys

from robustmp.cli import main

if __name__ == "__main__":
    sys.exit(main())
