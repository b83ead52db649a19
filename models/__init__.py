"""The model library. Each folder's ``build.py`` has ``build()`` and ``optimum()``."""

import runpy
from pathlib import Path
from typing import Any

FOLDERS = sorted(script.parent for script in Path(__file__).parent.glob("*/build.py"))


def recipe(folder: Path) -> dict[str, Any]:
    return runpy.run_path(str(folder / "build.py"))
