"""Read dates as people write them, without guessing what ``03/04/2025`` means."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, time

import numpy as np

from wearout._display.message import Message, Option
from wearout._files.cells import Cell, is_missing, plain_text
from wearout._files.errors import FileError, refusal
from wearout._files.table import Column
from wearout._types import Floats

ORDERS = ("dmy", "mdy", "ymd")

_MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
_DATE = re.compile(
    r"(?P<first>\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?(?:[-/., \u5e74]+|(?<=\d)(?=[a-z]))"
    r"(?P<second>\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?(?:[-/., \u6708]+|(?<=[a-z]))"
    r"(?P<third>\d{1,4})[.\u65e5]?"
    r"(?:,?[ t]+(?P<hour>\d{1,2})(?P<rest>:\d\d(?::\d\d(?:\.\d+)?)?) ?(?P<half>[ap]m)?"
    r" ?(?P<zone>z|utc|[-+]\d\d:?\d\d)?)?"
)
_ISO = re.compile(r"(\d{4}-\d\d-\d\d([ T]\d\d:\d\d:\d\d)?)?", re.ASCII)
_COMPACT = re.compile(r"(?:18|19|20|21)\d{6}")
_EPOCH = datetime(1970, 1, 1)


def is_date(cell: Cell) -> bool:
    """Tell whether a cell is a date in some order of day, month and year."""
    return any(_parse(cell, order) is not None for order in ORDERS)


def read_dates(columns: Sequence[Column], order: str | None, notes: list[str]) -> list[Floats]:
    """Read columns that share one date order, as seconds since 1970 (NaN where missing)."""
    if (iso := _read_iso(columns)) is not None:
        return iso
    _refuse_half_converted(columns)
    possible = {name: _parse_all(columns, name) for name in ([order] if order else ORDERS[:1])}
    if order is None and any(map(_depends_on_order, columns)):
        possible |= {name: _parse_all(columns, name) for name in ORDERS[1:]}
    faults = {name: _unreadable(columns, dates) for name, dates in possible.items()}
    best = min(faults, key=lambda name: sum(map(len, faults[name])))
    for column, indices in zip(columns, faults[best], strict=True):
        if indices and is_date(column.distinct[indices[0]]):
            problem = f"is not a date in the order {best}"
            remedy = Message("Write all dates alike; see {date_order}.")
            raise column.bad_cells(indices, problem, remedy)
        if indices:
            raise column.bad_cells(indices, "is not a date", "Write it like 2025-03-31.")
    _refuse_ambiguous(columns, {name: possible[name] for name in faults if not any(faults[name])})
    _refuse_mixed_zones(columns, possible[best])
    if any(_has_short_year(cell) for column in columns for cell in column.distinct):
        notes.append("Two-digit years were read as 1969 to 2068.")
    return [
        np.array([np.nan if date is None else seconds(date) for date in dates])[column.codes]
        for column, dates in zip(columns, possible[best], strict=True)
    ]


def seconds(moment: datetime) -> float:
    """Count seconds since 1970, whatever the time zone of this computer."""
    if moment.tzinfo is not None:
        moment = moment.astimezone(UTC).replace(tzinfo=None)
    return (moment - _EPOCH).total_seconds()


_Dates = list[list[datetime | None]]


def _parse_all(columns: Sequence[Column], order: str) -> _Dates:
    return [[_parse(cell, order) for cell in column.distinct] for column in columns]


def _depends_on_order(column: Column) -> bool:
    """Tell whether a date starts with two small numbers; 31-Jan-24 is a spreadsheet's dmy."""
    return any(re.match(r"\d\d?\D{1,2}\d", plain_text(cell)) for cell in column.distinct)


