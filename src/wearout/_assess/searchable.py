"""Which lifetimes are known finely enough to be searched for stretches, and on which spacings."""

import math
from dataclasses import replace

import numpy as np

from wearout._assess.adjusted_spacings import adjusted_spacings
from wearout._assess.findings import Findings
from wearout._assess.ties import Untied, clumping, untie
from wearout._assess.windows import SHORTEST
from wearout._curve.observed import Observed
from wearout._errors import TooFewFailuresError
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.readings import open_readings, with_true_zeros
from wearout._sample.rounding import Reading
from wearout._sample.sample import Sample

# Where in its cell each unit was censored is unknown. Up to this value of
# sqrt(failures) * step / mean, that leaves the level of the stretches alone. Failures that may have
# been rounded down are a whole step out of line with the censoring, and bear less.
_COARSEST, _COARSEST_IF_DOWN = 4.0, 2.0
# Failures are written out one by one, and on the score route the cost must follow the rows.
_MOST_WRITTEN_OUT = 200_000

_FOR_STRETCHES = "for stretches of rising or falling risk"


class NotSearchable(TooFewFailuresError):
    """Says why there are no stretches to look for."""


def searchable(data: Lifetimes, found: Findings | None = None) -> Untied:
    """The spacings to search. Those in `found` are used if they are of the times as recorded."""
    read = open_readings(data)
    data, is_coarse = with_true_zeros(data) if read else data, bool(read)
    if is_coarse and not _is_fine_enough(data, read[0]):
        raise NotSearchable(f"The failure times are too coarse {_FOR_STRETCHES}")
    is_by_rows = is_coarse or data.covariates is not None
    if is_by_rows and data.n_events > max(_MOST_WRITTEN_OUT, len(data.weights)):
        raise NotSearchable(f"With counts so large, the rows are too coarse {_FOR_STRETCHES}")
    recorded = data._with(lower=data._last_seen, resolution=0, rounding=None) if is_coarse else data
    inflation = 1.0
    if data.covariates is not None:
        if (adjusted := adjusted_spacings(recorded)) is None:
            raise NotSearchable(f"The covariates leave too little information {_FOR_STRETCHES}")
        spacings, unit, inflation = adjusted
    elif found is not None and found.spacings is not None and not is_coarse:
        spacings, unit = found.spacings, found.unit
    else:
        sample = Sample.of(recorded)
        spacings, unit = Observed(sample).spacings, sample.unit
    if np.count_nonzero(spacings.values) < SHORTEST:
        lack = "coarse" if is_coarse else "few"
        raise NotSearchable(f"The failure times are too {lack} {_FOR_STRETCHES}")
    inflation *= 1.0 if is_coarse else clumping(spacings.values)
    return replace(untie(spacings, unit, data._age_range[0]), inflation=inflation)


def _is_fine_enough(data: Lifetimes, reading: Reading) -> bool:
    failed = data.event_observed
    ends, cells = np.unique(data.upper[failed], return_inverse=True)
    if data.has_intervals:
        starts = np.empty(len(ends))
        starts[cells] = data.lower[failed]
        # Failures put at the ends of intervals that overlap would heap.
        if (starts[cells] != data.lower[failed]).any() or (starts[1:] < ends[:-1]).any():
            return False
        step = (ends - starts).max()
    elif reading.name:
        step = data.resolution or np.diff(ends).min(initial=np.inf)
    else:
        # At uneven inspections, a failure at 0 leaves it open which gap each tie belongs to.
        step = np.inf if ends[0] == 0 else np.diff(ends, prepend=0.0).max()
    watched = data._last_seen - (0 if data.entry is None else data.entry)
    mean = (watched * (data.weights / data.n)).sum()
    may_be_down = ends[0] == 0 or (data.rounding or "").endswith("down")
    limit = _COARSEST_IF_DOWN if may_be_down else _COARSEST
    return bool(math.sqrt(data.n_events) * (step / mean) <= limit)
