"""Which rows are units in service and which have left, and how old the former are."""

from typing import NamedTuple

import numpy as np

from wearout._base.errors import mistake, warn
from wearout._base.message import Either, Message, Option
from wearout._base.types import Counts, Flags, Floats
from wearout._data.dates.parsing import format_moment
from wearout._data.input.times import TIE_TOLERANCE
from wearout._data.lifetimes import Lifetimes
from wearout._data.rounding.grid import REACH_BELOW
from wearout._data.rounding.model import RoundingModel

# Dates within this share of the span before the last one are recent. The last date closes the
# records if more units were last seen on it than on all recent dates together.
_RECENT = 0.05
# Late reports are all recent. So if the first share of the other survivors were last seen over that
# share of the span ago, units do leave. The last date then need only hold the second number times
# as many units as a typical recent one.
_EARLY, _PILE = 0.25, 3
_ALL_RUNNING = Message(
    "Every unit that had not failed is taken to be in service now, at its last recorded age. If "
    "some were removed or lost, the forecast is too high: say which still run, with {running}."
)


class Survivors(NamedTuple):
    """A row is neither running nor left if it failed, reached `max_age`, or has a later row."""

    running: Flags
    left: Flags
    #: What was assumed to tell them apart.
    notes: list[str]


def sort_survivors(data: Lifetimes) -> Survivors:
    """By `running` if it was given, or else by the dates; without either, every survivor runs."""
    if data.running is None and data._running_question:
        raise ValueError(data._running_question)
    survivors, notes = _last_of_each_unit(data)
    if not survivors.any():
        raise mistake(
            "Every unit has failed, so there is nothing to forecast. Add the units in service "
            "at their present ages, new ones at age 0, and mark them in {}.",
            Either("event_observed", "the column of events"),
        )
    if data.running is not None and not (survivors & data.running).any():
        raise mistake(
            "No unit is still in service, so there is nothing to forecast. If some are, mark them "
            "with the option {running}."
        )
    watched = survivors & (data.lower < (data.max_age or np.inf) * (1 - TIE_TOLERANCE))
    running = watched if data.running is None else watched & data.running
    if not running.any():
        raise mistake(
            "Every unit in service has reached {}, so there is nothing to forecast.",
            Option("max_age", data.max_age),
        )
    if data.running is None and data._start is None:
        notes.append(_ALL_RUNNING)
    elif data.running is None:
        running = _seen_last(data, survivors, watched, notes)
    elif left := int(data.weights[watched & ~running].sum()):
        notes.append(f"The other survivors ({left:,}) have left service, and are not forecast.")
    return Survivors(running, watched & ~running, notes)


def _seen_last(data: Lifetimes, survivors: Flags, watched: Flags, notes: list[str]) -> Flags:
    """Those watched until the records closed; or all, if no date clearly closes them."""
    assert data._start is not None
    dates, counts = data._start + data.lower, data.weights * watched
    # Units that started after the records stopped have age 0, and do not show when that was.
    aged = survivors & (data.lower > 0)
    now = dates[aged if aged.any() else survivors].max()
    span = now - data._start.min()
    # A date is a whole day, and dates that were added up from ages carry rounding error.
    is_current = dates > now - max(1e-9 * max(span, abs(now)), float(data._in_days) * (1 - 1e-6))
    is_recent = watched & ~is_current & (dates > now - _RECENT * span)
    recent, early = (counts[rows].sum() for rows in (is_recent, dates < now - _EARLY * span))
    day, left = format_moment(now, data._in_days), int(counts[~is_current].sum())
    usual = recent
    if early > _EARLY * left:
        usual = min(recent, _PILE * recent / max(len(np.unique(dates[is_recent].round(6))), 1))
    if left and counts[is_current].sum() <= max(usual, 1):
        first = format_moment(dates[watched].min(), data._in_days)
        notes.append(f"Units were last seen on dates from {first} to {day}. " + _ALL_RUNNING)
        warn(notes[-1:])
        return watched
    notes.append(f"The forecast starts from {day}, the last date on which units were running.")
    if left:
        notes.append(
            f"Survivors last seen before that date, {left:,} in all, are taken to have left "
            "service. They inform the hazard, and are not forecast."
        )
    if recent > max(left / 2, _RECENT * counts.sum()):
        notes.append(
            Message(
                "Most of the units that are taken to have left were last seen shortly before {}, "
                "as if the fleet were being retired. If they only had not reported yet, the "
                "forecast is far too low: say which still run, with {running}.",
                day,
            )
        )
        warn(notes[-1:])
    return np.asarray(watched & is_current)


def units_of(data: Lifetimes) -> Counts:
    """A number for each row's unit. One with several rows enters late, and has an id."""
    rows = np.arange(len(data.lower))
    if data.entry is None or data._ids is None:
        return rows
    import pandas as pd

    codes = pd.factorize(data._ids, use_na_sentinel=False)[0]
    return np.where(data._ids == "", len(rows) + rows, codes)


def _last_of_each_unit(data: Lifetimes) -> tuple[Flags, list[str]]:
    """A unit whose covariates change has a row for each spell, and only its last can be running."""
    running = ~data.event_observed
    if data.entry is None:
        return running, []
    if data._ids is not None:
        units = units_of(data)
        latest = np.zeros(units.max() + 1)
        np.maximum.at(latest, units, data.entry)
        return running & ~((data.entry < latest[units]) & (data.lower <= latest[units])), []
    late = data.entry[data.entry > 0]
    ends = data.lower[running & (data.lower > data.entry)]
    if data.covariates is None or not len(late) or not np.isin(late, ends).all():
        return running, []
    caution = Message(
        "Each late entry is at an age at which another row ends. If those are one unit's rows, "
        "it is forecast several times: read the data from a file, with {id:COL}."
    )
    warn([caution])
    return running, [caution]


def ages_in(rounding_model: RoundingModel, recorded: Floats) -> Floats:
    """The ages of running units: in the middles of their cells, if they too were rounded."""
    if rounding_model.edges is None or not rounding_model.name.startswith("all-"):
        return recorded
    step = rounding_model.edges[-1] - rounding_model.edges[-2]
    low = recorded - REACH_BELOW[rounding_model.direction] * step
    return np.asarray((np.maximum(low, 0.0) + low + step) / 2)
