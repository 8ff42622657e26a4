"""The families of hazard that a world is drawn from, each with random parameters."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import Generator
from scipy import stats

from validation.audit.chance import log_uniform, pick
from validation.audit.hazards import Floats, Hazard


def weibull(shape: float, threshold: float = 0.0) -> Hazard:
    """H(t) = (t - threshold)^shape, from the threshold on."""
    return Hazard(
        f"Weibull({shape:.4g})" + (f" from {threshold:.3g}" if threshold else ""),
        lambda t: np.where(t > threshold, shape * np.abs(t - threshold) ** (shape - 1), 0.0),
        lambda t: np.maximum(t - threshold, 0.0) ** shape,
        corners=(threshold,),
        weibull_shape=None if threshold else shape,
    )


def gompertz(start: float, growth: float) -> Hazard:
    """h(t) = start exp(growth t), which dies out if the growth is negative."""
    return Hazard(
        f"{start:.3g} exp({growth:.3g} t)",
        lambda t: start * np.exp(growth * t),
        lambda t: start * np.expm1(growth * t) / growth,
    )


def polyline(ages: Sequence[float], rates: Sequence[float]) -> Hazard:
    """Straight between the points, from age 0, and level after them. A repeated age is a jump."""
    knots, heights = np.array(ages, float), np.array(rates, float)
    widths = np.diff(knots)
    slopes = np.r_[np.diff(heights) / np.where(widths > 0, widths, np.inf), 0.0]
    areas = np.r_[0.0, np.cumsum(widths * (heights[:-1] + heights[1:]) / 2)]

    def h(t: Floats) -> Floats:
        i = np.searchsorted(knots, t, side="right") - 1
        return heights[i] + slopes[i] * (t - knots[i])

    def H(t: Floats) -> Floats:
        i = np.searchsorted(knots, t, side="right") - 1
        return areas[i] + (t - knots[i]) * (heights[i] + h(t)) / 2

    points = ", ".join(f"{rate:.3g} at {age:.3g}" for age, rate in zip(ages, rates, strict=True))
    return Hazard(f"({points})", h, H, tuple(knots))


def steps(jumps: Sequence[float], rates: Sequence[float]) -> Hazard:
    """One rate before the first jump, and one after each."""
    return polyline([0.0, *np.repeat(jumps, 2)], np.repeat(rates, 2)[:-1])


def _of_law(name: str, *parameters: float) -> Hazard:
    """The hazard of one of SciPy's laws, given a positive lifetime."""
    law = getattr(stats, name)
    at_zero = law.logsf(0.0, *parameters)
    return Hazard(
        f"{name}({', '.join(f'{each:.3g}' for each in parameters)})",
        lambda t: np.exp(law.logpdf(t, *parameters) - law.logsf(t, *parameters)),
        lambda t: at_zero - law.logsf(t, *parameters),
    )


def _through(rng: Generator, directions: Sequence[int], jumps: bool) -> Hazard:
    """A hazard that goes each way in turn, by ramps or by jumps, while units are left to fail."""
    folds = [log_uniform(rng, 1.3, 8) ** direction for direction in directions]
    rates = np.cumprod([1.0, *folds])
    shares = rng.dirichlet(np.full(len(rates), 2.0)).cumsum()[:-1] * 0.95
    gathered = np.diff(-np.log1p(-shares), prepend=0.0)
    if jumps:
        return steps(np.cumsum(gathered / rates[:-1]), rates)
    return polyline([0.0, *np.cumsum(2 * gathered / (rates[:-1] + rates[1:]))], rates)


def _smooth_rise(rng: Generator) -> Hazard:
    return pick(
        rng,
        [
            _of_law("gamma", log_uniform(rng, 1.2, 12)),
            gompertz(log_uniform(rng, 1e-3, 2), 1.0),
            _of_law("norm", 1.0, log_uniform(rng, 0.04, 0.4)),
        ],
    )


def _smooth_fall(rng: Generator) -> Hazard:
    gamma, lomax = rng.uniform(0.3, 0.9), log_uniform(rng, 1.2, 6)
    return pick(rng, [_of_law("gamma", gamma), _of_law("lomax", lomax)])


