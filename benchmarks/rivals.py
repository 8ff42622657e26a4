"""What trying the calendar and five unused columns adds to `assess`."""

from collections.abc import Iterator

import numpy as np

import wearout as wo
from benchmarks.measure import Figure, seconds, versus


def rivals() -> Iterator[Figure]:
    """Units that wear out and start evenly. Neither the dates nor the columns matter."""
    for n in 1000, 10**6:
        generator = np.random.default_rng(n)
        start = generator.uniform(2000, 2020, n)
        end = start + 12 * generator.weibull(1.5, n)
        end[end > 2020] = np.nan
        names = np.array(list("abcdefgh"), object)
        labels = {f"column {k}": names[generator.integers(0, k, n)] for k in range(2, 7)}
        dated = wo.Lifetimes.from_dates(start, end, as_of=2020)._with(_labels=labels)
        plain = wo.Lifetimes(dated.durations, dated.event_observed)
        ours, without = seconds(
            *(lambda data=data: wo.assess(data._with()) for data in (dated, plain))
        )
        work = f"`assess` with dates and five unused columns, n = {n:,}"
        yield Figure(work, ours / without, "times the time", 3, versus(ours, without))
