"""The tests, allowing for covariates."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from wearout._inference.coarse import coarse_tests, counts_as_exact, score_tails, too_coarse
from wearout._inference.engine import Request
from wearout._inference.plan import Settings
from wearout._inference.regression.adjustment import Adjustment
from wearout._inference.regression.law import null_law
from wearout._inference.regression.trends import Trends
from wearout._inference.score_result import checked_functions, score_result
from wearout._inference.weakest import weakest_result
from wearout._result.result import TestResult
from wearout._sample.lifetimes import Lifetimes

_CONFIDENCE = 0.95


def adjusted_tests(
    data: Lifetimes, requests: Sequence[Request], settings: Settings
) -> list[TestResult]:
    """Return a result for each request."""
    adjustment = Adjustment(data, counts_as_exact(data, settings))
    if (plain := adjustment.without_covariates()) is not None:
        found = coarse_tests(plain, requests, settings)
        return [replace(result, n=data.n, n_events=data.n_events) for result in found]
    _check(requests, settings)
    models = adjustment.models
    functions = [
        [checked_functions(data, request.statistic, model.to_clock) for request in requests]
        for model in models
    ]
    readings = [
        Trends(model, [w for of_request in own for w in of_request])
        for model, own in zip(models, functions, strict=True)
    ]
    ends = list(accumulate(map(len, functions[0]), initial=0))
    columns = list(map(slice, ends, ends[1:]))
    for request, own in zip(requests, columns, strict=True):
        if all(np.isnan(trends.z[own]).all() for trends in readings):
            raise too_coarse(data, f"for {request.statistic} to tell ageing from the covariates")
    law = null_law(readings, settings.method, settings.n_resamples, settings.rng)
    route, *others = adjustment.notes(law.method.caution)
    notes, ratios = (route, law.method.reason, *others), models[0].rate_ratios(_CONFIDENCE)

    def report(request: Request, own: slice) -> TestResult:
        draws = None
        if law.draws is not None or own.stop - own.start > 1:
            draws = law.joint_draws(own, settings.n_resamples, settings.rng)
        results = [
            score_result(
                data,
                request,
                (law.statistic[index, own], law.centre[index, own], law.z[index, own]),
                score_tails(law.z[index, own], draws),
                model.to_age,
                law.method.name,
                notes,
            )
            for index, model in enumerate(models)
        ]
        result = weakest_result(adjustment.readings, results)
        used = law.n_resamples if law.draws is None else None
        return replace(result, rate_ratios=ratios, n_resamples=used or result.n_resamples)

    return list(map(report, requests, columns))


def _check(requests: Sequence[Request], settings: Settings) -> None:
    if settings.censoring != "auto":
        raise ValueError(
            f'censoring="{settings.censoring}" cannot allow for covariates, which take the score '
            "route. Leave censoring out."
        )
    if settings.method == "exact":
        raise ValueError('There is no exact p-value with covariates. Use method="simulation".')
    for statistic in (request.statistic for request in requests):
        if not statistic.has_weight:
            other = "N2" if statistic.ageing_class == "nbue" else "CoxOakes"
            raise ValueError(
                f"{statistic} cannot allow for covariates: it has no weight for the score route. "
                f'Use statistic="{other}", or assess.'
            )
