"""A penalised spline for the log hazard, averaged over its smoothness.

With y the standardised log(age + offset), the log hazard at the nodes is the quadratic spline

    log h = a + b y + sum over the pieces j of c_j taper_j B_j(y),

where the slope of B_j rises evenly from 0 to 1 across piece j. If every c_j is 0, h is nearly a
Weibull's hazard. Covariates and terms in the date add to log h. The priors are normal,

    b ~ N(0, 10^2),    c_j ~ N(0, s^2 / 16) for the roughness s,

and flat for a and the covariates. So each fit maximises the penalised log-likelihood

    l(p) = log L(p) - p' P p / 2,

where p holds the coefficients, P is the diagonal of their prior precisions, and L is given in
`nodes.py`. By Laplace's approximation, p is normal about the peak with the inverse of J = -l'' as
its covariance. Up to a constant, the fit's marginal likelihood (its evidence) is then

    exp(l) s^-16 det(J)^(-1/2).

The fits for all roughnesses and offsets are averaged with weights in proportion to the evidence
times the prior 1 / (1 + s / 4). This is Bayesian model averaging, so nothing is tuned.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from wearout._base.errors import TooFewFailuresError
from wearout._base.newton import Local, Peak, maximise
from wearout._base.types import Floats
from wearout._models.hazard.nodes import NodeTable

# The spline's pieces. The penalty sets the smoothness, so these need only be enough to follow it.
_PIECES = 16
# The spline's coefficients: a level, a slope, and a change of slope for each piece.
_SIZE = _PIECES + 2
# Each piece's change of slope is scaled by this, so early pieces may bend more than late ones. Most
# hazards do so in log age, and a bend among the last few units would swing the curve.
_TAPER = np.exp(1 - 2 * (np.arange(_PIECES) + 0.5) / _PIECES)
# The roughnesses that are fitted, from nearly a Weibull to very free. Each is the prior standard
# deviation of the whole change in slope, before the taper.
_ROUGHNESS = 2.0 ** np.arange(-2, 6)
# The prior weight of a roughness s is 1 / (1 + s / this). Rough curves get less, or a few failures
# would leave no band at all.
_LIKELY_ROUGHNESS = 4.0
# The prior standard deviation of the first slope. It matters only where the data leave that open.
_SLOPE = 10.0
_NO_RIDGE = np.empty(0)


class _Fit(NamedTuple):
    """One penalised fit. Its coefficients' covariance is ``axes / curvatures @ axes.T``.

    `evidence` is the log of its weight, up to a constant, and `point` is the peak. `curvatures` and
    `axes` are the eigenvalues and eigenvectors of J.
    """

    evidence: float
    basis: Floats
    point: Floats
    curvatures: Floats
    axes: Floats


class Spline(NamedTuple):
    """Fits at two offsets and all roughnesses: a mixture of normal laws for the log hazard.

    They are weighted by Laplace's approximation to their evidence, so the variance includes the
    doubt about the smoothing.
    """

    fits: list[_Fit]
    weights: Floats

    @classmethod
    def fit(cls, table: NodeTable, ridge: Floats = _NO_RIDGE) -> "Spline":
        """Make every fit. `ridge` has a penalty for each of the table's terms in the date."""
        # The first offset resolves the earliest failures. The second keeps chance from bending the
        # curve sharply at age 0, as a line in log age must unless it is level.
        offsets = table.offset, float(table.quantiles(4)[0] - table.nodes[0])
        fits = [fit for offset in offsets for fit in _fits(table, _basis(table, offset), ridge)]
        if not fits:
            raise TooFewFailuresError(
                "The data do not determine the hazard: its likelihood has no peak."
            )
        evidences = np.array([fit.evidence for fit in fits])
        weights = np.exp(evidences - evidences.max())
        return cls(fits, weights / weights.sum())

    def moments(self) -> tuple[Floats, Floats]:
        """The mixture's mean log hazard at the nodes, and its variance."""
        means = np.array([f.point[:_SIZE] @ f.basis for f in self.fits])
        variances = [(1 / f.curvatures) @ (f.axes[:_SIZE].T @ f.basis) ** 2 for f in self.fits]
        mean = self.weights @ means
        # The law of total variance: that within each fit, plus that between their means.
        return mean, self.weights @ (variances + (means - mean) ** 2)

    @property
    def effects(self) -> Floats:
        """The mean coefficients of the covariates."""
        return np.asarray(self.weights @ np.array([fit.point[_SIZE:] for fit in self.fits]))

    def draw(self, generator: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """Log hazards at the nodes, and the covariates' coefficients that go with each."""
        logs, effects = [], []
        # Stratified sampling: each fit gets its share of the draws, which adds no chance error.
        shares = np.diff(np.rint(count * np.cumsum(self.weights)), prepend=0).astype(np.int64)
        for fit, share in zip(self.fits, shares, strict=True):
            # The symmetric root of the covariance does not depend on the signs of the axes.
            root = fit.axes / np.sqrt(fit.curvatures) @ fit.axes.T
            points = fit.point + generator.standard_normal((share, len(root))) @ root
            logs.append(points[:, :_SIZE] @ fit.basis)
            effects.append(points[:, _SIZE:])
        return np.vstack(logs), np.vstack(effects)


def pilot_fit(table: NodeTable, ridge: Floats, start: Floats | None) -> Peak:
    """One fit of a likely roughness, by which to choose the `ridge`."""
    basis = _basis(table, table.offset)
    start = np.append(table.constant(_SIZE), 0 * ridge) if start is None else start
    return maximise(_objective(table, basis, _last_failure(table), _LIKELY_ROUGHNESS, ridge), start)


def _fits(table: NodeTable, basis: Floats, ridge: Floats) -> Iterator[_Fit]:
    """The fit at each roughness."""
    point, uncounted = np.append(table.constant(_SIZE), 0 * ridge), _last_failure(table)
    for roughness in _ROUGHNESS:
        likelihood = _objective(table, basis, uncounted, roughness, ridge)
        peak = maximise(likelihood, point)
        point = peak.point
        curvatures, axes = np.linalg.eigh(likelihood(point).information)
        # Laplace's approximation needs a true peak, where J is positive definite.
        if curvatures[0] > 0:
            # The log prior of s, plus log det(P) / 2 as far as it depends on s.
            prior = -np.log1p(roughness / _LIKELY_ROUGHNESS) - _PIECES * np.log(roughness)
            evidence = peak.value - np.log(curvatures).sum() / 2 + prior
            yield _Fit(evidence, basis, point, curvatures, axes)


def _objective(
    table: NodeTable, basis: Floats, uncounted: Floats, roughness: float, ridge: Floats
) -> Callable[[Floats], Local]:
    """The function l(p) at this roughness. `penalty` is the diagonal of P."""
    bends, covariates = np.full(_PIECES, _PIECES / roughness**2), np.zeros(len(table.rows.terms))
    penalty = np.r_[0.0, _SLOPE**-2, bends, covariates, ridge]
    return partial(_penalised, table, basis, uncounted, penalty)


def _penalised(
    table: NodeTable, basis: Floats, uncounted: Floats, penalty: Floats, point: Floats
) -> Local:
    """l(p), its gradient and J. The `uncounted` failures are taken out of the table."""
    value, gradient, information = table.piecewise.likelihood(basis, point, (-uncounted, 0.0))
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
    # B_j is 0 before its piece, a parabola within it, and a line of slope 1 after it.
    # Ages far below the offset share one logarithm, which leaves a piece no width.
    widths = np.where(ends > starts, ends - starts, np.inf)
    bends = within**2 / (2 * widths) + np.maximum(logs - ends, 0)
    return np.vstack([np.ones(len(logs)), logs, bends * _TAPER[:, None]])


def _last_failure(table: NodeTable) -> Floats:
    """A failure that ends the follow-up, which is left out: it has no time at risk after it.

    Counted, it would turn the curve up at the end of every complete sample.
    """
    rows, failures = table.rows, np.zeros(len(table.nodes))
    at_end = rows.lower == rows.horizon
    failures[-1] = at_end.any() and rows.exact[at_end].all()
    return failures
