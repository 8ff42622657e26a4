"""Make `Lifetimes` of the rows that were read, tracing each fault to its column and row."""

from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout._errors import PositionError, quiet
from wearout._files.errors import FileError, name_rows, refusal
from wearout._files.rows import Rows
from wearout._files.sheet import Sheet
from wearout._input.times import read_age
from wearout._sample.lifetimes import Lifetimes

Covariates = dict[str, NDArray[Any]]
# The roles whose column may stand behind each argument of Lifetimes.
_SOURCES = {
    "durations": ("time", "lower", "start", "failures", "shipped"),
    "event_observed": ("event", "censored", "mode", "lower", "time"),
    "weights": ("weights", "failures", "shipped"),
    "upper": ("upper", "time"),
    "entry": ("entry", "start"),
    "mode": ("mode",),
}


def checked(
    sheet: Sheet, rows: Rows, covariates: Covariates, modes: NDArray[Any] | None
) -> Lifetimes:
    """Apply the package's input rules to the whole file, so a bad cell is not a group's problem."""
    options = sheet.options
    in_days = _are_timedeltas(sheet)
    resolution = options.resolution
    if in_days and resolution is not None:
        resolution = read_age(resolution, "resolution", in_days, or_zero=True)
    shared: dict[str, Any] = {
        "entry": rows.entry,
        "weights": rows.weights,
        "covariates": {name: values[rows.source] for name, values in covariates.items()} or None,
        "mode": None if modes is None else modes[rows.source],
    }
    try:
        with quiet():
            if rows.upper is None or np.array_equal(rows.upper == rows.time, rows.flags == 1):
                shared |= {"resolution": resolution, "rounding": options.rounding}
                data = Lifetimes(rows.time, rows.flags == 1, **shared)
            elif resolution or options.rounding:
                raise refusal("{resolution} and {rounding} are for times, not for intervals.")
            else:
                data = Lifetimes.from_intervals(rows.time, rows.upper, **shared)
    except PositionError as error:
        numbers = np.unique(sheet.table.rows[rows.source[error.positions]])
        is_covariate = error.argument.startswith("covariate ")
        name = (
            error.argument.split(" ", 1)[1]
            if is_covariate
            else column_behind(sheet, error.argument)
        )
        raise FileError(
            f"Column {name} has {error.problem} in {name_rows(numbers)}. " + error.remedy
        ) from None
    return data._with(_in_days=in_days)


def _are_timedeltas(sheet: Sheet) -> bool:
    """Tell whether the ages came as spans of time, which all columns of ages must, or none."""
    found = {
        isinstance(cells[0], timedelta): at
        for role, at in sheet.roles.items()
        if role in ("time", "entry", "lower", "upper") and (cells := sheet.table.preview(at))
    }
    if len(found) > 1 and sheet.peek(found[False]).any():
        raise FileError(
            f"Column {sheet.quoted(found[True])} holds spans of time, but "
            f"{sheet.quoted(found[False])} holds numbers in no stated unit. Make them alike."
        )
    return True in found


def column_behind(sheet: Sheet, argument: str = "durations") -> str:
    """Name, for a message, the column that an argument of `Lifetimes` came from."""
    roles = (*_SOURCES.get(argument, ()), *_SOURCES["durations"])
    return sheet.quoted(sheet.roles[next(filter(sheet.has, roles))])
