"""Read the column that says which units failed, or which were censored."""

import re

import numpy as np

from wearout._errors import PositionError
from wearout._files.cells import is_missing, plain_text
from wearout._files.errors import FileError, name_rows, quote
from wearout._files.options import ReadOptions
from wearout._files.table import Column
from wearout._input.events import read_events
from wearout._types import Flags, Floats

_YES_OR_NO = frozenset({"0", "1", "true", "false", "t", "f", "yes", "no", "y", "n"})


def read_flags(
    column: Column, options: ReadOptions, running: Flags, notes: list[str], warnings: list[str]
) -> Floats:
    """Give 1 for a failure, 0 for a censored unit and NaN for a missing flag.

    The coding is decided on the whole column, since a group of 1s alone cannot show whether it is
    R's. Units that are `running` have no end date, and need no flag.
    """
    labels = [None if is_missing(cell) else _label(plain_text(cell)) for cell in column.distinct]
    marks_censored = options.censored is not None
    if marks_censored:
        _require_yes_or_no(column, labels)
    event_value = None if options.event_value is None else _label(plain_text(options.event_value))
    try:
        events = read_events(labels, event_value, f"Column {quote(column.name)}")
    except PositionError as error:
        rows = name_rows(column.rows[np.isin(column.codes, error.positions)])
        raise FileError(f"{error.argument} has {error.problem} in {rows}. {error.remedy}") from None
    except ValueError as error:
        raise FileError(str(error)) from None
    notes += events.notes
    warnings += events.cautions

    flags = np.where(events.missing, np.nan, events.failed ^ marks_censored)[column.codes]
    flags[np.isnan(flags) & running] = 0
    empty = np.isnan(flags)
    if options.empty_event is not None and empty.any():
        flags[empty] = options.empty_event == "failed"
        notes.append(f"Read {name_rows(column.rows[empty])}, unflagged, as {options.empty_event}.")
    elif empty.any() and len(np.unique(flags[~empty])) < 2:
        # Where only one outcome is ever written, omitting the empty cells would omit the other.
        raise FileError(
            f"Column {quote(column.name)} is empty in {name_rows(column.rows[empty])}, which may "
            "stand for an outcome. Give --empty-event censored or --empty-event failed, or leave "
            "those rows out with --skip-rows."
        )
    return flags


def _label(text: str) -> str:
    """Drop the stop from "failed." and the decimals from "1,0"."""
    return re.sub(r"(?<=\d)[.,]0+$|(?<=[^\W\d])\.$", "", text)


def _require_yes_or_no(column: Column, labels: list[str | None]) -> None:
    # Turning "failed" round, as 1 is turned round, would swap failures and censored units.
    odd = [at for at, label in enumerate(labels) if label and label.lower() not in _YES_OR_NO]
    if odd:
        raise column.bad_cells(
            odd,
            "is not 1 or 0, yes or no, true or false, as --censored needs",
            "For other labels use --event, with --event-value to name the failure.",
        )
