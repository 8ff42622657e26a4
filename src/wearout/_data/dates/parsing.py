"""Read dates as people write them, without guessing what ``03/04/2025`` means."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wearout._base.message import Message, Option
from wearout._base.types import Flags
from wearout._data.dates.written import NAT, ORDERS, YEARS, Stamps, Written
from wearout._data.dates.zones import Zone, on_one_clock

NOT_A_DATE, _LIKE = "is not a date", "Write it like 2025-03-31."


@dataclass(frozen=True, eq=False)
class Dates:
    """A column of dates on the data's own clock. NaT is missing."""

    #: Each date, or the first day of a whole year, quarter or month.
    first: Stamps
    #: The length of that period in months, and 0 for a day or a time.
    months: NDArray[np.int8]
    zone: Zone = None


class DateError(ValueError):
    """Cells that are no certain dates. Each way in says where they are in its own terms.

    `problem` follows the name of the first cell, and `other` is the column and row of one that it
    ends by naming.
    """

    def __init__(
        self, column: int, bad: Flags, problem: str, remedy: str, other: tuple[int, int] | None
    ) -> None:
        super().__init__(problem)
        self.column, self.rows = column, np.flatnonzero(bad)
        self.problem, self.remedy, self.other = problem, remedy, other


def parse_dates(columns: Sequence[Written], order: str | None, notes: list[str]) -> list[Dates]:
    """Read columns that share one order of day, month and year, and one clock: the first's.

    Placeholders such as 9999-12-31 become missing.
    """
    wanted = [column.filled & ~column.placeholders for column in columns]
    has_form = {form for column in columns for form in column.forms}
    if "day" not in has_form:
        # 2002.7 is July only beside dates such as 2001.3.14. Elsewhere it may be a fraction.
        _refuse([_of_form(column, "month") for column in columns], NOT_A_DATE, _LIKE)
    if "open" in has_form:
        _refuse_half_converted(columns)
    orders = [order] if order else ORDERS if "open" in has_form else ORDERS[:1]
    order = _settle_order(columns, wanted, orders)
    shown = [
        np.where(rows, column.by_order[order], NAT)
        for column, rows in zip(columns, wanted, strict=True)
    ]
    _refuse_lost_centuries(shown)
    if "short" in has_form:
        notes.append("Two-digit years were read as 1969 to 2068.")
    zone = None
    if any(column.offsets is not None for column in columns):
        _refuse_mixed_zones(columns, wanted)
        shown, zone = on_one_clock(columns, shown, notes)
    return [
        Dates(dates, column.months * rows, zone)
        for column, dates, rows in zip(columns, shown, wanted, strict=True)
    ]


def format_moment(value: float, is_date: bool) -> str:
    """A place on the calendar, as the user would write it."""
    return str(np.datetime64(int(np.floor(value)), "D")) if is_date else f"{value:.7g}"


def _refuse(
    bad: Sequence[Flags], problem: str, remedy: str, other: tuple[int, int] | None = None
) -> None:
    if (place := _first(bad)) is not None:
        raise DateError(place[0], bad[place[0]], problem, remedy, other)


def _first(flags: Sequence[Flags]) -> tuple[int, int] | None:
    """The column and the row of the first cell that is flagged."""
    return next(((at, int(rows.argmax())) for at, rows in enumerate(flags) if rows.any()), None)


def _of_form(column: Written, form: str) -> Flags:
    flags = np.zeros(len(column.filled), bool)
    for rows in column.forms.get(form, ()):
        flags[rows] = True
    return flags & column.filled


def _settle_order(columns: Sequence[Written], wanted: list[Flags], orders: Sequence[str]) -> str:
    """The order in which every cell is a date, if all such orders give the same dates."""
    pairs = list(zip(columns, wanted, strict=True))
    faults = {it: [np.isnat(column.by_order[it]) & rows for column, rows in pairs] for it in orders}
    counts = {order: sum(map(np.count_nonzero, bad)) for order, bad in faults.items()}
    best = min(counts, key=counts.__getitem__)
    if (place := _first(faults[best])) is not None:
        if np.isnat(columns[place[0]].likeliest[place[1]]):
            _refuse(faults[best], NOT_A_DATE, _LIKE)
        remedy = Message("Write all dates alike, or state their order with {date_order}.")
        _refuse(faults[best], f"{NOT_A_DATE} in the order {best}", remedy)
    possible = [order for order in orders if not counts[order]]
    for other in possible[1:]:
        differ = [rows & (it.by_order[other] != it.by_order[best]) for it, rows in pairs]
        if (place := _first(differ)) is not None:
            days = {it: columns[place[0]].by_order[it][place[1]].astype("M8[D]") for it in possible}
            choices = (Message("{} for {}", Option("date_order", it), days[it]) for it in possible)
            _refuse(differ, "is ambiguous", Message("Give {}.", Message.joined(" or ", choices)))
    return best


def _refuse_half_converted(columns: Sequence[Written]) -> None:
    """Catch a spreadsheet that read 03/04 in its own order, and left 31/01 as text."""
    days = [
        cell.day
        for column in columns
        if any(issubclass(kind, datetime.datetime) for kind in set(map(type, column.cells)))
        for cell, is_none in zip(column.cells, column.placeholders, strict=True)
        if isinstance(cell, datetime.datetime) and cell == cell and not is_none
    ]
    if days and max(days) <= 12:
        _refuse(
            [_of_form(column, "open") & ~column.placeholders for column in columns],
            "is text among dates whose day and month the spreadsheet may have swapped",
            "Import the dates again, in the right order.",
        )


def _refuse_lost_centuries(shown: list[Stamps]) -> None:
    """Catch 0020-03-02 for 2020-03-02. Among dates of its own age it is a date like any other."""
    early = [dates < np.datetime64("0100") for dates in shown]
    if (place := _first(early)) and any((it >= np.datetime64(str(YEARS[0]))).any() for it in shown):
        year = shown[place[0]][place[1]].astype("M8[Y]").astype(int) + 1970
        _refuse(early, f"is in the year {year}, far from the other dates", "Write its century.")


def _refuse_mixed_zones(columns: Sequence[Written], wanted: list[Flags]) -> None:
    zoned, plain = [], []
    for column, rows in zip(columns, wanted, strict=True):
        has_zone = rows & (column.offsets is not None and ~np.isnat(column.offsets))
        zoned.append(has_zone)
        plain.append(rows & ~has_zone & (column.months == 0))
    if (other := _first(plain)) is not None:
        _refuse(zoned, "has a time zone, but there is none in", "Give all or none.", other)
