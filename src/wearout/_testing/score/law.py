"""The null law of the score tests: a bootstrap that refits, or the limit where that holds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from wearout._base.errors import warn
from wearout._base.message import Message
from wearout._base.types import Floats, Seed
from wearout._curves.likelihood.constant import fit_constant
from wearout._data.input.options import is_default
from wearout._data.intervals import Intervals
from wearout._testing.pvalue.asymptotic import normal_tails
from wearout._testing.pvalue.resampling import batches, normal_draws
from wearout._testing.pvalue.tails import Tails, tails_among
from wearout._testing.score.model import FunctionsOn, ScoreModel
from wearout._testing.score.scores import Scores
from wearout._testing.score.table_resamples import TableResamples
from wearout._testing.score.unit_resamples import UnitResamples

# With the information of so many exact failures, z is taken as normal: its bias and skewness move a
# level of 5% by less than a fifth of itself. With covariates the bias is corrected, so a quarter as
# much will do.
_ENOUGH_INFORMATION = 1000
# With covariates and more units than the first number, z is near normal. The bootstrap then gives
# only its mean and spread, from a number of resamples within the second range.
_NORMAL_FROM, _FOR_MOMENTS = 500, (100, 400)
# A default call resamples about so many rows in all. A search for a turning point doubles the cost
# of a row, and so do ten columns. The resamples come in lots of the second number, so that 5% is a
# whole number of them.
_WORK, _LOT = 400_000, 500
# With covariates, resampling is slow above the first number of units, so the normal limit is taken
# sooner. Above the second, resampling is refused.
_COSTLY, _MOST_RESAMPLED = 20_000, 1_000_000
# A resample's fit stops at this gain in log-likelihood. The score has the rates projected out, so
# its error is about this gain, not its root.
_ROUGHLY = 0.01
# A resample's z within this of the observed one counts as a hit. It comes from tables, and would
# otherwise differ even if the resample repeated the data.
_TIED = 2e-3

_BOOTSTRAP = "Bootstrap p-value under a constant hazard, fitted anew to each resample"


@dataclass(frozen=True, eq=False)
class ScoreTests:
    """Arrays by rounding model and function. `z` is the standard score less `centre`, rescaled."""

    #: None for a rounding model without a finite rate, whose z are NaN.
    models: Sequence[ScoreModel | None]
    #: The likeliest rounding model with any information. Its null law serves them all.
    lead: ScoreModel
    statistic: Floats
    centre: Floats
    z: Floats
    method: str
    notes: tuple[str, ...]
    #: Null draws of `z`, by resample and function; None if `z` is taken as normal.
    draws: Floats | None = None
    n_resamples: int | None = None

    def joint_draws(self, size: int, rng: Seed) -> Floats:
        """Draws of every z together: the bootstrap's, or `size` normal ones."""
        if self.draws is not None:
            return self.draws
        scores = self.lead.scores
        return np.where(np.isnan(scores.z), np.nan, normal_draws(scores.covariance(), size, rng))


def score_tails(z: Floats, draws: Floats | None) -> Tails:
    """The tails of the largest and the smallest z, among null draws or under the normal law."""
    if np.isnan(z).all():
        return Tails(1.0, 1.0)
    if draws is None:
        return normal_tails(float(z[0]))
    extremes = np.stack([np.fmax.reduce(draws, axis=1), np.fmax.reduce(-draws, axis=1)])
    return tails_among((np.fmax.reduce(z) - _TIED, np.fmax.reduce(-z) - _TIED), extremes)


def fit_roundings(
    rounding_models: Sequence[Intervals], functions_on: FunctionsOn
) -> list[ScoreModel | None]:
    """Fit each rounding model in which some unit was seen to work, or refuse if there is none."""
    worked = [bool((rows.lower > rows.entry).any()) for rows in rounding_models]
    return [
        ScoreModel(rows, functions_on) if has_rate or not any(worked) else None
        for rows, has_rate in zip(rounding_models, worked, strict=True)
    ]


