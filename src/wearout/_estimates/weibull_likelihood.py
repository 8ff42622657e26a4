"""The Weibull likelihood of any lifetimes, its peak, and its likelihood-ratio limits.

A point is ``(log shape, level, coefficients...)``. The cumulative hazard at log age `y` is
``exp(level + shape * (y - origin) + covariates @ coefficients)``.
"""

import contextlib
import math
from collections.abc import Callable
from functools import partial

import numpy as np

from wearout._errors import TooFewFailuresError
from wearout._estimates.newton import Local, Peak, maximise, profile_limit
from wearout._estimates.rows import Rows, rows_of_readings
from wearout._sample.cells import merged
from wearout._sample.lifetimes import Lifetimes
from wearout._types import Flags, Floats

_LEAST_SHAPE = 1e-3
# Limits farther than this from the estimate, as a logarithm, are reported as 0 or infinity.
_FARTHEST_SHAPE, _FARTHEST_AGE = 10.0, 200.0
_LONGEST_STEP = 5.0
# Rounding that moves the fit by fewer standard errors leaves a 95% interval at least 93.5%.
_HARMLESS = 0.35


class _Spans:
    """Stretches of age, each with the logarithm of the hazard that gathers over it."""

    def __init__(self, rows: Rows, which: Flags, start: Floats, end: Floats, origin: float) -> None:
        start, end, self.weights = start[which], end[which], rows.weights[which]
        self.log_ends = np.log(end) - origin
        self.columns = np.vstack([self.log_ends, np.ones(len(end)), rows.covariates[which].T])
        self.late = np.flatnonzero(start)
        self.log_lengths = np.log1p((end - start)[self.late] / start[self.late])

    def total(
        self, linear: Floats, term: Callable[[Floats], tuple[Floats, Floats, Floats]]
    ) -> Local:
        """Sum `term`, a value and its two derivatives in the gathered hazard's logarithm."""
        logs, columns = linear @ self.columns, self.columns
        if len(self.late):
            share = -np.expm1(-linear[0] * self.log_lengths)
            logs[self.late] += np.log(share)
            extra = self.log_lengths * (1 - share) / share
            columns = columns.copy()
            columns[0, self.late] += extra
        values, slopes, curvatures = term(np.exp(logs))
        slopes = slopes * self.weights
        information = -(columns * (curvatures * self.weights)) @ columns.T
        if len(self.late):
            information[0, 0] += slopes[self.late] @ (extra * (extra + self.log_lengths))
        return Local(float(values @ self.weights), columns @ slopes, information)


def _surviving(gathered: Floats) -> tuple[Floats, Floats, Floats]:
    return (-gathered,) * 3


def _failing(gathered: Floats) -> tuple[Floats, Floats, Floats]:
    gathered = np.minimum(gathered, 700.0)
    slopes = gathered / np.expm1(gathered)
    return np.log(-np.expm1(-gathered)), slopes, slopes * (1 - gathered - slopes)


