"""Kumazawa's statistics of the scaled total-time-on-test transform."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearout._base.types import Floats
from wearout._curves.curve import Curve, dot
from wearout.statistics._base import CLASS_TAIL, Measurement, Statistic
from wearout.statistics._functions import (
    IDENTITY,
    Function,
    Numeric,
    Weight,
    as_function,
    check_weight,
    constant,
)


@dataclass(frozen=True)
class TimeOnTestIntegral(Statistic):
    """``integral w(S(t)) (integral of S up to t) dF(t) / mu``: Kumazawa's equation 4.2.5."""

    @property
    @abstractmethod
    def kernel(self) -> Function:
        """The function w."""

    @cached_property
    def kernel_integral(self) -> Function:
        """The integral of w from zero."""
        return self.kernel.integral()

    @cached_property
    def _limit(self) -> float:
        return self.kernel_integral.integral().at(1)

    def evaluate(self, curve: Curve) -> Floats:
        # The kernel may be infinite at 1, where only censored units lie, which have no mass.
        survival = np.minimum(curve.survival, np.nextafter(1.0, 0.0))
        return dot(self.kernel(survival) * curve.drops, curve.area) / curve.mean

    def null_value(self, n: int) -> float:
        return self._limit

    def weight_at(self, survival: Floats) -> Floats:
        return survival * (self.null_value(0) - self.kernel_integral(survival))

    def spacing_coefficients(self, n: int) -> Floats:
        return np.cumsum(self.kernel(np.arange(n) / n))[::-1] / n


@dataclass(frozen=True)
class L2(TimeOnTestIntegral):
    r"""Kumazawa's test of IFRA by the total time on test.

    Parameters
    ----------
    rho : float or callable
        The exponent, above -1, of ``psi(u) = u ** rho``; or a non-negative `psi` on (0, 1].

    Notes
    -----
    {ifra}

    **The measure.** For IFRA lifetimes, the scaled total-time-on-test transform
    :math:`\phi(u) = \int_0^{F^{-1}(u)} S(t) dt / \mu` has a falling ratio :math:`\phi(u) / u`.
    Integrate :math:`\phi(u) / u - \phi(v) / v` over :math:`u < v`, with the weight
    :math:`u v \psi(u) \psi(v)`. That gives

    .. math::

        \frac{1}{\mu} \int_0^\infty w(S(t)) \int_0^t S(s) ds \, dF(t),

        w(1 - v) = \psi(v) (M(1) - 2 M(v)),

    where :math:`M(v) = \int_0^v s \psi(s) ds`. It is 0 for exponential lifetimes, and positive for
    other IFRA ones. For :math:`\psi(v) = v^\rho`,

    .. math::

        w(1 - v) = \frac{v^\rho (1 - 2 v^{\rho + 2})}{\rho + 2}.

    {curve}

    **The estimator.** The sum is over the failures, and reads the curve just *after* each, one at a
    time if they are tied:

    .. math::

        L_2 = \frac{1}{\hat\mu} \sum_i w(S_i) A_i p_i.

    At the end of a curve, :math:`0^0` is 1.

    **The null variance.** The statistic is centred on :math:`0`. Large values point to the class,
    and :math:`z` is positive towards it:

    .. math::

        z = \frac{L_2}{\sqrt{V}}.

    {variance}

    The weight is :math:`a_i = a(S_{i-1})`, at the height just before the failure, with

    .. math::

        a(u) = -u \int_0^u w(v) dv.

    {limit}

    **P-values.** They are exact on complete data and on the spacings route. There the statistic
    equals :math:`\sum c_j D_j / \sum D_j`, with

    .. math::

        c_j = \frac{1}{n} \sum_{i=j}^n w \left( \frac{n - i}{n} \right).

    {exact}

    {normal}

    {both_routes}

    It hangs on the last few units, and its bootstrap can reject too rarely, so a default call takes
    the spacings route.

    **When to prefer it.** Prefer it to `L1` if you want an exact p-value. In large complete samples
    ``L2(0)`` is the same test as `KlefsjoIFRA`. It needs at least three failures.

    {power}

    **Departures from the source.** This is Kumazawa's equation 4.2.2. The statistic and its
    variance are as printed. The paper's p-value is the asymptotic one on the Kaplan-Meier route,
    which is not our default. His closed forms of its efficacies have errors, one of which reaches
    his Table 4.2; see the :doc:`errata </docs/errata>`.

    **In R.** Its twin in the package wearoutref is ``ageing_statistic("L2", rho = 0)``, which
    ``ageing_test`` takes.

    References
    ----------
    {kumazawa}

    {barlow_proschan}

    Examples
    --------
    >>> import wearout as wo
    >>> round(wo.ifra_test([31, 77, 119, 143, 203, 257, 371], statistic="L2(0)").statistic, 3)
    -0.023
    """

    rho: Weight = 0.0

    ageing_class = "ifra"
    least_failures = 3
    leans_on_tail = True

    def __post_init__(self) -> None:
        self._set("rho", check_weight(self.rho, "L2's rho", -1, from_low=False))

    @cached_property
    def _kernel_of_failed_share(self) -> Function:
        psi = as_function(self.rho)
        moment = (psi * IDENTITY).integral()
        return psi * (constant(moment.at(1)) - moment * 2)

    @property
    def kernel(self) -> Function:
        return Numeric(lambda survival: self._kernel_of_failed_share(1 - survival))

    @cached_property
    def kernel_integral(self) -> Function:
        integral = self._kernel_of_failed_share.integral()
        whole = integral.at(1)
        return Numeric(lambda survival: whole - integral(1 - survival))

    def null_value(self, n: int) -> float:
        return 0.0