def _threshold(rng: Generator) -> Hazard:
    return weibull(pick(rng, [1.0, rng.uniform(1, 3)]), log_uniform(rng, 0.05, 5))


def _level_then_rise(rng: Generator) -> Hazard:
    start, power = rng.uniform(0.2, 2), rng.uniform(1.5, 4)
    ramp = polyline([0, start, start + 10], [1, 1, 10 * log_uniform(rng, 1, 30)])
    return pick(rng, [ramp, weibull(1.0) + weibull(power, start)])


def _fall_then_level(rng: Generator) -> Hazard:
    fold, gathered = log_uniform(rng, 1.5, 30), log_uniform(rng, 0.03, 1)
    ramp = polyline([0, 2 * gathered / (fold + 1)], [fold, 1])
    return pick(rng, [ramp, weibull(1.0) + gompertz(fold, -fold / gathered)])


def _dying_out(rng: Generator) -> Hazard:
    total = log_uniform(rng, 0.1, 3)
    return pick(rng, [gompertz(total, -1.0), polyline([0, 1], [2 * total, 0])])


def _bathtub(rng: Generator) -> Hazard:
    two_modes = weibull(rng.uniform(0.3, 0.8)) + weibull(rng.uniform(2, 6))
    return pick(rng, [two_modes, _through(rng, [-1, 1], False), _through(rng, [-1, 1], True)])


def _short_infancy(rng: Generator) -> Hazard:
    lost, speed = log_uniform(rng, 0.01, 0.15), log_uniform(rng, 15, 200)
    return gompertz(lost * speed, -speed) + weibull(rng.uniform(2.2, 5))


def _life_table(rng: Generator) -> Hazard:
    """Siler's law, in centuries: infancy, accidents and old age."""
    lost, speed = log_uniform(rng, 0.004, 0.15), rng.uniform(70, 200)
    accidents = polyline([0], [log_uniform(rng, 0.01, 0.3)])
    old_age = gompertz(log_uniform(rng, 0.002, 0.01), rng.uniform(8.5, 10.5))
    return gompertz(lost * speed, -speed) + accidents + old_age


def _hump(rng: Generator) -> Hazard:
    return pick(
        rng,
        [
            _of_law("lognorm", rng.uniform(0.4, 1.4)),
            _of_law("fisk", rng.uniform(1.5, 4)),
            _through(rng, [1, -1], False),
            _through(rng, [1, -1], True),
        ],
    )


def _two_turns(rng: Generator) -> Hazard:
    return _through(rng, pick(rng, [[1, -1, 1], [-1, 1, -1]]), jumps=rng.random() < 0.3)


FAMILIES: dict[str, Callable[[Generator], Hazard]] = {
    "constant": lambda rng: weibull(1.0),
    "weibull-gentle-rise": lambda rng: weibull(1 + log_uniform(rng, 0.04, 1.5)),
    "weibull-steep-rise": lambda rng: weibull(log_uniform(rng, 3, 25)),
    "weibull-gentle-fall": lambda rng: weibull(1 - log_uniform(rng, 0.04, 0.4)),
    "weibull-steep-fall": lambda rng: weibull(rng.uniform(0.25, 0.55)),
    "smooth-rise": _smooth_rise,
    "smooth-fall": _smooth_fall,
    "threshold": _threshold,
    "steps-up": lambda rng: _through(rng, [1] * rng.integers(1, 4), jumps=True),
    "steps-down": lambda rng: _through(rng, [-1] * rng.integers(1, 4), jumps=True),
    "level-then-rise": _level_then_rise,
    "fall-then-level": _fall_then_level,
    "dying-out": _dying_out,
    "bathtub": _bathtub,
    "short-infancy": _short_infancy,
    "life-table": _life_table,
    "hump": _hump,
    "two-turns": _two_turns,
}


def draw_hazard(rng: Generator) -> tuple[str, Hazard]:
    """A family's name and one of its hazards."""
    # Every claim is false under a constant hazard; the other two measure the power to find turns.
    name = pick(rng, [*FAMILIES, "constant", "constant", "bathtub", "hump"])
    return name, FAMILIES[name](rng)
