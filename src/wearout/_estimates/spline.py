"""A penalised spline for the log hazard, averaged over its smoothness."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from wearout._errors import TooFewFailuresError
from wearout._estimates.nodes import NodeTable
from wearout._newton import Local, maximise
from wearout._types import Floats

_PIECES = 16
# Early pieces may bend more than late ones. Most hazards do so in log age, and a bend among the
# last few units swings the curve where it is largest.
_TAPER = np.exp(1 - 2 * (np.arange(_PIECES) + 0.5) / _PIECES)
# The prior standard deviations of the whole change in slope, from nearly a Weibull to very free.
_ROUGHNESS = 2.0 ** np.arange(-2, 6)
# Rougher curves than this get less prior weight, or a few failures would leave no band at all.
_LIKELY_ROUGHNESS = 4.0
# That of the first slope, which matters only where the data leave it open.
_SLOPE = 10.0


def fit_spline(table: NodeTable) -> tuple[Floats, Floats]:
    """The log hazard at the nodes, and its variance.

    The fits on two axes and at all roughnesses are weighted by Laplace's approximation to their
    evidence, so the variance includes the doubt about the smoothing.
    """
    # The first axis resolves the earliest failures. The second keeps chance from bending the curve
    # sharply at age 0, as a line in log age must unless it is level.
    offsets = table.offset, float(table.quantiles(4)[0] - table.nodes[0])
    fits = [fit for offset in offsets for fit in _fits(table, _basis(table, offset))]
    if not fits:
        raise TooFewFailuresError(
            "The data do not determine the hazard: its likelihood has no peak."
        )
    evidences, means, variances = map(np.array, zip(*fits, strict=True))
    weights = np.exp(evidences - evidences.max())
    weights /= weights.sum()
    mean = weights @ means
    return mean, weights @ (variances + (means - mean) ** 2)


def _fits(table: NodeTable, basis: Floats) -> Iterator[tuple[float, Floats, Floats]]:
    """At each roughness: the log evidence, the log hazard and its variance."""
    size, point, uncounted = len(basis), table.constant(len(basis)), _last_failure(table)
    for roughness in _ROUGHNESS:
        penalty = np.zeros(len(point))
        penalty[1], penalty[2:size] = _SLOPE**-2, _PIECES / roughness**2
        likelihood = partial(_penalised, table, basis, uncounted, penalty)
        peak = maximise(likelihood, point)
        point = peak.point
        curvatures, axes = np.linalg.eigh(likelihood(point).information)
        if curvatures[0] > 0:
            prior = -np.log1p(roughness / _LIKELY_ROUGHNESS) - _PIECES * np.log(roughness)
            evidence = peak.value - np.log(curvatures).sum() / 2 + prior
            yield evidence, point[:size] @ basis, (1 / curvatures) @ (axes[:size].T @ basis) ** 2


def _penalised(
    table: NodeTable, basis: Floats, uncounted: Floats, penalty: Floats, point: Floats
) -> Local:
    value, gradient, information = table.lattice.likelihood(basis, point, (-uncounted, 0.0))
    pull = penalty * point
    return Local(value - float(pull @ point) / 2, gradient - pull, information + np.diag(penalty))


def _basis(table: NodeTable, offset: float) -> Floats:
    """A line in log age, which is a Weibull, and for each piece a change of slope across it.

    The pieces are even on a clock that counts failures and log age alike. The first gives detail
    where the data can bear it, and the second resolves a few deaths soon after age 0.
    """
    logs, shares = table.log_ages(offset), table.failure_shares
    clock = shares + (logs - logs[0]) / (logs[-1] - logs[0])
    knots = np.interp(np.linspace(clock[0], clock[-1], _PIECES + 1), clock, logs)[:, None]
    starts, ends = knots[:-1], knots[1:]
    within = np.clip(logs, starts, ends) - starts
    bends = within**2 / (2 * (ends - starts)) + np.maximum(logs - ends, 0)
    return np.vstack([np.ones(len(logs)), logs, bends * _TAPER[:, None]])


def _last_failure(table: NodeTable) -> Floats:
    """A failure that ends the follow-up, which is left out: it has no time at risk after it.

    Counted, it would turn the curve up at the end of every complete sample.
    """
    rows, failures = table.rows, np.zeros(len(table.nodes))
    at_end = rows.lower == rows.horizon
    failures[-1] = at_end.any() and rows.exact[at_end].all()
    return failures
