"""The tests, allowing for covariates."""

from collections.abc import Sequence

from wearout._inference.engine import Request
from wearout._inference.plan import Settings
from wearout._result.result import TestResult
from wearout._sample.lifetimes import Lifetimes


def adjusted_tests(
    data: Lifetimes, requests: Sequence[Request], settings: Settings
) -> list[TestResult]:
    """Return a result for each request."""
    raise ValueError("The tests cannot allow for covariates. Take the groups one at a time.")
