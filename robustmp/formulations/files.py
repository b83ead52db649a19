"""Writes a Pyomo model in a format that every solver reads."""

import os
import re
import tempfile
from pathlib import Path
from typing import Any

from pyomo.core.base.label import LPFileLabeler, ShortNameLabeler

FORMATS = (".lp", ".mps")

_LONGEST_NAME = 200


def write(model: Any, path: str | os.PathLike[str]) -> None:
    """Write a Pyomo model as an .lp or .mps file, with the names of its variables and rows.

    The file appears whole or not at all.
    """
    target = Path(path)
    suffix = target.suffix.lower()
    if suffix not in FORMATS:
        raise ValueError(f"a model is written as .lp or .mps; got {target.name!r}")
    if not target.parent.is_dir():
        raise ValueError(f"cannot write {str(target)!r}: its folder does not exist")
    # Names lose the characters that the formats forbid, and get a number if they then clash.
    options = {"labeler": ShortNameLabeler(_LONGEST_NAME, "_", labeler=LPFileLabeler())}
    if suffix == ".mps":
        # Models minimise, which is the format's default, and some readers reject OBJSENSE.
        options["skip_objective_sense"] = True
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        draft = Path(folder, f"model{suffix}")
        model.write(str(draft), io_options=options)
        if suffix == ".lp":
            # SCIP cannot read a square as Pyomo spells it.
            draft.write_bytes(re.sub(rb" (\S+) \^ 2", rb" \1 * \1", draft.read_bytes()))
        draft.replace(target)
