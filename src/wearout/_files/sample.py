"""From a table to `Lifetimes`, with every fault traced to its row."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout._errors import PositionError, quiet
from wearout._files import names
from wearout._files.cells import is_empty, text_of
from wearout._files.errors import FileError, name_rows, quote
from wearout._files.groups import read_groups
from wearout._files.layouts import read_layout
from wearout._files.missing import complete_rows
from wearout._files.options import ROLES, ReadOptions
from wearout._files.reading import GAPS_NOTE, Reading, RepairRows
from wearout._files.rows import Rows
from wearout._files.sheet import Sheet
from wearout._files.suspects.censoring import check_censoring
from wearout._files.suspects.counts import find_counts
from wearout._files.suspects.repeats import check_endpoints, check_ids
from wearout._files.suspects.times import check_times
from wearout._files.table import Table
from wearout._files.tidy import chosen_rows, without_summaries, without_units_row
from wearout._files.traits import read_covariates, read_modes, take_covariates, unused_labels
from wearout._files.units import Records, as_repair_log, number_units, one_row_a_unit
from wearout._input.repairs import read_repair_log
from wearout._sample.lifetimes import Lifetimes

_Columns = dict[str, NDArray[Any]]
# The roles whose column may stand behind each argument of Lifetimes.
_SOURCES = {
    "durations": ("time", "lower", "start", "failures", "shipped"),
    "event_observed": ("event", "censored", "mode", "lower", "time"),
    "weights": ("weights", "failures", "shipped"),
    "upper": ("upper", "time"),
    "entry": ("entry", "start"),
    "mode": ("mode",),
}


def read_sample(whole: Table, options: ReadOptions, notes: list[str]) -> Reading:
    """Find the layout of a table, account for its other columns, and check what was read."""
    whole = without_summaries(without_units_row(whole, notes), options, notes)
    sheet = Sheet(chosen_rows(whole, options, notes), options, notes, whole)
    sheet.take_named_columns()
    adjusted = take_covariates(sheet)
    if options.repairs and not sheet.has("id"):
        _find_systems(sheet)
    rows = read_layout(sheet)
    check_endpoints(sheet)
    check_times(sheet, rows)
    check_censoring(sheet, rows)
    find_counts(sheet, rows)
    rows = _with_entry_and_counts(sheet, rows)

    covariates, modes = read_covariates(sheet, adjusted), read_modes(sheet)
    labels, groups = [], np.zeros(len(sheet.table.rows), np.intp)
    if sheet.has("group"):
        labels, groups = read_groups(sheet.column("group"), options.group_case)
    rows = complete_rows(sheet, rows, _missing(sheet, rows, covariates, groups), _name(sheet))
    check_ids(sheet, rows, groups)

    logs: dict[str | None, RepairRows] = {}
    if options.repairs:
        rows, logs = _gaps(sheet, rows, labels, groups)
    elif sheet.has("id"):
        units = number_units(sheet, sheet.roles["id"], rows, groups)
        rows = one_row_a_unit(sheet, Records.of(rows, units), covariates)
    data = _checked(sheet, rows, covariates, modes)
    kept = rows.source if rows.weights is None else rows.source[rows.weights > 0]
    columns = {
        role: sheet.name(sheet.roles[role]) for role in ("shipped", *ROLES) if sheet.has(role)
    }
    if covariates:
        columns["adjust"] = ", ".join(covariates)
    return Reading(
        data._with(notes=()),
        _split(data._with(notes=()), labels, groups[kept]),
        columns,
        tuple(dict.fromkeys((*notes, *data.notes))),
        tuple(sheet.warnings),
        rows.event is not None,
        logs,
    )


def _name(sheet: Sheet, argument: str = "durations") -> str:
    roles = (*_SOURCES.get(argument, ()), *_SOURCES["durations"])
    return sheet.quoted(sheet.roles[next(filter(sheet.has, roles))])


def _with_entry_and_counts(sheet: Sheet, rows: Rows) -> Rows:
    roles = [role for role in ("entry", "weights") if sheet.has(role)]
    if not roles:
        return rows
    if sheet.has("weights") and rows.weights is not None:
        raise FileError("--weights does not go with a table that counts its failures.")
    columns = [sheet.column(role) for role in roles]
    if sheet.has("time"):
        # The times may show the decimal mark that these leave in doubt.
        columns.append(sheet.column("time").emptied(lambda cell: text_of(cell).endswith("+")))
    read = {
        role: it[rows.source] for role, it in zip(roles, sheet.read_numbers(columns), strict=False)
    }
    return replace(rows, entry=read.get("entry"), weights=read.get("weights", rows.weights))


def _missing(sheet: Sheet, rows: Rows, covariates: _Columns, groups: NDArray[np.intp]) -> _Columns:
    arrays = {"durations": rows.time, "event_observed": rows.event, "entry": rows.entry}
    found = [
        (_name(sheet, argument), np.isnan(array))
        for argument, array in (arrays | {"weights": rows.weights}).items()
        if array is not None
    ]
    for name, values in covariates.items():
        lacking = np.isnan(values) if values.dtype.kind == "f" else ~values.astype(bool)
        found.append((quote(name), lacking[rows.source]))
    if sheet.has("group"):
        found.append((sheet.quoted(sheet.roles["group"]), groups[rows.source] < 0))
    if sheet.has("id"):
        found.append(
            (sheet.quoted(sheet.roles["id"]), sheet.column("id").where(is_empty)[rows.source])
        )
    missing: _Columns = {}
    for name, lacking in found:
        missing[name] = missing.get(name, lacking) | lacking
    return missing


def _find_systems(sheet: Sheet) -> None:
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


def _gaps(
    sheet: Sheet, rows: Rows, labels: list[str], groups: NDArray[np.intp]
) -> tuple[Rows, dict[str | None, RepairRows]]:
    """Give the gaps between repairs, and the log itself."""
    ids = np.full(len(groups), "system", dtype=object)
    units = groups[rows.source]
    if sheet.has("id"):
        column = sheet.column("id")
        ids = np.array(list(map(text_of, column.distinct)), dtype=object)[column.codes]
        units = number_units(sheet, sheet.roles["id"], rows, groups)
    _checked(sheet, replace(rows, entry=None), {}, None)
    records = Records.of(rows, units)
    rows = as_repair_log(sheet, records)
    gaps, ended, ends = read_repair_log(records.units, rows.time, rows.flags == 1).gaps()
    if not len(gaps):
        raise FileError("Every age is 0, so no system was watched for any time.")
    logs: dict[str | None, RepairRows] = {}
    for code, label in enumerate(labels or [None]):
        part = rows.take(groups[rows.source] == code)
        logs[label] = RepairRows(ids[part.source], part.time, part.flags == 1)
    sheet.notes.append(GAPS_NOTE)
    return replace(
        rows.take(ends), time=gaps, event=None if rows.event is None else ended * 1.0
    ), logs


def _checked(
    sheet: Sheet, rows: Rows, covariates: _Columns, modes: NDArray[Any] | None
) -> Lifetimes:
    """Apply the package's input rules to the whole file, so a bad cell is not a group's problem."""
    options = sheet.options
    shared: dict[str, Any] = {
        "entry": rows.entry,
        "weights": rows.weights,
        "covariates": {name: values[rows.source] for name, values in covariates.items()} or None,
        "mode": None if modes is None else modes[rows.source],
    }
    try:
        with quiet():
            if rows.upper is None or np.array_equal(rows.upper == rows.time, rows.flags == 1):
                rounded: dict[str, Any] = {
                    "resolution": options.resolution,
                    "rounding": options.rounding,
                }
                data = Lifetimes(rows.time, rows.flags == 1, **shared, **rounded)
            elif options.resolution or options.rounding:
                raise FileError("--resolution and --rounding are for times, not for intervals.")
            else:
                data = Lifetimes.from_intervals(rows.time, rows.upper, **shared)
    except PositionError as error:
        numbers = np.unique(sheet.table.rows[rows.source[error.positions]])
        is_covariate = error.argument.startswith("covariate ")
        name = error.argument.split(" ", 1)[1] if is_covariate else _name(sheet, error.argument)
        raise FileError(
            f"Column {name} has {error.problem} in {name_rows(numbers)}. {error.remedy}"
        ) from None
    in_days = sheet.has("time") and any(
        isinstance(cell, timedelta) for cell in sheet.table.preview(sheet.roles["time"])
    )
    return data._with(_unused_labels=unused_labels(sheet), _in_days=in_days)


def _split(
    data: Lifetimes, labels: list[str], codes: NDArray[np.intp]
) -> dict[str, Lifetimes | None]:
    if not labels:
        return {}
    order = np.argsort(codes, kind="stable")
    members = np.split(order, np.searchsorted(codes[order], np.arange(1, len(labels))))
    return {
        label: data._take(rows) if len(rows) else None
        for label, rows in zip(labels, members, strict=True)
    }
