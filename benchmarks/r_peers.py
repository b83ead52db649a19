"""The estimators of robustbase and rrcov, timed inside one R process that stays open."""

import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.reference import rscript

# Their default h and tuning constant are ours. The MCDs count the rows of the support from 1.
CALLS = {
    "lts": {"robustbase": "ltsReg(x, y, mcd=FALSE)$raw.coefficients"},
    "mcd": {
        "robustbase": "covMcd(d)$best - 1",
        "rrcov": "CovMcd(d)@best - 1",
        "rrcov, deterministic": 'CovMcd(d, nsamp="deterministic")@best - 1',
    },
    "s_estimate": {"robustbase": "lmrob.S(cbind(1, x), y, lmrob.control())$coefficients"},
}

_LIBRARIES = "suppressMessages({library(robustbase); library(rrcov)})\n"
_SCRIPT = """\
d <- matrix(readBin("{path}", "double", {size}), ncol={p}, byrow=TRUE)
x <- d[, -{p}]; y <- d[, {p}]
set.seed({seed}); start <- Sys.time(); fit <- suppressWarnings({call}); end <- Sys.time()
cat("fit", sprintf("%.17g", c(as.numeric(end - start, units="secs"), fit)), "\\n"); flush(stdout())
"""


@cache
def _process() -> subprocess.Popen:
    """It ends with ours, when its input closes."""
    rscript(_LIBRARIES)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    process = subprocess.Popen(["R", "--no-echo", "--vanilla"], text=True, bufsize=1, **pipes)
    process.stdin.write(_LIBRARIES)
    return process


def fit(name: str, peer: str, data: np.ndarray, seed: int) -> tuple[float, np.ndarray]:
    """The seconds that the peer takes, and its fit."""
    process, shape = _process(), {"size": data.size, "p": data.shape[1]}
    with tempfile.TemporaryDirectory() as folder:
        data.tofile(path := Path(folder) / "data")
        process.stdin.write(_SCRIPT.format(path=path, seed=seed, call=CALLS[name][peer], **shape))
        line = next((line for line in process.stdout if line.startswith("fit ")), None)
    if line is None:
        raise SystemExit(f"R failed on {CALLS[name][peer]}")
    seconds, *found = map(float, line.split()[1:])
    return seconds, np.array(found, dtype=int if name == "mcd" else float)
