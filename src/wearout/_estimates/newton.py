"""Maximise a smooth log-likelihood, and find where its profile has dropped by a given amount."""

import math
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from wearout._types import Floats

_MOST_STEPS = 100
_MOST_HALVINGS = 40
# A Newton step that promises less than this leaves an error of about its square.
_NEGLIGIBLE_GAIN = 1e-10


class Local(NamedTuple):
    """A log-likelihood at one point, with its gradient and minus its Hessian."""

    value: float
    gradient: Floats
    information: Floats


class Peak(NamedTuple):
    """Where a climb ended."""

    point: Floats
    value: float
    gradient: Floats
    information: Floats
    converged: bool


def maximise(
    objective: Callable[[Floats], Local],
    start: Floats,
    *,
    fixed: Collection[int] = (),
    longest_step: float = math.inf,
) -> Peak:
    """Climb by Newton's method with step halving, leaving the `fixed` coordinates as they start."""
    free = [index for index in range(len(start)) if index not in fixed]
    with np.errstate(all="ignore"):
        point, here = start, objective(start)
        for _ in range(_MOST_STEPS if _is_finite(here) else 0):
            step = np.zeros(len(point))
            step[free] = _ascent(here.information[free][:, free], here.gradient[free])
            gain = float(step @ here.gradient) / 2
            if gain < max(_NEGLIGIBLE_GAIN, 1e-16 * abs(here.value)):
                return Peak(point + step, here.value + gain, here.gradient, here.information, True)
            step *= min(1.0, longest_step / np.abs(step).max())
            floor = here.value - 1e-13 * abs(here.value)
            for _ in range(_MOST_HALVINGS):
                there = objective(point + step)
                if there.value >= floor and _is_finite(there):
                    break
                step /= 2
            else:
                break
            point, here = point + step, there
    return Peak(point, *here, False)


def _is_finite(local: Local) -> bool:
    return math.isfinite(local.value + local.information.sum())


def _ascent(information: Floats, gradient: Floats) -> Floats:
    """Newton's step, turned uphill along any direction in which the surface curves up."""
    sizes = np.sqrt(np.maximum(np.abs(information.diagonal()), 1e-100))
    curvatures, axes = np.linalg.eigh(information / sizes / sizes[:, None])
    along = (gradient / sizes) @ axes / np.maximum(np.abs(curvatures), 1e-13)
    return np.asarray(axes @ along / sizes)


def profile_limit(
    profile: Callable[[float], tuple[float, float]], drop: float, guess: float, farthest: float
) -> float:
    """The distance from its peak at which a profile has fallen by `drop`.

    `profile` gives the fall at a distance, and the fall's slope. The search starts at `guess`,
    whose sign picks the side, and gives infinity if the fall is still too small at `farthest`.
    """
    side, target = math.copysign(1.0, guess), math.sqrt(drop)
    inside, outside, distance = 0.0, math.inf, abs(guess)
    for _ in range(_MOST_STEPS):
        fall, slope = profile(side * distance)
        # The root of the fall is nearly linear, so Newton's method needs three or four steps.
        root = math.sqrt(max(fall, 0.0))
        if root < target:
            inside = distance
        else:
            outside = distance
        if inside >= farthest:
            return side * math.inf
        step = 2 * root * (target - root) / (side * slope) if root * side * slope > 0 else math.inf
        if abs(step) < 1e-6 * distance:
            return side * (distance + step)
        distance = min(distance + step, 2 * distance, farthest)
        if not inside < distance < outside:
            distance = (inside + outside) / 2
        if outside - inside < 1e-10 * distance:
            break
    return side * distance
