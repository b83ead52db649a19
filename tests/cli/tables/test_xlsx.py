import datetime
import io

import openpyxl
import pytest

ROWS = [["x", "y"], [1.234, 5], [2.345, 6], [3.456, 8]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize("decimal", [None, ","])
def test_stored_numbers_ignore_the_decimal_mark(read, decimal):
    assert read(workbook(data=ROWS), decimal=decimal).numbers().tolist() == ROWS[1:]


def test_numbers_typed_as_text_mix_with_stored_ones(read):
    table = read(workbook(data=[*ROWS, ["4,5", "9"]]))
    assert table.numbers().tolist() == [*ROWS[1:], [4.5, 9]]


def test_a_table_is_found_below_a_title_and_beside_a_margin(read):
    table = read(workbook(data=[["Report"], [], *([None, *row] for row in ROWS)]))
    assert (table.names, table.where(0)) == (("x", "y"), "row 4")


def test_the_first_sheet_with_data_is_read_unless_another_is_chosen(read):
    data = workbook(cover=[["Report", 2024]], first=ROWS, second=[["z"], [7]])
    assert "read sheet 'first'; --sheet" in read(data).notes[0]
    assert read(data, sheet="second").names == read(data, sheet="3").names == ("z",)
    with pytest.raises(ValueError, match="'cover', 'first', 'second'"):
        read(data, sheet="third")


def test_formulas_without_saved_values_are_not_taken_for_missing(read):
    table = read(workbook(data=[["x", "y"], [1, "=A2*2"], [2, "=A3*2"]]))
    with pytest.raises(ValueError, match=r"'y' has a formula with no saved value in row 2"):
        table.numbers()


def test_dates_name_the_rows_and_are_never_serial_numbers(read):
    days = [[datetime.date(2024, 3, day), day / 2] for day in (1, 2)]
    table = read(workbook(data=[["day", "y"], *days]))
    assert (table.default, table.where(1)) == (("y",), "row 3 (2024-03-02)")
