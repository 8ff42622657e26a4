"""The regression in each open reading of the data, and what to say about it."""

from functools import cached_property

import numpy as np

from wearout._errors import warn
from wearout._inference.regression.model import Regression
from wearout._sample.design import design_matrix
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.readings import grid_caution, open_readings
from wearout._sample.rounding import Reading

_ROUTE = (
    "Score route, adjusted for {}: the null is that each unit's hazard is constant, at a rate that "
    "is log-linear in the covariates. Each statistic is a standardised score."
)
_RATIOS = (
    "The rate ratios compare failures per time at risk, as if hazards were constant. Wear-out "
    "brings them nearer 1 than the hazard ratios at equal ages, and early failures push them "
    "further out; weibull_fit gives those."
)
# The shares of the failures that tell how short the shortest lives are.
_EARLY = np.array([0.02, 0.1])
_FINEST = 1000.0


def _fineness(data: Lifetimes) -> float:
    """How many times shorter than the pooled mean the lives of the fastest units seem to be.

    A grid that is fine for the fleet as a whole can be coarse for them.
    """
    ages, counts = data.upper[data.event_observed], data.weights[data.event_observed]
    early = np.quantile(ages, _EARLY, weights=counts, method="inverted_cdf")
    mean = np.average(ages, weights=counts / data.n_events)
    return max(float((_EARLY * mean / np.maximum(early, _EARLY * mean / _FINEST)).max()), 1.0)


class Adjustment:
    """Lifetimes with covariates. With `as_exact`, a grid is only warned about."""

    def __init__(self, data: Lifetimes, as_exact: bool = False) -> None:
        self._data, self._as_exact = data, as_exact
        found = () if as_exact else open_readings(data, _fineness(data))
        self.readings = found or (Reading(data),)
        self._designs = [design_matrix(reading.data) for reading in self.readings]

    def without_covariates(self) -> Lifetimes | None:
        """The lifetimes to test as they are, if no covariate varies among the units that count."""
        if (design := self._designs[0]).terms:
            return None
        plain = self._data._take(~design.set_aside)
        return plain._with(covariates=None, notes=(*plain.notes, *design.notes))

    @cached_property
    def models(self) -> list[Regression]:
        """One for each reading."""
        pairs = zip(self._designs, self.readings, strict=True)
        return [Regression(design, reading.edges) for design, reading in pairs]

    def notes(self, *cautions: str | None) -> tuple[str, ...]:
        """The route, the data's own notes, and the doubts. New doubts are warned about."""
        design, read = self._designs[0], self.readings[0].data
        on_grid = self._as_exact and grid_caution(self._data)
        doubts = [doubt for doubt in (*design.cautions, on_grid, *cautions) if doubt]
        warn(doubts)
        names = ", ".join(dict.fromkeys(term.covariate for term in design.terms))
        return (_ROUTE.format(names), _RATIOS, *design.notes, *read.notes, *read._cautions, *doubts)
