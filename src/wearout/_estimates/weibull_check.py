"""Whether the data contradict a Weibull: is its shape the same in each third of the failures?"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from wearout._estimates.log_hazard import NodeTable
from wearout._estimates.newton import maximise
from wearout._estimates.rows import Rows

LEAST_FAILURES = 10


def weibull_pvalue(rows: Rows, shape: float) -> float | None:
    """The likelihood-ratio test against two bends in the log hazard, if it can be made."""
    bends = 2 if rows.exact.any() else min(2, _inspections(rows) - 2)
    if bends < 1 or rows.weights[rows.failed].sum() < LEAST_FAILURES:
        return None
    # On this clock the fitted hazard is constant, which the nodes hold without error.
    ages = (np.maximum(a / rows.horizon, 0) ** shape for a in (rows.entry, rows.lower, rows.upper))
    entry, lower, upper = ages
    table = NodeTable(replace(rows, entry=entry, lower=lower, upper=np.maximum(upper, 1e-300)))
    logs = table.log_ages(table.offset)
    knots = np.interp(np.arange(1, bends + 1) / (bends + 1), table.failure_shares, logs)
    basis = np.vstack([np.ones(len(logs)), logs, np.maximum(logs - knots[:, None], 0)])
    straight = maximise(partial(table.likelihood, basis[:2], table.failures), table.constant(2))
    start = np.insert(straight.point, [2] * bends, 0.0)
    bent = maximise(partial(table.likelihood, basis, table.failures), start)
    gain = max(bent.value - straight.value, 0.0)
    return math.exp(-gain) if bends == 2 else math.erfc(math.sqrt(gain))


def _inspections(rows: Rows) -> int:
    """The number of ages at which interval data show the survival curve."""
    ends = np.unique(np.r_[rows.entry, rows.lower, rows.upper[rows.failed]])
    return len(ends) - 1
