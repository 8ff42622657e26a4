"""Whether replacing at an age truly pays, as far as the ages observed can tell."""

import numpy as np

from validation.audit.hazards import RISE, Floats
from validation.audit.truth import Truth

FAILURE_COST, PLANNED_COST = 10.0, 1.0


def truly_pays(truth: Truth, age: float, rate: float = 0.0) -> bool:
    """Whether the long-run cost at this age is below that of running to failure.

    With costs f and p, mean life m and mean residual life r, that is
    (f - (f - p) S) / (m - S r) < f / m, or r < (1 - p / f) m. Discounting leaves that
    condition as it is, with its `rate` added to the hazard.

    Both m and r depend on ages that nobody saw, so the claim has the benefit of the doubt. It
    stands if it holds with the hazard outside the data as it truly is, or level, or such that
    survivors have as much life left as new units. An age past the data needs only a rise in them.
    """
    if age > truth.last + truth.slack:
        return bool(np.isfinite(age)) and RISE in truth.directions
    hazard, first, last = truth.hazard, truth.first, truth.last
    tried = np.clip([age - truth.slack, age, age + truth.slack], 0, last)
    ages = np.union1d(hazard.nodes, [first, last, *tried])
    true = hazard.cumulative(ages)
    level = true - hazard.cumulative(first) + first * hazard.rate(first)
    level_before = np.where(ages < first, ages * hazard.rate(first), level)
    at, end = np.searchsorted(ages, tried), np.searchsorted(ages, last)
    with np.errstate(all="ignore"):
        for cumulative in (true, level_before) if first > 0 else (true,):
            S, areas = np.exp(-cumulative - rate * ages), _areas(ages, cumulative + rate * ages)
            within = np.r_[np.cumsum(areas[:end][::-1])[::-1], 0.0]
            lives_left = np.array(
                [
                    areas[end:].sum() / S[end],
                    1 / (hazard.rate(last) + rate),
                    within[0] / (1 - S[end]),
                ]
            )
            beyond = S[end] * lives_left[:, None]
            residual, mean = (within[at] + beyond) / S[at], within[0] + beyond
            if (residual < (1 - PLANNED_COST / FAILURE_COST) * mean).any():
                return True
    return False


def _areas(ages: Floats, cumulative: Floats) -> Floats:
    """The integral of S between neighbouring ages, with the hazard level in each."""
    gathered = np.maximum(np.diff(cumulative), 1e-300)
    return np.exp(-cumulative[:-1]) * np.diff(ages) * -np.expm1(-gathered) / gathered
