"""From checked lifetimes to the sorted sample that the curves are made of."""

from wearout._errors import TooFewFailuresError, warn
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.rounding import handle_rounding
from wearout._sample.sample import Sample


def load_sample(
    data: Lifetimes, needed_by: str = "This", *, name: str = "durations", mind_grid: bool = True
) -> Sample:
    """Order exact and right-censored lifetimes, and warn about what is doubtful in them.

    Other kinds are refused in the name of `needed_by`. An estimate that rounding does not bias
    passes ``mind_grid=False``, and is spared that warning.
    """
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
    sample = handle_rounding(Sample.of(data), data.resolution, data.rounding, mind_grid)
    warn(caution for caution in sample.cautions if caution not in data._cautions)
    return sample


def check_enough_failures(data: Lifetimes, name: str = "durations") -> None:
    """Refuse lifetimes that can say nothing about ageing."""
    if data.n_events < 2:
        raise TooFewFailuresError(
            f"Too few failures: {name} has {data.n_events} among {data.n:,} "
            f"unit{'s' * (data.n > 1)}, and at least 2 are needed."
        )
    if not data.upper.any(where=data.event_observed):
        raise TooFewFailuresError(
            f"All failure times in {name} are zero, which says nothing about ageing."
        )
