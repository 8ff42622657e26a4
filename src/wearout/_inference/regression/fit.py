"""Fit the rates by Newton's method, for every resample of a batch at once.

The groups' rates are eliminated from the equations, so the cost does not grow with their number.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearout._curve.curve import dot
from wearout._inference.regression.spells import Spells
from wearout._types import Floats

_TINY = 1e-200
# A unit that had failed when first seen can have any rate, if one of its numbers lies far out.
_LARGEST_LOG = 200.0
# In a resample, or in a part of life, a column can lose all its information.
_RIDGE = 1e-13
_LONGEST_STEP = 3.0
_MOST_STEPS, _MOST_HALVINGS = 100, 30
# Twice the gain in log-likelihood that is still to come. A score from which the rates are
# projected out has an error of about this, not of its root, so resamples need little.
_CLOSE, _ROUGHLY = 1e-10, 0.02


@dataclass(frozen=True, eq=False)
class Fit:
    """The model at some coefficients. A slope or a curvature is in a row's log rate."""

    spells: Spells
    by_group: Floats
    coefficients: Floats

    @cached_property
    def _log_rates(self) -> Floats:
        log_rates = self.spells.layout.predict(self.by_group, self.coefficients)
        return np.minimum(log_rates, _LARGEST_LOG, out=log_rates)

    @cached_property
    def rates(self) -> Floats:
        """Each row's hazard."""
        return np.exp(self._log_rates)

    @cached_property
    def spent(self) -> Floats:
        """The cumulative hazard that each unit is known to have survived."""
        return self.rates * self.spells.survived

    @cached_property
    def span(self) -> Floats | float:
        """The cumulative hazard ``x`` over each failure's interval."""
        width = self.spells.width
        return 0.0 if width is None else np.maximum(self.rates * width, _TINY)

    @cached_property
    def sharpness(self) -> Floats | float:
        """``x / (exp(x) - 1)``, which is 1 for an exact time."""
        return 1.0 if self.spells.width is None else self.span / np.expm1(self.span)

    @cached_property
    def credit(self) -> Floats:
        """What its failure adds to a unit's slope."""
        return self.spells.failed * self.sharpness

    @cached_property
    def slopes(self) -> Floats:
        """The first derivative of each row's log-likelihood."""
        return self.spells.layout.counts * (self.credit - self.spent)

    @cached_property
    def hidden(self) -> Floats | float:
        """What its failure adds to a unit's curvature."""
        if self.spells.width is None:
            return 0.0
        return self.credit * np.maximum(self.sharpness + self.span - 1, 0.0)

    @cached_property
    def curvatures(self) -> Floats:
        """Minus the second derivative of each row's log-likelihood."""
        return self.spells.layout.counts * (self.spent + self.hidden)

    @cached_property
    def log_likelihood(self) -> Floats:
        """Up to a constant."""
        failure = self._log_rates
        if self.spells.width is not None:
            failure = failure + np.log(-np.expm1(-self.span) / self.span)
        return dot(self.spells.failed * failure - self.spent, self.spells.layout.counts)

    @cached_property
    def group_information(self) -> Floats:
        """The information on each group's log rate."""
        return self.spells.layout.totals(self.curvatures) + _TINY

    @cached_property
    def group_means(self) -> Floats:
        """By resample, column and group: the columns' means, weighted by information."""
        layout = self.spells.layout
        weighted = layout.columns.T * self.curvatures[:, None]
        return layout.totals(weighted) / self.group_information[:, None]

    @cached_property
    def _centred(self) -> Floats:
        layout = self.spells.layout
        return np.asarray(layout.columns.T - self.group_means.take(layout.groups, axis=-1))

    @cached_property
    def covariance(self) -> Floats:
        """The inverse of the information on the columns' coefficients."""
        information = (self._centred * self.curvatures[:, None]) @ self._centred.swapaxes(1, 2)
        ridge = _RIDGE * np.maximum(self.group_information.sum(axis=-1), 1.0)
        information += ridge[:, None, None] * np.eye(information.shape[-1])
        return np.asarray(np.linalg.inv(information))

    @cached_property
    def leverages(self) -> Floats:
        """The variance of each row's fitted log rate."""
        own = (1 / self.group_information).take(self.spells.layout.groups, axis=-1)
        return np.asarray(own + ((self.covariance @ self._centred) * self._centred).sum(axis=1))

    def solve(self, pulls: Floats, longest: float = np.inf) -> tuple[Floats, Floats]:
        """The inverse information times the design's products with `pulls`, a value for each row.

        The result is by group and by column. No group's mean moves by more than `longest`.
        """
        at_means = self.spells.layout.totals(pulls) / self.group_information
        by_column = (self.covariance @ (self._centred @ pulls[..., None]))[..., 0]
        shifts = (by_column[..., None, :] @ self.group_means)[..., 0, :]
        return at_means.clip(-longest, longest) - shifts, by_column

    def regress(self, pulls: Floats) -> Floats:
        """The change in each row's log rate that `solve` gives."""
        return self.spells.layout.predict(*self.solve(pulls))


def fit_rates(spells: Spells, near: Fit | None = None, roughly: bool = False) -> tuple[Fit, bool]:
    """The maximum-likelihood fit, started `near` that of one sample, and whether it was reached."""
    layout, close = spells.layout, _ROUGHLY if roughly else _CLOSE
    coefficients = np.zeros((len(spells.lower), layout.columns.shape[1]))
    if near is not None:
        coefficients += near.coefficients
    rates = 1.0 if near is None else Fit(spells, near.by_group, near.coefficients).rates
    # A unit's failure is all that an interval of any length can count for.
    hazards = rates * spells.survived
    if spells.width is not None:
        hazards += spells.failed * np.minimum(rates * spells.width / 2, 1.0)
    exposure = layout.totals(layout.counts * hazards)
    failures = layout.totals(layout.counts * spells.failed)
    # A group without a failure starts, and stays, at a rate of nearly zero.
    start = np.log(np.where((failures > 0) & (exposure > 0), failures / exposure, 1e-60))
    if near is not None:
        start += near.by_group
    fit, was_close = Fit(spells, start, coefficients), roughly
    for _ in range(_MOST_STEPS):
        group_step, step = fit.solve(fit.slopes, _LONGEST_STEP)
        group_step[exposure == 0] = 0.0
        is_close = not (dot(layout.predict(group_step, step), fit.slopes) > close).any()
        # One step after it is close, Newton's method has every digit.
        if is_close and was_close:
            return fit, True
        fit, was_close = _advance(fit, group_step, step), is_close or roughly
    return fit, False


def _advance(fit: Fit, group_step: Floats, step: Floats) -> Fit:
    """Take each resample's step, halved until its likelihood does not fall."""
    floor = fit.log_likelihood - 1e-12 * (1 + np.abs(fit.log_likelihood))
    longest = _LONGEST_STEP + np.abs(fit.coefficients)
    sizes = 1 / np.abs(step / longest).max(axis=-1, initial=1.0, keepdims=True)
    for halvings in range(_MOST_HALVINGS + 1):
        moved = Fit(fit.spells, fit.by_group + sizes * group_step, fit.coefficients + sizes * step)
        if not (fell := ~(moved.log_likelihood >= floor)).any():
            break
        sizes[fell] *= 0.5 * (halvings < _MOST_HALVINGS - 1)
    return moved