@dataclass(frozen=True)
class N2(TimeOnTestIntegral):
    r"""Kumazawa's test of NBUE by the total time on test, and the default of `nbue_test`.

    Parameters
    ----------
    alpha : float or callable
        The exponent of ``psi(u) = u ** alpha``; or a non-negative `psi` on [0, 1]. It is at least
        0, since a curve that ends in a failure reads `psi` at zero.

    Notes
    -----
    {nbue}

    **The measure.** Lifetimes are NBUE exactly if the scaled total-time-on-test transform
    :math:`\phi(u) = \int_0^{F^{-1}(u)} S(t) dt / \mu` lies above the diagonal. Its integral with
    the weight :math:`w(1 - u)` is

    .. math::

        \frac{1}{\mu} \int_0^\infty w(S(t)) \int_0^t S(s) ds \, dF(t),

    where :math:`w(u) = u^\alpha`, or the callable `psi`. For NBUE lifetimes it is at least its
    exponential value,

    .. math::

        \nu = \int_0^1 (1 - u) w(u) du,

    which for a power is :math:`1 / ((\alpha + 1) (\alpha + 2))`.

    {curve}

    **The estimator.** The sum is over the failures, and reads the curve just *after* each, one at a
    time if they are tied:

    .. math::

        N_2 = \frac{1}{\hat\mu} \sum_i w(S_i) A_i p_i.

    At the end of a curve, :math:`0^0` is 1.

    **The null variance.** The statistic is centred on :math:`\nu`. Large values point to the class,
    and :math:`z` is positive towards it:

    .. math::

        z = \frac{N_2 - \nu}{\sqrt{V}}.

    {variance}

    The weight is :math:`a_i = a(S_{i-1})`, at the height just before the failure, with

    .. math::

        a(u) = u \left( \nu - \int_0^u w(v) dv \right).

    {limit}

    **P-values.** They are exact on complete data and on the spacings route. There the statistic
    equals :math:`\sum c_j D_j / \sum D_j`, with

    .. math::

        c_j = \frac{1}{n} \sum_{i=j}^n w \left( \frac{n - i}{n} \right).

    {exact}

    {normal}

    {both_routes}

    **When to prefer it.** This is the first choice for a test of wear-out. Kumazawa recommends
    ``N2(1)``, which is among the best tests against Weibull and gamma lifetimes. A smaller `alpha`
    gives more weight to later ages. It needs at least two failures.

    {power}

    **Departures from the source.** This is Kumazawa's equation 5.2.2. The statistic and its
    variance are as printed. The paper's p-value is the asymptotic one on the Kaplan-Meier route,
    which is not our default. He allows :math:`\alpha > -1`; we need :math:`\alpha \ge 0`, or a
    curve that ends in a failure would give an infinite term.

    **In R.** Its twin in the package wearoutref is ``ageing_statistic("N2", alpha = 1)``, which
    ``ageing_test`` takes.

    References
    ----------
    {kumazawa}

    {barlow_proschan}

    Examples
    --------
    >>> import wearout as wo
    >>> round(wo.nbue_test([31, 77, 119, 143, 203, 257, 371], statistic="N2(1)").statistic, 3)
    0.204
    """

    alpha: Weight = 1.0

    ageing_class = "nbue"

    def __post_init__(self) -> None:
        self._set("alpha", check_weight(self.alpha, "N2's alpha", 0))

    @property
    def kernel(self) -> Function:
        return as_function(self.alpha)


