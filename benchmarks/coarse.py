"""The cost of interval-censored data, which follows their rows and not their units."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import stats

import wearout as wo
from benchmarks.measure import Figure, lifetimes, one_fit, seconds, versus


def _life_table(n: int) -> wo.Lifetimes:
    """Two years of months, in which a constant hazard takes half of the units."""
    ends = np.append(np.arange(25.0), np.inf)
    counts = np.random.default_rng(0).multinomial(n, -np.diff(0.5 ** (ends / 24)))
    return wo.Lifetimes.from_intervals(ends[:-1], ends[1:], weights=counts)


def intervals() -> Iterator[Figure]:
    """A life table at two sizes, and intervals that differ for each unit."""
    for call in wo.assess, wo.nbue_test:
        large, small = seconds(*(partial(call, _life_table(n)) for n in (10**9, 10**3)))
        work = f"`{call.__name__}`, a life table of a billion units against a thousand"
        yield Figure(work, large / small, "times the time", 2, versus(large, small))

    lives, failed = lifetimes(10**5, 0.3)
    visits = wo.Inspections(gaps=stats.uniform(0.05, 0.4), visits=6)
    ends = visits.observe(lives, np.random.default_rng(0))
    ours, fit = seconds(
        lambda: wo.assess(wo.Lifetimes.from_intervals(*ends)), one_fit(lives, failed)
    )
    yield Figure("`assess`, 100,000 intervals", ours / fit, "fits", 30, versus(ours, fit))
