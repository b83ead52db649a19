import numpy as np
import openpyxl
import pytest

from robustmp.cli.tables import atomic_write, read_table, write_table

FORMULAS = "=name,y\n=1+1,-2.5\n@SUM(A1),NA\na;=2,3\n"


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".XLSX"])
def test_output_reads_back_with_the_extra_columns(read, tmp_path, suffix):
    table = read("Title\nid;city;residual\n007;Köln;1.234,5\n012;Oslo;-2\n")
    path = tmp_path / f"out{suffix}"
    write_table(path, table, {"residual": np.array([-0.1, np.nan]), "flag": np.array([1, 0])})
    again = read_table(str(path))
    assert again.names == ("id", "city", "residual", "residual_2", "flag")
    assert again.columns["id"].cells == ["007", "012"]
    np.testing.assert_array_equal(again.numbers(), [[1234.5, -0.1, 1], [-2, np.nan, 0]])


def test_csv_cells_never_start_a_formula_and_negatives_stay_numbers(read, tmp_path):
    write_table(tmp_path / "out.csv", read(FORMULAS), {"+r": [-1e-9, None, "-x"]})
    assert (tmp_path / "out.csv").read_text().splitlines() == [
        "'=name,y,'+r",
        "'=1+1,-2.5,-1e-09",
        "'@SUM(A1),,",
        "a;'=2,3,'-x",
    ]


def test_xlsx_cells_are_text_not_formulas(read, tmp_path):
    write_table(tmp_path / "out.xlsx", read(FORMULAS), {"flag": np.array([True, False, False])})
    header, first, *_ = openpyxl.load_workbook(tmp_path / "out.xlsx").active.rows
    cells = [(cell.value, cell.data_type) for cell in (header[0], *first)]
    assert cells == [("=name", "s"), ("=1+1", "s"), (-2.5, "n"), (True, "b")]


@pytest.mark.parametrize(
    ("name", "message"),
    [("out.pdf", "must end in"), ("absent/out.csv", "no folder"), ("input.csv", "the input file")],
)
def test_a_bad_destination_is_refused(read, tmp_path, name, message):
    with pytest.raises(ValueError, match=message):
        write_table(tmp_path / name, read("y\n1\n"), {})


def test_an_interrupted_write_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "plot.png"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_write(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_replaced_file_keeps_its_permissions(tmp_path):
    path = tmp_path / "model.lp"
    path.touch(mode=0o600)
    mode = path.stat().st_mode
    with atomic_write(path) as draft:
        draft.write_text(draft.suffix)
    assert (path.read_text(), path.stat().st_mode) == (".lp", mode)
