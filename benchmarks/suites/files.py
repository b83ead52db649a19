"""The command on a large CSV beside a script with ``read_csv``, and how soon it refuses a file."""

import contextlib
import io
import os
import resource
import statistics
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.harness import Table, isolated, timed

TURNS = 5
CAP = 2 << 30


def run(rows: int = 1_000_000) -> list[Table]:
    with tempfile.TemporaryDirectory() as folder:
        return [reading(Path(folder), rows), refusals(Path(folder))]


def command(path: str) -> int:
    from robustmp.cli import main

    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        return main(["lts", path, "--method", "fast", "--jobs", "1"])


def script(path: str) -> int:
    import pandas as pd

    import robustmp as rm

    frame = pd.read_csv(path).select_dtypes("number").drop(columns="id", errors="ignore")
    rm.lts(frame.iloc[:, :-1], frame.iloc[:, -1], method="fast", n_jobs=1).summary()
    return 0


def capped(path: str) -> str:
    from robustmp.cli import main

    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
    with contextlib.redirect_stderr(said := io.StringIO()):
        main(["lts", path])
    return said.getvalue()


def write(path: Path, rows: int, labelled: bool) -> None:
    import numpy as np

    rng = np.random.default_rng(0)
    x = rng.normal(size=(min(rows, 50_000), 6))
    table = np.column_stack([x, x.sum(axis=1) + rng.normal(size=len(x))])
    with path.open("w") as file:
        file.write("id,site," * labelled + "a,b,c,d,e,f,y\n")
        form = ",".join(["%.6f"] * 7) + "\n"
        for start in range(0, rows, len(table)):
            block = (table + rng.normal(0, 0.01, table.shape)).tolist()
            for i, row in enumerate(block, start):
                file.write((f"{i},site {i % 9}," if labelled else "") + form % tuple(row))


def reading(folder: Path, rows: int) -> Table:
    path, lines = folder / "table.csv", []
    write(path, 2_000, labelled=False)
    interpreter = isolated(script, str(path))[1]
    for title, labelled in ("7 columns of numbers", False), ("with an ID and a text column", True):
        write(path, rows, labelled)
        size = path.stat().st_size / 1e6
        turns = [
            [timed(partial(isolated, each, str(path))) for each in (command, script)]
            for _ in range(TURNS)
        ]
        ours, theirs = (statistics.median(turn[k][0] for turn in turns) for k in (0, 1))
        status, peak = turns[0][0][1]
        assert status == 0
        lines.append(
            [title, size, ours, theirs, ours / theirs, (peak - interpreter) * 2**20 / 1e6 / size]
        )
    return Table(
        f"`robustmp lts FILE --method fast` on {rows:,} rows, beside a script that calls "
        f"`pandas.read_csv` and `lts`. Times are for a whole process, the median of {TURNS} turns. "
        "Memory is the command's peak beyond that of the script on 2,000 rows, as a multiple of "
        f"the file's size. `python -m benchmarks files` measured this on {os.cpu_count()} cores.",
        ["file", "MB", "command, s", "script, s", "ratio", "memory"],
        lines,
    )


def refusals(folder: Path) -> Table:
    path, lines = folder / "refused.csv", []
    contents = {
        "one line of 40 MB": b"1.5," * 10_000_000,
        "30 rows of 20,000 columns": (b"1.5," * 19_999 + b"1\n") * 30,
        "25 million lines": b"1\n" * 25_000_000,
        "3 GB": None,
    }
    for title, data in contents.items():
        with path.open("wb") as file:
            file.write(data) if data else file.truncate(3 * 10**9)
        seconds, (message, _) = timed(lambda: isolated(capped, str(path)))
        if "limit" not in message:
            sys.exit(f"{title} was not refused for a limit: {message}")
        lines.append([title, seconds])
    caption = "Seconds for the whole command to refuse a file, with memory capped at 2 GB."
    return Table(caption, ["file", "seconds"], lines)
