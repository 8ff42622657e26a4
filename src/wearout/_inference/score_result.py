"""From the z of a statistic's score functions to its result."""

from collections.abc import Callable, Sequence

import numpy as np

from wearout._errors import TooFewFailuresError
from wearout._inference.engine import Request
from wearout._input.times import TIE_TOLERANCE, read_age
from wearout._pvalue.tails import Tails
from wearout._result.result import TestResult
from wearout._sample.lifetimes import Lifetimes
from wearout._score.functions import SEARCHED, ScoreFunction, functions_of
from wearout._types import Age, Floats
from wearout.statistics import Statistic
from wearout.statistics._base import CLASS_TAIL
from wearout.statistics._classes import CLASSES, TWO_SIDED

_SEARCH = (
    "The turning point was searched for, and the p-value allows for that; z does not. "
    "A hazard that only rises or only falls can also make this test reject."
)


def checked_functions(
    data: Lifetimes, statistic: Statistic, to_clock: Callable[[float], float]
) -> list[ScoreFunction]:
    """A statistic's score functions. `to_clock` takes an age in the user's unit."""
    if data.n_events < (least := statistic.least_failures):
        raise TooFewFailuresError(
            f"Too few failures: {statistic} needs at least {least}, and there are {data.n_events}."
        )

    def share(turning_point: Age) -> float:
        found = to_clock(read_age(turning_point, "turning_point", data._in_days))
        if not 0 < found < 1 - TIE_TOLERANCE:
            first, last = data._age_range
            raise TooFewFailuresError(
                f"turning_point must lie inside the ages observed, {first:g} to {last:g}; "
                f"got {turning_point}."
            )
        return found

    return functions_of(statistic, share)


def score_result(
    data: Lifetimes,
    request: Request,
    figures: tuple[Floats, Floats, Floats],
    tails: Tails,
    to_age: Callable[[float], float],
    method: str,
    notes: Sequence[str],
) -> TestResult:
    """`figures` are each function's statistic, null value and z; a search reports its best."""
    statistic, is_search = request.statistic, len(figures[2]) > 1
    sign = 1 if (tails.smaller if request.tail is None else request.tail) == CLASS_TAIL else -1
    scores = np.nan_to_num(sign * figures[2], nan=-np.inf)
    best = int(np.argmax(scores >= scores.max() - 1e-10))
    value, null_value, z = (float(np.nan_to_num(each[best])) for each in figures)
    turning_point = to_age(SEARCHED[best]) if is_search else None
    if (given := statistic.parameters.get("turning_point")) is not None:
        turning_point = read_age(given, "turning_point", data._in_days)
    ageing_class = CLASSES[statistic.ageing_class]
    sides = ageing_class.name, ageing_class.dual
    return TestResult(
        test=ageing_class.name,
        statistic_name=str(statistic),
        statistic=value,
        null_value=null_value,
        z=z,
        pvalue=tails.pvalue(request.tail),
        alternative=TWO_SIDED if request.tail is None else sides[request.tail],
        points_to=sides[tails.smaller],
        method=method,
        censoring="score",
        n=data.n,
        n_events=data.n_events,
        n_resamples=tails.n_resamples,
        turning_point=turning_point,
        notes=(*notes, *[_SEARCH] * is_search),
    )
