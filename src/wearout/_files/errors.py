"""The reader's error, and the wording that its messages share."""

import re
import shlex
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

_MOST_ADVISED = 8
_ROWS_SHOWN = 5
_NAMES_SHOWN = 20
_CHARACTERS_SHOWN = 80
#: Words that follow an option in a sentence, and so are not taken for its value.
PROSE = (
    "a|also|and|are|as|at|both|cannot|chooses|does|for|go|goes|has|if|in|instead|is|keeps|leaves"
    "|left|must|name|names|needs|on|or|says|takes|that|the|to|too|with|without"
)


class FileError(ValueError):
    """A file that cannot be read for certain. The message names the cause and the remedy."""


def quote(value: object) -> str:
    """Quote a user's text, cut short if it is long."""
    text = str(value)
    return f"'{text[:_CHARACTERS_SHOWN]}...'" if len(text) > _CHARACTERS_SHOWN else f"'{text}'"


def quote_all(values: Sequence[object]) -> str:
    """List users' names, as in ``'a', 'b' and 3 more``."""
    listed = ", ".join(quote(value) for value in values[:_NAMES_SHOWN])
    rest = len(values) - _NAMES_SHOWN
    return f"{listed} and {rest:,} more" if rest > 0 else listed


def option(name: str, value: str) -> str:
    """Write an option with its value, ready to be pasted into a shell.

    >>> option("event", "status"), option("event", "Failure mode")
    ('--event status', "--event 'Failure mode'")
    """
    if value.startswith("-"):
        return f"--{name}={shlex.quote(value)}"
    if re.fullmatch(r"\w+(=\w+)?", value) and not re.fullmatch(PROSE, value):
        return f"--{name} {value}"
    return f'--{name} "{value}"' if "'" in value else f"--{name} '{value}'"


def name_failures(labels: list[str]) -> str:
    """Write the options that make these labels the failures."""
    if len(labels) > _MOST_ADVISED:
        return "--event-value LABEL"
    return " ".join(option("event-value", label) for label in labels)


def name_rows(rows: ArrayLike) -> str:
    """Name rows, as in ``row 3`` or ``rows 3, 4, 8, 9, 12 and 20 more``."""
    numbers = np.atleast_1d(rows)
    listed = ", ".join(str(number) for number in numbers[:_ROWS_SHOWN])
    rest = len(numbers) - _ROWS_SHOWN
    if len(numbers) == 1:
        return f"row {listed}"
    return f"rows {listed} and {rest:,} more" if rest > 0 else f"rows {listed}"


def missing_extra(kind: str, package: str) -> FileError:
    """Explain that a kind of file needs the optional readers."""
    return FileError(
        f"Reading {kind} files needs the {package} package, which is in wearout's 'files' extra. "
        f"Run 'pip install {package}', or save the data as CSV."
    )
