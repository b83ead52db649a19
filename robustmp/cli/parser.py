"""The commands and their arguments. Nothing heavy is loaded, so that --help is instant."""

import argparse
from collections.abc import Iterable
from typing import Any, NoReturn

from robustmp import __version__
from robustmp.cli.catalogue import ESTIMATORS, FLAGS, Estimator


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
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, estimator in ESTIMATORS.items():
        command = _add_command(commands, name, estimator.summary, estimator)
        _add_keywords(command, estimator.keywords)
        _add_results(command)
        _add_reading(command)
    return parser


def _add_command(
    commands: Any, name: str, summary: str, estimator: Estimator
) -> argparse.ArgumentParser:
    """A command with the arguments that say which data it fits."""
    command = commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        usage="%(prog)s FILE [options]",
        prog=f"robustmp {name}",
        allow_abbrev=False,
    )
    command.set_defaults(estimator=estimator, response=None, formula=None)
    command.add_argument("file", metavar="FILE", help="CSV, TSV or xlsx; - for standard input")
    add = command.add_argument_group("data").add_argument
    add("--columns", action="append", metavar="A,B", help="columns to use (all numeric ones)")
    if estimator.is_regression:
        add("--response", metavar="NAME", help="the column to explain (the last one used)")
        add("--formula", help="a model in place of those two, such as 'y ~ log(x) + group'")
    add("--drop-missing", action="store_true", help="leave out rows with missing values")
    return command


def _add_keywords(command: argparse.ArgumentParser, keywords: Iterable[str]) -> None:
    """A flag that is not given is not passed on, so the defaults are the library's."""
    group = command.add_argument_group("fit")
    for keyword in keywords:
        spelling, settings = FLAGS[keyword]
        group.add_argument(spelling, dest=keyword, default=argparse.SUPPRESS, **settings)


def _add_results(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("results").add_argument
    add("--json", action="store_true", help="print strict JSON in place of the report")


def _add_reading(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group(
        "reading the file (each is detected if not given)"
    ).add_argument
    add("--delimiter", metavar="D", help="a character, or comma, semicolon, tab, pipe or space")
    add("--decimal", metavar="MARK", help="point or comma")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row is names")
    add("--skip", type=int, default=0, metavar="N", help="lines to pass over first")
    add("--sheet", help="a workbook's sheet, by name or by position from 1")
