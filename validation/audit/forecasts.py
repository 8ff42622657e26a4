"""Whether the forecast's interval holds the failures that come, in the audit's worlds."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import norm

import wearout as wo
from validation.audit.answers import Refusal, call
from validation.audit.chance import log_uniform
from validation.audit.summary import FALSE_ALARM, Summary
from validation.audit.worlds import draw_world

COVERAGE = 0.92, 0.98
LEAST_FAILURES = 30
#: A forecast is within the ages observed if no more than this share of it lies past them.
MOST_BEYOND = 0.05
_FUTURES = 100


def forecast_row(seed: int, index: int) -> dict[str, Any] | None:
    """The share of one world's futures that the interval holds; None if it has no forecast."""
    world, rng = draw_world(seed, index), np.random.default_rng([seed, 3, index])
    assert world.running is not None
    ages, ratios = world.running
    if not len(ages) or len(world.truth.failure_ages) < LEAST_FAILURES:
        return None
    horizon = float(np.quantile(world.truth.failure_ages, 0.9)) * log_uniform(rng, 0.03, 0.5)
    data = call(world.record.lifetimes)
    ahead = data if isinstance(data, Refusal) else call(wo.forecast, data, horizon=horizon)
    row = {"index": index, **world.groups, "refused": isinstance(ahead, Refusal)}
    if isinstance(ahead, Refusal):
        return row | {"within": False, "covers": np.nan}
    cumulative = world.truth.hazard.cumulative
    chances = -np.expm1(ratios * (cumulative(ages) - cumulative(ages + horizon)))
    counts = np.array([np.count_nonzero(rng.random(len(ages)) < chances) for _ in range(_FUTURES)])
    lower, upper = ahead.interval
    return row | {
        "within": ahead.share_beyond <= MOST_BEYOND,
        "covers": np.mean((lower <= counts) & (counts <= upper)),
        "truth": chances.sum(),
        "expected": ahead.expected,
        "lower": lower,
        "upper": upper,
    }


def summarise_forecasts(rows: pd.DataFrame, summary: Summary) -> None:
    """Add the coverage, and a miss if it is off target within the ages by more than chance."""
    answered = rows[~rows["refused"]]
    within, beyond = (answered[answered["within"] == flag] for flag in (True, False))
    summary.lines += [
        "",
        f"Forecasts: {len(answered)}, and {rows['refused'].sum()} refused. The 95% interval covers",
        _line("within the ages", within),
        *(_line(f"  {name}", own) for name, own in within.groupby("recording")),
        _line("beyond them", beyond),
    ]
    if len(within) > 1:
        share = within["covers"].mean()
        error = max(within["covers"].sem(), 1 / len(within))
        if abs(share - np.clip(share, *COVERAGE)) > norm.isf(FALSE_ALARM / 2) * error:
            summary.misses.append(f"the forecast covers {share:.1%} in {len(within)} worlds")


def _line(name: str, rows: pd.DataFrame) -> str:
    return f"  {name:<24}{rows['covers'].mean():.1%} in {len(rows)} worlds"