def _read_iso(columns: Sequence[Column]) -> list[Floats] | None:
    """Read the dates that programs write, which is many times quicker; None for other dates."""
    read = []
    for column in columns:
        if not all(isinstance(cell, str) and _ISO.fullmatch(cell) for cell in column.distinct):
            return None
        try:
            dates = np.array(column.distinct, dtype="datetime64[s]")
        except ValueError:
            return None
        read.append(((dates - np.datetime64(_EPOCH, "s")) / np.timedelta64(1, "s"))[column.codes])
    return read


def _has_short_year(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_missing(cell) and not re.search(r"\d{4}", cell)


def _unreadable(columns: Sequence[Column], parsed: _Dates) -> list[list[int]]:
    return [
        [
            at
            for at, date in enumerate(dates)
            if date is None and not is_missing(column.distinct[at])
        ]
        for column, dates in zip(columns, parsed, strict=True)
    ]


def _refuse_ambiguous(columns: Sequence[Column], readings: dict[str, _Dates]) -> None:
    if len(readings) == 1:
        return
    for number, column in enumerate(columns):
        for index in range(len(column.distinct)):
            dates = {order: parsed[number][index] for order, parsed in readings.items()}
            if len(set(dates.values())) > 1:
                choices = [
                    Message("{} for {:%Y-%m-%d}", Option("date_order", order), date)
                    for order, date in dates.items()
                ]
                either = Message.joined(" or ", choices)
                raise refusal("The date {} is ambiguous. Give {}.", column.place(index), either)


def _refuse_half_converted(columns: Sequence[Column]) -> None:
    """Catch a spreadsheet that read 03/04 in its own order, and left 31/01 as text."""
    typed = [cell for column in columns for cell in column.distinct if isinstance(cell, datetime)]
    if not typed or any(date.day > 12 for date in typed):
        return
    for column in filter(_depends_on_order, columns):
        texts = [at for at, cell in enumerate(column.distinct) if isinstance(cell, str) and cell]
        raise column.bad_cells(
            texts,
            "is text among dates whose day and month the spreadsheet may have swapped",
            "Import the dates again, in the right order.",
        )


def _refuse_mixed_zones(columns: Sequence[Column], parsed: _Dates) -> None:
    places: dict[bool, str] = {}
    for column, dates in zip(columns, parsed, strict=True):
        for index, date in enumerate(dates):
            if date is not None and (date.tzinfo is None) not in places:
                places[date.tzinfo is None] = column.place(index)
    if len(places) == 2:
        raise FileError(
            f"{places[False]} has a time zone, but {places[True]} has none. Give all or none."
        )


def _parse(cell: Cell, order: str) -> datetime | None:
    if isinstance(cell, datetime):
        return cell
    text = plain_text(cell)
    try:
        if _COMPACT.fullmatch(text):
            return datetime.fromisoformat(text)
        match = _DATE.fullmatch(text.lower())
        if match is None:
            return None
        day = _calendar_day(match["first"], match["second"], match["third"], order)
        return datetime.combine(day, _clock(match)) if match["hour"] else day
    except ValueError:
        return None


def _calendar_day(first: str, second: str, third: str, order: str) -> datetime:
    if first.isalpha():
        order = "mdy"
    elif len(first) == 4:
        order = "ymd"
    elif second.isalpha() and (order != "ymd" or len(third) == 4):
        order = "dmy"
    parts = dict(zip(order, (first, second, third), strict=True))
    if len(parts["y"]) not in (2, 4):
        raise ValueError("not a year")
    year = int(parts["y"])
    if len(parts["y"]) == 2:
        year += 1900 if year >= 69 else 2000
    month = parts["m"]
    number = [name.startswith(month) for name in _MONTHS].index(True) + 1 if month.isalpha() else 0
    return datetime(year, number or int(month), int(parts["d"]))


def _clock(match: re.Match[str]) -> time:
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "pm" else 0)
    zone = "Z" if match["zone"] in ("z", "utc") else match["zone"] or ""
    return time.fromisoformat(f"{hour:02}{match['rest']}{zone}")
