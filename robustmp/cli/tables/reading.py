"""Run the steps that turn a file into a table."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from operator import itemgetter
from pathlib import Path

from robustmp.cli.tables.columns import Column, read_column
from robustmp.cli.tables.decimals import settle_marks
from robustmp.cli.tables.decoding import decode
from robustmp.cli.tables.dialect import split_text
from robustmp.cli.tables.footer import TOTAL, ends_in_sums
from robustmp.cli.tables.grid import Grid, drop_blank_rows
from robustmp.cli.tables.layout import Layout, find_layout
from robustmp.cli.tables.names import name_columns
from robustmp.cli.tables.options import ReadOptions
from robustmp.cli.tables.roles import assign_roles
from robustmp.cli.tables.table import Table
from robustmp.cli.tables.wording import listing
from robustmp.cli.tables.xlsx import read_sheet

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF",
    b"PAR1\x15": "a Parquet file",
    b"[{": "JSON",
    b"[\n": "JSON",
    b'{"': "JSON",
    b"{\n": "JSON",
}


def read_table(source: str, options: ReadOptions | None = None) -> Table:
    """Read a delimited text file or an xlsx workbook, told apart by content. "-" is stdin.

    Raises
    ------
    ValueError
        With a message for the user, if the file cannot be read or its layout is ambiguous.
    """
    options = options or ReadOptions()
    notes: list[str] = []
    with _collector_paused():
        grid = drop_blank_rows(_read_grid(source, options, notes), notes)
        layout = _drop_unused_columns(find_layout(grid, options.header, notes))
        body, columns = _read_columns(layout, options.decimal, notes)
        default, row_names, role_notes = assign_roles(columns, layout.headings)
        notes += role_notes.values()
        _note_subtotals(body, columns, notes)
        by_name = {column.name: column for column in columns}
        table = Table(
            source, by_name, default, body.lines, body.unit, row_names, tuple(notes), role_notes
        )
        del grid, layout, body
    return table


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows hold no cycles, and scanning a million of them again and again doubles the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _read_grid(source: str, options: ReadOptions, notes: list[str]) -> Grid:
    if source == "-" and sys.stdin is None:
        raise ValueError("cannot read standard input, which is closed")
    try:
        data = sys.stdin.buffer.read() if source == "-" else Path(source).read_bytes()
    except OSError as error:
        raise ValueError(f"cannot read {source}: {error.strerror or error}") from None
    if data.startswith(b"PK\x03\x04"):
        return read_sheet(data, options, notes)
    for signature, kind in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise ValueError(f"the file is {kind}; save it as CSV or xlsx")
    if options.sheet is not None:
        raise ValueError("--sheet needs an xlsx workbook, and this file is text")
    return split_text(decode(data, options.encoding, notes), options, notes)


def _drop_unused_columns(layout: Layout) -> Layout:
    """Drop columns with neither heading nor contents, as a delimiter at a line's end leaves."""
    headings, body = layout
    for position in reversed(range(len(body.rows[0]))):
        is_named = headings is not None and headings[position]
        if not is_named and not any(row[position].strip() for row in body.rows):
            for row in body.rows if headings is None else [headings, *body.rows]:
                del row[position]
    return layout


def _read_columns(
    layout: Layout, decimal: str | None, notes: list[str]
) -> tuple[Grid, list[Column]]:
    """Return the columns and the rows that they cover, which exclude a final row of sums."""
    headings, body = layout
    names = name_columns(headings or [""] * len(body.rows[0]), notes)
    cells = [list(map(itemgetter(position), body.rows)) for position in range(len(names))]
    marks = [decimal] * len(names) if decimal else settle_marks(cells, body.delimiter)
    if not decimal and "," in marks:
        notes.append("read commas as decimal marks; --decimal point says otherwise")
    columns = [read_column(*column, notes) for column in zip(names, cells, marks, strict=True)]
    if not ends_in_sums(columns):
        return body, columns
    notes.append(f"skipped {body.show(-1)}, which holds the sums of the columns")
    shorter = zip(names, (column[:-1] for column in cells), marks, strict=True)
    return body.part(0, -1), [read_column(*column, []) for column in shorter]


def _note_subtotals(body: Grid, columns: list[Column], notes: list[str]) -> None:
    for column in columns:
        if not column.is_numeric:
            rows = [row for row, cell in enumerate(column.cells) if TOTAL.fullmatch(cell.strip())]
            if rows:
                places = listing([body.show(row) for row in rows])
                notes.append(f"kept {places} as data; delete any that is a total")