@dataclass(frozen=True)
class P1(TimeOnTestIntegral):
    r"""Kumazawa's test of a decreasing mean residual life by the total time on test.

    Parameters
    ----------
    alpha : float or callable
        The exponent, at least 0, of ``psi(u) = u ** alpha``; or a non-negative `psi` on [0, 1].

    Notes
    -----
    {dmrl}

    **The measure.** For DMRL lifetimes, the scaled total-time-on-test transform
    :math:`\phi(u) = \int_0^{F^{-1}(u)} S(t) dt / \mu` has a falling ratio
    :math:`(1 - \phi(u)) / (1 - u)`. A weighted integral of that fall is :math:`\nu` minus

    .. math::

        \frac{1}{\mu} \int_0^\infty w(S(t)) \int_0^t S(s) ds \, dF(t),

        w(u) = \psi(u) (2 M(u) - M(1)),

    where :math:`M(u) = \int_0^u s \psi(s) ds`. So for DMRL lifetimes the integral is at most its
    exponential value, :math:`\nu = \int_0^1 (1 - u) w(u) du`. For :math:`\psi(u) = u^\alpha`,

    .. math::

        w(u) = \frac{u^\alpha (2 u^{\alpha + 2} - 1)}{\alpha + 2},

        \nu = -\frac{1}{(\alpha + 1) (\alpha + 2) (2 \alpha + 3)}.

    {curve}

    **The estimator.** The sum is over the failures, and reads the curve just *after* each, one at a
    time if they are tied:

    .. math::

        P_1 = \frac{1}{\hat\mu} \sum_i w(S_i) A_i p_i.

    At the end of a curve, :math:`0^0` is 1.

    **The null variance.** The statistic is centred on :math:`\nu`. Small values point to the class,
    and :math:`z` is positive towards it:

    .. math::

        z = \frac{\nu - P_1}{\sqrt{V}}.

    {variance}

    The weight is :math:`a_i = a(S_{i-1})`, at the height just before the failure, with

    .. math::

        a(u) = u \left( \nu - \int_0^u w(v) dv \right).

    {limit}

    **P-values.** They are exact on complete data and on the spacings route. There the statistic
    equals :math:`\sum c_j D_j / \sum D_j`, with

    .. math::

        c_j = \frac{1}{n} \sum_{i=j}^n w \left( \frac{n - i}{n} \right).

    {exact}

    {normal}

    {both_routes}

    **When to prefer it.** In large samples ``P1(alpha)`` is the same test as ``P2(alpha, alpha)``.
    In the study below it has a little more power than `P2` against wear-out, and it takes a weight
    function of your own. It needs at least three failures.

    {power}

    **Departures from the source.** This is Kumazawa's equation 6.1.1. The statistic and its
    variance are as printed. The paper's p-value is the asymptotic one on the Kaplan-Meier route,
    which is not our default.

    **In R.** Its twin in the package wearoutref is ``ageing_statistic("P1", alpha = 1)``, which
    ``ageing_test`` takes.

    References
    ----------
    {kumazawa}

    {barlow_proschan}

    Examples
    --------
    >>> import wearout as wo
    >>> round(wo.dmrl_test([31, 77, 119, 143, 203, 257, 371], statistic="P1(1)").statistic, 3)
    -0.04
    """

    alpha: Weight = 1.0

    ageing_class = "dmrl"
    direction = -1
    least_failures = 3

    def __post_init__(self) -> None:
        self._set("alpha", check_weight(self.alpha, "P1's alpha", 0))

    @cached_property
    def kernel(self) -> Function:
        psi = as_function(self.alpha)
        moment = (psi * IDENTITY).integral()
        return psi * (moment * 2 - constant(moment.at(1)))


