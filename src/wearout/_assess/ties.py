"""Spacings without ties, each of which would otherwise read as a spike in the hazard."""

from dataclasses import dataclass

import numpy as np

from wearout._curve.curve import prepend
from wearout._curve.spacings import Spacings
from wearout._types import Floats


@dataclass(frozen=True, eq=False)
class Untied:
    """Spacings among which tied failures share the time at risk since the failure before.

    Rounding leaves the width of the first and the last cell open. So rises and falls each have
    their own spacings: those of the reading that favours them least.
    """

    for_rises: Floats
    for_falls: Floats
    #: The ages between which each spacing lies.
    starts: Floats
    ends: Floats


def untie(spacings: Spacings, first_age: float) -> Untied:
    """Spread the ties of spacings that begin at `first_age`."""
    values, ends = spacings.values, spacings.ends
    if values.all():
        return Untied(values, values, prepend(first_age, ends[:-1]), ends)
    leaders = np.union1d([0], np.flatnonzero(values))
    sizes = np.diff(leaders, append=len(values))
    rising, falling, ages = values[leaders], values[leaders], ends[leaders]
    if values[0] == 0 and len(ages) > 1:
        # Failures at age 0 had a whole step to happen in, or half if rounded to the nearest.
        step = np.diff(ages).min()
        falling[0] = np.interp(ages[0] + step, spacings.ages, spacings.time_on_test)
        rising[0] = falling[0] / 2
    last = np.flatnonzero(sizes > 1).max(initial=0)
    if last >= max(len(sizes) - 2, 1):
        # The last cell may have been watched only halfway. And if failures were rounded down,
        # a step of the quiet time after it belongs to it.
        falling[last + 1 :] = np.maximum(falling[last + 1 :] - falling[last], 0)
        falling[last] /= 2
    for_rises = np.repeat(rising / sizes, sizes)
    for_falls = for_rises if (rising == falling).all() else np.repeat(falling / sizes, sizes)
    return Untied(for_rises, for_falls, np.repeat(prepend(first_age, ages[:-1]), sizes), ends)
