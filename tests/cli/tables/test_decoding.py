import io

import pytest

from robustmp.cli.tables import read_table

TEXT = "city,größe\nZürich,1.5\nMálaga,2\n"


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252")),
        *(TEXT.encode(name) for name in ("utf-16-le", "utf-16-be")),
        *(TEXT.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n")),
        TEXT.encode().replace("á".encode(), b"\xe1"),
        TEXT.replace("ü", "u\u0308").encode(),
        TEXT.replace("Zürich", "\x1b[31mZürich\x1b[0m\0").encode() + b"\x1a",
    ],
)
def test_every_encoding_and_line_end_gives_the_same_table(read, data):
    table = read(data)
    assert table.numbers(["größe"]).tolist() == [[1.5], [2]]
    assert [table.where(0), table.where(1)] == ["line 2 (Zürich)", "line 3 (Málaga)"]


def test_a_guessed_code_page_is_noted_and_can_be_overruled(read):
    data = "name,y\nŁódź,1\nKraków,2\n".encode("cp1250")
    assert "--encoding" in read(data).notes[0]
    assert read(data, encoding="cp1250").row_names == ["Łódź", "Kraków"]


def test_a_cyrillic_code_page_is_detected(read):
    text = "город;население\nМосква;13\nНижний Новгород;1,2\nЕкатеринбург;1,5\n"
    assert read(text.encode("cp1251")).default == ("население",)


def test_standard_input_is_read_as_bytes(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16"))))
    assert read_table("-").numbers().tolist() == [[1.5], [2]]


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (TEXT.encode("cp1252"), {"encoding": "utf-8"}, "line 1 is not valid utf-8"),
        (b"x\n1\n", {"encoding": "klingon"}, "'klingon' is unknown"),
        (b"x\n1\n", {"delimiter": ";;"}, "--delimiter must be one character"),
        (b"x\n1\n", {"sheet": "a"}, "--sheet needs an xlsx"),
        (b"\xd0\xcf\x11\xe0....", {}, "old .xls"),
        (b"PK\x03\x04....", {}, "not a readable workbook"),
        (b'[{"x": 1}]', {}, "is JSON"),
        (bytes(range(1, 256)), {}, "not text"),
        (b"", {}, "empty"),
    ],
)
def test_unreadable_input_names_the_cause(read, data, options, message):
    with pytest.raises(ValueError, match=message):
        read(data, **options)


def test_a_missing_file_is_a_value_error(tmp_path):
    with pytest.raises(ValueError, match=r"cannot read .*absent.csv: No such file"):
        read_table(str(tmp_path / "absent.csv"))
