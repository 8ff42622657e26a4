"""Which lifetimes are known finely enough to be searched for stretches, and on which spacings."""

import math

import numpy as np

from wearout._assess.ages import age_range, last_seen
from wearout._assess.findings import Findings
from wearout._assess.ties import Untied, untie
from wearout._assess.windows import SHORTEST
from wearout._curve.observed import Observed
from wearout._errors import TooFewFailuresError, quiet
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.load import load_sample
from wearout._sample.readings import readings

# Where in its cell each unit was censored is unknown. Up to this value of
# sqrt(failures) * step / mean, that leaves the level of the stretches alone. Failures that may have
# been rounded down are a whole step out of line with the censoring, and bear less.
_COARSEST, _COARSEST_IF_DOWN = 4.0, 2.0
# Failures are written out one by one, and the cost of coarse data must follow their rows.
_MOST_WRITTEN_OUT = 200_000

_TOO_COARSE = "The failure times are too coarse for stretches of rising or falling risk"


class NotSearchable(TooFewFailuresError):
    """Says why there are no stretches to look for."""


def searchable(data: Lifetimes, found: Findings | None = None) -> Untied:
    """The spacings to search. Those in `found` are used if they are of the times as recorded."""
    is_coarse = bool(data.resolution or readings(data))
    if is_coarse and not _is_fine_enough(data):
        raise NotSearchable(_TOO_COARSE)
    if found is not None and (data.covariates is not None or not is_coarse):
        spacings, unit = found.spacings, found.unit
    else:
        recorded = data._with(lower=last_seen(data), resolution=0, rounding=None)
        with quiet():
            sample = load_sample(recorded)
        spacings, unit = Observed(sample).spacings, sample.unit
    if spacings is None and is_coarse:
        raise NotSearchable(_TOO_COARSE)
    if spacings is None:
        raise NotSearchable(
            "There are too few failures for each covariate to look for stretches of rising or "
            "falling risk"
        )
    if np.count_nonzero(spacings.values) < SHORTEST:
        raise NotSearchable(
            "There are too few distinct failure times for stretches of rising or falling risk"
        )
    return untie(spacings, unit, age_range(data)[0])


def _is_fine_enough(data: Lifetimes) -> bool:
    if data.n_events > max(_MOST_WRITTEN_OUT, len(data.weights)):
        return False
    failed = data.event_observed
    ends, cells = np.unique(data.upper[failed], return_inverse=True)
    if data.has_intervals:
        starts = np.empty(len(ends))
        starts[cells] = data.lower[failed]
        # Failures put at the ends of intervals that overlap would heap.
        if (starts[cells] != data.lower[failed]).any() or (starts[1:] < ends[:-1]).any():
            return False
        step = (ends - starts).max()
    else:
        step = data.resolution or np.diff(ends).min(initial=np.inf)
    watched = last_seen(data) - (0 if data.entry is None else data.entry)
    mean = (watched * (data.weights / data.n)).sum()
    may_be_down = ends[0] == 0 or (data.rounding or "").endswith("down")
    limit = _COARSEST_IF_DOWN if may_be_down else _COARSEST
    return bool(math.sqrt(data.n_events) * (step / mean) <= limit)
