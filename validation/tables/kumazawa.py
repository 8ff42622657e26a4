"""Kumazawa's tables of efficacies."""

from fractions import Fraction

from scipy import stats

import wearout as wo
from validation.tables.cells import Table, Value

_CLASSES = {"4.1": "IFR", "4.2": "IFRA", "5.1": "NBU", "5.2": "NBUE", "6.1": "DMRL", "6.2": "HNBUE"}


def _efficacy(statistic: str, censoring_rate: str, family: str) -> Value:
    rate = float(Fraction(censoring_rate))
    censoring = stats.expon(scale=1 / rate) if rate else None
    return Value(wo.pitman_efficacy(statistic, family, censoring, route="kaplan-meier"))


TABLES = tuple(
    Table(
        f"kumazawa-{number}",
        f"Kumazawa, Table {number}",
        f"Efficacies of the {ageing_class} tests, censored at the rate lambda.",
        _efficacy,
        n_labels=2,
    )
    for number, ageing_class in _CLASSES.items()
)
