"""The tests on intervals and grids."""

from collections.abc import Sequence

from wearout._inference.engine import Request
from wearout._inference.plan import Settings
from wearout._result.result import TestResult
from wearout._sample.lifetimes import Lifetimes


def coarse_tests(
    data: Lifetimes, requests: Sequence[Request], settings: Settings
) -> list[TestResult] | None:
    """Return a result for each request, or None if the times count as exact."""
    if data.has_intervals:
        raise ValueError("The tests cannot take interval- or left-censored data.")
    return None
