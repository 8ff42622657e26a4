"""Unused columns that show several rows to be one unit's: an id that repeats, or endpoints."""

import numpy as np
from numpy.typing import NDArray

from wearout._files import names, vocabulary
from wearout._files.cells import is_missing, text_of
from wearout._files.errors import FileError, option, quote_all
from wearout._files.header import is_unit_of_measure
from wearout._files.rows import Rows
from wearout._files.sheet import Sheet
from wearout._files.units import Records, number_units, steps_within, unnamed_ids

_PARAMETERS = ({"paramcd"}, {"param"}, {"parameter"}, {"endpoint"}, {"etype"}, {"endpunkt"})
_KINDS = {"event", "type", "outcome", "measure"}
_ENOUGH_BITS = 6
# Fewer steps than this, under a single name, rise by chance.
_FEW_STEPS = 3


def check_endpoints(sheet: Sheet) -> None:
    """Refuse to pool the times to different kinds of event."""
    sorters = [sheet.roles["group"]] if sheet.has("group") else []
    for at in sheet.free():
        name = names.core(sheet.name(at))
        first = {text_of(cell).lower() for cell in sheet.table.preview(at)}
        by_labels = bool(first) and first <= set(vocabulary.ENDPOINTS) and "os" in first
        if at in sheet.conditions or not (
            name in _PARAMETERS or by_labels or (name and name <= _KINDS)
        ):
            continue
        column = sheet.column(at)
        if len(column.distinct) < 2 or any(_splits(sheet, by, at) for by in sorters):
            continue
        # Beside a unit's pieces or repairs, "event" only numbers them.
        is_history = sheet.options.repairs or sheet.has("entry")
        if by_labels or name == {"paramcd"} or (not is_history and _crosses_units(sheet, at)):
            labels = [text_of(cell) for cell in column.distinct]
            raise FileError(
                f"Column {sheet.quoted(at)} holds several endpoints: {quote_all(labels)}. Choose "
                f"one, as in {option('where', f'{sheet.handle(at)}={labels[0]}')} (or "
                f"{sheet.advise(group=at)} for each in turn); or give {sheet.advise(ignore=at)} if "
                "they are one sample."
            )


def _pairs(sheet: Sheet, first: int, second: int) -> int:
    one, other = sheet.column(first), sheet.column(second)
    return len(np.unique(one.codes * len(other.distinct) + other.codes))


def _splits(sheet: Sheet, group: int, at: int) -> bool:
    return _pairs(sheet, group, at) == len(sheet.column(group).distinct)


def _crosses_units(sheet: Sheet, at: int) -> bool:
    """Tell whether each unit has a row for each label."""
    length, column = len(sheet.table.rows), sheet.column(at)
    units = [sheet.roles["id"]] if sheet.has("id") else sheet.free(names.is_unit)
    if not units:
        is_even = len(set(np.bincount(column.codes).tolist())) == 1 and length > len(
            column.distinct
        )
        return is_even and names.core(column.name) in _PARAMETERS
    return any(
        _pairs(sheet, unit, at) == length
        and len(sheet.column(unit).distinct) * len(column.distinct) <= 1.25 * length
        for unit in units
    )


def check_ids(sheet: Sheet, rows: Rows, groups: NDArray[np.intp]) -> None:
    """Refuse an id whose rows are a unit's history; take it if they are plainly its pieces."""
    if sheet.has("id", "failures") or sheet.options.repairs:
        return
    if rows.weights is not None or rows.upper is not None:
        return
    named = sheet.free(names.is_unit)
    for at in named + [
        at for at in unnamed_ids(sheet) + sheet.sorters if _may_end(sheet, at, rows)
    ]:
        column = sheet.column(at)
        if len(column.distinct) == len(column.rows) or all(
            map(is_unit_of_measure, column.distinct)
        ):
            continue
        known = rows.take(~column.where(is_missing)[rows.source])
        if len(known.time) < 2:
            continue
        units = number_units(sheet, at, known, groups)
        records = Records.of(known, units)
        if not records.continued.any():
            continue
        repaired = bool(records.outlive_a_failure.any())
        in_pieces = records.joined.sum() >= records.continued.sum() / 2
        if in_pieces and not repaired and known.entry is not None:
            sheet.roles["id"] = at
            return
        if known.entry is None and records.rows.entry is not None:
            # Rows with their own start are gaps already, unless a life runs on across them.
            is_history = at in named and (records.joined & (records.rows.flags == 0)).any()
        else:
            rise = (
                at in named
                and _could_be_one_unit(sheet, at, records)
                and _only_rise(sheet, known, units)
            )
            is_history = in_pieces or rise or _ends_like_a_history(records)
        if is_history:
            meaning = "repairs at ages since new" if repaired else "visits or pieces of one life"
            raise FileError(
                f"The ids in {sheet.quoted(at)} repeat, and their rows look like {meaning}. Give "
                f"{sheet.advise(id=at)}{' --repairs' * repaired} if so, or "
                f"{sheet.advise(ignore=at)} if each row is a lifetime of its own."
            )


def _may_end(sheet: Sheet, at: int, rows: Rows) -> bool:
    """Tell quickly whether each label could have just one row that ends its history."""
    rarer = min((rows.flags == 0).sum(), (rows.flags == 1).sum())
    return rows.entry is not None or bool(0 < rarer <= len(sheet.column(at).distinct))


def _could_be_one_unit(sheet: Sheet, at: int, records: Records) -> bool:
    """Tell a machine from a make of machine, whose sorted times mix failures and survivors."""
    found = names.core(sheet.name(at))
    if found & (vocabulary.INDIVIDUAL | vocabulary.UNIT_QUALIFIERS) or records.units.max() >= 4:
        return True
    return len(set(records.rows.flags[records.continued].tolist())) == 1


def _only_rise(sheet: Sheet, rows: Rows, units: NDArray[np.intp]) -> bool:
    """Tell ages since new from a list of gaps, which go up and down."""
    steps = steps_within(rows, units)
    if not units.any() and len(steps) < _FEW_STEPS:
        return False
    if (steps >= 0).all() or (len(steps) >= 20 and (steps >= 0).mean() >= 0.95):
        return True
    # Falling ages are a sorted list, unless dates show them to be a log with the newest row first.
    is_dated = any(map(sheet.holds_dates, sheet.free()))
    return bool(is_dated and len(steps) >= _FEW_STEPS and (steps <= 0).all())


def _ends_like_a_history(records: Records) -> bool:
    """In any order, a log ends with each unit's one censored row, and visits with its failure."""
    continued, flags = records.continued, records.rows.flags
    # The bits of surprise, if the odd row of each unit had an equal chance of any place.
    bits = np.log2(np.bincount(records.units))[records.units]
    last = ~continued & (bits > 0)
    if records.end_like_a_log and last.sum() > 1 and bits[last].sum() >= _ENOUGH_BITS:
        return True
    failures = last & (flags == 1)
    are_visits = (flags[continued] == 0).all() and failures.sum() > 1
    return bool(are_visits and bits[failures].sum() >= _ENOUGH_BITS)
