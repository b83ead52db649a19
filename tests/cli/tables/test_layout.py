import numpy as np
import pytest

from robustmp import datasets
from robustmp.cli.tables import read_table

HEAD, BODY = "a,b,c\n", "1.5,20,3\n4,50.5,-6\n7,80,9.25\n"
CLEAN = HEAD + BODY
VALUES = [[1.5, 20, 3], [4, 50.5, -6], [7, 80, 9.25]]

SAME_TABLE = {
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": 'a,b,c\n"1,5",20,3\n4,"50,5",-6\n7,80,"9,25"',
    "tabs": CLEAN.replace(",", "\t"),
    "blanks": CLEAN.replace(",", "  \t "),
    "blanks and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "savetxt": "# " + CLEAN.replace(",", " "),
    "space after comma": CLEAN.replace(",", ", "),
    "sep line": "sep=^\n" + CLEAN.replace(",", "^"),
    "trailing delimiters": CLEAN.replace("\n", ",\n") + ",,,\n",
    "trailing delimiters in data": HEAD + BODY.replace("\n", ",\n"),
    "trailing delimiter in header": "a,b,c,\n" + BODY,
    "code fence": f"```csv\n{CLEAN}```\n",
    "markdown": "|a|b|c|\n|---|---|---|\n|1.5|20|3|\n|4|50.5|-6|\n|7|80|9.25|\n",
    "write.csv": '"","a","b","c"\n"1",1.5,20,3\n"5",4,50.5,-6\n"3",7,80,9.25\n',
    "write.table": '"a" "b" "c"\n"2" 1.5 20 3\n"5" 4 50.5 -6\n"9" 7 80 9.25\n',
    "write.table with names": "a,b,c\nFiat,1.5,20,3\nAudi,4,50.5,-6\nSaab,7,80,9.25\n",
    "pandas index": ",a,b,c\n0,1.5,20,3\n1,4,50.5,-6\n2,7,80,9.25\n",
}


@pytest.mark.parametrize("form", SAME_TABLE)
def test_dialects_give_the_same_table(read, form):
    table = read(SAME_TABLE[form])
    assert (table.default, table.numbers().tolist()) == (("a", "b", "c"), VALUES)


@pytest.mark.parametrize(
    ("text", "note", "lines"),
    [
        ("Yield, by plot, 2024\n\n" + CLEAN, "line 1 ('Yield", [4, 5, 6]),
        ("Report,,\nRows,3,\n" + CLEAN, "line 2 ('Rows,3')", [4, 5, 6]),
        ("Input,,Output\n" + CLEAN, "line 1 ('Input", [3, 4, 5]),
        (HEAD + "kg,(m/s),%\n" + BODY, "line 2 ('kg", [3, 4, 5]),
        (HEAD + "-,-,-\n" + BODY, "line 2 ('-", [3, 4, 5]),
        (CLEAN.replace("3\n", "3\n,,\n  \n"), "blank lines 3, 4", [2, 5, 6]),
        (CLEAN + "Total,150.5,6.25\n", "line 5 ('Total", [2, 3, 4]),
        (CLEAN + "12.5,150.5,6.25\n", "sums of the columns", [2, 3, 4]),
        (CLEAN + "\nSource: survey, adjusted\n", "line 6 ('Source", [2, 3, 4]),
    ],
)
def test_rows_around_the_data_are_skipped_with_a_note(read, text, note, lines):
    table = read(text)
    assert (table.default, table.numbers().tolist()) == (("a", "b", "c"), VALUES)
    assert list(table.lines) == lines
    assert note in " ".join(table.notes)


@pytest.mark.parametrize("name", datasets.names())
def test_clean_files_are_read_whole_and_without_notes(name):
    dataset = datasets.load(name)
    table = read_table(str(dataset.path))
    assert (table.default, table.notes) == (dataset.columns, ())
    assert table.numbers().tolist() == dataset.data.tolist()


