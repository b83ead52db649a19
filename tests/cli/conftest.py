import json
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

import robustmp as rm
from robustmp.cli import main


class Finished(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def record(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run the command in a folder with stars.csv, stackloss.csv and towns.csv."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(rm.datasets.load("starsCYG").path, "stars.csv")
    shutil.copy(rm.datasets.load("stackloss").path, "stackloss.csv")
    prices = [f"{2 * i + 3 * (i % 2) + 90 * (i == 6)},{i * i % 7}" for i in range(14)]
    rows = [f"Town {chr(65 + i)};{'NS'[i % 2]};{i + 1},5;{prices[i]}" for i in range(14)]
    Path("towns.csv").write_text("\n".join(["Prices", "", "town;side;size;price", *rows]))

    def run(words, *more):
        try:
            status = main([*words.split(), *more])
        except SystemExit as stop:
            status = stop.code
        return Finished(status, *capsys.readouterr())

    return run
