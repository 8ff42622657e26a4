"""The hazard, the Weibull fit and the forecast against one Kaplan-Meier fit, and their growth."""

from collections.abc import Iterator
from copy import copy
from functools import partial

import numpy as np
from lifelines import KaplanMeierFitter

import wearout as wo
from benchmarks.measure import Figure, lifetimes, one_fit, seconds, versus


def estimates() -> Iterator[Figure]:
    """A million rows, 30% of them censored; and as many units inspected once each."""
    small, large = lifetimes(10**5, 0.3), lifetimes(10**6, 0.3)
    visits = np.random.default_rng(0).uniform(0, 2, 10**6)
    failed = large[0] < visits
    inspected = wo.Lifetimes.from_intervals(visits * ~failed, np.where(failed, visits, np.inf))
    fit, tenth, hazard, of_intervals, weibull = seconds(
        lambda: KaplanMeierFitter().fit(*large),
        partial(wo.hazard, *small),
        partial(wo.hazard, *large),
        partial(wo.hazard, inspected),
        partial(wo.weibull_fit, *large),
    )
    for work, taken, target in (
        ("`hazard`, n = 1,000,000", hazard, 5),
        ("`hazard`, 1,000,000 intervals", of_intervals, 5),
        ("`weibull_fit`, n = 1,000,000", weibull, 2),
    ):
        yield Figure(work, taken / fit, "fits", target, versus(taken, fit))
    work = "`hazard`, ten times the data, from 100,000 rows"
    yield Figure(work, hazard / tenth, "times the time", 15, versus(hazard, tenth))
    yield from _decisions(1000, 60)
    yield from _decisions(10**6, 5)
    yield from _dated(1000, 60)
    yield from _dated(10**6, 10)


def _dated(n: int, target: float) -> Iterator[Figure]:
    """The forecast by age and date, without its backtest; and where units also leave.

    The dates are whole days. The fit is of distinct times, as in every other row: ties speed it.
    """
    generator = np.random.default_rng(n)
    start = np.datetime64("2010-01-01") + generator.integers(0, 3650, n)
    now = np.datetime64("2020-01-01")
    failure, leaving = (start + generator.geometric(1 / 3650, n) for _ in range(2))
    fleets = (
        wo.Lifetimes.from_dates(start, np.minimum(failure, last), failure <= last)
        for last in (now, np.minimum(leaving, now))
    )
    # A copy has none of what an earlier call found and kept.
    works = (lambda data=data: wo.forecast(copy(data), horizon=365) for data in fleets)
    fit, *times = seconds(one_fit(*lifetimes(n, 0.3)), *works)
    for kind, taken in zip(("with dates", "with dates and exits"), times, strict=True):
        work = f"`forecast` {kind}, n = {n:,}"
        yield Figure(work, taken / fit, "fits", target, versus(taken, fit))


def _decisions(n: int, target: float) -> Iterator[Figure]:
    """The forecast, and the replacement age by the smoothed hazard."""
    data = lifetimes(n, 0.3)
    fit, ahead, best = seconds(
        lambda: KaplanMeierFitter().fit(*data),
        partial(wo.forecast, *data, horizon=0.1),
        partial(wo.replacement_age, *data, failure_cost=10, planned_cost=1, model="hazard"),
    )
    for work, taken in (("`forecast`", ahead), ("`replacement_age` by the hazard", best)):
        yield Figure(f"{work}, n = {n:,}", taken / fit, "fits", target, versus(taken, fit))
