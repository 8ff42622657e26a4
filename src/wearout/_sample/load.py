"""From checked lifetimes to the sorted sample that the curves are made of."""

from dataclasses import replace

import numpy as np

from wearout._errors import TooFewFailuresError, warn
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.readings import grid_caution, open_readings
from wearout._sample.rounding import Reading
from wearout._sample.sample import Sample
from wearout._sample.spread import spread


def load_sample(
    data: Lifetimes, needed_by: str = "This", *, name: str = "durations", mind_grid: bool = True
) -> Sample:
    """Order exact and right-censored lifetimes. Other kinds are refused in the name of `needed_by`.

    Failures on a grid are spread over their cells, in its likeliest reading. With
    ``mind_grid=False`` that is done only if the user said that they were rounded.
    """
    check_kind(data, needed_by, name)
    if not mind_grid and data.resolution is None and data.rounding is None:
        return Sample.of(data)
    if not (found := _to_spread(data)):
        return exact_sample(data)
    sample = spread(found[0].whole, found[0].edges)
    if len(found) == 1 or not found[0].name:
        return sample
    taken = f'Of these readings, rounding="{found[0].name}" is taken.'
    if len({reading.direction for reading in found}) == 1:
        return replace(sample, notes=(*sample.notes, taken))
    caution = (
        "Failures at time 0 cannot have been rounded up, and the data do not say how they were "
        f'rounded. {taken} Pass rounding="nearest" or "down" to settle it.'
    )
    warn([caution])
    return replace(sample, cautions=(*sample.cautions, caution))


def load_readings(
    data: Lifetimes, needed_by: str, *, name: str = "durations"
) -> list[tuple[Reading, Sample]]:
    """Each open reading of a grid with its failures spread; none if the times count as exact."""
    check_kind(data, needed_by, name)
    return [(reading, spread(reading.data, reading.edges)) for reading in _to_spread(data)]


def _to_spread(data: Lifetimes) -> tuple[Reading, ...]:
    """The open readings. One failure time alone does not show a grid."""
    is_single = np.ptp(data.lower[data.event_observed]) == 0
    return () if is_single and not data.resolution else open_readings(data)


def exact_sample(data: Lifetimes) -> Sample:
    """The times as they were recorded, with a warning if they lie on a coarse grid."""
    sample = Sample.of(data)
    if (caution := grid_caution(data)) is None:
        return sample
    warn([caution])
    return replace(sample, cautions=(*sample.cautions, caution))


def check_kind(data: Lifetimes, needed_by: str, name: str) -> None:
    """Refuse intervals, covariates and too few failures."""
    if data.has_intervals:
        raise ValueError(
            f"{needed_by} cannot take interval- or left-censored data. Use assess, a one-sample "
            "test, hazard, weibull_fit or exponential_fit."
        )
    if data.covariates is not None:
        raise ValueError(
            f"{needed_by} cannot allow for covariates. Use assess, a one-sample test, hazard or "
            "weibull_fit, or take the groups one at a time."
        )
    check_enough_failures(data, name)


def check_enough_failures(data: Lifetimes, name: str = "durations") -> None:
    """Refuse lifetimes that can say nothing about ageing."""
    if data.n_events < 2:
        raise TooFewFailuresError(
            f"Too few failures: {name} has {data.n_events} among {data.n:,} "
            f"unit{'s' * (data.n > 1)}, and at least 2 are needed."
        )
    if np.count_nonzero(data.upper) == np.count_nonzero(~data.event_observed):
        raise TooFewFailuresError(
            f"All failure times in {name} are zero, which says nothing about ageing."
        )
