"""Laplace's trend statistic, with a variance and a centre that need no Poisson repairs."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wearout._errors import TooFewFailuresError
from wearout._input.repairs import RepairLog
from wearout._sample.grid import find_grid
from wearout._types import Counts, Flags, Floats

#: With this many systems of equal weight, their scatter gives the variance.
ENOUGH_SYSTEMS = 15
# Little doubt about Poisson repairs is enough, since allowing for others costs little.
_DOUBT = 1.5
# The inner gaps are tested alone if they keep this share of the information.
_ENOUGH_KEPT = 0.4
# With fewer repairs than this for each repaired system, a power law is taken out of the gaps.
_SPARSE, _STEEPEST = 2.5, 10.0
# Rounding is allowed for if it can move z by more than this.
_NOTICEABLE = 0.1


@dataclass(frozen=True, eq=False)
class Gaps:
    """Runs of consecutive gaps, one for each of `size` systems; a run may be empty."""

    systems: Counts
    lengths: Floats
    size: int

    def _sums(self, values: Floats) -> Floats:
        return np.bincount(self.systems, values, self.size).astype(np.float64)

    def only(self, kept: Flags) -> "Gaps":
        """Some of the gaps."""
        return Gaps(self.systems[kept], self.lengths[kept], self.size)

    @cached_property
    def counts(self) -> Floats:
        """The number of gaps in each run."""
        return self._sums(np.ones(len(self.systems)))

    @cached_property
    def spans(self) -> Floats:
        """The length of each run."""
        return self._sums(self.lengths)

    @cached_property
    def places(self) -> Floats:
        """Each gap's place in its run, from 0."""
        return np.arange(len(self.systems)) - (np.cumsum(self.counts) - self.counts)[self.systems]

    @cached_property
    def _deviations(self) -> Floats:
        means = (self.spans / np.maximum(self.counts, 1))[self.systems]
        deviations = self.lengths - means
        # Equal gaps that were found by subtraction differ by rounding error.
        return np.where(np.abs(deviations) > 1e-12 * self.spans[self.systems], deviations, 0.0)

    @cached_property
    def scores(self) -> Floats:
        """Each run's sum, over the points between its gaps, of their distance past its middle."""
        return self._sums(-self.places * self._deviations)

    @cached_property
    def poisson_variances(self) -> Floats:
        """The variance of each score if those points are uniform."""
        return np.maximum(self.counts - 1, 0) * self.spans**2 / 12

    @property
    def is_many(self) -> bool:
        """Whether enough systems, none of them dominant, bear on the sum of the scores."""
        weights = self.poisson_variances
        return bool(weights.sum() ** 2 >= ENOUGH_SYSTEMS * (weights**2).sum() * (1 - 1e-9))

    @property
    def robust_error(self) -> float:
        """The standard error of the sum, from the systems' scatter."""
        return math.sqrt((self.scores**2).sum())

    @property
    def error(self) -> float:
        """The same, or with few systems its standard error over all orders of each one's gaps."""
        if self.is_many:
            return self.robust_error
        squares = self._sums(self._deviations**2)
        return math.sqrt((self.counts * (self.counts + 1) / 12 * squares).sum())

    def dispersion(self) -> tuple[float, float]:
        """The squared coefficient of variation less 1, by Greenwood's statistic, and its z."""
        usable = (self.counts >= 2) & (self.spans > 0)
        if not usable.any():
            return 0.0, 0.0
        n, shares = self.counts[usable], self._sums(self.lengths**2)[usable]
        excesses = ((n + 1) * shares / self.spans[usable] ** 2 - 2) * (n + 1) / (n - 1)
        precisions = (n - 1) * (n + 2) * (n + 3) / (2 * (n + 1)) ** 2
        excess = float(np.average(excesses, weights=precisions))
        return max(excess, -1.0), excess * math.sqrt(precisions.sum())


