"""The test statistics: small frozen objects to pass as a test's `statistic`.

Examples
--------
>>> from wearout.statistics import N1
>>> statistic = N1(alpha=0.5)
>>> print(statistic, statistic.ageing_class)
N1(0.5) nbue
"""

from wearout.statistics._base import Statistic
from wearout.statistics._classical import (
    Epstein,
    HollanderProschanDMRL,
    KlefsjoIFR,
    KlefsjoIFRA,
    Kochar,
)
from wearout.statistics._moments import N1, Q3
from wearout.statistics._names import catalogue
from wearout.statistics._omnibus import (
    AndersonDarling,
    BaringhausHenze,
    CoxOakes,
    CramerVonMises,
    KolmogorovSmirnov,
    ResidualLifeCvM,
)
from wearout.statistics._pairs import L1, M1, Deshpande, HollanderProschanNBU
from wearout.statistics._rimrl import Kattumannil
from wearout.statistics._survival_integrals import K1, P2, Q1, Q2
from wearout.statistics._time_on_test import L2, N2, N3, P1
from wearout.statistics._trend import GuessHollanderProschan, NaLee

__all__ = [
    "K1",
    "L1",
    "L2",
    "M1",
    "N1",
    "N2",
    "N3",
    "P1",
    "P2",
    "Q1",
    "Q2",
    "Q3",
    "AndersonDarling",
    "BaringhausHenze",
    "CoxOakes",
    "CramerVonMises",
    "Deshpande",
    "Epstein",
    "GuessHollanderProschan",
    "HollanderProschanDMRL",
    "HollanderProschanNBU",
    "Kattumannil",
    "KlefsjoIFR",
    "KlefsjoIFRA",
    "Kochar",
    "KolmogorovSmirnov",
    "NaLee",
    "ResidualLifeCvM",
    "Statistic",
    "catalogue",
]
