"""Turn the text of an option into its value, or say what was expected."""

import math
import re
from argparse import ArgumentTypeError
from collections.abc import Callable
from datetime import datetime
from typing import Any

_SEPARATORS = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "\\t": "\t",
    "space": " ",
    "pipe": "|",
    "none": "none",
}
_DECIMAL_MARKS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}


def separator(text: str) -> str:
    """A separator's name, or the character itself."""
    sep = _SEPARATORS.get(text.lower(), text)
    if (len(sep) != 1 and sep != "none") or sep in '"\r\n':
        raise _expected("comma, semicolon, tab, space, pipe, none or one character", text)
    return sep


def decimal_mark(text: str) -> str:
    """A decimal mark's name, or the mark itself."""
    if text.lower() not in _DECIMAL_MARKS:
        raise _expected("point or comma", text)
    return _DECIMAL_MARKS[text.lower()]


def date(text: str) -> datetime:
    """An ISO date, which cannot be misread."""
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise _expected("a date like 2025-03-31", text) from None


def rows(text: str) -> list[range]:
    """Rows such as ``2,40-45``."""
    spans = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d+)(?:-(\d+))?\s*", part)
        if match is None or not 0 < int(match[1]) <= int(match[2] or match[1]):
            raise _expected("row numbers like 2,40-45", text)
        spans.append(range(int(match[1]), int(match[2] or match[1]) + 1))
    return spans


def whole_number(least: int) -> Callable[[str], int]:
    """A whole number from `least` up."""

    def convert(text: str) -> int:
        if not re.fullmatch(r"-?\d+", text) or int(text) < least:
            raise _expected(f"a whole number, at least {least}", text)
        return int(text)

    return convert


def positive(text: str) -> float:
    """A finite number above zero."""
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise _expected("a positive number", text)
    return number


def keyword(text: str) -> str:
    """One of a list of choices, in any case, and with R's ``two.sided`` for ``two-sided``."""
    return re.sub(r"[._]", "-", text.lower())


def _expected(what: str, text: str) -> ArgumentTypeError:
    return ArgumentTypeError(f"expected {what}; got '{text}'")


def one_of(*choices: str) -> dict[str, Any]:
    """The keywords of an option that takes one of these words."""
    return {"choices": choices, "type": keyword}
