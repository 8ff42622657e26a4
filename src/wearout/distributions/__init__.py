"""The papers' lifetime families, as SciPy distributions.

Each is exponential when its parameter of ageing is 0, and takes SciPy's `scale` besides.

======================= ======================================== ============================
Family                  Survival function                        In `scipy.stats`
======================= ======================================== ============================
`weibull`               ``exp(-t ** (1 + theta))``               ``weibull_min(1 + theta)``
`linear_failure_rate`   ``exp(-t - theta t^2 / 2)``              none
`makeham`               ``exp(-t - theta (t + exp(-t) - 1))``    ``genexpon(1, theta, 1)``
`gamma`                 that of shape ``1 + theta``              ``gamma(1 + theta)``
`na_lee`                from its mean residual life              none
======================= ======================================== ============================

As in SciPy, parameters that give no distribution make every function return NaN, and `rvs` raise.

Examples
--------
>>> from wearout.distributions import weibull
>>> lifetimes = weibull(0.5, scale=1000)
>>> print(f"{lifetimes.sf(1000):.4f}")
0.3679
>>> lifetimes.rvs(size=20, random_state=1).shape
(20,)
"""

from wearout.distributions._gamma import gamma
from wearout.distributions._monotone import linear_failure_rate, makeham, weibull
from wearout.distributions._na_lee import na_lee

__all__ = ["gamma", "linear_failure_rate", "makeham", "na_lee", "weibull"]
