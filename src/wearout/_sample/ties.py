"""Times that differ only by rounding error are made equal."""

import numpy as np

from wearout._input.times import TIE_TOLERANCE
from wearout._types import Floats


def snap(times: Floats) -> Floats:
    """Replace each run of nearly equal times by its smallest; the order is kept."""
    is_sorted = bool((times[1:] >= times[:-1]).all())
    ordered = times if is_sorted else np.sort(times)
    gaps = np.diff(ordered)
    apart = gaps > TIE_TOLERANCE * ordered[1:]
    if not gaps[~apart].any():
        return times
    smallest: Floats = np.maximum.accumulate(ordered * np.concatenate([[True], apart]))
    return smallest if is_sorted else smallest[np.searchsorted(ordered, times)]
