"""The units' time under observation, for one sample or a batch of resamples."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wearout._types import Counts, Floats


@dataclass(frozen=True, eq=False)
class Layout:
    """What all resamples share. Rows are in order of group."""

    groups: Counts
    columns: Floats
    counts: Floats

    @cached_property
    def _starts(self) -> Counts:
        return np.flatnonzero(np.diff(self.groups, prepend=-1))

    @property
    def parameters(self) -> int:
        """A rate for each group, and a coefficient for each column."""
        return len(self._starts) + int(self.columns.shape[1])

    def totals(self, values: Floats) -> Floats:
        """Sum the last axis within each group."""
        return np.add.reduceat(values, self._starts, axis=-1)

    def predict(self, by_group: Floats, coefficients: Floats) -> Floats:
        """Each row's value under a linear model."""
        values: Floats = by_group.take(self.groups, axis=-1)
        return values + coefficients @ self.columns.T if self.columns.size else values


@dataclass(frozen=True, eq=False)
class Spells:
    """Arrays by resample and row. A unit works from `entry` to `lower`, then fails or leaves."""

    layout: Layout
    entry: Floats
    lower: Floats
    #: The length of the interval after `lower` that holds the failure; None if all are exact.
    width: Floats | None
    #: The shares of the row that failed in that interval, and that outlived it.
    failed: Floats
    outlived: Floats | float = 0.0

    @cached_property
    def survived(self) -> Floats:
        """The time that a unit is known to have worked."""
        time = self.lower - self.entry
        return time if self.width is None else time + self.outlived * self.width

    def before(self, age: float, rates: Floats) -> "Spells":
        """The part of life up to `age`. A failure that may lie on either side is shared out."""
        entry, lower = np.minimum(self.entry, age), np.minimum(self.lower, age)
        if self.width is None:
            return replace(self, entry=entry, lower=lower, failed=self.failed * (self.lower <= age))
        width = np.minimum(self.width, age - lower)
        failed = self.failed * self._chance_by(age, rates)
        return Spells(self.layout, entry, lower, width, failed, self.failed - failed)

    def after(self, age: float, rates: Floats) -> "Spells":
        """The rest of life."""
        entry, lower = np.maximum(self.entry, age), np.maximum(self.lower, age)
        if self.width is None:
            return replace(self, entry=entry, lower=lower, failed=self.failed * (self.lower > age))
        width = np.maximum(self.width - (lower - self.lower), 0.0)
        failed = self.failed * (1 - self._chance_by(age, rates))
        return Spells(self.layout, entry, lower, width, failed)

    def _chance_by(self, age: float, rates: Floats) -> Floats:
        assert self.width is not None
        chance = (self.lower + self.width <= age * (1 + 1e-12)).astype(np.float64)
        astride = np.nonzero((self.lower < age) & (chance == 0))
        part, whole = age - self.lower[astride], self.width[astride]
        chance[astride] = np.expm1(-rates[astride] * part) / np.expm1(-rates[astride] * whole)
        return chance