class Trend(NamedTuple):
    """The z that is tested, the two classical ones, and how the first was found."""

    z: float
    laplace_z: float
    robust_z: float | None
    variance: str
    notes: tuple[str, ...]


def find_trend(log: RepairLog) -> Trend:
    """Measure how late in their records the systems' repairs come."""
    kept = log.repaired | log.is_last
    unit = float(log.ages.max()) or 1.0
    systems, ages, repaired = log.systems[kept], log.ages[kept] / unit, log.repaired[kept]
    is_first = np.diff(systems, prepend=-1) > 0

    def gaps_on(clock: Floats) -> Gaps:
        return Gaps(systems, np.where(is_first, clock, np.diff(clock, prepend=0.0)), len(log.names))

    gaps = gaps_on(ages)
    counted = int((gaps.counts - 1)[gaps.spans > 0].sum())
    if counted < 2:
        raise TooFewFailuresError(
            f"Too few repairs: the log has {counted} before the end of a system's record, and at "
            "least 2 are needed. If a record goes on past its last repair, add a row for its end."
        )
    score = float(gaps.scores.sum())
    laplace_z = score / math.sqrt(gaps.poisson_variances.sum())
    robust_z = _ratio(score, gaps.robust_error) if np.count_nonzero(gaps.counts > 1) > 1 else None

    tested, notes, shifts = gaps, [], [0.0]
    evened = ages
    if counted < _SPARSE * np.count_nonzero(gaps.counts > 1):
        # A trend scatters the gaps too, and in so short records would explain itself away.
        shares = gaps.scores / np.where(gaps.spans > 0, gaps.spans, 1)
        late = 0.5 + float(shares.sum()) / (counted + 2)
        evened = ages ** min(late / (1 - late), _STEEPEST)
    excess, doubt = gaps_on(evened).only(repaired).dispersion()
    if abs(doubt) > _DOUBT:
        inner = gaps.only(repaired & ~is_first)
        how = "regular" if excess < 0 else "scattered"
        seen = (
            f"The gaps between repairs look more {how} than Poisson ones, which can feign a trend"
        )
        if inner.poisson_variances.sum() >= _ENOUGH_KEPT * gaps.poisson_variances.sum():
            tested = inner
            notes.append(f"{seen}. So only those between a system's first and last are compared.")
        else:
            # A renewal process that starts new has (c^2 - 1) / 2 more repairs, all of them early.
            is_open = np.bincount(systems, ~repaired, gaps.size) * (gaps.counts > 1)
            shifts.append(-excess * float(gaps.spans @ is_open) / 4)
            notes.append(f"{seen} in new systems. As much as that could explain is discounted.")
    low, high = min(shifts), max(shifts)
    if tested is gaps and (shift := _rounding(ages[repaired], counted, gaps.error)):
        low, high = low + min(shift, 0), high + max(shift, 0)
        notes.append(
            f"The repairs' ages lie on a grid of step {2 * abs(shift) / counted * unit:.6g}. As "
            f"much trend as rounding {'up' if shift > 0 else 'down'} could feign is discounted."
        )
    score = float(tested.scores.sum())
    z = _ratio(score - min(max(score, low), high), tested.error)
    return Trend(z, laplace_z, robust_z, "systems" if tested.is_many else "gaps", tuple(notes))


def _rounding(ages: Floats, counted: int, error: float) -> float:
    """The most that rounding the ages to their grid can have added to the score, if it matters."""
    distinct, counts = np.unique(ages, return_counts=True)
    if counts.max() == 1 or not (error and distinct[-1]):
        return 0.0
    grid = find_grid(distinct, counts, 2 * _NOTICEABLE * error / counted)
    if grid is None or grid.offset:
        return 0.0
    return counted * grid.step / 2 * (1 if distinct[0] > 0 else -1)


def _ratio(score: float, error: float) -> float:
    # Gaps that are all equal show no trend.
    return score / error + 0.0 if error > 0 else 0.0
