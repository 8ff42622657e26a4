"""The verdict with covariates, against one Kaplan-Meier fit."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import wearout as wo
from benchmarks.measure import MOST_FITS, Figure, lifetimes, one_fit, seconds, versus


def with_covariates() -> Iterator[Figure]:
    """Five numbers take the limit; five labels have so many levels that they need the bootstrap."""
    generator = np.random.default_rng(0)
    for n, kind in (1000, "numbers"), (1000, "labels of four levels"), (100_000, "numbers"):
        times, failed = lifetimes(n, 0.2)
        values = generator.standard_normal((n, 5))
        times = times * np.exp(0.3 * values.sum(axis=1))
        levels = np.digitize(values, [-0.7, 0, 0.7]).astype(str)
        data = wo.Lifetimes(times, failed, covariates=values if kind == "numbers" else levels)
        ours, fit = seconds(partial(wo.assess, data), one_fit(times, failed))
        work = f"`assess`, n = {n:,}, adjusted for five {kind}"
        yield Figure(work, ours / fit, "fits", MOST_FITS, versus(ours, fit))
