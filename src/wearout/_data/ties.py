"""Times that differ only by rounding error are made equal."""

import numpy as np

from wearout._base.types import Floats
from wearout._data.input.times import TIE_TOLERANCE


def snap(times: Floats) -> Floats:
    """Replace each run of nearly equal times by its smallest; the order is kept."""
    is_sorted = bool((times[1:] >= times[:-1]).all())
    ordered = times if is_sorted else np.sort(times)
    gaps = ordered[1:] - ordered[:-1]
    apart = gaps > TIE_TOLERANCE * ordered[1:]
    if np.count_nonzero(gaps) == np.count_nonzero(apart):
        return times
    # A million distinct times have a few such pairs by chance, so only those are visited.
    tied, smallest = np.flatnonzero(~apart), ordered.copy()
    opens_run = np.diff(tied, prepend=-2) > 1
    smallest[tied + 1] = ordered[np.maximum.accumulate(tied * opens_run)]
    return smallest if is_sorted else smallest[np.searchsorted(ordered, times)]
