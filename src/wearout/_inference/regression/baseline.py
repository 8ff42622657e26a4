"""Proportional hazards over a free baseline, whose shape the covariates then do not distort."""

from dataclasses import replace

import numpy as np

from wearout._curve.curve import prepend
from wearout._inference.regression.fit import fit_rates
from wearout._inference.regression.model import Regression
from wearout._types import Floats

_MOST_ROUNDS = 200
# The squared step of the log rates, in standard errors, at which they have settled.
_SETTLED = 1e-6
_BLOCKS = 12


class _Ages:
    """Ages, as a cell between `cuts` and the share of it that has passed."""

    def __init__(self, ages: Floats, cuts: Floats) -> None:
        self.cells = (np.searchsorted(cuts, ages) - 1).clip(0, len(cuts) - 2)
        self._shares = (ages - cuts[self.cells]) / np.diff(cuts)[self.cells]
        self._size = len(cuts) - 1

    def on(self, steps: Floats) -> Floats:
        """The ages on a clock that advances so much in each cell."""
        passed: Floats = prepend(0.0, np.cumsum(steps))[self.cells]
        return np.asarray(passed + self._shares * steps[self.cells])

    def cover(self, weights: Floats) -> Floats:
        """For each cell, the weighted sum of the shares of it that lie before the ages."""
        later = np.cumsum(np.bincount(self.cells, weights, self._size)[:0:-1])[::-1]
        inside = np.bincount(self.cells, weights * self._shares, self._size)
        return np.asarray(np.append(later, 0.0) + inside)


class Baseline:
    """A hazard that is constant between `cuts`, fitted in turns with the rates.

    With exact times the cuts are the failures, which is Breslow's form of Cox's model.
    With intervals the baseline's turn is an EM step.
    """

    def __init__(self, model: Regression) -> None:
        self.fit, spells = model.fit, model.fit.spells
        lower, counts = spells.lower[0], spells.layout.counts
        upper = lower if spells.width is None else lower + spells.width[0]
        failed = spells.failed[0] * counts
        inner = lower[failed > 0] if spells.width is None else model.edges
        self.cuts = np.unique(np.concatenate([[0.0, upper.max()], np.minimum(inner, upper.max())]))
        ages = self._entry, self._lower, self._upper = [
            _Ages(each, self.cuts) for each in (spells.entry, lower, upper)
        ]
        steps, self.is_settled = np.diff(self.cuts), False
        exact = np.bincount(self._lower.cells, failed * (upper == lower), len(steps))
        with np.errstate(all="ignore"):
            for _ in range(_MOST_ROUNDS):
                rates, self.failures = self.fit.rates[0], exact
                if spells.width is not None:
                    pull = failed * (upper > lower) * rates / -np.expm1(-self.fit.span)[0]
                    self.failures = exact + steps * np.maximum(self._between(self._lower, pull), 0)
                at_risk = self._between(self._entry, counts * rates)
                self.steps = steps = np.where(at_risk > 1e-300, self.failures / at_risk, 0.0)
                #: The time at risk in each cell, weighted by the rates.
                self.exposure = np.maximum(at_risk, 0.0) * np.diff(self.cuts)
                entry, start, end = (each.on(steps) for each in ages)
                width = None if spells.width is None else np.maximum(end - start, 0.0)[None]
                moved = replace(spells, entry=entry, lower=start[None], width=width)
                self.fit, _ = fit_rates(moved, self.fit)
                if failed @ np.log(self.fit.rates[0] / rates) ** 2 < _SETTLED:
                    self.is_settled = True
                    break

    def _between(self, start: _Ages, weights: Floats) -> Floats:
        return self._upper.cover(weights) - start.cover(weights)

    def inflation(self) -> float:
        """The most that the rates' errors multiply the variance of a trend over a stretch of life.

        It is read from the information on the log hazards of blocks with equally many failures.
        """
        fit, total = self.fit, np.cumsum(self.failures)
        blocks = np.searchsorted(
            total[-1] * np.arange(1, _BLOCKS) / _BLOCKS, total - self.failures / 2
        )
        clock = np.cumsum(np.bincount(blocks, self.steps), dtype=np.float64)
        ends = np.unique(prepend(0.0, clock))[:, None]
        spent = np.diff(np.clip(ends, fit.spells.entry, fit.spells.lower), axis=0)
        shared = spent * fit.rates * fit.spells.layout.counts
        sizes = shared.sum(axis=1)
        explained = np.array([fit.regress(row[None])[0] for row in shared])
        # The last term fixes the common level, on which no trend depends.
        information = np.diag(sizes) - shared @ explained.T + np.outer(sizes, sizes) / sizes.sum()
        covariance, worst = np.linalg.inv(information + 1e-9 * np.diag(sizes)), 1.0
        middles = np.cumsum(sizes) - sizes / 2
        for first in range(len(sizes)):
            for past in range(first + 2, len(sizes) + 1):
                part = slice(first, past)
                slope = middles[part] - np.average(middles[part], weights=sizes[part])
                pull = slope * sizes[part]
                worst = max(worst, pull @ covariance[part, part] @ pull / (pull @ slope))
        return float(worst)
