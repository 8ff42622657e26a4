"""From a user's arguments to a checked sample."""

from typing import Any

from wearout._errors import TooFewFailuresError, warn
from wearout._input.observations import read_observations
from wearout._sample.rounding import handle_rounding
from wearout._sample.sample import Sample
from wearout._types import Age, Data


def load_sample(
    durations: Data,
    event_observed: Data = None,
    *,
    entry: Data = None,
    weights: Data = None,
    nan_policy: str = "raise",
    event_value: Any = None,
    resolution: Age = None,
    rounding: str | None = None,
    sample_name: str | None = None,
    mind_grid: bool = True,
) -> Sample:
    """Read, check and order one sample, and warn about what is doubtful in it.

    An estimate that rounding does not bias passes ``mind_grid=False``, and is spared that warning.
    """
    observed = read_observations(
        durations,
        event_observed,
        entry=entry,
        weights=weights,
        nan_policy=nan_policy,
        event_value=event_value,
        sample_name=sample_name,
    )
    name = sample_name or "durations"
    sample = Sample.of(observed)
    if sample.n_events < 2:
        raise TooFewFailuresError(
            f"Too few failures: {name} has {sample.n_events} among {sample.n:,} "
            f"unit{'s' * (sample.n > 1)}, and at least 2 are needed."
        )
    if not sample.times[sample.failed].any():
        raise TooFewFailuresError(
            f"All failure times in {name} are zero, which says nothing about ageing."
        )
    sample = handle_rounding(sample, resolution, rounding, mind_grid)
    warn(sample.cautions)
    return sample
