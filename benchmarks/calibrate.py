"""``python -m benchmarks.calibrate [NAME ...]`` refits the finite-sample factors by simulation.

A name is that of an estimator, for its flags and intervals, or "scales" for the factors that make
the raw scales unbiased. The others rest on those, so empty the folder of samples after "scales".
"""

import argparse
import json
from pathlib import Path

from benchmarks.calibration import factors, scales
from benchmarks.calibration.samples import samples
from robustmp.core.calibration import TABLES, tables

SAMPLES = {"lts": 20000, "lms": 6500, "mm": 14000, "tau": 8000, "mcd": 26000, "ltad": 24000}


def calibrate(name: str, folder: Path) -> None:
    if name == "ltad":
        factors.location(SAMPLES[name])
    elif name == "mcd":
        factors.scatter(samples(name, SAMPLES[name], folder))
    else:
        found = samples(name, SAMPLES[name], folder)
        for kind in found[0].found:
            factors.regression(kind, found)
    kinds = (
        f'"{kind}": {{\n'
        + ",\n".join(f'  "{key}": {json.dumps(w.round(5).tolist())}' for key, w in table.items())
        + "}"
        for kind, table in tables().items()
    )
    TABLES.write_text("{\n" + ",\n".join(kinds) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"scales, {', '.join(SAMPLES)}")
    parser.add_argument("--folder", type=Path, default=Path("build/calibration"))
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    for each in options.names or SAMPLES:
        if each == "scales":
            scales.calibrate_all()
        else:
            calibrate(each, options.folder)
