"""The commands and their arguments. Nothing heavy is loaded, so that --help is instant."""

import argparse
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, NoReturn

from robustmp import __version__
from robustmp.cli.catalogue import COMPARISON, FLAGS, PATH, SEARCH, label_count
from robustmp.registry import ESTIMATORS, WITH_A_PATH, Estimator


class _Parser(argparse.ArgumentParser):
    """Reports a mistake in a line, not under a screen of usage."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"robustmp: error: {message}\nSee '{self.prog} --help'.\n")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="robustmp",
        description="Robust fits of a table, each with a proven bound on the global optimum.",
        epilog="'robustmp COMMAND --help' lists a command's options.",
    )
    parser.add_argument("--version", action="version", version=f"robustmp {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for estimator in ESTIMATORS.values():
        keywords = (*estimator.keywords, *SEARCH, *estimator.options)
        _add_command(commands, estimator, keywords, _add_fit_results)
    paths = _add_group(commands, "path", "fit every h from the most robust to all rows")
    for estimator in map(ESTIMATORS.__getitem__, WITH_A_PATH):
        keywords = (*estimator.keywords, *PATH, *estimator.options)
        kept = [keyword for keyword in keywords if keyword not in ("h", "checkpoint", "proof")]
        _add_command(paths, estimator, kept, _add_path_results)
    comparisons = _add_group(commands, "compare", "measure heuristics against the optimum or bound")
    exports = _add_group(commands, "export", "write a solver model as an .lp or .mps file")
    for estimator in ESTIMATORS.values():
        if estimator.name != "mm":
            keywords = (*estimator.keywords, *COMPARISON)
            _add_command(comparisons, estimator, keywords, _add_comparison_results)
        if estimator.model_keywords is not None:
            _add_command(exports, estimator, estimator.model_keywords, _add_export_results)
    summary = "the bound of Adaptive-LTS on the box of slopes that --constraint gives"
    cell = replace(ESTIMATORS["lts"], load=cell_bound, summary=summary)
    _add_command(exports, cell, cell.keywords, _add_export_results)
    _add_verify(commands)
    _add_compile(commands)
    return parser


def cell_bound() -> Callable[..., Any]:
    """Names the one model that is no estimator's. It takes the data as LTS does."""
    return ESTIMATORS["lts"].load()


def _add_group(commands: Any, name: str, summary: str) -> Any:
    group = commands.add_parser(name, help=summary, description=_sentence(summary))
    return group.add_subparsers(title="estimators", metavar="ESTIMATOR", required=True)


def _add_command(
    commands: Any,
    estimator: Estimator,
    keywords: Iterable[str],
    add_results: Callable[[Any, Estimator], None],
) -> None:
    command = commands.add_parser(
        estimator.command,
        help=estimator.summary,
        description=_sentence(estimator.summary),
        usage="%(prog)s FILE [options]",
        allow_abbrev=False,
    )
    command.set_defaults(estimator=estimator, response=None, formula=None)
    command.add_argument("file", metavar="FILE", help="CSV, TSV or xlsx; - for standard input")
    _add_data(command.add_argument_group("data"), estimator)
    # A flag that is not given is not passed on, so the defaults are the library's.
    group = command.add_argument_group("fit")
    for keyword in keywords:
        spelling, settings = FLAGS[keyword]
        if keyword == "method":
            settings = {**settings, "help": f"{settings['help']} {', '.join(estimator.methods)}"}
        group.add_argument(spelling, dest=keyword, default=argparse.SUPPRESS, **settings)
    if estimator.takes_constraints:
        _add_constraints(command.add_argument_group("constraints (each can be repeated)"))
    add_results(command.add_argument_group("results"), estimator)
    _add_reading(command.add_argument_group("reading the file (each is detected if not given)"))


def _add_verify(commands: Any) -> None:
    summary = "check a proof file in exact arithmetic"
    command = commands.add_parser(
        "verify", help=summary, description=_sentence(summary), allow_abbrev=False
    )
    command.set_defaults(task="verify")
    add = command.add_argument
    add("proof_file", metavar="FILE", help="a file written by --proof")
    add("--data", dest="file", metavar="TABLE", help="confirm that the proof is about this table")
    add("--jobs", dest="n_jobs", type=int, metavar="N", help="processes to use (all cores)")
    add("--json", action="store_true", help="print strict JSON in place of the sentence")
    _add_data(command.add_argument_group("the table's data, as for the fit"), ESTIMATORS["lts"])
    _add_reading(command.add_argument_group("reading the table (each is detected if not given)"))


