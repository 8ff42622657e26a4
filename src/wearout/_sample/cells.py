"""Where in its cell a failure falls, if the hazard is constant over that cell.

A failure is seen only while its unit is watched. So within a cell the failures thin out twice: as
the units fail, and as follow-up ends.
"""

import numpy as np

from wearout._sample.lifetimes import Lifetimes
from wearout._types import Counts, Floats

_STEEPEST = 50.0


def merged(data: Lifetimes) -> Lifetimes:
    """The same units in sorted rows that all differ. Modes are left out; covariates prevent it."""
    if data.covariates is not None:
        return data
    keys = [data.upper, data.lower] if data.entry is None else [data.entry, data.upper, data.lower]
    order = np.lexsort(keys)
    is_new = np.any([key[order][1:] != key[order][:-1] for key in keys], axis=0)
    starts = np.flatnonzero(np.concatenate([[True], is_new]))
    weights = np.add.reduceat(data.weights[order], starts)
    return data._with(mode=None)._take(order[starts])._with(weights=weights)


def mean_position(x: Floats) -> Floats:
    """The mean of a unit exponential cut at `x`, as a share of `x`."""
    safe = np.clip(x, 1e-3, 700)
    return np.where(x < 1e-3, 0.5 - x / 12, 1 / np.maximum(x, safe) - 1 / np.expm1(safe))


def position(share: Floats, x: Floats) -> Floats:
    """The quantile of a unit exponential cut at `x`, as a share of `x`."""
    x = np.maximum(x, 1e-12)
    return np.asarray(-np.log1p(share * np.expm1(-x)) / x)


def rough_rate(data: Lifetimes) -> float:
    """Failures over time at risk, with each failure in the middle of its interval."""
    ends = np.where(data.event_observed, data.upper / 2 + data.lower / 2, data.lower)
    exposure = ends if data.entry is None else ends - data.entry
    return data.n_events / data.n / float(exposure @ (data.weights / data.n))


class Cells:
    """The cells between `edges`, cut into pieces wherever a unit leaves or a failed one enters.

    Each failure of `data` lies in the cell that its `lower` opens or falls in.
    """

    def __init__(self, data: Lifetimes, edges: Floats) -> None:
        self.edges, widths = edges, np.diff(edges)
        failed, size = data.event_observed, len(widths)
        cell = self.of(data.lower)
        share = np.minimum((data.lower - edges[cell]) / widths[cell], 1.0)
        inside = data.weights * (data.lower < edges[-1])
        running = inside * ~failed
        failures = np.bincount(cell, inside - running, size)
        passing = data.n - np.cumsum(np.bincount(cell, inside, size))
        if data.entry is not None:
            entering = data.weights * (data.entry < edges[-1])
            passing -= data.n - np.cumsum(np.bincount(self.of(data.entry), entering, size))
        watched = passing + np.bincount(cell, running * share, size)
        #: Each cell's cumulative hazard. A cell that nobody outlives takes the overall rate.
        self.hazards = np.where(
            watched > 0,
            np.log1p(failures / np.where(watched > 0, watched, 1.0)),
            np.minimum(rough_rate(data) * widths, _STEEPEST),
        )

        lower = np.minimum(data.lower, edges[-1])
        self._breaks = np.union1d(edges, lower)
        self._cell = owner = self.of(self._breaks[:-1])
        self._first = np.searchsorted(self._breaks, edges)
        self._start = (self._breaks[:-1] - edges[owner]) / widths[owner]
        self._length = np.diff(self._breaks) / widths[owner]
        # A unit that is seen to leave stands also for those that would have, but failed first.
        leaving = np.bincount(
            np.searchsorted(self._breaks, lower),
            running * np.exp(self.hazards[cell] * share) * (share > 0),
            len(self._breaks),
        )[:-1]
        gone = np.cumsum(leaving)
        to_leave = np.maximum(gone[self._first[1:] - 1][owner] - gone, 0.0)
        followed = to_leave + (passing * np.exp(self.hazards))[owner]
        self._followed = np.where(watched[owner] > 0, followed, 1.0)

    def of(self, ages: Floats) -> Counts:
        """The cell that each age opens or falls in."""
        return np.clip(np.searchsorted(self.edges, ages, "right") - 1, 0, len(self.edges) - 2)

    def reach(self) -> Floats:
        """For each cell, twice the mean position of its follow-up: 1 if nobody leaves inside it."""
        mass = self._shares(self._followed * self._length)
        reach = np.bincount(self._cell, mass * (2 * self._start + self._length))
        return np.where(reach > 1 - 1e-12, 1.0, reach)

    def quantiles(self, lower: Floats, shares: Floats) -> Floats:
        """The age by which this share of the failures between `lower` and its cell's end happen."""
        hazards = np.maximum(self.hazards[self._cell], 1e-12)
        across = hazards * self._length
        mass = self._followed * np.exp(-hazards * self._start) * -np.expm1(-across)
        # The floor gives a place to a unit that enters after all the others have left.
        mass = self._shares(mass) + 1e-9 * self._length
        total = np.concatenate([[0.0], np.cumsum(mass)])
        first, past = np.searchsorted(self._breaks, lower), self._first[self.of(lower) + 1]
        target = total[first] + shares * (total[past] - total[first])
        piece = np.clip(np.searchsorted(total, target) - 1, first, past - 1)
        within = np.clip((target - total[piece]) / mass[piece], 1e-9, 1 - 1e-12)
        widths = np.diff(self._breaks)[piece]
        return np.asarray(self._breaks[piece] + widths * position(within, across[piece]))

    def _shares(self, mass: Floats) -> Floats:
        return np.asarray(mass / np.bincount(self._cell, mass)[self._cell])
