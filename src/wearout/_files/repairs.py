"""A repair log: each system's events at ages since new, and the gaps between them."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from wearout._files import names
from wearout._files.cells import text_of
from wearout._files.checked import checked
from wearout._files.errors import FileError, name_rows
from wearout._files.reading import GAPS_NOTE, RepairRows
from wearout._files.rows import Rows
from wearout._files.sheet import Sheet
from wearout._files.units import Records, number_units, steps_within
from wearout._input.repairs import read_repair_log


def find_systems(sheet: Sheet) -> None:
    """Find the ids of a repair log. A log with no column but ages and flags is one system's."""
    named = [
        at
        for at in sheet.free(names.is_unit)
        if len(sheet.column(at).distinct) < len(sheet.table.rows)
    ]
    if len(named) == 1:
        sheet.roles["id"] = named[0]
    elif named or len(sheet.free(lambda name: not names.may_be_outcome(name))) > 1:
        raise FileError(
            f"Name the column that tells the systems apart with --id COL. {sheet.listing()}"
        )
    else:
        sheet.notes.append("All rows were read as one system's.")


def read_gaps(
    sheet: Sheet, rows: Rows, labels: list[str], groups: NDArray[np.intp]
) -> tuple[Rows, dict[str | None, RepairRows]]:
    """Give the gaps between repairs, and the log itself."""
    ids = np.full(len(groups), "system", dtype=object)
    units = groups[rows.source]
    if sheet.has("id"):
        column = sheet.column("id")
        ids = np.array(list(map(text_of, column.distinct)), dtype=object)[column.codes]
        units = number_units(sheet, sheet.roles["id"], rows, groups)
    checked(sheet, replace(rows, entry=None), {}, None)
    records = Records.of(rows, units)
    if not _in_order(rows, units) and not records.end_like_a_log and rows.entry is None:
        sheet.warnings.append(
            "A system's ages go up and down, and were sorted. If they are the gaps between repairs "
            "and not ages since new, the result is wrong: add them up first."
        )
    rows = _since_new(sheet, records)
    gaps, ended, ends = read_repair_log(records.units, rows.time, rows.flags == 1).gaps()
    if not len(gaps):
        raise FileError("Every age is 0, so no system was watched for any time.")
    logs: dict[str | None, RepairRows] = {}
    for code, label in enumerate(labels or [None]):
        part = rows.take(groups[rows.source] == code)
        logs[label] = RepairRows(ids[part.source], part.time, part.flags == 1)
    sheet.notes.append(GAPS_NOTE)
    event = None if rows.event is None else ended.astype(float)
    return replace(rows.take(ends), time=gaps, event=event), logs


def _in_order(rows: Rows, units: NDArray[np.intp]) -> bool:
    steps = steps_within(rows, units)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _since_new(sheet: Sheet, records: Records) -> Rows:
    """Give the rows at ages since new, refusing records that have holes."""
    rows, continued = records.rows, records.continued
    if rows.upper is not None:
        raise FileError("--repairs needs the age at each repair, not an interval.")
    if rows.entry is not None:
        is_first = np.append(True, ~continued[:-1])
        if (holes := (continued & ~records.joined) | (is_first & (rows.entry > 0))).any():
            raise FileError(
                f"The record of a repaired system must run from age 0 without a break, unlike "
                f"that in {name_rows(sheet.table.rows[rows.source[holes][0]])}. To take each row's "
                "length as a gap, give --start COL --end COL without --id and --repairs."
            )
    return replace(rows, entry=None)
