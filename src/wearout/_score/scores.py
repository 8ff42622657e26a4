"""The score test of theta = 0 in the hazard exp(b + theta w), for several functions w at once."""

from collections.abc import Sequence

import numpy as np

from wearout._score.fit import Fit
from wearout._score.functions import PARTS, OfWeight, ScoreFunction, TwoPieces, averages
from wearout._types import Floats

# The observed information is trusted down to this share of its two positive counterparts.
_TRUSTED = 0.25
# A function that is constant over the cells leaves a variance of rounding size, not zero.
_NEGLIGIBLE = 1e-9


class Scores:
    """`total`, `variance` and `z` have a row for each column of the fit, and a column for each w.

    z is NaN where the data hold no information on a function.
    """

    def __init__(self, fit: Fit, functions: Sequence[ScoreFunction]) -> None:
        layout, self._fit = fit.layout, fit
        w = averages(functions, fit.clock)
        within = layout.by_cell(layout.first[fit.single], fit.information[fit.single])[:-1]
        self._per_cell, self._per_long = within - fit.residuals, fit.information[fit.long]
        long = self._over_long_intervals(w)
        exact, n_exact = self._at_exact_times(functions), fit.failures[fit.exact]
        size = _sum(fit.expected, w * w)

        # Take out the part of each function that only changes the rate.
        level = _sum(self._per_cell, w) + _sum(self._per_long, long)
        level /= fit.information.sum(axis=0)[:, None]
        self._w, self._long, exact = w - level, long - level, exact - level
        self.total = _sum(fit.residuals, self._w) + _sum(n_exact, exact)

        squares, of_long = self._w**2, _sum(self._per_long, self._long**2)
        observed = _sum(self._per_cell, squares) + of_long
        of_failures = _sum(within, squares) + of_long + _sum(n_exact, exact**2)
        positive = np.minimum(of_failures, _sum(fit.expected, squares))
        self.variance = np.where(observed < _TRUSTED * positive, positive, observed)
        self.variance[~(self.variance > _NEGLIGIBLE * size)] = np.nan
        for column, function in enumerate(functions):
            if isinstance(function, TwoPieces) and function in PARTS:
                self.variance[:, column] *= self._own_rate(function)
        self.z = self.total / np.sqrt(self.variance)

    def _over_long_intervals(self, w: Floats) -> Floats:
        """Each function's mean over the ages of each interval that spans several cells."""
        fit, layout = self._fit, self._fit.layout
        if not len(fit.long):
            return w[:0]
        integrals = np.zeros((len(w) + 1, *w.shape[1:]))
        np.cumsum(w * np.diff(layout.cuts)[:, None, None], axis=0, out=integrals[1:])
        change = integrals[layout.past[fit.long]] - integrals[layout.first[fit.long]]
        return np.asarray(change / fit.widths[fit.long, None])

    def _at_exact_times(self, functions: Sequence[ScoreFunction]) -> Floats:
        fit = self._fit
        clock = fit.clock[fit.layout.first[fit.exact]]
        values = np.empty((*clock.shape, len(functions)))
        for column, function in enumerate(functions if len(clock) else ()):
            # The last failure can come at u = 1, and a failure at age 0 comes at u = 0.
            margin = (isinstance(function, OfWeight) and function.is_unbounded) / (2 * fit.n_events)
            values[..., column] = function(np.clip(clock, margin, 1 - margin))
        return values

    def _own_rate(self, part: TwoPieces) -> Floats:
        """A part's failures over those expected: its slope is judged at its own level of hazard."""
        fit, clock = self._fit, self._fit.clock
        steps = np.maximum(np.diff(clock, axis=0), 1e-300)
        share = np.clip((part.split - clock[:-1]) / steps, 0, 1)
        is_early = clock[fit.layout.first[fit.exact]] < part.split
        early = (share * (fit.residuals + fit.expected)).sum(axis=0)
        early += (is_early * fit.failures[fit.exact]).sum(axis=0)
        failures, size = early, part.split
        if any(part.late):
            failures, size = fit.n_events - early, 1 - part.split
        return np.asarray(np.maximum(failures, 1.0) / (size * fit.n_events))

    def normal_draws(self, size: int, generator: np.random.Generator) -> Floats:
        """Draws from the joint normal law of the first column's z, a row each."""
        w, long = self._w[:, 0], self._long[:, 0]
        covariance = (w * self._per_cell).T @ w + (long * self._per_long).T @ long
        errors = np.sqrt(np.where(np.isnan(self.z[0]), np.inf, np.abs(np.diag(covariance))))
        # The symmetric root is unique, so the draws do not hang on the signs of eigenvectors.
        values, vectors = np.linalg.eigh(covariance / errors / errors[:, None])
        root = (vectors * np.sqrt(np.abs(values))) @ vectors.T
        root = np.where(np.isnan(self.z[0]), np.nan, root / np.sqrt((root**2).sum(axis=0)))
        return np.asarray(generator.standard_normal((size, len(root))) @ root)


def _sum(weights: Floats, values: Floats) -> Floats:
    """Sum down the first axis; the values have a further axis, of functions."""
    return np.asarray(np.matmul(weights.T[:, None, :], values.transpose(1, 0, 2))[:, 0])
