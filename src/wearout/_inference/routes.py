"""Send tests to the route that fits the kind of data."""

from collections.abc import Sequence

from wearout._inference.adjusted import adjusted_tests
from wearout._inference.coarse import coarse_tests
from wearout._inference.engine import Request
from wearout._inference.plan import Settings
from wearout._result.omnibus import OmnibusResult
from wearout._result.result import TestResult
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.load import check_enough_failures
from wearout.statistics._omnibus import Distance, Omnibus


def run_requests(
    data: Lifetimes, requests: Sequence[Request], settings: Settings
) -> list[TestResult]:
    """Return a result for each request."""
    check_enough_failures(data)
    return [
        OmnibusResult.of(result, directed=not isinstance(request.statistic, Distance))
        if isinstance(request.statistic, Omnibus)
        else result
        for request, result in zip(requests, _route(data, requests, settings), strict=True)
    ]


def _route(data: Lifetimes, requests: Sequence[Request], settings: Settings) -> list[TestResult]:
    if data.covariates is not None:
        return adjusted_tests(data, requests, settings)
    return coarse_tests(data, requests, settings)
