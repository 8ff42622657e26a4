"""Kattumannil's statistic."""

from dataclasses import dataclass

import numpy as np

from wearout._base.types import Floats
from wearout._curves.curve import Curve, dot
from wearout.statistics._base import Statistic


@dataclass(frozen=True)
class Kattumannil(Statistic):
    r"""Kattumannil's Delta*, an exact test of wear-out, and the statistic of `rimrl_test`.

    Notes
    -----
    **The class.** Kattumannil calls lifetimes RIMRL, of renewal increasing mean residual life, if
    the mean residual life of a unit that is damaged by shocks rises with age. But his statistic is
    large under wear-out, when the mean residual life *falls*. What it tests, for two independent
    lifetimes of mean :math:`\mu`, is

    .. math::

        E[\min(X_1, X_2)] \ge \mu / 2,

    which every HNBUE lifetime satisfies. The dual class, RDMRL, reverses the inequality. Equality
    holds for exponential lifetimes, which are the null hypothesis of `rimrl_test`.

    **The measure.** It is one half minus the Gini index:

    .. math::

        \frac{E[\min(X_1, X_2)]}{\mu} - \frac{1}{2}.

    {curve}

    **The estimator.** The sum is over ordered pairs of different units, tied or not:

    .. math::

        \Delta^* = \frac{n}{n - 1} \frac{\sum_{i \ne j} p_i p_j h(t_i, t_j)}{\sum_i p_i t_i},

        h(x, y) = \min(x, y) - (x + y) / 4.

    On complete data :math:`p_i = 1 / n`. Under censoring :math:`n p_i` is the paper's weight, the
    inverse of the chance to escape censoring until just before :math:`t_i`. The denominator is not
    :math:`\hat\mu` if the last time is censored.

    **The null variance.** Large values point to the class, and :math:`z = \Delta^* / \sqrt{V}`. On
    complete data and on the spacings route, :math:`V = 1 / (12 n)`. On a censored Kaplan-Meier
    curve it sums over the failures with :math:`Y_i > 1`:

    .. math::

        V = \sum_i \frac{d_i S_{i-1}^2 (1/2 - S_{i-1})^2}{Y_i (Y_i - 1)}.

    **P-values.** They are exact on complete data and on the spacings route. There the statistic
    equals :math:`\sum c_j D_j / \sum D_j`, with

    .. math::

        c_j = \frac{n - 2 j + 1}{2 (n - 1)}.

    {exact}

    {normal}

    `rimrl_null` is the exact null law, with its quantiles.

    {both_routes}

    **When to prefer it.** It is a good test of plain wear-out, whether the hazard starts at zero or
    above it. On complete data it is the same test as `Epstein` and ``Q1(2)``. It needs at least two
    failures.

    {power}

    **Departures from the source.** This is Kattumannil's equation 1, and under censoring his
    section 5. We keep his name and his rejection region, so a small p-value points to wear-out. His
    censored kernel loses the minimum of two equal times, which ours keeps. Our censored variance is
    that of Kumazawa's ``Q1(2)``. Several of his tables differ from ours; see the
    :doc:`errata </docs/errata>`.

    **In R.** Its twin in the package wearoutref is ``ageing_statistic("Kattumannil")``, which
    ``ageing_test`` takes.

    References
    ----------
    Kattumannil, S. K. *An Exact Test for Renewal Increasing Mean Residual Life*.

    {barlow_proschan}

    Examples
    --------
    >>> import wearout as wo
    >>> result = wo.rimrl_test([31, 77, 119, 143, 203, 257, 371], statistic="Kattumannil()")
    >>> round(result.statistic, 3)
    0.094
    """

    ageing_class = "rimrl"

    def evaluate(self, curve: Curve) -> Floats:
        # The inverse-probability weights are n times the Kaplan-Meier drops.
        mass, left = curve.drops, curve.survival[..., -1:]
        later, others = curve.survival - left, 1 - left - mass
        pairs = dot(mass * (2 * later - others / 2), curve.times) * curve.n / (curve.n - 1)
        return pairs / dot(mass, curve.times)

    def null_value(self, n: int) -> float:
        return 0.0

    def weight_at(self, survival: Floats) -> Floats:
        return survival * (0.5 - survival)

    def standard_error(self, curve: Curve) -> Floats:
        if curve.is_complete:
            return np.asarray(np.sqrt(1 / (12 * curve.n)))
        return super().standard_error(curve)

    def spacing_coefficients(self, n: int) -> Floats:
        return np.arange(n - 1, -n, -2) / (2.0 * (n - 1))
