"""What each command does with its arguments."""

import argparse
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import robustmp
from robustmp.cli.catalogue import FLAGS
from robustmp.cli.constraints import read_constraints
from robustmp.cli.messages import recorded
from robustmp.cli.page import save_page
from robustmp.cli.points import read_points
from robustmp.cli.saving import MODELS, PICTURES, save_plot, save_rows
from robustmp.cli.selection import read, select
from robustmp.cli.starts import read_start
from robustmp.cli.tables import Table, check_output, check_target


def run(given: argparse.Namespace) -> None:
    """Read the data and do the task. What could stop the saving is checked before the fit."""
    if given.task == "verify":
        from robustmp.cli.verify import run_verify

        run_verify(given)
    elif given.task == "compile":
        from robustmp.cli.compile import run_compile

        run_compile(given.n_jobs)
    else:
        with recorded() as given.said:
            _run_on_table(given)


def _run_on_table(given: argparse.Namespace) -> None:
    table = read(given)
    data = select(table, given)
    estimator = given.estimator
    arguments = (read_points(given.point, data), data) if estimator.takes_points else (data,)
    options = {keyword: value for keyword, value in vars(given).items() if keyword in FLAGS}
    if estimator.takes_constraints and (
        constraints := read_constraints(given, table, data.columns)
    ):
        options["constraints"] = constraints
    if "start" in options:
        options["start"] = read_start(options["start"], table)
    if estimator.takes_points and given.task != "fit" and len(given.point or ()) != 1:
        raise ValueError(f"{given.task} depth needs exactly one --point")
    _TASKS[given.task](given, table, arguments, options)


def _fit(given: argparse.Namespace, table: Table, arguments: Any, options: Any) -> None:
    _check_distinct(given)
    _check_plot(given, table)
    drawing = {} if getattr(given, "labels", None) is None else {"labels": given.labels}
    if drawing and given.plot is None and given.report is None:
        raise ValueError("--labels needs --plot FILE or --report FILE")
    if given.report is not None:
        check_target(given.report, table, (".html", ".htm"))
    if "proof" in options:
        check_target(options["proof"], table, [Path(options["proof"]).suffix.lower()])
    if given.output is not None:
        check_output(given.output, table)
        if given.estimator.takes_points and given.point:
            raise ValueError("--output holds the depth of every row, so leave out --point")
    result = getattr(robustmp, given.estimator.name)(*arguments, **options)
    with _shown(result.to_dict() if given.json else _report(result, given)):
        if given.output is not None:
            save_rows(given.output, table, result)
        if given.report is not None:
            save_page(given.report, result, Path(table.source).name, given.said, **drawing)
        if given.plot is not None:
            save_plot(given.plot, result, given.plot_kind, **drawing)


def _report(result: Any, given: argparse.Namespace) -> str:
    parts = (result, result.reweighted) if getattr(given, "inference", False) else (result,)
    return "\n\n".join(part.summary() for part in parts)


def _compare(given: argparse.Namespace, table: Table, arguments: Any, options: Any) -> None:
    _check_plot(given, table)
    result = robustmp.compare(given.estimator.name, *arguments, **options)
    with _shown(result.to_record() if given.json else result.summary()):
        if given.plot is not None:
            save_plot(given.plot, result, None)


def _path(given: argparse.Namespace, table: Table, arguments: Any, options: Any) -> None:
    _check_plot(given, table)
    coverages = options.pop("coverages", None)
    result = robustmp.path(given.estimator.name, *arguments, h=coverages, **options)
    with _shown(result.to_record() if given.json else result.summary()):
        if given.plot is not None:
            save_plot(given.plot, result, given.plot_kind)


def _export(given: argparse.Namespace, table: Table, arguments: Any, options: Any) -> None:
    check_target(given.output, table, MODELS)
    build = getattr(robustmp.formulations, f"{given.estimator.name}_model")
    model = build(*arguments, **options)
    robustmp.formulations.write(model, given.output)
    title = model.name.strip("'")
    print(f"Wrote {given.output} ({title}).", flush=True)


_TASKS = {"fit": _fit, "path": _path, "compare": _compare, "export": _export}


def _check_distinct(given: argparse.Namespace) -> None:
    """No file that is written may take the place of another."""
    flags: dict[Path, str] = {}
    for flag in ("output", "plot", "report", "checkpoint", "proof"):
        if (path := getattr(given, flag, None)) is not None:
            first = flags.setdefault(Path(path).resolve(), flag)
            if first != flag:
                raise ValueError(f"--{first} and --{flag} are both {path}; give each its own file")


def _check_plot(given: argparse.Namespace, table: Table) -> None:
    if given.plot is not None:
        check_target(given.plot, table, PICTURES)
    elif given.plot_kind is not None:
        raise ValueError("--plot-kind needs --plot FILE")


@contextmanager
def _shown(result: str | dict[str, Any]) -> Iterator[None]:
    """Print after the files are saved, even if that fails, so that neither can lose the other."""
    try:
        yield
    finally:
        text = result if isinstance(result, str) else json.dumps(result, allow_nan=False)
        print(text, flush=True)
