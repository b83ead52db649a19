"""What the user can say about a file in place of a guess."""

from dataclasses import dataclass

_DELIMITERS = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "\\t": "\t",
    "pipe": "|",
    "space": " ",
    "whitespace": " ",
}
_DECIMALS = {"point": ".", "dot": ".", "comma": ","}


@dataclass(frozen=True)
class ReadOptions:
    """One field for each flag of the same name. None means that it is detected.

    Attributes
    ----------
    delimiter : str or None
        One character, or comma, semicolon, tab, pipe or space. A space is any run of blanks.
    decimal : str or None
        "." or ",", or point or comma.
    encoding : str or None
    header : bool or None
        Whether the first row after `skip` holds the column names.
    skip : int
        Lines, or sheet rows, to pass over first.
    sheet : str, int or None
        A sheet's name, or its position counting from 1.
    """

    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: bool | None = None
    skip: int = 0
    sheet: str | int | None = None

    def __post_init__(self) -> None:
        delimiter = _DELIMITERS.get(self.delimiter or "", self.delimiter)
        decimal = _DECIMALS.get(self.decimal or "", self.decimal)
        if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
            raise ValueError(
                "--delimiter must be one character, or comma, semicolon, tab, pipe or space, "
                f"not {delimiter!r}"
            )
        if decimal not in (None, ".", ","):
            raise ValueError(f"--decimal must be point or comma, not {decimal!r}")
        if self.skip < 0:
            raise ValueError(f"--skip must be 0 or more, not {self.skip}")
        object.__setattr__(self, "delimiter", delimiter)
        object.__setattr__(self, "decimal", decimal)