class WeibullLikelihood:
    """The likelihood of some rows, climbed to its `peak`."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        weights, logs = rows.weights[rows.failed], np.log(rows.middles[rows.failed])
        self.origin = float(logs @ weights / weights.sum())
        self._parts = [
            (_Spans(rows, which, start, end, self.origin), term)
            for which, start, end, term in (
                (rows.lower > rows.entry, rows.entry, rows.lower, _surviving),
                (rows.between, rows.lower, rows.upper, _failing),
            )
            if which.any()
        ]
        exact = weights * rows.exact[rows.failed]
        self._exact_sums = np.r_[
            exact @ (logs - self.origin), exact.sum(), exact @ rows.covariates[rows.failed]
        ]
        start = np.zeros(len(self._exact_sums))
        exposure = (rows.middles - rows.entry) @ rows.weights
        start[1] = math.log(weights.sum() / exposure) + self.origin
        self.peak = maximise(self._at, start, longest_step=_LONGEST_STEP)
        self._check_peak()

    @property
    def shape(self) -> float:
        """The shape of largest likelihood."""
        return math.exp(self.peak.point[0])

    def log_age(self, level: float) -> float:
        """The log age, in the user's unit, at which the log cumulative hazard reaches `level`."""
        offset = float(level - self.peak.point[1]) / self.shape
        return self.origin + offset + math.log(self.rows.unit)

    def distance_to(self, other: "WeibullLikelihood") -> float:
        """How far another fit's shape and scale are from these, in standard errors."""
        level = other.shape * (self.origin + math.log(self.rows.unit) - other.log_age(0.0))
        gap = np.array([other.peak.point[0], level]) - self.peak.point[:2]
        return math.sqrt(gap @ np.linalg.solve(self.covariance[:2, :2], gap))

    def shape_limits(self, drop: float) -> tuple[float, float]:
        """The likelihood-ratio limits of the log shape."""
        centre = float(self.peak.point[0])
        guess = min(math.sqrt(2 * drop * self.covariance[0, 0]), 1.0)

        def limit(side: int) -> float:
            last = self.peak

            def profile(distance: float) -> tuple[float, float]:
                nonlocal last
                last = self._climb(self._at, 0, _moved(last, centre + distance))
                return self.peak.value - last.value, -float(last.gradient[0])

            return centre + profile_limit(profile, drop, side * guess, _FARTHEST_SHAPE)

        return limit(-1), limit(1)

    def log_age_limits(self, level: float, drop: float) -> tuple[float, float]:
        """The likelihood-ratio limits of `log_age`."""
        peak = self.peak
        centre = float(level - peak.point[1]) / self.shape
        slopes = np.array([centre, 1 / self.shape])
        guess = math.sqrt(2 * drop * slopes @ self.covariance[:2, :2] @ slopes)

        def limit(side: int) -> float:
            last = np.r_[peak.point[0], level, peak.point[2:]]

            def profile(distance: float) -> tuple[float, float]:
                nonlocal last
                age, starts = centre + distance, [last]
                # Far from the failures, the best line through this age pivots about them.
                if centre * age > 0:
                    starts.append(np.r_[last[0], level, peak.point[2:]])
                    starts[1][0] = peak.point[0] + math.log(centre / age)
                found = self._climb(partial(self._at, shift=age), 1, starts)
                last = found.point
                return peak.value - found.value, math.exp(last[0]) * float(found.gradient[1])

            first = side * min(guess, 2 / self.shape)
            return self.log_age(level) + profile_limit(profile, drop, first, _FARTHEST_AGE)

        return limit(-1), limit(1)

    @property
    def covariance(self) -> Floats:
        """The inverse of the information at the peak."""
        return np.asarray(np.linalg.inv(self.peak.information), np.float64)

    @staticmethod
    def _climb(objective: Callable[[Floats], Local], fixed: int, starts: list[Floats]) -> Peak:
        """Climb from the first start that leads to a peak."""
        for start in starts[::-1]:
            found = maximise(objective, start, fixed=fixed, longest_step=_LONGEST_STEP)
            if found.converged:
                break
        return found

    def _at(self, point: Floats, shift: float = 0.0) -> Local:
        """The likelihood at a point whose level is that at log age ``origin + shift``."""
        shape, n_exact = np.exp(point[0]), self._exact_sums[1]
        linear = point.copy()
        linear[:2] = shape, point[1] - shape * shift
        value, gradient = float(linear @ self._exact_sums + n_exact * point[0]), self._exact_sums
        information = np.zeros((len(point), len(point)))
        for spans, term in self._parts:
            part = spans.total(linear, term)
            value, gradient = value + part.value, gradient + part.gradient
            information += part.information
        chain = np.eye(len(point))
        chain[0, :2] = shape, -shape * shift
        gradient, information = chain @ gradient, chain @ information @ chain.T
        information[0, 0] -= gradient[0]
        gradient[0] += n_exact
        return Local(value, gradient, information)

    def _check_peak(self) -> None:
        if self.shape < _LEAST_SHAPE:
            raise TooFewFailuresError(
                "The likelihood grows without end as the Weibull shape falls to 0: the failures "
                "thin out with age faster than any Weibull's. Use hazard to see how."
            )
        curvatures = np.linalg.eigvalsh(self.peak.information) if self.peak.converged else [0.0]
        # A climb along a ridge that levels off stops too, but where the curvature is nil.
        if curvatures[0] < 1e-7:
            raise TooFewFailuresError(
                "The data do not determine the Weibull shape: the likelihood has no peak. It takes "
                "failures, or inspections, at two or more ages among units with like covariates."
            )


def fit_readings(data: Lifetimes) -> tuple[WeibullLikelihood, ...]:
    """The fit under each open reading of a grid that has one, the likeliest first.

    A grid that was only noticed, and that hardly moves the fit, leaves the times as recorded.
    """
    rows, *others = rows_of_readings(data, "the Weibull shape")
    fits = [WeibullLikelihood(rows)]
    for other in others:
        with contextlib.suppress(TooFewFailuresError):
            fits.append(WeibullLikelihood(other))
    is_told = data.has_intervals or data.resolution is not None or data.rounding is not None
    if rows.between.any() and not is_told and data.upper.all():
        with contextlib.suppress(TooFewFailuresError):
            recorded = WeibullLikelihood(Rows.of(merged(data)))
            if all(fit.distance_to(recorded) < _HARMLESS for fit in fits):
                return (recorded,)
    return tuple(fits)


def _moved(peak: Peak, log_shape: float) -> list[Floats]:
    """Starts at another shape: with the rest as it is, and with the rest following the ridge."""
    ridge = np.linalg.lstsq(peak.information[1:, 1:], peak.information[1:, 0])[0]
    rest = peak.point[1:]
    return [np.append(log_shape, x) for x in (rest, rest - ridge * (log_shape - peak.point[0]))]
