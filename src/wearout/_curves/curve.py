"""The curve that every statistic is a formula on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wearout._base.types import Counts, Flags, Floats
from wearout._data.input.times import TIE_TOLERANCE


class Steps(NamedTuple):
    """A curve's distinct failure times, its drop at each, and its height after each.

    Rows of a batch are padded on the right with drops of zero at infinity.
    """

    times: Floats
    drops: Floats
    survival: Floats

    @property
    def before(self) -> Floats:
        """The height before each step, and after the last: one entry more than `times`."""
        return prepend(1.0, self.survival)

    @property
    def halfway(self) -> Floats:
        """The mean of the heights on both sides of each step."""
        return self.survival + self.drops / 2

    def read(self, ages: Floats) -> Floats:
        """The height at ascending `ages`; exactly at a step, the mean of both sides."""
        from wearout._curves.kernels import read_steps

        found = read_steps(as_rows(self.times), as_rows(self.before), as_rows(ages), TIE_TOLERANCE)
        return found.reshape(ages.shape)


@dataclass(frozen=True, eq=False)
class Curve:
    """A product-limit curve with one entry for each unit, in order of exit, on the last axis.

    Tied units leave one at a time, failures first. Leading axes index resamples; an array that is
    the same for all of them (`survival`, without censoring) is kept once and broadcast.
    """

    times: Floats
    #: The number at risk just before each exit.
    at_risk: Floats
    #: The height just after each exit.
    survival: Floats
    #: Which exits are failures; None for complete data.
    failed: Flags | None = None
    #: The sorted ages at entry, if any unit entered late.
    entry: Floats | None = None

    @classmethod
    def complete(cls, times: Floats) -> "Curve":
        """The empirical curve of sorted lifetimes."""
        at_risk = np.arange(times.shape[-1], 0, -1, dtype=np.float64)
        return cls(times, at_risk, np.asarray((at_risk - 1) / times.shape[-1], dtype=np.float64))

    @classmethod
    def product_limit(cls, times: Floats, failed: Flags, entry: Floats | None = None) -> "Curve":
        """The Kaplan-Meier curves of sorted exits. `entry` is sorted too, and shared by all."""
        n = times.shape[-1]
        at_risk = np.arange(n, 0, -1, dtype=np.float64)
        if entry is not None:
            yet_to_enter = n - np.searchsorted(entry, np.maximum(times, np.finfo(float).tiny))
            at_risk = np.maximum(at_risk - yet_to_enter, 1.0)
        survival = np.cumprod(1 - failed / at_risk, axis=-1, dtype=np.float64)
        return cls(times, at_risk, survival, failed, entry)

    @property
    def n(self) -> int:
        """The number of units."""
        return int(self.times.shape[-1])

    @property
    def is_complete(self) -> bool:
        """Whether it is the empirical curve of lifetimes that were all seen to end."""
        return self.failed is None

    @property
    def is_failure(self) -> Flags:
        """Which exits are failures, on a complete curve too."""
        return np.ones(self.times.shape, bool) if self.failed is None else self.failed

    @cached_property
    def before(self) -> Floats:
        """The height just before each exit, S(t-)."""
        return prepend(1.0, self.survival[..., :-1])

    @cached_property
    def drops(self) -> Floats:
        """The mass dF of each exit."""
        return self.before - self.survival

    @cached_property
    def n_drops(self) -> Counts:
        """The number of exits that have mass."""
        return np.asarray((self.drops != 0).sum(axis=-1))

    @cached_property
    def widths(self) -> Floats:
        """The time from the exit before."""
        return increments(self.times)

    @cached_property
    def area(self) -> Floats:
        """The integral of S up to each exit."""
        return np.cumsum(self.before * self.widths, axis=-1)

    @property
    def mean(self) -> Floats:
        """The integral of S up to the last exit."""
        return self.area[..., -1]

    @cached_property
    def hazard_variance(self) -> Floats:
        """Each exit's share of the cumulative hazard's variance: Kumazawa's dC over n."""
        pairs = self.at_risk * (self.at_risk - 1)
        shares: Floats = np.divide(1.0, pairs, out=np.zeros_like(pairs), where=pairs > 0)
        return shares if self.failed is None else shares * self.failed

    @cached_property
    def steps(self) -> Steps:
        """The same curve with tied failures merged and censorings left out."""
        from wearout._curves import kernels

        shape = self.times.shape
        rows = (as_rows(np.broadcast_to(a, shape)) for a in (self.times, self.drops, self.survival))
        return Steps(*(part.reshape(shape) for part in kernels.merge_ties(*rows)))

    def of_heights(self, function: Callable[[Floats], Floats]) -> Floats:
        """`function` of the height before each exit. The last is kept for its standard error."""
        if function not in self._last:
            self._last.clear()
            self._last[function] = function(self.before)
        return self._last[function]

    @cached_property
    def _last(self) -> dict[Callable[[Floats], Floats], Floats]:
        return {}

    def risk_set(self) -> tuple[Floats, Floats]:
        """The ages at which the number at risk changes, and that number just before each."""
        if self.entry is None:
            return self.times, self.at_risk
        ages = np.concatenate([np.broadcast_to(self.entry, self.times.shape), self.times], axis=-1)
        order = np.argsort(ages, axis=-1, kind="stable")
        changes = np.where(order < self.n, 1.0, -1.0)
        return np.take_along_axis(ages, order, -1), np.cumsum(changes, axis=-1) - changes

    def integral(self, heights: Floats) -> Floats:
        """The integral up to the last exit of a step function, given its height before each."""
        return dot(heights, self.widths)

    def variance(self, weight: Floats) -> Floats:
        """The variance of the integral of `weight` against the cumulative hazard's error."""
        return dot(weight * weight, self.hazard_variance)


def dot(left: Floats, right: Floats) -> Floats:
    """Sum the products over the last axis; unlike BLAS, the same for any number of threads."""
    return np.asarray(np.einsum("...i,...i->...", left, right))


def prepend(value: float, values: Floats) -> Floats:
    """Put `value` in front, on the last axis."""
    return np.concatenate([np.full((*values.shape[:-1], 1), value), values], axis=-1)


def increments(values: Floats) -> Floats:
    """Differences on the last axis, starting from zero."""
    result = values.copy()
    result[..., 1:] -= values[..., :-1]
    return result


def sums_after(values: Floats) -> Floats:
    """For each entry, the sum of the entries after it on the last axis."""
    return prepend(0.0, np.cumsum(values[..., :0:-1], axis=-1))[..., ::-1]


def pick(values: Floats, indexes: Counts) -> Floats:
    """Index the last axis row by row; a single row of `values` serves all."""
    if values.ndim == 1:
        return values[indexes]
    offsets = np.arange(len(values))[:, None] * values.shape[-1]
    return np.asarray(values.reshape(-1)[indexes + offsets])


def as_rows(values: NDArray[Any]) -> Floats:
    """A read-only two-dimensional C array: the one layout that the kernels are compiled for."""
    rows = np.ascontiguousarray(values, np.float64).reshape(-1, values.shape[-1])
    rows.flags.writeable = False
    return rows


def count_below(ordered: Floats, limits: Floats) -> Counts:
    """For each of the ascending `limits`, how many of the `ordered` values are smaller."""
    from wearout._curves import kernels

    counts: Counts = kernels.count_below(as_rows(ordered), as_rows(limits))
    return counts.reshape(limits.shape)


def count_up_to(ordered: Floats, limits: Floats) -> Counts:
    """Like `count_below`, but a value that is tied with its limit counts."""
    return count_below(ordered, limits / (1 - TIE_TOLERANCE) + np.finfo(float).tiny)
