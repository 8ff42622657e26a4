"""The tests on intervals and grids."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wearout._curve.observed import Observed
from wearout._errors import TooFewFailuresError
from wearout._inference.engine import Request, run_tests
from wearout._inference.plan import Choice, Settings
from wearout._inference.score_result import checked_functions, score_result
from wearout._inference.weakest import weakest_result
from wearout._pvalue.asymptotic import normal_tails
from wearout._pvalue.tails import Tails, tails_among
from wearout._result.result import TestResult
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.load import exact_sample
from wearout._sample.readings import may_be_coarse, open_readings
from wearout._sample.rounding import Reading
from wearout._sample.spread import spread
from wearout._score.fit import Fit
from wearout._score.functions import ScoreFunction
from wearout._score.route import Scored
from wearout._types import Floats
from wearout.statistics import Statistic
from wearout.statistics._classes import OMNIBUS
from wearout.statistics._trend import TrendChange

SCORE_ROUTE = (
    "Score route, because failures are known only to an interval. It tests the shape of the hazard "
    "over the ages observed, and each statistic is its score for one failure."
)
# The logarithm of the shortest times feels a grid this many times finer than other statistics do.
_KEEN = 3.0
# A resample's z comes from tables, and one that repeats the data must still count as a hit.
_TIED = 2e-3


def counts_as_exact(data: Lifetimes, settings: Settings) -> bool:
    """Whether the user chose a method or a route, and did not say that the times are coarse."""
    is_stated = data.has_intervals or bool(data.resolution) or data.rounding is not None
    return not is_stated and not _is_default(settings)


def coarse_tests(
    data: Lifetimes, requests: Sequence[Request], settings: Settings
) -> list[TestResult]:
    """Return a result for each request; the engine gives it where the times count as exact."""
    if counts_as_exact(data, settings) or not may_be_coarse(data):
        return run_tests(Observed(exact_sample(data)), requests, settings)
    if data.has_intervals:
        _check_for_intervals(requests, settings)
    groups: dict[tuple[bool, float, int], list[int]] = {}
    for index, request in enumerate(requests):
        statistic = request.statistic
        is_keen = statistic.ageing_class == OMNIBUS and statistic.has_weight
        # A search draws from a joint law, which must not depend on the other tests.
        apart = index if _searches(statistic) else -1
        groups.setdefault((statistic.has_weight, _KEEN if is_keen else 1.0, apart), []).append(
            index
        )
    open_at = {fineness: open_readings(data, fineness) for fineness in {key[1] for key in groups}}
    if not any(open_at.values()):
        return run_tests(Observed(exact_sample(data)), requests, settings)
    results: dict[int, TestResult] = {}
    for (has_weight, fineness, _), indexes in groups.items():
        asked, found = [requests[index] for index in indexes], open_at[fineness]
        if not found:
            done = run_tests(Observed(exact_sample(data)), asked, settings)
        elif data.has_intervals or (has_weight and _is_default(settings)):
            done = _weakest(found, _score_tests(data, found, asked, settings))
        else:
            done = _weakest(found, [_spread_tests(reading, asked, settings) for reading in found])
        results.update(zip(indexes, done, strict=True))
    return [replace(results[i], n=data.n, n_events=data.n_events) for i in range(len(requests))]


def _weakest(found: Sequence[Reading], results: list[list[TestResult]]) -> list[TestResult]:
    return [weakest_result(found, one_test) for one_test in zip(*results, strict=True)]


def _is_default(settings: Settings) -> bool:
    return settings.method == settings.censoring == "auto"


def _searches(statistic: Statistic) -> bool:
    return isinstance(statistic, TrendChange) and statistic.turning_point is None


def _check_for_intervals(requests: Sequence[Request], settings: Settings) -> None:
    kind = "interval- or left-censored data"
    if settings.censoring != "auto":
        raise ValueError(
            f'censoring="{settings.censoring}" cannot take {kind}, which take the score route. '
            "Leave censoring out."
        )
    if settings.method == "exact":
        raise ValueError(f'There is no exact p-value on {kind}. Use method="simulation".')
    for request in requests:
        if not request.statistic.has_weight:
            other = "N2" if request.statistic.ageing_class == "nbue" else "CoxOakes"
            raise ValueError(
                f"{request.statistic} cannot take {kind}: it has no weight for the score route. "
                f'Use statistic="{other}", or assess.'
            )


def _spread_tests(
    reading: Reading, requests: Sequence[Request], settings: Settings
) -> list[TestResult]:
    """The ordinary tests, on failures spread over their cells."""
    generator = None
    if not requests[0].statistic.has_weight:
        # Evenly spaced failures fit too well: a distance or a supremum would seldom reject. The
        # stream is a fresh one, or the resamples would repeat these draws.
        generator = np.random.default_rng(np.random.default_rng(settings.rng).integers(2**63))
    return run_tests(Observed(spread(reading.data, reading.edges, generator)), requests, settings)


def _score_tests(
    data: Lifetimes, found: Sequence[Reading], requests: Sequence[Request], settings: Settings
) -> list[list[TestResult]]:
    """The score tests in each reading."""

    def functions_on(fit: Fit) -> list[ScoreFunction]:
        return [w for r in requests for w in checked_functions(data, r.statistic, fit.to_clock)]

    scored = Scored(found, functions_on)
    is_search = _searches(requests[0].statistic)
    columns = [slice(None)] if is_search else [slice(i, i + 1) for i in range(len(requests))]
    for request, own in zip(requests, columns, strict=True):
        _check_information(data, scored, request.statistic, scored.z[:, own])
    method = _choose_method(scored, settings.method)
    draws = None
    if is_search or method.name == "simulation":
        draws = scored.draws(method.name == "simulation", settings.n_resamples, settings.rng)

    def report(index: int, request: Request, own: slice) -> TestResult:
        z, read = scored.z[index, own], found[index].data
        tails = score_tails(z, None if draws is None else draws[:, own])
        notes = SCORE_ROUTE, method.reason, *read.notes, *read._cautions
        figures, to_age = (scored.mean[index, own], np.zeros(len(z)), z), scored.fits[index].to_age
        return score_result(data, request, figures, tails, to_age, method.name, notes)

    pairs = list(zip(requests, columns, strict=True))
    return [[report(index, *pair) for pair in pairs] for index in range(len(found))]


def _choose_method(scored: Scored, asked: str) -> Choice:
    """Pick the bootstrap or the normal limit."""
    bootstrap = "Bootstrap p-value under a constant hazard"
    if asked != "auto":
        return Choice(
            asked, f"{bootstrap if asked == 'simulation' else 'Asymptotic p-value'}, as asked."
        )
    if scored.is_large:
        return Choice("asymptotic", "Asymptotic p-value, which holds its level at this size.")
    return Choice(
        "simulation", f"{bootstrap}, because the sample is too small for the normal limit."
    )


def score_tails(z: Floats, draws: Floats | None) -> Tails:
    """The tails of the largest and the smallest z, among null draws or under the normal law."""
    if np.isnan(z).all():
        return Tails(1.0, 1.0)
    if draws is None:
        return normal_tails(float(z[0]))
    extremes = np.stack([np.fmax.reduce(draws, axis=1), np.fmax.reduce(-draws, axis=1)])
    return tails_among((np.fmax.reduce(z) - _TIED, np.fmax.reduce(-z) - _TIED), extremes)


def too_coarse(data: Lifetimes, needs: str) -> TooFewFailuresError:
    """The refusal of data that hold no information on what is asked."""
    remedy = (
        "Inspect at more ages." if data.has_intervals else "If they are exact, pass resolution=0."
    )
    return TooFewFailuresError(f"Too few distinct ages: the times are too coarse {needs}. {remedy}")


def _check_information(data: Lifetimes, scored: Scored, statistic: Statistic, z: Floats) -> None:
    if isinstance(statistic, TrendChange) and not scored.can_turn:
        raise too_coarse(data, "to show a turning point")
    if np.isnan(z).all():
        raise too_coarse(data, f"for {statistic} to tell one hazard from another")
