"""The total time on test, with each unit's time weighted by its fitted rate."""

import numpy as np

from wearout._curve.curve import prepend
from wearout._inference.regression.fit import Fit
from wearout._input.times import TIE_TOLERANCE
from wearout._types import Counts, Floats

#: Score functions are held constant on this many equal parts of the clock.
CELLS = 100


def _knots(fit: Fit) -> tuple[Floats, Floats]:
    """Ages and amounts, such that the clock at age t is the sum of ``amount * min(age, t)``."""
    spells = fit.spells
    speed = spells.layout.counts * fit.rates
    worked = speed * (spells.lower > spells.entry)
    knots = [(spells.lower, worked)]
    if spells.width is not None:
        # The time that a unit is expected to last in its interval is spread evenly over it.
        share = np.where(fit.span > 1e-6, (1 - fit.sharpness) / fit.span, 0.5) * spells.failed
        knots = [
            (spells.lower, worked - speed * share),
            (spells.lower + spells.width, speed * share),
        ]
    if spells.entry.any():
        knots.append((np.broadcast_to(spells.entry, speed.shape), -worked))
    ages, amounts = (np.concatenate(each, axis=-1) for each in zip(*knots, strict=True))
    return ages, amounts


class Clock:
    """The clock of one sample, from 0 to 1. It is linear between `ages`."""

    def __init__(self, fit: Fit) -> None:
        ages, amounts = (each[0] for each in _knots(fit))
        order = np.argsort(ages)
        self.ages = prepend(0.0, ages[order])
        speeds = np.maximum(np.cumsum(amounts[order][::-1])[::-1], 0.0)
        elapsed = prepend(0.0, np.cumsum(speeds * np.diff(self.ages)))
        self.shares = elapsed / elapsed[-1]

    def ages_at(self, shares: Floats) -> Floats:
        """Where the clock reaches these shares; just after, so that a tied failure comes first."""
        return np.interp(shares, self.shares, self.ages) * (1 + TIE_TOLERANCE)

    def nearest(self, shares: Floats, ages: Floats) -> Floats:
        """For each share, that one of the sorted ages at which the clock is nearest to it."""
        at_ages = np.interp(ages, self.ages, self.shares)
        return ages[np.searchsorted((at_ages[1:] + at_ages[:-1]) / 2, shares - 1e-9)]


def middle_shares(fit: Fit, edges: Floats) -> Floats:
    """By resample and cell: the mean of the clock's shares at the cell's two ends."""
    ages, amounts = _knots(fit)
    cells, size = locate(edges, ages).ravel(), len(ages) * CELLS
    passed = np.bincount(cells, (amounts * ages).ravel(), size).reshape(-1, CELLS).cumsum(axis=-1)
    leaving = np.bincount(cells, amounts.ravel(), size).reshape(-1, CELLS)
    passed[:, :-1] += edges * leaving[:, :0:-1].cumsum(axis=-1)[:, ::-1]
    shares = prepend(0.0, passed / passed[:, -1:])
    return np.nan_to_num((shares[:, 1:] + shares[:, :-1]) / 2).clip(0, 1)


def locate(edges: Floats, ages: Floats) -> Counts:
    """Each age's cell, counting on from one resample to the next."""
    return np.asarray(np.searchsorted(edges, ages) + CELLS * np.arange(len(ages))[:, None])
