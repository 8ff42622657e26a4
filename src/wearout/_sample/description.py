"""What a `Lifetimes` holds, as text and as a data frame."""

from typing import TYPE_CHECKING, Any

from wearout._display.text import bullets, first_few

if TYPE_CHECKING:
    import pandas as pd

    from wearout._sample.lifetimes import Lifetimes

_NAMES_SHOWN = 8


def describe(data: "Lifetimes") -> str:
    """One line for the sample, and one for each thing that is special about it."""
    rows, failed = len(data.lower), data.event_observed
    units = _count(data.n, "unit") + f" in {_count(rows, 'row')}" * (rows != data.n)
    first, last = data._age_range
    ages = f"ages {first:,.7g} to {last:,.7g}" + " days" * data._in_days
    lines = []
    if data.has_intervals:
        exact = data.lower == data.upper
        left = failed & ~exact & (data.lower == 0)
        kinds = {"exact": exact, "in intervals": failed & ~exact & ~left, "left-censored": left}
        totals = {name: int(data.weights.sum(where=flags)) for name, flags in kinds.items()}
        lines.append(f"Failures: {', '.join(f'{n:,} {name}' for name, n in totals.items() if n)}.")
    if data.entry is not None:
        lines.append(f"Late entry: {_count(int(data.weights.sum(where=data.entry > 0)), 'unit')}.")
    if data.covariates is not None:
        lines.append(f"Covariates: {_listed(list(data.covariates))}.")
    if data.mode is not None:
        lines.append(f"Modes: {_listed(sorted(set(data.mode[failed])))}.")
    if data.resolution is not None:
        way = f", rounded {data.rounding}" if data.rounding else ""
        lines.append(f"Resolution: {data.resolution:g}{way}.")
    title = f"Lifetimes, {data.kind}: {units}, {_count(data.n_events, 'failure')}, {ages}"
    return "\n".join([title, *bullets([*lines, *data.notes, *data._cautions])])


def as_frame(data: "Lifetimes") -> "pd.DataFrame":
    """A column for each part that the lifetimes have."""
    import pandas as pd

    columns: dict[str, Any] = {"lower": data.lower, "upper": data.upper}
    if not data.has_intervals:
        columns = {"time": data.lower, "event": data.event_observed}
    weights = None if len(data.weights) == data.n else data.weights
    optional = {"entry": data.entry, "weights": weights, "mode": data.mode}
    columns |= {name: column for name, column in optional.items() if column is not None}
    for name, column in (data.covariates or {}).items():
        while name in columns:
            name += "_covariate"
        columns[name] = column
    return pd.DataFrame(columns, copy=True)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _listed(names: list[str]) -> str:
    return first_few([repr(name) for name in names], _NAMES_SHOWN)
