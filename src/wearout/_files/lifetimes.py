"""From a table to the arrays that the tests take, with every fault traced to its row."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout._errors import PositionError
from wearout._files.errors import FileError, name_rows, quote
from wearout._files.flags import read_flags
from wearout._files.groups import read_groups
from wearout._files.numbers import read_numbers
from wearout._files.options import ReadOptions
from wearout._files.roles import find_roles
from wearout._files.spans import read_spans
from wearout._files.table import Column, Table
from wearout._files.totals import note_unlabelled_sum, refuse_summary_rows
from wearout._input.observations import read_observations
from wearout._types import Counts, Flags, Floats

_KEYWORDS = {"time": "durations", "event": "event_observed", "entry": "entry", "weights": "weights"}


@dataclass(frozen=True)
class Lifetimes:
    """Checked data from a file.

    `data` holds the tests' keyword arguments, and `groups` the same for each group, in natural
    order. `columns` names the column that played each role.
    """

    data: dict[str, Any]
    groups: dict[str, dict[str, Any]]
    columns: dict[str, str]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def read_lifetimes(table: Table, options: ReadOptions, notes: list[str]) -> Lifetimes:
    """Find the columns of `table`, and read and check them."""
    refuse_summary_rows(table)
    columns = {role: table.column(at) for role, at in find_roles(table, options, notes).items()}
    warnings: list[str] = []
    values, marked = _read_ages_and_counts(columns, table, options, notes)
    flag_column = columns.get("event") or columns.get("censored")
    if flag_column is not None:
        running = marked if "end" in columns else np.zeros_like(marked)
        values["event"] = read_flags(flag_column, options, running, notes, warnings)
        _refuse_contradictions(values["event"], marked, flag_column, "end" in columns)
    elif marked.any():
        values["event"] = (~marked).astype(float)
        if "time" in columns:
            notes.append("Times with a plus sign are censored, and the others are failures.")

    sources = {"time": columns.get("start"), "event": flag_column, **columns}
    labels = {role: quote(column.name) for role, column in sources.items() if column is not None}
    missing = {role: np.isnan(array) for role, array in values.items()}
    if "group" in columns:
        names, codes = read_groups(columns["group"], options.group_case)
        missing["group"] = codes < 0
    keep = _rows_to_keep(missing, labels, table.rows, options, notes)
    data = {_KEYWORDS[role]: array[keep] for role, array in values.items()}
    if "event_observed" in data:
        data["event_observed"] = data["event_observed"].astype(bool)
    _check(data, labels, table.rows[keep])
    groups = _split(data, names, codes[keep]) if "group" in columns else {}
    order = ("time", "start", "end", "event", "censored", "entry", "weights", "group")
    used = {role: columns[role].name for role in order if role in columns}
    return Lifetimes(data, groups, used, tuple(notes), tuple(warnings))


def _read_ages_and_counts(
    columns: dict[str, Column], table: Table, options: ReadOptions, notes: list[str]
) -> tuple[dict[str, Floats], Flags]:
    """Give the numbers by role, and the units that a plus sign or an empty end marks censored."""
    roles: list[str] = [role for role in ("time", "entry", "weights") if role in columns]
    read = read_numbers([columns[r] for r in roles], options.decimal, table.decimal_point, notes)
    numbers = dict(zip(roles, read, strict=True))
    for role in set(roles) - {"time"}:
        numbers[role].refuse_plus(columns[role])
    values = {role: numbers[role].values for role in roles}
    if "time" not in columns:
        times, running = read_spans(
            columns["start"], columns["end"], options, table.decimal_point, notes
        )
        return {"time": times, **values}, running
    if options.as_of is not None:
        raise FileError("--as-of is for lifetimes given by --start and --end.")
    note_unlabelled_sum(values["time"], table.rows, notes)
    return values, numbers["time"].plus


def _refuse_contradictions(flags: Floats, marked: Flags, column: Column, from_dates: bool) -> None:
    wrong = marked & (flags == 1)
    if marked.any() and not from_dates:
        wrong |= ~marked & (flags == 0)
    if wrong.any():
        sign = "an empty end" if from_dates else "a plus sign after the time"
        raise FileError(
            f"Column {quote(column.name)} disagrees with the times in "
            f"{name_rows(column.rows[wrong])}: {sign} marks a censored unit. Make them agree."
        )


def _rows_to_keep(
    missing: dict[str, Flags],
    labels: dict[str, str],
    rows: Counts,
    options: ReadOptions,
    notes: list[str],
) -> Flags:
    omitted = np.zeros(len(rows), dtype=bool)
    for role, flags in missing.items():
        if flags.all():
            raise FileError(
                f"Column {labels[role]} has no values. If it holds formulas, open the workbook in "
                "a spreadsheet and save it."
            )
        if flags.any() and options.nan_policy == "raise":
            raise FileError(
                f"Column {labels[role]} has no value in {name_rows(rows[flags])}. Fill in what is "
                "missing, or give --nan-policy omit to leave such rows out."
            )
        omitted |= flags
    if omitted.all():
        raise FileError("Every row has a missing value, so nothing is left to test.")
    if count := int(omitted.sum()):
        notes.append(f"Omitted {count:,} with missing values: {name_rows(rows[omitted])}.")
    return ~omitted


def _check(data: dict[str, Any], labels: dict[str, str], rows: Counts) -> None:
    """Apply the package's input rules to the whole file, so a bad cell is not a group's problem."""
    try:
        read_observations(data, "raise", None)
    except PositionError as error:
        role = next(role for role, keyword in _KEYWORDS.items() if keyword == error.argument)
        raise FileError(
            f"Column {labels[role]} has {error.problem} in {name_rows(rows[error.positions])}. "
            f"{error.remedy}"
        ) from None


def _split(
    data: dict[str, Any], names: list[str], codes: NDArray[np.intp]
) -> dict[str, dict[str, Any]]:
    order = np.argsort(codes, kind="stable")
    members = np.split(order, np.searchsorted(codes[order], np.arange(1, len(names))))
    return {
        name: {keyword: array[rows] for keyword, array in data.items()}
        for name, rows in zip(names, members, strict=True)
    }
