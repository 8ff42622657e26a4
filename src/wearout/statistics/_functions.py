"""Weight functions that can be multiplied and integrated, so that a formula is written once.

Sums of powers stay in closed form. Anything that involves a user's callable is integrated
numerically, to about 1e-13 of the integral.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import reduce
from operator import iadd
from typing import Any, TypeAlias

import numpy as np
from numpy.polynomial import chebyshev

from wearout._base.types import Floats
from wearout._data.input.options import real_number

#: The exponent of a power weight, or the weight function itself.
Weight: TypeAlias = float | Callable[[Any], Any]


class Function(ABC):
    """A function of a non-negative variable, evaluated on arrays."""

    @abstractmethod
    def __call__(self, x: Floats) -> Floats: ...

    def at(self, x: float) -> float:
        """The value at one point."""
        return float(self(np.array([x]))[0])

    def __add__(self, other: "Function") -> "Function":
        return Numeric(lambda x: self(x) + other(x))

    def __sub__(self, other: "Function") -> "Function":
        return self + other * -1.0

    def __mul__(self, other: "Function | float") -> "Function":
        factor = other if isinstance(other, Function) else constant(other)
        return Numeric(lambda x: self(x) * factor(x))

    def of_power(self, exponent: float) -> "Function":
        """The function x -> f(x ** exponent)."""
        return Numeric(lambda x: self(x**exponent))

    def integral(self) -> "Function":
        """The integral from zero."""
        return _Integral(self)


class Powers(Function):
    """A sum of powers, given as exponent -> coefficient."""

    def __init__(self, terms: Mapping[float, float]) -> None:
        self.terms = dict(terms)

    def __call__(self, x: Floats) -> Floats:
        terms = (c * power(x, exponent) for exponent, c in self.terms.items())
        return reduce(iadd, terms)

    def __add__(self, other: Function) -> Function:
        if not isinstance(other, Powers):
            return super().__add__(other)
        exponents = self.terms | other.terms
        return Powers({e: self.terms.get(e, 0.0) + other.terms.get(e, 0.0) for e in exponents})

    def __mul__(self, other: Function | float) -> Function:
        factor = other if isinstance(other, Function) else constant(other)
        if not isinstance(factor, Powers):
            return super().__mul__(factor)
        product: dict[float, float] = {}
        for left, a in self.terms.items():
            for right, b in factor.terms.items():
                product[left + right] = product.get(left + right, 0.0) + a * b
        return Powers(product)

    def of_power(self, exponent: float) -> Function:
        return Powers({e * exponent: c for e, c in self.terms.items()})

    def integral(self) -> Function:
        return Powers({e + 1: c / (e + 1) for e, c in self.terms.items()})


class Numeric(Function):
    """A function known only by its values."""

    def __init__(self, function: Callable[[Floats], Floats]) -> None:
        self._function = function

    def __call__(self, x: Floats) -> Floats:
        return self._function(x)


IDENTITY = Powers({1.0: 1.0})


def constant(value: float) -> Function:
    """The function that is `value` everywhere."""
    return Powers({0.0: value})


def power(x: Floats, exponent: float) -> Floats:
    """``x ** exponent``; small whole exponents are several times faster by multiplication."""
    if exponent not in range(1, 13):
        return x**exponent
    if exponent == 1:
        return x
    root = power(x, exponent // 2)
    return root * root * x if exponent % 2 else root * root


def check_weight(
    weight: Weight,
    name: str,
    low: float,
    high: float = np.inf,
    *,
    from_low: bool = True,
    rising: bool = False,
) -> Weight:
    """Check an exponent's range, or that a callable is a weight: non-negative, maybe rising."""
    if not callable(weight):
        return real_number(weight, name, low, high, from_low=from_low)
    values = as_function(weight)(np.linspace(0, 1, 258)[1:-1])
    if not (np.isfinite(values).all() and (values >= 0).all() and values.any()):
        raise ValueError(f"{name} must be finite, non-negative and not zero throughout (0, 1).")
    if rising and ((np.diff(values) < -1e-12 * values.max()).any() or values[0] == values[-1]):
        raise ValueError(f"{name} must be a non-decreasing function that is not constant.")
    return weight


def as_function(weight: Weight) -> Function:
    """The weight function that a parameter stands for."""
    if not callable(weight):
        return Powers({weight: 1.0})

    def on_array(x: Floats) -> Floats:
        try:
            values = weight(x)
        except (TypeError, ValueError):
            # Written for one number at a time, with math.sqrt or an if.
            values = np.vectorize(weight, otypes=[float])(x)
        return np.broadcast_to(np.asarray(values, dtype=np.float64), x.shape)

    return Numeric(on_array)


# A user's weight function is integrated by Chebyshev interpolation of this degree on each panel.
_DEGREE = 14
# The nodes all but touch the ends of a panel: no jump can hide there, and no pole is hit.
_NODES = chebyshev.chebpts2(_DEGREE + 1) * (1 - 1e-12)
_INTERPOLATE = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
# A weight function that needs more panels than this is refused as too rough.
_MOST_PANELS = 100_000


class _Integral(Function):
    """Piecewise Chebyshev quadrature, refined where the integrand is not smooth.

    Resampling asks for the integral at millions of points, which rules out `scipy.integrate.quad`.
    """

    def __init__(self, integrand: Function) -> None:
        self._integrand = integrand
        self._tables: dict[int, tuple[Floats, Floats]] = {}

    def __call__(self, x: Floats) -> Floats:
        largest = x.max(initial=1.0, where=np.isfinite(x))
        octaves = int(np.ceil(np.log2(largest)))
        if octaves not in self._tables:
            self._tables[octaves] = self._tabulate(octaves)
        edges, series = self._tables[octaves]
        panel = np.clip(np.searchsorted(edges, x) - 1, 0, len(edges) - 2)
        local = 2 * (x - edges[panel]) / (edges[panel + 1] - edges[panel]) - 1
        return np.where(x == 0, 0.0, chebyshev.chebval(local, series[:, panel], tensor=False))

    def _tabulate(self, octaves: int) -> tuple[Floats, Floats]:
        # Panels shrink towards zero, where a weight may have an integrable pole.
        edges = np.concatenate([[0.0], 2.0 ** np.arange(-200, -4), np.arange(1, 17) / 16])
        edges = np.concatenate([edges, 2.0 ** np.arange(1, octaves + 1)])
        while True:
            half = np.diff(edges) / 2
            middle = edges[:-1] + half
            series = _INTERPOLATE @ self._integrand(middle + half * _NODES[:, None]) * half
            sizes = np.cumsum(np.abs(series).max(axis=0))
            scale = np.maximum(sizes, sizes[edges[1:] <= 1][-1])
            rough = (np.abs(series[-3:]).max(axis=0) > 1e-14 * scale) & (half > 1e-14 * middle)
            rough[0] = False
            if not rough.any():
                break
            if len(edges) > _MOST_PANELS:
                raise ValueError("The weight function is too rough to integrate. Smooth it.")
            edges = np.sort(np.concatenate([edges, middle[rough]]))
        integrals = np.asarray(chebyshev.chebint(series, lbnd=-1), dtype=np.float64)
        integrals[0, 1:] += np.cumsum(integrals.sum(axis=0))[:-1]
        return edges, integrals
