"""The null distribution on the Kaplan-Meier route: exponential lives under the same censoring."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from wearout._base.types import Counts, Floats, Seed
from wearout._curves.curve import Curve
from wearout._curves.observed import Observed
from wearout._data.sample import write_out
from wearout._testing.pvalue.controls import controlled_scores
from wearout._testing.pvalue.resampling import resample
from wearout._testing.pvalue.tails import Tails, tails_among
from wearout.statistics._base import Statistic

# Where the censoring curve steps to zero, its infinite hazard is replaced by this, which no draw
# gets past.
_CERTAIN = 60.0
# Few draws of the censoring hazard pass this, so only those below it are tabulated.
_TABULATED_HAZARD = 4.0


def bootstrap_tails(
    statistics: Sequence[Statistic], observed: Observed, n_resamples: int, rng: Seed
) -> list[Tails]:
    """Both tails of each studentised statistic."""
    curve = observed.curve
    scorers = [partial(_scores_if_testable, statistic) for statistic in statistics]
    tables = resample(null_sampler(observed), scorers, curve.n, n_resamples, rng)
    return [tails_among(s.scores(curve), t) for s, t in zip(statistics, tables, strict=True)]


def controlled_bootstrap(
    statistics: Sequence[Statistic], observed: Observed, rng: Seed
) -> list[Floats]:
    """What `controlled_scores` gives on the same resamples. Nobody may have entered late."""
    sample, draw = observed.sample, null_sampler(observed)
    mean = sample.time_at_risk / sample.n_events
    return controlled_scores(
        lambda generator, rows: (draw(generator, rows), mean), statistics, sample.n, rng
    )


def null_sampler(observed: Observed) -> Callable[[np.random.Generator, int], Curve]:
    """A function that draws a batch of censored curves under the fitted constant hazard.

    A censored unit keeps its censoring time. A failed unit draws one from the censoring curve,
    given that it was not censored before it failed.
    """
    sample, curve = observed.sample, observed.curve
    failed = write_out(sample.failed, sample.counts)
    entry = None if sample.entry is None else write_out(sample.entry, sample.counts)
    mean = sample.time_at_risk / sample.n_events

    censoring_hazard = np.cumsum(hazard_steps(1 / curve.at_risk) * ~failed)
    locate, at_failures = _locator(censoring_hazard[~failed]), censoring_hazard[failed]
    # What the censoring curve leaves over is never censored.
    censoring_times = np.append(curve.times[~failed], np.inf)
    units = np.argsort(~failed, kind="stable")
    start = 0.0 if entry is None else entry[units]
    n, r = curve.n, sample.n_events

    def draw(generator: np.random.Generator, rows: int) -> Curve:
        noise = generator.standard_exponential((rows, n + r))
        lives = start + mean * noise[:, :n]
        limits = np.empty((rows, n))
        limits[:, :r] = censoring_times[locate(at_failures + noise[:, n:])]
        limits[:, r:] = censoring_times[:-1]
        # The last bit of each time carries its flag through the sort: far faster than argsort.
        censored = lives > limits
        keys = np.minimum(lives, limits, out=lives).view(np.int64)
        keys &= ~1
        keys |= censored
        keys.sort(axis=-1)
        return Curve.product_limit((keys & ~1).view(np.float64), (keys & 1) == 0, curve.entry)

    return draw


def hazard_steps(leaving: Floats) -> Floats:
    """The steps of the censoring curve's cumulative hazard, where these shares of units leave."""
    with np.errstate(divide="ignore"):
        return np.minimum(-np.log1p(-leaving), _CERTAIN)


def _locator(hazards: Floats) -> Callable[[Floats], Counts]:
    """`numpy.searchsorted` in `hazards`; a table settles most values without a search."""
    # A power of two, so that no rounding puts a value in the cell beyond it.
    per_unit = 2.0 ** min(len(hazards).bit_length() + 5, 16)
    table = np.searchsorted(hazards, np.arange(_TABULATED_HAZARD * per_unit + 1) / per_unit)
    bounds = np.append(hazards, np.inf)

    def locate(values: Floats) -> Counts:
        bins = table.take((values * per_unit).astype(np.int64), mode="clip")
        unsettled = np.flatnonzero(bounds.take(bins) < values)
        bins.put(unsettled, np.searchsorted(hazards, values.take(unsettled)))
        return bins

    return locate


def _scores_if_testable(statistic: Statistic, curve: Curve) -> tuple[Floats, Floats]:
    """Leave out the resamples that the test would have refused as data."""
    enough = curve.n_drops >= statistic.least_failures
    towards_class, towards_dual = statistic.scores(curve)
    return np.where(enough, towards_class, np.nan), towards_dual