def _add_compile(commands: Any) -> None:
    summary = "compile every kernel now, so that no fit has to"
    command = commands.add_parser(
        "compile", help=summary, description=_sentence(summary), allow_abbrev=False
    )
    command.set_defaults(task="compile")
    text = "processes to use (all cores)"
    command.add_argument("--jobs", dest="n_jobs", type=int, metavar="N", help=text)


def _add_data(group: Any, estimator: Estimator) -> None:
    add = group.add_argument
    add("--columns", action="append", metavar="A,B", help="columns to use (all numeric ones)")
    if estimator.is_regression:
        add("--response", metavar="NAME", help="the column to explain (the last one used)")
        add("--formula", help="a model in place of those two, such as 'y ~ log(x) + group'")
        add("--weights", metavar="COLUMN", help="each row's inverse variance; 0 leaves a row out")
        add("--subset", metavar="CONDITION", help="fit only the rows where, say, 'age > 30'")
    if estimator.takes_points:
        add(
            "--point",
            action="append",
            metavar="X,Y",
            help="coordinates, or mean or median; can be repeated (every row). "
            "Write --point=-1,2 if it starts with a minus",
        )
    add("--drop-missing", action="store_true", help="leave out rows with missing values")


def _add_constraints(group: Any) -> None:
    add = partial(group.add_argument, action="append", default=[])
    add("--constraint", metavar="TEXT", help="such as 'x >= 0', '0 <= a + 2*b <= 1' or 'a = b'")
    add("--include", metavar="ROWS", help="rows that must be kept, by line number or name: 3,8-12")
    add("--exclude", metavar="ROWS", help="rows that must be trimmed")


def _add_comparison_results(group: Any, _: Estimator) -> None:
    add = group.add_argument
    add("--json", action="store_true", help="print strict JSON in place of the report")
    add("--plot", metavar="FILE", help="draw the result as .png, .pdf or .svg")
    group.set_defaults(task="compare", plot_kind=None)


def _add_fit_results(group: Any, estimator: Estimator) -> None:
    _add_comparison_results(group, estimator)
    if estimator.is_regression and estimator.name != "mm":
        text = "add the refit's standard errors, tests and intervals to the report"
        group.add_argument("--inference", action="store_true", help=text)
    if estimator.plots:
        kinds = ", ".join(estimator.plots)
        group.add_argument("--plot-kind", metavar="KIND", help=f"{kinds} or progress")
        text = "name the N most extreme rows in plots (up to 15 of the flagged ones)"
        group.add_argument("--labels", type=label_count, metavar="N", help=text)
    text = "one .html page with the fit, flagged rows, warnings, plots and certificate"
    group.add_argument("--report", metavar="FILE", help=text)
    group.add_argument("--output", metavar="FILE", help="each row's results as .csv, .tsv or .xlsx")
    group.set_defaults(task="fit")


def _add_path_results(group: Any, estimator: Estimator) -> None:
    _add_comparison_results(group, estimator)
    group.add_argument("--plot-kind", choices=("residuals", "estimates"), help="what to draw")
    group.set_defaults(task="path")


def _add_export_results(group: Any, _: Estimator) -> None:
    group.add_argument("--output", required=True, metavar="FILE", help="the .lp or .mps file")
    group.set_defaults(task="export")


def _add_reading(group: Any) -> None:
    add = group.add_argument
    add("--delimiter", metavar="D", help="a character, or comma, semicolon, tab, pipe or space")
    add("--decimal", metavar="MARK", help="point or comma")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row is names")
    add("--skip", type=int, default=0, metavar="N", help="lines to pass over first")
    add("--sheet", help="a workbook's sheet, by name or by position from 1")


def _sentence(summary: str) -> str:
    return f"{summary[0].upper()}{summary[1:]}."
