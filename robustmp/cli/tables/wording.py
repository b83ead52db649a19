"""Show a file's contents in a one-line message."""

import re
import unicodedata
from collections.abc import Sequence

_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_INVISIBLE = re.compile("[\ufeff\u200b]")


def tidy(text: str) -> str:
    """Put text on one line with composed accents and nothing that a terminal would act on."""
    if not text.isprintable():
        text = _CONTROL.sub(" ", _INVISIBLE.sub("", _COLOUR_CODE.sub("", text)))
    return unicodedata.normalize("NFC", " ".join(text.split()))


def quote(text: str, limit: int = 40) -> str:
    text = tidy(text)
    return repr(text if len(text) <= limit else text[: limit - 3] + "...")


def listing(items: Sequence[object], limit: int = 5) -> str:
    shown = ", ".join(map(str, items[:limit]))
    return shown if len(items) <= limit else f"{shown} and {len(items) - limit} more"
