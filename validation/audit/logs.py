"""Repair logs whose rate is known, to check the trend and the power law's two intervals."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

import wearout as wo
from validation.audit.answers import Refusal, call
from validation.audit.chance import log_uniform
from validation.audit.hazards import Floats
from validation.audit.summary import Summary, share


def _weibull(rng: Generator, size: tuple[int, int]) -> Floats:
    shape = log_uniform(rng, 0.6, 4)
    return rng.weibull(shape, size) / math.gamma(1 + 1 / shape)


def _lognormal(rng: Generator, size: tuple[int, int]) -> Floats:
    sigma = rng.uniform(0.4, 1.5)
    return rng.lognormal(-(sigma**2) / 2, sigma, size)


def _clustered(rng: Generator, size: tuple[int, int]) -> Floats:
    """Some repairs fail again at once. A new system has had no repair that could."""
    chance = rng.uniform(0.1, 0.6)
    again = (rng.random(size) < chance) & (np.arange(size[1]) > 0)
    return rng.exponential(size=size) * np.where(again, 0.01, (1 - 0.01 * chance) / (1 - chance))


#: Gaps with a mean of about 1, for each system, on the clock ``age ** exponent``.
PROCESSES: dict[str, Callable[[Generator, tuple[int, int]], Floats]] = {
    "Poisson": lambda rng, size: rng.exponential(size=size),
    "Weibull gaps": _weibull,
    "lognormal gaps": _lognormal,
    "clustered": _clustered,
}
_CLAIMS = {"trend": "a false trend", "exponent": "exponent missed", "gap": "present gap missed"}
_MOST_FALSE = {"trend": 0.06, "exponent": 0.08, "gap": 0.08}


def log_row(seed: int, index: int) -> dict[str, Any] | None:
    """Which claims about one log are false; None if it is refused."""
    rng, process = np.random.default_rng([seed, 4, index]), list(PROCESSES)[index % len(PROCESSES)]
    systems = round(log_uniform(rng, 1, 400))
    # With fewer than three repairs each, a renewal process's rate does change.
    each = log_uniform(rng, max(3, 15 / systems), 40)
    b = 1.0 if rng.random() < 0.6 else log_uniform(rng, 0.5, 2.5)
    is_late, is_rounded = rng.random(2) < (0.3, 0.2)
    spans = rng.uniform(0.4, 1.6, systems)
    entries = spans * rng.uniform(0, 2, systems) * is_late
    ends, scales = entries + spans, rng.gamma(log_uniform(rng, 2, 50), 1, systems)
    scales *= systems * each / (scales @ (ends**b - entries**b))
    gaps = PROCESSES[process](rng, (systems, int(4 * (scales * ends**b).max()) + 60))
    ages = (gaps.cumsum(axis=1) / scales[:, None]) ** (1 / b)
    units, at = np.nonzero((entries[:, None] < ages) & (ages <= ends[:, None]))
    unit, age = np.append(units, np.arange(systems)), np.append(ages[units, at], ends)
    if is_rounded:
        step = log_uniform(rng, 0.002, 0.03)
        age, entries = step * np.ceil(age / step), step * np.ceil(entries / step)
    found = call(wo.trend_test, unit, age, np.arange(len(unit)) < len(units), entry=entries[unit])
    if isinstance(found, Refusal):
        return None

    def misses(interval: tuple[float, float] | None, truth: float) -> bool:
        return interval is not None and not interval[0] <= truth <= interval[1]

    true_trend = "no-evidence" if b == 1 else "increasing" if b > 1 else "decreasing"
    gap = 1 / float(np.mean(scales * b * ends ** (b - 1)))
    return {
        "index": index,
        "process": process,
        "watch": "late entry" if is_late else "from new",
        "ages": "rounded ages" if is_rounded else "exact ages",
        "size": "under 15 systems" if systems < 15 else "15 or more",
        "is_steady": b == 1,
        "found": found.trend == true_trend,
        "trend": found.trend not in ("no-evidence", true_trend),
        "exponent": misses(found.exponent_interval, b),
        "gap": misses(found.time_between_repairs_interval, gap),
    }


def summarise_logs(rows: pd.DataFrame, summary: Summary) -> None:
    """Add each group's false claims, and any target that is missed by more than chance."""
    groups = [pair for key in ("process", "watch", "ages", "size") for pair in rows.groupby(key)]
    tests = len(_CLAIMS) * (len(groups) + 1)
    heads = "".join(f"{title:<24}" for title in _CLAIMS.values())
    summary.lines += ["", f"Repair logs: {len(rows)}", f"  {'':<18}{heads}true trend found"]
    for name, own in [("all", rows), *groups]:
        # Where the rate does change, a false trend is all but impossible, and must not dilute.
        hits = {**own[list(_CLAIMS)], "trend": own.loc[own["is_steady"] | own["trend"], "trend"]}
        for claim, title in _CLAIMS.items():
            summary.judge(f"logs, {name}: {title}", hits[claim], _MOST_FALSE[claim], tests)
        cells = "".join(f"{share(hits[claim]):<24}" for claim in _CLAIMS)
        summary.lines.append(f"  {name:<18}{cells}{share(own.loc[~own['is_steady'], 'found'])}")