def score_tests(
    models: Sequence[ScoreModel | None],
    asked: str,
    n_resamples: int,
    rng: Seed,
    *,
    is_search: bool = False,
    least: int = 0,
) -> ScoreTests:
    """Find the null law. A verdict passes the `least` number of resamples that its level needs."""
    lead = max(filter(None, models), key=lambda model: bool(np.isfinite(model.scores.z).any()))

    def by_rounding(figure: Callable[[ScoreModel], Floats]) -> Floats:
        with np.errstate(all="ignore"):
            return np.array([figure(m) if m else np.nan * lead.scores.z for m in models])

    # Only covariates shift the score by enough to be worth taking out of z.
    is_adjusted, z = bool(lead.rows.terms), by_rounding(lambda model: model.scores.z)
    statistic = z if is_adjusted else by_rounding(lambda m: m.scores.total / m.rows.n_events)
    design_factors = np.sqrt([[model.rows.design_effect if model else 1.0] for model in models])
    method, *notes = _choose(lead, asked)
    if method == "asymptotic":
        bias = by_rounding(lambda model: model.scores.bias()) if is_adjusted else np.zeros(z.shape)
        return ScoreTests(
            models, lead, statistic, bias, (z - bias) / design_factors, method, tuple(notes)
        )

    resamples = UnitResamples(lead) if is_adjusted else TableResamples(lead)
    is_normal = is_adjusted and asked == "auto" and resamples.size > _NORMAL_FROM
    affordable = int(_WORK / resamples.size / (1 + is_search + lead.rows.columns.shape[1] / 10))
    for_moments = int(np.clip(affordable, *_FOR_MOMENTS))
    if is_default(n_resamples):
        in_full = min(max(max(affordable // _LOT, 1) * _LOT - 1, least), n_resamples)
        n_resamples = for_moments if is_normal else in_full
    generator = np.random.default_rng(rng)
    draws = _bootstrap(lead, resamples, resamples.draw, n_resamples, generator)
    centre = np.zeros(z.shape[1])
    if isinstance(resamples, UnitResamples):
        centre = _mean(draws)
        spread = np.sqrt(_mean((draws - centre) ** 2) * n_resamples / max(n_resamples - 1, 1))
        spread = np.where(spread > 1e-6, spread, 1.0)
        draws = (draws - centre) / spread
        # Double-bootstrap bias correction. Fitted rates are more spread than the true ones, so the
        # first level's mean m1 is off by about sqrt(p / k^3), for p groups of k failures. Where
        # that can reach 0.1, use 2 * m1 - m2, with the second level's m2.
        if lead.effective_parameters**4 > lead.information**3:
            size = min(n_resamples, for_moments)
            second = _bootstrap(lead, resamples, resamples.draw_twice, size, generator)
            centre = 2 * centre - _mean(second)
        z = (z - centre) / spread
    if is_normal:
        notes = [f"{_BOOTSTRAP}: their mean and spread set a normal law."]
    centres, kept = np.broadcast_to(centre, z.shape), None if is_normal else draws
    return ScoreTests(
        models,
        lead,
        statistic,
        centres,
        z / design_factors,
        method,
        tuple(notes),
        kept,
        n_resamples,
    )


def _bootstrap(
    model: ScoreModel,
    resamples: TableResamples | UnitResamples,
    draw: Callable[[np.random.Generator, int], Intervals],
    n_resamples: int,
    generator: np.random.Generator,
) -> Floats:
    """By resample and function: z under the fitted null; NaN where the test would refuse."""

    def scored(generator: np.random.Generator, count: int) -> Floats:
        rows = draw(generator, count)
        fit, _ = fit_constant(rows, model.fit.point, _ROUGHLY)
        is_testable = (rows.weights * rows.failed).sum(axis=-1) >= 2
        is_testable &= fit.survived.any(axis=-1, where=rows.weights > 0)
        return np.where(is_testable, Scores(fit, resamples.cuts, model.functions).z, np.nan)

    # Each row has a value for several functions, so a batch holds fewer rows.
    size = 6 * max(resamples.size, len(resamples.cuts))
    with np.errstate(all="ignore"):
        return np.concatenate(list(batches(scored, size, n_resamples, generator)), axis=1).T


def _mean(draws: Floats) -> Floats:
    return np.asarray(np.nansum(draws, axis=0) / np.maximum(np.isfinite(draws).sum(axis=0), 1))


def _limit_holds(model: ScoreModel) -> bool:
    if not model.rows.terms:
        return model.information >= _ENOUGH_INFORMATION
    # The correction leaves z a bias near 6 p^2 / r^1.5, and a spread near 1 + 2 p / r.
    p, r, n = model.effective_parameters, model.information, model.rows.weights.sum()
    per_parameter = 100 if n <= _COSTLY else 30
    is_large = 4 * r >= _ENOUGH_INFORMATION or n > 2 * _ENOUGH_INFORMATION
    return bool(is_large and r >= per_parameter * p and r**1.5 >= 2 * per_parameter * p**2)


def _choose(model: ScoreModel, asked: str) -> tuple[str, ...]:
    """The method, the reason for it, and any doubt."""
    is_adjusted, holds = bool(model.rows.terms), _limit_holds(model)
    limit = "Asymptotic p-value" + ", corrected for the fitted rates" * is_adjusted
    if asked == "asymptotic" and is_adjusted and not holds:
        caution = Message(
            "There are too few failures for each parameter for the normal limit, which then leans "
            "towards wear-out. Leave {method} out."
        )
        warn([caution])
        return asked, f"{limit}, as asked.", caution
    if asked != "auto":
        return asked, f"{limit if asked == 'asymptotic' else _BOOTSTRAP}, as asked."
    if holds:
        return "asymptotic", f"{limit}, which holds its level at this size."
    if is_adjusted and (n := model.rows.weights.sum()) > _MOST_RESAMPLED:
        raise ValueError(
            f"The covariates have too many levels for the normal limit, and resampling "
            f"{n:,.0f} units would take long. Merge levels, or take a subsample."
        )
    return "simulation", f"{_BOOTSTRAP}, because the sample is too small for the normal limit."
