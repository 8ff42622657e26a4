"""Unused columns that show the rows to be a life table's, under names that did not say so."""

import numpy as np

from wearout._display.message import Message, Option, Placeholder
from wearout._files import names, vocabulary
from wearout._files.errors import FileError, refusal
from wearout._files.layouts.life_table import is_at_risk
from wearout._files.rows import Rows
from wearout._files.sheet import Sheet

_LEAST_ROWS = 5
_TOTALS = {"population", "size", "total", "fleet"}


def check_units_left(sheet: Sheet, rows: Rows) -> None:
    """Refuse to pass over a number of units left that falls by more than each row's failures."""
    if not _has_ages_alone(sheet, rows):
        return
    counted = [sheet.roles[role] for role in ("weights", "failures") if sheet.has(role)]
    for at in filter(sheet.holds_counts, sheet.free_numbers(_is_left)):
        falls = -np.diff(sheet.peek(at))
        # Beside a sorted list of failures, the number left falls by one a row and adds nothing.
        if not (falls >= 0).all() or ((falls == 1).all() and sheet.peek(at)[-1] <= 1):
            continue
        others = counted or [it for it in _count_columns(sheet) if it != at]
        role = "at_risk" if is_at_risk(sheet.name(at)) else "suspensions"
        failures = sheet.handle(others[0]) if len(others) == 1 else Placeholder("COL")
        raise refusal(
            "Column {0} seems to count the units left at each age, as in a life table. {1} "
            "{2:time} {3} {4}; or {0:ignore} if it does not.",
            sheet.ref(at),
            "Give" if others else "Add a column that counts the failures, and give",
            sheet.ref(sheet.roles["time"]),
            Option("failures", failures),
            sheet.advise(**{role: at}) + " instead" * bool(counted),
        )


def check_tallies(sheet: Sheet, rows: Rows) -> None:
    """Refuse to pass over numbers that could count a table's failures, or its survivors."""
    if sheet.has("time") and sheet.has("failures"):
        _refuse_running_totals(sheet, sheet.roles["failures"])
    if not _has_ages_alone(sheet, rows) or sheet.has("weights") or len(sheet.free()) > 3:
        return
    time, counts = sheet.roles["time"], _count_columns(sheet)
    steps = np.diff(sheet.peek(time))
    if sheet.has("failures"):
        _refuse_survivors(sheet, counts)
    elif counts and np.allclose(steps, steps[0]):
        raise refusal(
            "The ages in {0} are evenly spaced, as in a table of counts. Give {0:time} "
            "{1:failures} if that column counts the failures at each age, or {1:ignore} if it does "
            "not.",
            sheet.ref(time),
            sheet.ref(counts[0]),
        )


def _refuse_running_totals(sheet: Sheet, at: int) -> None:
    if names.is_cumulative(sheet.name(at)) and (np.diff(sheet.peek(at)) >= 0).all():
        raise FileError(
            f"Column {sheet.quoted(at)} holds running totals. Give each row's own failures."
        )


def _refuse_survivors(sheet: Sheet, counts: list[int]) -> None:
    """Refuse to take every unit of a table for a failure while another column could count."""
    failures = np.nan_to_num(sheet.peek(sheet.roles["failures"]))
    for at in sheet.free_numbers():
        values = sheet.peek(at)
        is_total = names.may_be_count(sheet.name(at)) or names.core(sheet.name(at)) & _TOTALS
        if is_total and np.ptp(values) == 0 and values[0] > failures.sum():
            remedy = Message("If that many began, count the rest in a column for {suspensions:COL}")
        elif at in counts and not np.array_equal(values, np.cumsum(failures)):
            is_left = (-np.diff(values) >= failures[:-1]).all()
            advice = sheet.advise(at_risk=at) if is_left else sheet.advise(suspensions=at)
            remedy = Message(
                "Give {} if it counts those that {}", advice, "enter" if is_left else "leave"
            )
        else:
            continue
        raise refusal(
            "Column {0} could count units that have not failed. {1}; or give {0:ignore} if every "
            "unit failed.",
            sheet.ref(at),
            remedy,
        )


def _has_ages_alone(sheet: Sheet, rows: Rows) -> bool:
    """Tell whether ages rise from row to row, and nothing read so far is a survivor."""
    if not sheet.has("time") or len(sheet.table.rows) < _LEAST_ROWS or (rows.flags == 0).any():
        return False
    if sheet.has("event", "censored", "suspensions", "at_risk", "inspected", "id"):
        return False
    return bool((np.diff(sheet.peek(sheet.roles["time"])) > 0).all())


def _is_left(name: str) -> bool:
    return is_at_risk(name) or bool(names.core(name) & vocabulary.STILL_THERE)


def _count_columns(sheet: Sheet) -> list[int]:
    def may_count(name: str) -> bool:
        known = vocabulary.NOT_UNITS | vocabulary.CATEGORY | vocabulary.TRAITS | vocabulary.WEIGHT
        return not (names.core(name) & known or names.is_unit(name) or names.may_be_time(name))

    return [
        at
        for at in filter(sheet.holds_counts, sheet.free_numbers(may_count))
        if len(np.unique(np.diff(sheet.peek(at)))) > 1
    ]
