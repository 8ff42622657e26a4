"""The null law of the score tests: a bootstrap that refits, or the limit where that holds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearout._inference.plan import Choice
from wearout._inference.regression.model import Regression
from wearout._inference.regression.trends import Trends
from wearout._input.options import is_default
from wearout._types import Floats, Seed

# From this size on z is normal, and the bootstrap is needed only for its mean and its spread.
_NORMAL_FROM = 500
_FOR_MOMENTS = 100, 400
# A default call resamples about so many units in all, or a quarter with the parts of life.
_WORK = 2_000_000
_COSTLY, _MOST_RESAMPLED = 20_000, 1_000_000

_BOOTSTRAP = "Bootstrap p-value under constant hazards, with the rates fitted anew to each resample"
_LIMIT = "Asymptotic p-value, corrected for the fitted rates"


@dataclass(frozen=True, eq=False)
class Law:
    """Arrays by reading and test. `z` is `statistic` less `centre`, over its null spread."""

    method: Choice
    statistic: Floats
    centre: Floats
    z: Floats
    #: Null draws of `z`, by resample and test; None if `z` is taken as normal.
    draws: Floats | None
    n_resamples: int | None
    _lead: Trends

    def joint_draws(self, tests: slice, size: int, rng: Seed) -> Floats:
        """Draws of these tests' z together: the bootstrap's, or `size` normal ones."""
        if self.draws is not None:
            return self.draws[:, tests]
        # The symmetric root is unique, so the draws do not hang on the signs of eigenvectors.
        values, vectors = np.linalg.eigh(self._lead.correlation[tests, tests])
        root = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
        draws = np.random.default_rng(rng).standard_normal((size, len(root))) @ root
        return np.where(np.isnan(self._lead.z[tests]), np.nan, draws)


def null_law(
    readings: Sequence[Trends], asked: str, n_resamples: int, rng: Seed, least: int | None = None
) -> Law:
    """Standardise each reading's tests. The likeliest reading's resamples serve them all.

    A verdict passes the `least` number of resamples that its level needs.
    """
    lead = max(readings, key=lambda trends: bool(np.isfinite(trends.z).any()))
    statistic, n = np.array([trends.z for trends in readings]), lead.model.design.data.n
    method = _choose(lead.model, asked)
    if method.name == "asymptotic":
        bias = np.array([trends.bias() for trends in readings])
        return Law(method, statistic, bias, statistic - bias, None, None, lead)

    is_normal = asked == "auto" and n > _NORMAL_FROM
    for_moments = int(np.clip(_WORK // n, *_FOR_MOMENTS))
    if is_default(n_resamples):
        thousands = max(_WORK // (n * (1 if least is None else 4) * 1000), 1)
        affordable = min(max(1000 * thousands - 1, least or 0), n_resamples)
        n_resamples = for_moments if is_normal else affordable
    generator = np.random.default_rng(rng)
    draws = lead.bootstrap(n_resamples, generator)
    centre = _mean(draws)
    spread = np.sqrt(_mean((draws - centre) ** 2) * n_resamples / max(n_resamples - 1, 1))
    spread = np.where(spread > 1e-6, spread, 1.0)
    draws = (draws - centre) / spread
    if _drifts(lead.model):
        # Fitted rates differ more than the true ones, which moves the mean; once more shows how.
        centre = 2 * centre - _mean(lead.bootstrap(min(n_resamples, for_moments), generator, True))
    z, centres = (statistic - centre) / spread, np.tile(centre, (len(readings), 1))
    return Law(method, statistic, centres, z, None if is_normal else draws, n_resamples, lead)


def _mean(draws: Floats) -> Floats:
    return np.asarray(np.nansum(draws, axis=0) / np.maximum(np.isfinite(draws).sum(axis=0), 1))


def _drifts(model: Regression) -> bool:
    """Whether the bootstrap's own error, which grows as sqrt(p / k^3), can reach 0.1 in z."""
    return model.strain**4 > model.information**3


def _limit_holds(model: Regression) -> bool:
    """The correction leaves z a bias near ``6 p^2 / r^1.5`` and a spread near ``1 + 2 p / r``."""
    p, r, n = model.strain, model.information, model.design.data.n
    strictness = 100 if n <= _COSTLY else 30
    return r >= strictness * p and r**1.5 >= 2 * strictness * p**2 and (r >= 250 or n > 2000)


def _choose(model: Regression, asked: str) -> Choice:
    holds = _limit_holds(model)
    if asked == "asymptotic":
        caution = (
            "There are too few failures for each parameter for the normal limit, which then leans "
            "towards wear-out. Leave method out."
        )
        return Choice(asked, f"{_LIMIT}, as asked.", None if holds else caution)
    if asked == "simulation":
        return Choice(asked, f"{_BOOTSTRAP}, as asked.")
    if holds:
        return Choice("asymptotic", f"{_LIMIT}, which holds its level at this size.")
    if model.design.data.n > _MOST_RESAMPLED:
        raise ValueError(
            f"The covariates have too many levels for the normal limit, and resampling "
            f"{model.design.data.n:,} units would take long. Merge levels, or take a subsample."
        )
    if model.design.data.n > _NORMAL_FROM:
        return Choice("simulation", f"{_BOOTSTRAP}: their mean and spread set a normal law.")
    return Choice("simulation", f"{_BOOTSTRAP}.")
