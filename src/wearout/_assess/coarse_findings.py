"""The evidence of intervals and grids."""

from wearout._assess.findings import Findings
from wearout._sample.lifetimes import Lifetimes
from wearout._types import Seed


def coarse_findings(data: Lifetimes, n_resamples: int, rng: Seed) -> Findings | None:
    """The evidence, or None if the times count as exact."""
    if data.has_intervals:
        raise ValueError("assess cannot take interval- or left-censored data.")
    return None
