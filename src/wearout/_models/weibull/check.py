"""Whether the data contradict a Weibull: is its shape the same in each third of the failures?"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from wearout._base.newton import maximise
from wearout._data.intervals import Intervals
from wearout._models.hazard.nodes import NodeTable

#: The fit is not checked with fewer failures than this, which would leave about three to each
#: third.
LEAST_FAILURES = 10


def weibull_pvalue(rows: Intervals, shape: float, is_known: bool = False) -> float | None:
    """The likelihood-ratio test against two bends in the log hazard, if it can be made.

    Against a known shape the slope is free too, which adds a degree of freedom.
    """
    bends = 2 if rows.exact.any() else min(2, _inspections(rows) - 2)
    if bends + is_known < 1 or rows.n_events < LEAST_FAILURES:
        return None
    # On this clock the fitted hazard is constant, which the nodes hold without error.
    ages = (np.maximum(a / rows.horizon, 0) ** shape for a in (rows.entry, rows.lower, rows.upper))
    entry, lower, upper = ages
    table = NodeTable(replace(rows, entry=entry, lower=lower, upper=np.maximum(upper, 1e-300)))
    logs = table.log_ages(table.offset)
    # The share may stay at exactly a third through a lull in the failures. The margin puts the bend
    # at the lull's end, whatever the rounding.
    knots = np.interp(np.arange(1, bends + 1) / (bends + 1) + 1e-12, table.failure_shares, logs)
    basis = np.vstack([np.ones(len(logs)), logs, np.maximum(logs - knots[:, None], 0)])
    size, freedom = 2 - is_known, bends + is_known
    straight = maximise(partial(table.piecewise.likelihood, basis[:size]), table.constant(size))
    start = np.insert(straight.point, [size] * freedom, 0.0)
    bent = maximise(partial(table.piecewise.likelihood, basis), start)
    gain = max(bent.value - straight.value, 0.0)
    # The upper tail of the chi-squared at twice the gain.
    if freedom == 2:
        return math.exp(-gain)
    third = 2 * math.sqrt(gain / math.pi) * math.exp(-gain) if freedom == 3 else 0.0
    return math.erfc(math.sqrt(gain)) + third


def _inspections(rows: Intervals) -> int:
    """The number of ages at which interval data show the survival curve."""
    ends = np.unique(np.r_[rows.entry, rows.lower, rows.upper[rows.failed]])
    return len(ends) - 1
