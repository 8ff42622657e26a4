"""Poisson regressions on a table of failures and time at risk, many at once."""

from typing import NamedTuple

import numpy as np

from wearout._base.newton import climb
from wearout._base.types import Floats

# A Poisson fit stops at this gain. A deviance is wanted to a few decimals, and a coefficient may be
# infinite.
_TOLERANCE = 1e-6


class Fit(NamedTuple):
    """The deviance of each regression, and its coefficients on the last axis."""

    deviance: Floats
    coefficients: Floats


class _Surface(NamedTuple):
    value: Floats
    expected: Floats


def fit_poisson(failures: Floats, at_risk: Floats, design: Floats) -> Fit:
    """Fit ``log rate = design @ b``. The design has bins by terms, and its first term is 1.

    Any axes before the bins are separate regressions. A bin with no time at risk is left out.
    """
    from scipy.special import rel_entr

    observed = failures * (at_risk > 0)
    pooled = at_risk * (observed.sum(axis=-1) / at_risk.sum(axis=-1))[..., None]
    transposed, ridge = design.swapaxes(-1, -2), 1e-12 * observed.sum() * np.eye(design.shape[-1])

    def at(point: Floats) -> _Surface:
        expected = pooled * np.exp(np.minimum((design @ point[..., None])[..., 0], 300))
        return _Surface((observed - expected - rel_entr(observed, expected)).sum(axis=-1), expected)

    def newton_step(here: _Surface) -> tuple[Floats, Floats]:
        score = transposed @ (observed - here.expected)[..., None]
        step = np.linalg.solve(transposed * here.expected[..., None, :] @ design + ridge, score)
        return step[..., 0], (step * score).sum(axis=(-1, -2))

    start = np.zeros((*design.shape[:-2], design.shape[-1]))
    point, surface, _ = climb(at, newton_step, start, _TOLERANCE)
    return Fit(-2 * surface.value, point)
