"""Lifetimes as the time from a start column to an end column."""

import re

import numpy as np

from wearout._files.cells import is_missing, plain_text
from wearout._files.dates import is_date, read_dates, seconds
from wearout._files.errors import FileError, name_rows, quote
from wearout._files.numbers import is_number, read_numbers
from wearout._files.options import ReadOptions
from wearout._files.table import Column
from wearout._types import Flags, Floats

_SECONDS_PER_DAY = 86_400


def read_spans(
    start: Column, end: Column, options: ReadOptions, decimal_point: bool, notes: list[str]
) -> tuple[Floats, Flags]:
    """Give each lifetime, in days if the columns hold dates, and which units have no end yet."""
    if _are_dates(start, end):
        began, ended = read_dates([start, end], options.date_order, notes)
        scale = _SECONDS_PER_DAY
        notes.append(f"Lifetimes are days from {quote(start.name)} to {quote(end.name)}.")
        remedy = "If those units are still running, give the last day of watching as --as-of DATE."
    elif options.as_of is not None:
        raise FileError("--as-of needs dates, but --start and --end hold plain numbers.")
    else:
        numbers = read_numbers([start, end], options.decimal, decimal_point, notes)
        for column, read in zip((start, end), numbers, strict=True):
            read.refuse_plus(column)
        began, ended, scale = numbers[0].values, numbers[1].values, 1
        notes.append(f"Lifetimes are {quote(end.name)} minus {quote(start.name)}, as numbers.")
        remedy = "Fill in when those units were last seen, and mark them as censored."

    running = np.isnan(ended) & ~np.isnan(began)
    if options.as_of is not None:
        if (late := np.fmax(began, ended) >= seconds(options.as_of) + _SECONDS_PER_DAY).any():
            raise FileError(f"--as-of is earlier than the dates in {name_rows(end.rows[late])}.")
        ended[running] = seconds(options.as_of)
        if running.any():
            notes.append(f"Censored {name_rows(end.rows[running])}, without an end, at --as-of.")
    elif running.any():
        # Omitting these is not offered: they are the survivors, so it would fake wear-out.
        rows = name_rows(end.rows[running])
        raise FileError(f"Column {quote(end.name)} is empty in {rows}. {remedy}")
    if (backwards := ended < began).any():
        raise FileError(
            f"{quote(end.name)} comes before {quote(start.name)} in "
            f"{name_rows(end.rows[backwards])}. Correct them, or check --date-order."
        )
    return (ended - began) / scale, running


def _are_dates(*columns: Column) -> bool:
    cells = [cell for column in columns for cell in column.distinct[:1000] if not is_missing(cell)]
    if any(is_date(cell) and not is_number(cell) for cell in cells):
        return True
    # Subtracting dates written as 20250131 would give nonsense that looks like lifetimes.
    compact = [re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d", plain_text(cell)) for cell in cells]
    return 2 * sum(map(bool, compact)) > len(cells) or not any(map(is_number, cells))
