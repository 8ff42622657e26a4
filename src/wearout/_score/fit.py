"""A constant hazard fitted to intervals, and the total-time-on-test clock that it gives."""

from dataclasses import dataclass

import numpy as np

from wearout._sample.cells import mean_position
from wearout._sample.lifetimes import Lifetimes
from wearout._types import Counts, Floats

_MOST_STEPS = 200
# exp(-x) is 0 beyond this for every purpose here, and exp(x) is still finite.
_HUGE = 600.0


@dataclass(frozen=True, eq=False)
class Layout:
    """Rows of intervals, and the cells into which their ages are cut.

    Ages are in multiples of `unit`. `first` and `past` are the cells that a failure's interval
    starts in and stops before, so they are equal for an exact time.
    """

    lower: Floats
    upper: Floats
    entry: Floats
    cuts: Floats
    unit: float
    #: The rows that are failures.
    failed: Counts
    first: Counts
    past: Counts

    @classmethod
    def of(cls, data: Lifetimes, edges: Floats | None = None) -> "Layout":
        """Cut at the edges of a grid, or without one at every distinct end."""
        entry = np.zeros(len(data.lower)) if data.entry is None else data.entry
        if edges is None:
            edges = np.unique(np.concatenate([entry, data.lower, data.upper[data.event_observed]]))
        return cls.between(data.lower, data.upper, entry, edges)

    @classmethod
    def between(cls, lower: Floats, upper: Floats, entry: Floats, cuts: Floats) -> "Layout":
        """Lay rows out on given cuts. An interval that spans several cells must end on cuts."""
        failed, unit = np.flatnonzero(np.isfinite(upper)), float(cuts[-1])
        first = np.searchsorted(cuts, lower[failed], "right") - 1
        past = np.searchsorted(cuts, upper[failed], "left")
        return cls(lower / unit, upper / unit, entry / unit, cuts / unit, unit, failed, first, past)

    def by_cell(self, cells: Counts, values: Floats) -> Floats:
        """Sum rows of values by their cell. The last cut counts as one more cell."""
        size, columns = len(self.cuts), values.shape[1]
        flat = (cells[:, None] * columns + np.arange(columns)).ravel()
        totals = np.bincount(flat, values.ravel(), size * columns)
        return totals.astype(np.float64, copy=False).reshape(size, columns)

    def covering(self, rows: Counts, values: Floats) -> Floats:
        """For each cell, the sum of the values of those among these failures that cover it."""
        changes = self.by_cell(self.first[rows], values) - self.by_cell(self.past[rows], values)
        return np.cumsum(changes, axis=0)[:-1]

    def time_before(self, ages: Floats, counts: Floats) -> Floats:
        """The time that units spend in each cell before these ages."""
        cells = np.searchsorted(self.cuts, ages, "right") - 1
        partial = self.by_cell(cells, counts * (ages - self.cuts[cells])[:, None])
        later = np.cumsum(self.by_cell(cells, counts)[::-1], axis=0)[::-1]
        return np.asarray(partial[:-1] + later[1:] * np.diff(self.cuts)[:, None])


class Fit:
    """The fit to each column of `counts`, which has a row for each row of the layout.

    Everything is NaN for a column without a finite rate.
    """

    def __init__(self, layout: Layout, counts: Floats) -> None:
        self.layout, self.failures = layout, counts[layout.failed]
        self.n_events = self.failures.sum(axis=0)
        spans = layout.past - layout.first
        #: Among the failures: exact times, intervals within one cell, and longer ones.
        self.exact, self.single, self.long = map(
            np.flatnonzero, (spans == 0, spans == 1, spans > 1)
        )
        self.widths = (layout.upper - layout.lower)[layout.failed, None]
        worked = layout.time_before(layout.lower, counts)
        if layout.entry.any():
            worked = np.maximum(worked - layout.time_before(layout.entry, counts), 0.0)
        self.rate = self._find_rate((layout.lower - layout.entry) @ counts)
        x = self.rate * self.widths
        shares, curvatures = _terms(x)
        #: Each failure's information on the logarithm of the rate.
        self.information = self.failures * curvatures

        single, long, cell_widths = self.single, self.long, np.diff(layout.cuts)[:, None]
        inside = self.failures[single] * self.widths[single] * mean_position(x[single])
        #: The failures that the fit expects in each cell: its rate times the expected time at risk.
        self.expected = worked + layout.by_cell(layout.first[single], inside)[:-1]
        scores = self.failures * shares
        #: In each cell, the failures in intervals that the data put there, less the expected.
        self.residuals = layout.by_cell(layout.first[single], scores[single])[:-1]
        self.residuals -= self.rate * worked
        if len(long):
            beyond = layout.covering(long, scores[long] / x[long])
            self.expected += np.maximum(self._decaying(x[long]) - beyond * cell_widths, 0.0)
            self.residuals += self.rate * cell_widths * beyond
        self.expected *= self.rate
        elapsed = np.cumsum(self.expected, axis=0)
        #: The share of the time on test at each cut.
        self.clock = np.concatenate([np.zeros((1, counts.shape[1])), elapsed / elapsed[-1]])

    def _find_rate(self, worked: Floats) -> Floats:
        """Newton's method. The score is convex and starts positive, so no step overshoots."""
        worked = np.where((worked > 0) & (self.n_events > 0), worked, np.nan)
        rate = self.n_events / (worked + self.widths[:, 0] @ self.failures / 2)
        for _ in range(_MOST_STEPS):
            shares, curvatures = _terms(rate * self.widths)
            total = (self.failures * shares).sum(axis=0)
            slope = (self.failures * curvatures).sum(axis=0) - total + rate * worked
            step = (total - rate * worked) / slope
            rate = rate * (1 + step)
            if not (np.abs(step) > 1e-7).any():
                break
        return np.asarray(rate)

    def _decaying(self, x: Floats) -> Floats:
        """The integral over each cell of the sum of exp(-rate (t - L)) / (1 - exp(-x)).

        The running sums are kept as logarithms, since exp(rate t) can overflow.
        """
        layout, ages = self.layout, self.rate * self.layout.cuts[:, None]
        at_start = self.failures[self.long] / -np.expm1(-x)
        started, ended = (
            np.exp(np.logaddexp.accumulate(np.log(layout.by_cell(at, values)) + ages) - ages)
            for at, values in (
                (layout.first[self.long], at_start),
                (layout.past[self.long], at_start * np.exp(-x)),
            )
        )
        return np.asarray((started - ended)[:-1] * -np.expm1(-np.diff(ages, axis=0)) / self.rate)

    def to_clock(self, age: float) -> float:
        """Where an age, in the user's unit, falls on the first column's clock."""
        return float(np.interp(age / self.layout.unit, self.layout.cuts, self.clock[:, 0]))

    def to_age(self, share: float) -> float:
        """The first age at which that clock reaches a share."""
        clock, cuts = self.clock[:, 0], self.layout.cuts
        cell = slice(past := max(int(np.searchsorted(clock, share)), 1) - 1, past + 2)
        return float(np.interp(share, clock[cell], cuts[cell])) * self.layout.unit


def _terms(x: Floats) -> tuple[Floats, Floats]:
    """x / (exp(x) - 1), and x^2 exp(x) / (exp(x) - 1)^2. Both are 1 for an exact time."""
    x = np.clip(x, 1e-300, _HUGE)
    shares = x / np.expm1(x)
    return shares, shares * (shares + x)
