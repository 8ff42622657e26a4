"""Which results miss their target by more than chance."""

import numpy as np
import pandas as pd
from scipy import stats

from validation.calibration.study import all_cells, cell_names

#: The chance that a part shows a miss although every true value in it is on target.
FALSE_ALARM = 0.05


def with_targets(results: pd.DataFrame, false_alarm: float = FALSE_ALARM) -> pd.DataFrame:
    """Add each row's `rate`, its target from `low` to `high`, and two verdicts on it.

    It is `outside` if the measured value is, and `misses` if that is more than Monte Carlo error
    explains, allowing for the number of rows in its part.
    """
    cells = all_cells()
    keys = zip(cell_names(results), *(results[k] for k in ("variant", "test", "tail")), strict=True)
    targets = [cells[name][1].target(*key) or (np.nan, np.nan) for name, *key in keys]
    rows = results.assign(rate=results["hits"] / results["samples"])
    rows[["low", "high"]] = np.array(targets, float)
    rows["outside"] = (rows["rate"] < rows["low"]) | (rows["rate"] > rows["high"])
    with_target = rows["low"].notna().groupby(rows["part"]).transform("sum")
    return rows.assign(misses=rows["outside"] & (_chance(rows) * with_target < false_alarm))


def _chance(rows: pd.DataFrame) -> np.ndarray:
    """Of a result this far out, if the true value were at the target's nearer end."""
    n, hits, rate = rows["samples"], rows["hits"], rows["rate"]
    end = rate.clip(rows["low"], rows["high"])
    law = stats.binom(n, end.clip(0, 1))
    of_share = np.where(rate < end, law.cdf(hits), law.sf(hits - 1))
    error = np.sqrt((rows["squares"] / n - rate**2).clip(lower=1e-300) / n)
    return np.where(rows["squares"] == hits, of_share, stats.norm.sf((rate - end).abs() / error))
