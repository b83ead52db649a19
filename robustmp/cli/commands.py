"""What each command does with its arguments."""

import argparse
import json

import robustmp
from robustmp.cli.catalogue import FLAGS
from robustmp.cli.selection import read, select


def run(given: argparse.Namespace) -> None:
    data = select(read(given), given)
    options = {keyword: value for keyword, value in vars(given).items() if keyword in FLAGS}
    fit = getattr(robustmp, given.estimator.function)(data, **options)
    print(json.dumps(fit.to_dict(), allow_nan=False) if given.json else fit.summary(), flush=True)
