"""Kumazawa's statistics of the form (integral of g(S) dt) / mu."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from wearout._base.types import Floats
from wearout._curves.curve import Curve
from wearout._data.input.options import real_number, whole_number
from wearout.statistics._base import Statistic
from wearout.statistics._functions import Powers, power


@dataclass(frozen=True)
class SurvivalIntegral(Statistic):
    """The integral of g(S) over the mean. With null value v, its weight is v S - g(S)."""

    @abstractmethod
    def integrand(self, survival: Floats) -> Floats:
        """The function g."""

    def evaluate(self, curve: Curve) -> Floats:
        return curve.integral(curve.of_heights(self.integrand)) / curve.mean

    def weight_at(self, survival: Floats) -> Floats:
        return self.null_value(0) * survival - self.integrand(survival)

    def fitted_weight(self, curve: Curve) -> Floats:
        return self.null_value(0) * curve.before - curve.of_heights(self.integrand)

    def spacing_coefficients(self, n: int) -> Floats:
        survival = np.arange(n, 0, -1) / n
        return self.integrand(survival) / survival


@dataclass(frozen=True)
class K1(SurvivalIntegral):
    r"""Kumazawa's test of an increasing failure rate, and the default of `ifr_test`.

    Notes
    -----
    {ifr}

    **The measure.** Lifetimes are IFR exactly if the scaled total-time-on-test transform
    :math:`\phi(u) = \int_0^{F^{-1}(u)} S(t) dt / \mu` is concave. Averaging its concavity over all
    triples of points gives a multiple of

    .. math::

        \frac{1}{\mu} \int_0^\infty g(S(t)) dt,

        g(u) = u^2 (1 - u) (2 u - 1).

    That is 0 for exponential lifetimes, and positive for other IFR ones.

    {curve}

    **The estimator.** Put the curve in place of :math:`S`:

    .. math::

        K_1 = \frac{1}{\hat\mu} \sum_{i=1}^n g(S_{i-1}) (t_i - t_{i-1}).

    **The null variance.** The statistic is centred on :math:`0`. Large values point to the class,
    and :math:`z` is positive towards it:

    .. math::

        z = \frac{K_1}{\sqrt{V}}.

    {variance}

    The weight is :math:`a_i = a(S_{i-1})`, at the height just before the failure, with

    .. math::

        a(u) = -g(u).

    {limit}

    **P-values.** They are exact on complete data and on the spacings route. There the statistic
    equals :math:`\sum c_j D_j / \sum D_j`, with

    .. math::

        c_j = g(u_j) / u_j, \quad u_j = (n - j + 1) / n.

    {exact}

    {normal}

    {both_routes}

    **When to prefer it.** Use it to follow Kumazawa, or when the IFR test must be on the
    Kaplan-Meier curve. It gives little weight to the earliest ages, so against Weibull or gamma
    wear-out `Epstein` and `N2` have far more power. It needs at least three failures.

    {power}

    **Departures from the source.** This is Kumazawa's equation 4.1.2. The statistic and its
    variance are as printed. The paper's p-value is the asymptotic one on the Kaplan-Meier route,
    which is not our default. Five cells of his Table 4.1 differ from ours by less than 0.00002; see
    the :doc:`errata </docs/errata>`.

    **In R.** Its twin in the package wearoutref is ``ageing_statistic("K1")``, which
    ``ageing_test`` takes.

    References
    ----------
    {kumazawa}

    {barlow_proschan}

    Examples
    --------
    >>> import wearout as wo
    >>> round(wo.ifr_test([31, 77, 119, 143, 203, 257, 371], statistic="K1()").statistic, 3)
    0.017
    """

    ageing_class = "ifr"
    least_failures = 3

    def integrand(self, survival: Floats) -> Floats:
        return survival * survival * (1 - survival) * (2 * survival - 1)

    def null_value(self, n: int) -> float:
        return 0.0


@dataclass(frozen=True)
class P2(SurvivalIntegral):
    r"""Kumazawa's test of a decreasing mean residual life, and the default of `dmrl_test`.

    Parameters
    ----------
    alpha, beta : float
        At least 0. They weight the earlier and the later age of each pair that is compared.

    Notes
    -----
    {dmrl}

    **The measure.** Integrate the fall :math:`e(s) - e(t)` over pairs of lifetimes :math:`s < t`,
    with the weight :math:`S(s)^{\alpha + 1} S(t)^{\beta + 1}`, and divide by the mean. That gives

    .. math::

        \frac{1}{\mu} \int_0^\infty g(S(t)) dt,

        g(u) = b_1 u + b_2 u^{\beta + 2} + b_3 u^{\alpha + \beta + 4},

        b_1 = -\frac{1}{(\beta + 1) (\beta + 2) (\alpha + \beta + 3)},

        b_2 = \frac{1}{(\alpha + 2) (\beta + 1)},

        b_3 = -\frac{\alpha + \beta + 4}{(\alpha + 2) (\beta + 2) (\alpha + \beta + 3)}.

    It is 0 for exponential lifetimes, and positive for other DMRL ones.

    {curve}

    **The estimator.** Put the curve in place of :math:`S`:

    .. math::

        P_2 = \frac{1}{\hat\mu} \sum_{i=1}^n g(S_{i-1}) (t_i - t_{i-1}).

    **The null variance.** The statistic is centred on :math:`0`. Large values point to the class,
    and :math:`z` is positive towards it:

    .. math::

        z = \frac{P_2}{\sqrt{V}}.

    {variance}

    The weight is :math:`a_i = a(S_{i-1})`, at the height just before the failure, with

    .. math::

        a(u) = -g(u).

    {limit}

    **P-values.** They are exact on complete data and on the spacings route. There the statistic
    equals :math:`\sum c_j D_j / \sum D_j`, with

    .. math::

        c_j = g(u_j) / u_j, \quad u_j = (n - j + 1) / n.

    {exact}

    {normal}

    {both_routes}

    **When to prefer it.** Kumazawa recommends ``P2(1, 1)`` for this class. Like the other DMRL
    statistics, it is at its best when the hazard rises late in life. Against Weibull or gamma
    wear-out, `N2` has far more power. It needs at least three failures.

    {power}

    **Departures from the source.** This is Kumazawa's equation 6.1.3. The statistic and its
    variance are as printed. The paper's p-value is the asymptotic one on the Kaplan-Meier route,
    which is not our default. His efficacy against a linear failure rate, and one cell of his Table
    6.1, are misprinted; see the :doc:`errata </docs/errata>`.

    **In R.** Its twin in the package wearoutref is ``ageing_statistic("P2", alpha = 1, beta = 1)``,
    which ``ageing_test`` takes.

    References
    ----------
    {kumazawa}

    {barlow_proschan}

    Examples
    --------
    >>> import wearout as wo
    >>> round(wo.dmrl_test([31, 77, 119, 143, 203, 257, 371], statistic="P2(1, 1)").statistic, 3)
    0.007
    """

    alpha: float = 1.0
    beta: float = 1.0

    ageing_class = "dmrl"
    least_failures = 3

    def __post_init__(self) -> None:
        self._set("alpha", real_number(self.alpha, "P2's alpha", 0, from_low=True))
        self._set("beta", real_number(self.beta, "P2's beta", 0, from_low=True))

    def integrand(self, survival: Floats) -> Floats:
        a, b = self.alpha, self.beta
        terms = {
            1.0: -1 / ((b + 1) * (b + 2) * (a + b + 3)),
            b + 2: 1 / ((a + 2) * (b + 1)),
            a + b + 4: -(a + b + 4) / ((a + 2) * (b + 2) * (a + b + 3)),
        }
        return Powers(terms)(survival)

    def null_value(self, n: int) -> float:
        return 0.0


@dataclass(frozen=True)
class Q1(SurvivalIntegral):
    r"""A test of HNBUE by the shortest of k lives, and the default of `hnbue_test`.

    Parameters
    ----------
    k : int
        At least 2.

    Notes
    -----
    {hnbue}

    **The measure.** Take the mean of the shortest of :math:`k` lifetimes, over the mean of one:

    .. math::

        \frac{1}{\mu} \int_0^\infty g(S(t)) dt, \quad g(u) = u^k.

    That is :math:`1 / k` for exponential lifetimes, and at least that for HNBUE ones.

    {curve}

    **The estimator.** Put the curve in place of :math:`S`:

    .. math::

        Q_1 = \frac{1}{\hat\mu} \sum_{i=1}^n g(S_{i-1}) (t_i - t_{i-1}).

    **The null variance.** The statistic is centred on :math:`1 / k`. Large values point to the
    class, and :math:`z` is positive towards it:

    .. math::

        z = \frac{Q_1 - 1 / k}{\sqrt{V}}.

    {variance}

    The weight is :math:`a_i = a(S_{i-1})`, at the height just before the failure, with

    .. math::

        a(u) = u / k - u^k.

    {limit}

    **P-values.** They are exact on complete data and on the spacings route. There the statistic
    equals :math:`\sum c_j D_j / \sum D_j`, with

    .. math::

        c_j = g(u_j) / u_j, \quad u_j = (n - j + 1) / n.

    {exact}

    {normal}

    {both_routes}

    **When to prefer it.** Kumazawa recommends ``Q1(3)`` for this class, and it is among the best
    tests of Weibull or gamma wear-out. A larger `k` stresses the earlier ages. In large samples
    ``Q1(k)`` is the same test as ``N2(k - 2)``. It needs at least two failures.

    {power}

    **Departures from the source.** This is Kumazawa's equation 6.2.1. The statistic and its
    variance are as printed. The paper's p-value is the asymptotic one on the Kaplan-Meier route,
    which is not our default.

    **In R.** Its twin in the package wearoutref is ``ageing_statistic("Q1", k = 3)``, which
    ``ageing_test`` takes.

    References
    ----------
    {kumazawa}

    {barlow_proschan}

    Examples
    --------
    >>> import wearout as wo
    >>> round(wo.hnbue_test([31, 77, 119, 143, 203, 257, 371], statistic="Q1(3)").statistic, 3)
    0.502
    """

    k: int = 3

    ageing_class = "hnbue"

    def __post_init__(self) -> None:
        self._set("k", whole_number(self.k, "Q1's k", 2))

    def integrand(self, survival: Floats) -> Floats:
        return power(survival, self.k)

    def null_value(self, n: int) -> float:
        return 1 / self.k


@dataclass(frozen=True)
class Q2(SurvivalIntegral):
    r"""A test of HNBUE by the longest of k lives.

    Parameters
    ----------
    k : int
        From 2 to 100,000.

    Notes
    -----
    {hnbue}

    **The measure.** Take the mean of the longest of :math:`k` lifetimes, over the mean of one:

    .. math::

        \frac{1}{\mu} \int_0^\infty g(S(t)) dt,

        g(u) = 1 - (1 - u)^k.

    That is :math:`\nu = 1 + 1/2 + \dots + 1/k` for exponential lifetimes, and at most that for
    HNBUE ones.

    {curve}

    **The estimator.** Put the curve in place of :math:`S`:

    .. math::

        Q_2 = \frac{1}{\hat\mu} \sum_{i=1}^n g(S_{i-1}) (t_i - t_{i-1}).

    **The null variance.** The statistic is centred on :math:`\nu`. Small values point to the class,
    and :math:`z` is positive towards it:

    .. math::

        z = \frac{\nu - Q_2}{\sqrt{V}}.

    {variance}

    The weight is :math:`a_i = a(S_{i-1})`, at the height just before the failure, with

    .. math::

        a(u) = \nu u - g(u).

    {limit}

    **P-values.** They are exact on complete data and on the spacings route. There the statistic
    equals :math:`\sum c_j D_j / \sum D_j`, with

    .. math::

        c_j = g(u_j) / u_j, \quad u_j = (n - j + 1) / n.

    {exact}

    {normal}

    {both_routes}

    **When to prefer it.** It stresses later ages than `Q1`, so prefer it when the hazard rises
    steadily from above zero, and follow-up reaches the tail. ``Q2(2)`` and ``Q1(2)`` are the same
    test. It needs at least two failures.

    {power}

    **Departures from the source.** This is Kumazawa's equation 6.2.2. The statistic and its
    variance are as printed. The paper's p-value is the asymptotic one on the Kaplan-Meier route,
    which is not our default. His efficacy against gamma lifetimes is misprinted; see the
    :doc:`errata </docs/errata>`.

    **In R.** Its twin in the package wearoutref is ``ageing_statistic("Q2", k = 3)``, which
    ``ageing_test`` takes.

    References
    ----------
    {kumazawa}

    {barlow_proschan}

    Examples
    --------
    >>> import wearout as wo
    >>> round(wo.hnbue_test([31, 77, 119, 143, 203, 257, 371], statistic="Q2(3)").statistic, 3)
    1.546
    """

    k: int = 3

    ageing_class = "hnbue"
    direction = -1

    def __post_init__(self) -> None:
        self._set("k", whole_number(self.k, "Q2's k", 2, 100_000))

    def integrand(self, survival: Floats) -> Floats:
        # 1 - (1 - S)^k as written loses its digits where S is small.
        with np.errstate(divide="ignore"):
            return np.asarray(-np.expm1(self.k * np.log1p(-survival)))

    def null_value(self, n: int) -> float:
        return float((1 / np.arange(1, self.k + 1)).sum())