@dataclass(frozen=True)
class N3(Statistic):
    r"""Kumazawa's test of NBUE by the largest departure at any age.

    Notes
    -----
    {nbue}

    **The measure.** Take the largest shortfall of the mean residual life, weighted by the share
    that survives:

    .. math::

        \sup_t S(t) \left( 1 - \frac{e(t)}{\mu} \right).

    That is 0 for exponential lifetimes, and positive for other NBUE ones. The dual class takes the
    infimum.

    {curve}

    **The estimator.** The process climbs between failures and drops at each. So its supremum is
    reached just before an exit, and its infimum just after one:

    .. math::

        N^+ = \max_i (S_{i-1} - 1 + A_i / \hat\mu),

        N^- = \min_i (S_i - 1 + A_i / \hat\mu).

    The process starts at 0, so a positive :math:`N^-` is replaced by 0. The result's `statistic` is
    :math:`N^+` for the class and :math:`N^-` for its dual. A two-sided test reports the one with
    the smaller p-value.

    **The null variance.** Whatever the alternative, :math:`z` standardises the extreme that is
    larger in size, so that its sign tells the direction. It is :math:`N^+ / \sqrt{V}` if
    :math:`N^+ \ge -N^-`, and otherwise :math:`N^- / \sqrt{V}`.

    {variance}

    The weight is :math:`a_i = S_{i-1}`. On complete data :math:`n V` tends to 1.

    {simulated}

    Samples are compared by :math:`x = N^+ / \sqrt{V}` for the class, and by
    :math:`x = -N^- / \sqrt{V}` for its dual; so are the bootstrap's, below. A two-sided p-value is
    twice the smaller tail, at most 1.

    With ``method="asymptotic"`` the p-value is :math:`\exp(-2 x^2)` on complete data and on the
    spacings route. On the Kaplan-Meier route it is the simulated chance that

    .. math::

        \sup_t (W(v(t)) - \hat F(t) W(1)) \ge x,

    where :math:`W` is Brownian motion, :math:`\hat F` is 1 minus the curve, and :math:`v(t)` is the
    share of :math:`V` that comes from failures up to :math:`t`.

    {both_routes}

    **When to prefer it.** A supremum is not cancelled by a departure of the other sign at other
    ages, so it is better than `N2` at finding a bathtub or a hump. Against plain wear-out it is
    weaker. It needs at least two failures.

    {power}

    **Departures from the source.** This is Kumazawa's equation 5.2.3. His Theorem 5.2.2 runs
    :math:`W` on a ratio of standard deviations, where the ratio of variances is right. He takes
    :math:`\exp(-2 x^2)` as a bound under censoring too, but the true tail is larger; see the
    :doc:`errata </docs/errata>`.

    **In R.** Its twin in the package wearoutref is ``ageing_statistic("N3")``, which
    ``ageing_test`` takes.

    References
    ----------
    {kumazawa}

    {barlow_proschan}

    Examples
    --------
    >>> import wearout as wo
    >>> round(wo.nbue_test([31, 77, 119, 143, 203, 257, 371], statistic="N3()").statistic, 3)
    0.3
    """

    ageing_class = "nbue"
    has_weight = False

    def _extremes(self, curve: Curve) -> tuple[Floats, Floats]:
        # The process climbs between failures and drops at each.
        remaining = 1 - curve.area / curve.mean[..., None]
        highest = (curve.before - remaining).max(axis=-1, initial=0.0)
        return highest, (curve.survival - remaining).min(axis=-1, initial=0.0)

    def evaluate(self, curve: Curve) -> Floats:
        return self._extremes(curve)[0]

    def null_value(self, n: int) -> float:
        return 0.0

    def weight_at(self, survival: Floats) -> Floats:
        """Not a first-order weight, which a supremum lacks, but that of its variance function."""
        return survival

    def z(self, curve: Curve) -> Floats:
        highest, lowest = self._extremes(curve)
        return np.where(highest + lowest >= -1e-12, highest, lowest) / self.standard_error(curve)

    def scores(self, curve: Curve) -> tuple[Floats, Floats]:
        highest, lowest = self._extremes(curve)
        error = self.standard_error(curve)
        return highest / error, -lowest / error

    def read(self, curve: Curve, tail: int) -> Measurement:
        highest, lowest = self._extremes(curve)
        return Measurement(float(highest if tail == CLASS_TAIL else lowest), float(self.z(curve)))
