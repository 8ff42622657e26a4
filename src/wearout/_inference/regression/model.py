"""One sample's fit, and the rate ratios that it gives."""

from functools import cached_property
from statistics import NormalDist

import numpy as np

from wearout._errors import TooFewFailuresError
from wearout._inference.regression.clock import CELLS, Clock
from wearout._inference.regression.fit import fit_rates
from wearout._inference.regression.spells import Layout, Spells
from wearout._input.times import TIE_TOLERANCE
from wearout._result.rate_ratio import RateRatio
from wearout._result.term_ratios import term_ratios
from wearout._sample.design import DesignMatrix
from wearout._sample.sample import unit_near
from wearout._score.functions import SPLITS
from wearout._types import Floats


class Regression:
    """The constant hazard ``exp(x b)`` fitted to a design. Ages are in multiples of `unit`.

    `grid` has the ends of the cells, if the times were rounded.
    """

    def __init__(self, design: DesignMatrix, grid: Floats | None = None) -> None:
        data, order = design.data, np.argsort(design.groups, kind="stable")
        failed, ends = data.event_observed, data._last_seen
        self.design, self.unit = design, unit_near(ends.max())
        self.grid = None if grid is None else grid / self.unit
        spells = Spells(
            Layout(design.groups[order], design.columns[order], data.weights[order].astype(float)),
            np.zeros(len(order)) if data.entry is None else data.entry[order] / self.unit,
            data.lower[None, order] / self.unit,
            (ends - data.lower)[None, order] / self.unit if data.has_intervals else None,
            failed[None, order].astype(float),
        )
        with np.errstate(all="ignore"):
            self.fit, is_reached = fit_rates(spells)
            if not (is_reached and spells.survived.any()):
                raise TooFewFailuresError(
                    "The rates have no finite estimate, since the covariates single out units that "
                    "never worked. Leave out failures at age 0, or pass resolution."
                )

    @cached_property
    def clock(self) -> Clock:
        """The fitted total time on test."""
        with np.errstate(all="ignore"):
            return Clock(self.fit)

    def to_clock(self, age: float) -> float:
        """How far the clock has run by an age in the user's unit."""
        return float(np.interp(age / self.unit, self.clock.ages, self.clock.shares))

    def to_age(self, share: float) -> float:
        """The age, in the user's unit, at which the clock reaches a share."""
        return float(np.interp(share, self.clock.shares, self.clock.ages)) * self.unit

    @cached_property
    def edges(self) -> Floats:
        """The ages at which score functions step. On a grid they step only between its cells."""
        shares = np.arange(1, CELLS) / CELLS
        if self.grid is None:
            return self.clock.ages_at(shares)
        return self.clock.nearest(shares, self.grid) * (1 + TIE_TOLERANCE)

    @cached_property
    def splits(self) -> Floats:
        """The ages that part early life from late; where intervals end, if there are intervals."""
        data, shares = self.design.data, np.array(SPLITS)
        if self.grid is not None:
            return self.clock.nearest(shares, self.grid)
        if not (data.lower < data.upper)[data.event_observed].all():
            return self.clock.ages_at(shares)
        return self.clock.nearest(shares, np.unique(data.upper[data.event_observed]) / self.unit)

    @cached_property
    def information(self) -> float:
        """On the common rate; for exact times, the number of failures."""
        return float(self.fit.group_information.sum())

    @cached_property
    def strain(self) -> float:
        """The number of parameters, each counted as far as failures use up its units.

        Where few units fail, the failures are a Poisson process, and fitting shifts no score.
        """
        fit = self.fit
        used = np.minimum(fit.spent + fit.spells.failed * fit.span, 1.0)
        return float((fit.leverages * fit.curvatures * used).sum())

    def rate_ratios(self, confidence: float) -> tuple[RateRatio, ...]:
        """Each term's ratio, with Wald's interval from the observed information."""
        fit, terms = self.fit, self.design.terms
        own, covariance = 1 / fit.group_information[0], fit.covariance[0]
        apart = fit.group_means[0, :, 1:] - fit.group_means[0, :, :1]
        of_groups = own[1:] + own[0] + (covariance @ apart * apart).sum(axis=0)
        logs = np.append(fit.by_group[0, 1:] - fit.by_group[0, 0], fit.coefficients[0])
        reach = NormalDist().inv_cdf((1 + confidence) / 2) * np.sqrt(
            np.append(of_groups, covariance.diagonal())
        )
        return term_ratios(terms, logs, reach)
