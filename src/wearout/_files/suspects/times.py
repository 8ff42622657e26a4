"""Unused columns that may hold other times of the same sample."""

import numpy as np

from wearout._files import names
from wearout._files.errors import FileError
from wearout._files.layouts.intervals import are_bounds
from wearout._files.layouts.pairs import BOUNDS, SPANS, find_pair
from wearout._files.layouts.side_by_side import is_second_set
from wearout._files.rows import Rows
from wearout._files.sheet import Sheet


def check_times(sheet: Sheet, rows: Rows) -> None:
    """Refuse to pass over the survivors' times, an interval's other end, or late entry."""
    if sheet.has("failures") and not sheet.has("time", "lower", "suspensions"):
        _refuse_survivors(sheet, sheet.roles["failures"], rows)
    if sheet.has("time") and not sheet.has("failures"):
        _refuse_other_end(sheet)
        _refuse_survivors(sheet, sheet.roles["time"], rows)
    if sheet.has("time", "lower") and not sheet.has("failures", "entry"):
        _refuse_entry(sheet, rows)


def _refuse_other_end(sheet: Sheet) -> None:
    time = sheet.roles["time"]
    for pairs in (BOUNDS, SPANS):
        pair = find_pair(sheet, pairs, [time, *sheet.free()])
        if pair is None or time not in pair:
            continue
        lower, upper = map(sheet.peek, pair)
        if (lower > upper).any() or (pairs is SPANS and not are_bounds(sheet, *pair)):
            continue
        other = pair[pair[0] == time]
        raise FileError(
            f"{sheet.quoted(*pair)} look like the ages between which units failed. Give "
            f"{sheet.advise(lower=pair[0], upper=pair[1])} in place of --time, or "
            f"{sheet.advise(ignore=other)} if they are not."
        )


def _refuse_survivors(sheet: Sheet, time: int, rows: Rows) -> None:
    times = sheet.peek(time)
    lacking = np.isnan(times)
    for at in sheet.free_numbers():
        name = sheet.name(at)
        if (rows.event is not None and not lacking.any()) or sheet.holds_flags(at):
            continue
        other = sheet.peek(at)
        given = ~np.isnan(other)
        is_time = is_second_set(name) or names.is_failures(name)
        fills = lacking.any() and (given == lacking).mean() > 0.9 and given[lacking].mean() > 0.9
        fills = fills and (given & ~lacking).sum() < (~lacking).sum() / 2
        covers = is_time and lacking.any() and given[lacking].mean() > 0.9 and _one_outcome(rows)
        counts_down = len(other) > 2 and (np.diff(other) == -1).all()
        is_named = rows.event is None and names.is_survivors(name) and not counts_down
        is_named = is_named and names.core(name) - {"time", "hours"} != {"running"}
        # A list of another length, all at one age past the last failure, in whatever language.
        outlast = rows.event is None and given.sum() > 2 and (given == lacking).any()
        outlast = outlast and np.ptp(other[given]) == 0 and not (times > other[given][0]).any()
        if fills or covers or is_named or (outlast and not given.all() | lacking.all()):
            swapped = is_second_set(sheet.name(time)) and not is_second_set(name)
            failures, suspensions = (at, time) if swapped else (time, at)
            raise FileError(
                f"Column {sheet.quoted(at)} seems to hold the times of other units than "
                f"{sheet.quoted(time)} does. Give "
                f"{sheet.advise(failures=failures, suspensions=suspensions)}, without --time, if "
                f"those in {sheet.quoted(suspensions)} have not failed; or "
                f"{sheet.advise(ignore=at)} if the column has no part in the sample."
            )


def _one_outcome(rows: Rows) -> bool:
    flags = rows.flags[np.isnan(rows.time)]
    return bool(flags.size) and max((flags == 0).mean(), (flags == 1).mean()) > 0.9


def _refuse_entry(sheet: Sheet, rows: Rows) -> None:
    time = sheet.roles["time" if sheet.has("time") else "lower"]
    last = rows.time if rows.upper is None else rows.upper
    for at in sheet.free_numbers(names.may_be_entry):
        entry, found = sheet.peek(at), names.core(sheet.name(at))
        if not (entry > 0).any() or sheet.numbers_the_rows(at):
            continue
        if (entry > last).mean() > 0.01 or found & {"year", "date"}:
            continue
        # The age of a patient at entry is a covariate, unless the lifetimes are ages too.
        is_age = bool(found & {"age", "ageentry"}) and "age" not in sheet.name(time).lower()
        is_other = len(found - {"age", "time", "left", "late", "hours", "days"}) > 1
        meaning = "the age at which units came under observation"
        if (is_age or is_other) and not (entry == 0).any():
            sheet.notes.append(
                f"Column {sheet.quoted(at)} was not used. If it is {meaning}, give "
                f"{sheet.advise(entry=at)}."
            )
        else:
            raise FileError(
                f"Column {sheet.quoted(at)} seems to be {meaning}. Give {sheet.advise(entry=at)} "
                f"if so, or {sheet.advise(ignore=at)} if not."
            )
