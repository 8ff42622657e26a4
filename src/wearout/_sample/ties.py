"""Times that differ only by rounding error are made equal."""

import numpy as np

from wearout._input.times import TIE_TOLERANCE
from wearout._types import Floats


def snap(times: Floats) -> Floats:
    """Replace each run of nearly equal times by its smallest; the order is kept."""
    ordered = np.sort(times)
    gaps = np.diff(ordered)
    apart = gaps > TIE_TOLERANCE * ordered[1:]
    if not gaps[~apart].any():
        return times
    starts: Floats = ordered[np.concatenate([[True], apart])]
    return starts[np.searchsorted(starts, times, side="right") - 1]
