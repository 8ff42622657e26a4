"""A schedule of inspections like that of the data, for a bootstrap under a constant hazard.

The data show only the visits next to each failure, so the schedule cannot be known. It need not be:
z is all but pivotal, and the bootstrap has only to find its bias and skewness. The visits are put
on a few dozen ages, which makes the cost independent of the rows and of the units.
"""

import numpy as np

from wearout._sample.cells import snapped
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.spread import common_edges
from wearout._score.fit import Fit, Layout
from wearout._types import Counts, Floats

_NODES = 24
# Where the last unit was seen to fail, follow-up is taken to go on by these multiples of a step.
_FURTHER = np.array([1.0, 2.0, 4.0, 8.0])
_WIDTH_QUANTILES = np.array([1, 3, 5]) / 6


def null_model(data: Lifetimes, fit: Fit, is_grid: bool) -> tuple[Layout, Floats]:
    """The rows that a unit can give, and the chance of each."""
    if data.entry is not None:
        # A constant hazard has no memory, so each unit's clock may start at its entry.
        ends = {"lower": data.lower - data.entry, "upper": data.upper - data.entry}
        data = snapped(data._with(**ends, entry=None))
        fit, is_grid = Fit(Layout.of(data), data.weights[:, None].astype(np.float64)), False
    layout, rate, failed = fit.layout, float(fit.rate[0]), data.event_observed
    cuts = layout.cuts
    if len(cuts) > _NODES + 1:
        cuts = np.union1d(
            cuts[np.searchsorted(fit.clock[:, 0], np.arange(_NODES) / _NODES - 1e-9)], [1.0]
        )
    one_look = not is_grid and not data.lower[failed].any() and data.upper[failed].all()
    if not one_look and layout.lower.max(where=~failed, initial=0) <= layout.lower[failed].max():
        step = max(float(np.median(fit.widths)), 0.5 / rate)
        cuts = np.concatenate([cuts, cuts[-1] + step * _FURTHER])
    lower, upper = _nearest(cuts, layout.lower), _nearest(cuts, layout.upper[failed])
    size = len(cuts)

    if one_look:
        lower[failed] = np.maximum(upper, 1)
        moves, stops = np.zeros((size, size)), np.bincount(lower, data.weights, size) / data.n
        moves[0, 1:] = stops[1:]
    else:
        steps = np.eye(size, k=1)
        if not is_grid and common_edges(data) is None:
            chance = -np.expm1(-rate * np.maximum(fit.widths[:, 0], 1 / (_NODES * rate + _NODES)))
            steps = _steps(lower[failed], upper, data.weights[failed] / chance, size)
        lower[failed] = np.searchsorted(cuts, layout.lower[failed], "right") - 1
        moves, stops = _follow(steps, _still_watched(lower, data, size))

    start, end = np.nonzero(moves > 1e-12)
    last = np.flatnonzero(stops > 1e-12)
    survival = np.exp(-rate * cuts)
    chances = np.concatenate(
        [moves[start, end] * (survival[start] - survival[end]), stops[last] * survival[last]]
    )
    lowers = cuts[np.concatenate([start, last])]
    uppers = np.concatenate([cuts[end], np.full(len(last), np.inf)])
    # Without their last digits, the chances give the same draws in every unit of time.
    chances = chances.astype(np.float32).astype(np.float64)
    return Layout.between(lowers, uppers, 0 * lowers, cuts), chances / chances.sum()


def _nearest(cuts: Floats, ages: Floats) -> Counts:
    # The margin sends an age midway between two cuts the same way in every unit of time.
    return np.searchsorted((cuts[1:] + cuts[:-1]) / 2 * (1 - 1e-9), ages)


def _steps(lower: Counts, upper: Counts, weights: Floats, size: int) -> Floats:
    """The chance of each next visit, from the widths of the intervals that start nearby."""
    widths = np.zeros((size, size))
    np.add.at(widths, (lower, np.maximum(upper - lower, 1)), weights)
    nodes = np.arange(size)
    nearby = np.cumsum(np.exp(-np.abs(nodes - nodes[:, None])) @ widths, axis=1)
    steps = np.zeros((size, size))
    for share in _WIDTH_QUANTILES:
        width = (nearby < share * nearby[:, -1:] * (1 - 1e-9)).sum(axis=1)
        steps[nodes, np.minimum(nodes + width, size - 1)] += 1 / len(_WIDTH_QUANTILES)
    return np.triu(steps, 1)


def _still_watched(lower: Counts, data: Lifetimes, size: int) -> Floats:
    """The Kaplan-Meier curve of follow-up: the chance that it goes on past each node."""
    leaving = np.bincount(lower, data.weights * ~data.event_observed, size)
    present = np.cumsum(np.bincount(lower, data.weights, size)[::-1])[::-1]
    watched = np.cumprod(1 - leaving / np.maximum(present, 1))
    watched[-1] = 0.0
    return np.asarray(watched)


def _follow(steps: Floats, watched: Floats) -> tuple[Floats, Floats]:
    """The chance of each pair of successive visits, and that each visit is the last."""
    goes_on = np.minimum(watched / np.maximum(watched, 1e-300)[:, None], 1.0)
    start = np.eye(len(steps))[0]
    departures = np.linalg.solve(np.eye(len(steps)) - (steps * goes_on).T, start * watched[0])
    moves = departures[:, None] * steps
    return moves, moves.sum(axis=0) + start - departures
