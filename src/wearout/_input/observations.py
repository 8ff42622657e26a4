"""The one place where a sample's columns are read and checked against each other."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wearout._errors import refuse_where
from wearout._input.columns import check_same_index, read_column, to_floats
from wearout._input.containers import unpack
from wearout._input.events import Events, read_events
from wearout._input.options import choose
from wearout._input.times import TIE_TOLERANCE, Times, read_times
from wearout._types import Counts, Data, Flags, Floats

# Floats count exactly up to 2**53, and lifelines counts in floats.
_MOST_UNITS = 1e15


@dataclass(frozen=True)
class Observations:
    """Checked columns in the user's unit and order, without missing values or zero counts."""

    durations: Floats
    failed: Flags
    entry: Floats | None
    counts: Counts | None
    in_days: bool
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


def read_observations(
    durations: Data,
    event_observed: Data,
    *,
    entry: Data,
    weights: Data,
    nan_policy: str,
    event_value: Any,
    sample_name: str | None = None,
) -> Observations:
    """Read one sample. With a `sample_name` such as ``x``, errors speak of ``weights_x``."""
    nan_policy = choose(nan_policy, "nan_policy", ("raise", "omit"))
    given = {"event_observed": event_observed, "entry": entry, "weights": weights}
    names = {key: f"{key}_{sample_name}" if sample_name else key for key in given}
    names["durations"] = sample_name or "durations"
    columns = _gather(durations, given, event_value, names)

    times = read_times(columns["durations"], names["durations"])
    if not len(times.values):
        raise ValueError(f"{names['durations']} is empty. Pass at least two failure times.")
    missing = {"durations": np.isnan(times.values)}
    events = Events(~times.marked, missing["durations"])
    entries = counts = None
    if "event_observed" in columns:
        events = read_events(columns["event_observed"], event_value, names["event_observed"])
        missing["event_observed"] = events.missing
    if "entry" in columns:
        entries = _read_entry(columns["entry"], times, names["entry"])
        missing["entry"] = np.isnan(entries)
    if "weights" in columns:
        counts = _read_counts(columns["weights"], names["weights"])
        missing["weights"] = np.isnan(counts)
    omitted = _find_missing(missing, nan_policy, names)

    if times.marked.any():
        refuse_where(
            (times.marked == events.failed) & ~omitted,
            names["durations"],
            f"plus signs that disagree with {names['event_observed']}",
            "A plus sign marks a censored time: use the signs or the flags, or make them agree.",
        )
    if entries is not None:
        _check_entry(entries, times.values, events.failed, names["entry"])
    keep = ~omitted if counts is None else ~omitted & (counts > 0)
    if not keep.any():
        raise ValueError(f"{names['durations']} has no units left: every row is missing or empty.")

    notes = list(events.notes)
    if times.in_days:
        notes.append("The durations are timedeltas, so ages are in days.")
    if dropped := int(omitted.sum()):
        notes.append(f"{dropped:,} row{'s' * (dropped > 1)} with missing values omitted.")
    return Observations(
        durations=times.values[keep],
        failed=events.failed[keep],
        entry=None if entries is None or not entries[keep].any() else entries[keep],
        counts=None if counts is None else counts[keep].astype(np.int64),
        in_days=times.in_days,
        notes=tuple(notes),
        cautions=events.cautions,
    )


def _gather(
    durations: Data, given: dict[str, Data], event_value: Any, names: dict[str, str]
) -> dict[str, Data]:
    """Merge a container's columns with those given beside it."""
    if event_value is not None and given["event_observed"] is None:
        raise ValueError(f"event_value is given without {names['event_observed']}. Pass both.")
    columns = unpack(durations, names["durations"]) or {"durations": durations}
    for key, column in given.items():
        if column is None:
            continue
        # CensoredData reorders its rows, so nothing can be paired with it by position.
        if key in columns or type(durations).__name__ == "CensoredData":
            raise ValueError(
                f"{names[key]} cannot be combined with a {type(durations).__name__}, which "
                "already describes the sample. Leave it out, or pass plain columns."
            )
        columns[key] = column
    check_same_index({names[key]: column for key, column in columns.items()})
    return columns


def _read_entry(values: Data, times: Times, name: str) -> Floats:
    entry = read_times(values, name)
    refuse_where(entry.marked, name, "plus signs", "Only a duration can be censored.")
    if entry.in_days != times.in_days:
        raise TypeError(f"{name} and the durations must both be timedeltas or both be numbers.")
    return entry.values


def _read_counts(values: Data, name: str) -> Floats:
    counts = to_floats(*read_column(values, name), name)
    refuse_where(
        (counts < 0) | np.isinf(counts) | (np.floor(counts) < counts),
        name,
        "negative, infinite or fractional values",
        "Weights are counts of identical units and must be whole numbers.",
    )
    if (np.nan_to_num(counts) / _MOST_UNITS).sum() > 1:
        raise ValueError(f"{name} add up to more than {_MOST_UNITS:g} units. Are they counts?")
    return counts


def _find_missing(missing: dict[str, Flags], nan_policy: str, names: dict[str, str]) -> Flags:
    omitted = np.zeros_like(missing["durations"])
    for key, flags in missing.items():
        if len(flags) != len(omitted):
            raise ValueError(
                f"{names[key]} has length {len(flags):,} but {names['durations']} has length "
                f"{len(omitted):,}. Pass one value for each unit."
            )
        if nan_policy == "raise":
            remedy = 'Fill them in, or pass nan_policy="omit" to drop those rows.'
            refuse_where(flags, names[key], "missing values (NaN)", remedy)
        omitted |= flags
    return omitted


def _check_entry(entry: Floats, durations: Floats, failed: Flags, name: str) -> None:
    tied = np.isclose(entry, durations, rtol=TIE_TOLERANCE, atol=0)
    remedy = "Both are ages, and a unit must enter before it leaves."
    refuse_where((entry > durations) & ~tied, name, "values later than the duration", remedy)
    problem = "values equal to the time of failure, which leaves no time at risk,"
    refuse_where(tied & failed & (entry > 0), name, problem, remedy)
