"""A true hazard: its values, its lifetimes, and where it moves."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

RISE, FALL = 1, -1
#: A relative change below this is floating-point error.
TOLERANCE = 1e-9
# Every family has a scale near 1. Steeply falling hazards need the nodes far on either side.
_NODES = np.concatenate(
    [
        [0.0],
        np.geomspace(1e-40, 1e-3, 2000, endpoint=False),
        np.geomspace(1e-3, 1e3, 8000, endpoint=False),
        np.geomspace(1e3, 1e30, 1000),
    ]
)
# No unit outlives this cumulative hazard.
_HIGHEST = 200.0


@dataclass(frozen=True)
class Hazard:
    """The formulas h(t) and H(t), stretched to a time unit."""

    description: str
    h: Callable[[Floats], Floats]
    H: Callable[[Floats], Floats]
    corners: tuple[float, ...] = ()
    weibull_shape: float | None = None
    unit: float = 1.0

    def __add__(self, other: "Hazard") -> "Hazard":
        return Hazard(
            f"{self.description} + {other.description}",
            lambda t: self.h(t) + other.h(t),
            lambda t: self.H(t) + other.H(t),
            self.corners + other.corners,
        )

    def stretched(self, factor: float) -> "Hazard":
        """The same hazard with every age multiplied by the factor."""
        return replace(self, unit=self.unit * factor)

    def rate(self, ages: ArrayLike) -> Floats:
        """h(t). Age 0 is read as the first node, since h may be infinite there."""
        ages = np.clip(ages, self.nodes[1], self.nodes[-1])
        with np.errstate(all="ignore"):
            return self.h(ages / self.unit) / self.unit

    def cumulative(self, ages: ArrayLike) -> Floats:
        """H(t), the integral of h."""
        with np.errstate(all="ignore"):
            return self.H(np.minimum(ages, self.nodes[-1]) / self.unit)

    def survival(self, ages: ArrayLike) -> Floats:
        """S(t) = exp(-H(t))."""
        return np.exp(-self.cumulative(ages))

    def age_at(self, cumulative: ArrayLike) -> Floats:
        """The inverse of H; infinite where H never gets so high."""
        return np.interp(cumulative, self._levels, self.nodes, right=np.inf)

    def quantile(self, share: ArrayLike, until: float = np.inf) -> Floats:
        """The age by which this share has come, of the failures before `until`."""
        return self.age_at(-np.log1p(np.multiply(share, np.expm1(-self.cumulative(until)))))

    @property
    def dies_out(self) -> bool:
        """Whether some units never fail."""
        return bool(self.survival(np.inf) > 1e-12)

    @cached_property
    def nodes(self) -> Floats:
        """Ages so close that the hazard is monotone between neighbours."""
        sides = np.outer(self.corners, [1 - 1e-12, 1 + 1e-12]).ravel()
        nodes = np.union1d(_NODES, sides)
        with np.errstate(all="ignore"):
            return self.unit * nodes[self.H(nodes) <= _HIGHEST]

    @cached_property
    def _levels(self) -> Floats:
        return np.maximum.accumulate(self.cumulative(self.nodes))

    def between(self, start: float, end: float) -> Floats:
        """The nodes between two ages, and the ends, moved out so that a jump there is inside."""
        start, end = max(start, 0.0) * (1 - TOLERANCE), end * (1 + TOLERANCE)
        return np.r_[start, self.nodes[(self.nodes > start) & (self.nodes < end)], end]

    def phases(self, start: float, end: float) -> list[tuple[int, float]]:
        """Each run of RISE or FALL between two ages, with the age at which it ends."""
        if end < start:
            return []
        ages = self.between(start, end)
        rates = self.rate(ages)
        steps = np.diff(rates)
        moving = np.flatnonzero(np.abs(steps) > TOLERANCE * rates[1:] + 1e-280)
        signs = np.sign(steps[moving])
        lasts = np.flatnonzero(np.diff(signs, append=0))
        return [(int(signs[last]), float(ages[moving[last] + 1])) for last in lasts]

    def moves(self, direction: int, start: float, end: float) -> bool:
        """Whether the hazard goes this way anywhere between two ages."""
        return any(sign == direction for sign, _ in self.phases(start, end))
