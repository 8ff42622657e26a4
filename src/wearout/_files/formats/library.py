"""What the readers that stand on other libraries share."""

import importlib.util
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from wearout._files.errors import FileError, missing_extra, quote, quote_all, refusal
from wearout._files.options import ReadOptions


@contextmanager
def reading(kind: str, package: str) -> Iterator[None]:
    """Require `package`, and turn its failure on a file of this `kind` into a clear error."""
    if importlib.util.find_spec(package.replace("-", "_")) is None:
        raise missing_extra(kind, package)
    try:
        with warnings.catch_warnings():
            # They are about styles and extensions, which have no bearing on the values.
            warnings.simplefilter("ignore")
            yield
    except (FileError, MemoryError):
        raise
    except ImportError as error:
        raise FileError(
            f"Reading {kind} files needs the {package} package, which cannot be loaded ({error}). "
            "Install it again, or save the data as CSV."
        ) from error
    except Exception as error:  # None of the libraries has one error for all that can go wrong.
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise FileError(
            f"The {kind} file is damaged, or holds something that cannot be read ({cause}). Save "
            "it again, or as CSV."
        ) from error


def choose_table(names: Sequence[str], wanted: str | None, noun: str) -> int:
    """Give the position of the table that ``--sheet`` names or numbers, or of the only one."""
    if wanted is None:
        if len(names) > 1:
            raise refusal(
                "The file has data in the {}s {}. Choose one with {sheet}.", noun, quote_all(names)
            )
        return 0
    if wanted in names:
        return names.index(wanted)
    for position, name in enumerate(names):
        if name.strip().casefold() == wanted.strip().casefold():
            return position
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise FileError(f"There is no {noun} {quote(wanted)}. The {noun}s are {quote_all(names)}.")


def refuse_sheet(options: ReadOptions) -> None:
    """Refuse ``--sheet`` for a format that holds a single table."""
    if options.sheet is not None:
        raise refusal(
            "{sheet} is for workbooks, R workspaces and SAS transport files. This file holds one "
            "table."
        )


def note_unread(name: str, notes: list[str]) -> None:
    """Say that a column has more than one value in a row."""
    notes.append(f"Column {quote(name)} is a list or a matrix, and was not read.")
