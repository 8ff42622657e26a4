"""What the study must show."""

import pandas as pd

LOWEST, HIGHEST = 0.03, 0.07
#: The level is held to its target only where this many failures are expected.
LEAST_FAILURES = 10
MOST_FALSE_VERDICTS = 0.06
LEAST_RIGHT_VERDICTS = {
    "Weibull(0.6)": 0.85,
    "Weibull(1.5)": 0.85,
    "bathtub": 0.85,
    "lognormal(1)": 0.6,
}


def with_targets(results: pd.DataFrame) -> pd.DataFrame:
    """Add each row's `rate`, the `low` and `high` ends of its target, and whether it `misses`."""
    rows = results.assign(rate=results["hits"] / results["samples"], low=0.0, high=1.0)
    is_level = (rows["variant"] == "default") & (rows["test"] != "assess")
    is_level &= rows["expected_failures"] >= LEAST_FAILURES
    rows.loc[is_level, ["low", "high"]] = LOWEST, HIGHEST
    rows.loc[rows["part"] == "false verdict", "high"] = MOST_FALSE_VERDICTS
    right = rows["part"] == "right verdict"
    rows.loc[right, "low"] = rows.loc[right, "design"].map(LEAST_RIGHT_VERDICTS).fillna(0.0)
    return rows.assign(misses=~rows["rate"].between(rows["low"], rows["high"]))