@pytest.mark.parametrize("title", ["", "My measurements\n"])
def test_a_file_without_a_header_keeps_its_first_row(read, title):
    table = read(title + BODY)
    assert (table.default, table.numbers().tolist()) == (("V1", "V2", "V3"), VALUES)
    assert "--header" in table.notes[-1]


@pytest.mark.parametrize("text", [HEAD + "NA,,3\n" + BODY, "NA,,3\n" + BODY, CLEAN + "NA,NA,NA\n"])
def test_rows_with_missing_values_are_data_at_either_end(read, text):
    assert len(read(text)) == 4


def test_a_category_called_average_is_not_a_total(read):
    assert read("grade,y\naverage,1\ngood,2\naverage,4\n").numbers().tolist() == [[1], [2], [4]]


def test_a_subtotal_among_the_data_is_pointed_out(read):
    assert "line 3 ('Subtotal,1')" in read("k,y\nA,1\nSubtotal,1\nB,4\n").notes[-1]


def test_lines_are_counted_past_a_cell_that_spans_two(read):
    table = read('name,y\n"New\nYork",1\nOslo,2\n')
    assert [table.where(0), table.where(1)] == ["line 2 (New York)", "line 4 (Oslo)"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "1,2\n" + BODY, r"line 2 \('1,2'\) has 2 cells where 3"),
        (CLEAN + "1,2,3,4\n", "line 5 .* has 4 cells where 3"),
        (CLEAN + "12", "line 5 .* has 1 cell where 3"),
        ("a,b\n1,5,2\n7,5,3\n", "header in line 1 .* 2 names, but the rows have 3"),
        ('y,name\n1,"Oslo\n2,Bern\n3,Rome\n', "line 2 .* quote that is not closed"),
        (HEAD, "no rows of data"),
    ],
)
def test_broken_rows_are_refused_by_line(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "advice", "options", "names"),
    [
        ("dose,10,20\n" + BODY, "--header", {"header": True}, ("dose", "10", "20")),
        ("2019,2020,2021\n" + BODY, "--header", {"header": True}, ("2019", "2020", "2021")),
        ("0,1,2\n" + BODY, "--no-header", {"header": False}, ("V1", "V2", "V3")),
        ("5%,50%,95%\n" + BODY, "--header", {"header": True}, ("5%", "50%", "95%")),
        ("Site 1,3\nSite 2,4\n", "--delimiter comma", {"delimiter": "comma"}, ("V2",)),
        ("p,q,r\n" + CLEAN, "--skip 1", {"skip": 1}, ("a", "b", "c")),
        ("x\n1,5\n2,25\n", "--decimal comma", {"decimal": "comma"}, ("x",)),
    ],
)
def test_an_ambiguous_top_is_refused_until_the_named_option_is_given(
    read, text, advice, options, names
):
    with pytest.raises(ValueError, match=advice):
        read(text)
    assert read(text, **options).default == names


@pytest.mark.parametrize("text", ["y\n1.5\n2\n", "body mass\n1.5\n2\n", "1.5\n2\n"])
def test_a_single_column_is_read(read, text):
    assert read(text).numbers().tolist() == [[1.5], [2]]


def test_rows_beyond_the_sample_are_read_and_checked(read):
    text = "x,y\n" + "".join(f"{i},{i / 4}\n" for i in range(1000))
    assert np.array_equal(read(text).numbers(), np.arange(1000)[:, None] / [1, 4])
    with pytest.raises(ValueError, match="'y' has text in line 1002"):
        read(text + "5,oops\n").numbers()


@pytest.mark.parametrize(("header", "values"), [("site,y", [3, 4]), ("site y", [1.3, 2.4])])
def test_the_header_decides_between_blanks_and_commas(read, header, values):
    assert read(f"{header}\nNorth 1,3\nSouth 2,4\n").column("y").tolist() == values


@pytest.mark.parametrize("labels", [("1 Jan", "2 Jan"), ("12 Main St", "3 Elm St"), ("1a", "2a")])
def test_labels_that_start_with_a_number_are_text(read, labels):
    assert read("label,y\n{},3\n{},4\n".format(*labels)).row_names == list(labels)
