"""Fleets with dates, in which the calendar can feign ageing or hide it."""

import warnings
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

import wearout as wo
from validation.audit.hazards import Floats
from validation.audit.summary import Summary

NO_CALENDAR, RETURNS = "none", "returns-only"
SITUATIONS = (
    NO_CALENDAR,
    "records-late",
    RETURNS,
    "newer-better",
    "harder-use",
    "easier-use",
    "as-of-late",
    "whole-years",
)
#: A constant hazard, a clear wear-out, and one that is found about half of the time.
SHAPES = 1.0, 1.6, 1.15
_MOST_FALSE, _LEAST_FOUND, _MOST_LOST, _MOST_ALTERED = 0.06, 0.9, 0.02, 0.005
_FIRST, _YEARS, _DAYS = np.datetime64("2005-01-01"), 20, 365.25
_AT_ONCE = 20_000


def draw_fleet(rng: Generator, situation: str, shape: float, failures: int) -> dict[str, Any]:
    """The arguments of `Lifetimes.from_dates`, for as many units as give these failures."""
    scale, growth = _YEARS * np.exp(rng.uniform(np.log(0.3), np.log(2.5))), rng.uniform(0.6, 1.6)
    change, factor = _YEARS * rng.uniform(0.5, 0.85), rng.uniform(2, 4)
    size = max(_AT_ONCE, 60 * failures)
    start, gathered = _YEARS * rng.random(size) ** (1 / growth), rng.standard_exponential(size)
    if situation == "newer-better":
        later = (
            start / _YEARS
            if rng.random() < 0.5
            else start > np.quantile(start, rng.uniform(0.3, 0.7))
        )
        gathered *= factor ** (later - 0.5)
    if situation.endswith("-use"):
        before = (np.maximum(change - start, 0) / scale) ** shape
        pace = factor if situation == "harder-use" else 1 / factor
        gathered = np.where(gathered < before, gathered, before + (gathered - before) / pace)
    end = start + scale * gathered ** (1 / shape)
    end[end > (change if situation == "as-of-late" else _YEARS)] = np.nan
    kept = {"records-late": ~(end < change), RETURNS: end > 0}.get(situation, start >= 0)
    start, end = start[kept], end[kept]
    n = np.searchsorted(np.cumsum(end > 0), failures) + 1
    if situation == "whole-years":
        return {"start": 2005 + start[:n] // 1, "end": 2005 + end[:n] // 1, "as_of": 2004 + _YEARS}
    return {"start": _dates(start[:n]), "end": _dates(end[:n]), "as_of": _dates(np.array(_YEARS))}


def _dates(years: Floats) -> Any:
    return _FIRST + np.floor(years * _DAYS).astype("timedelta64[D]")


def fleet(seed: int, index: int) -> tuple[str, float, dict[str, Any]]:
    """The situation, the true shape and the data with this index."""
    rng = np.random.default_rng([seed, 2, index])
    cases = [(name, shape) for name in SITUATIONS for shape in SHAPES[:2]]
    cases += [(NO_CALENDAR, SHAPES[2])] * 5
    situation, shape = cases[index % len(cases)]
    failures = round(100 * 100 ** rng.random() ** 2) if shape == 1 else 300
    return situation, shape, draw_fleet(rng, situation, shape, failures)


def fleet_row(seed: int, index: int) -> dict[str, Any]:
    situation, shape, columns = fleet(seed, index)
    row = {"index": index, "situation": situation, "shape": shape}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            data = wo.Lifetimes.from_dates(**columns)
        except ValueError:
            return row | {"verdict": "refused", "altered": True}
        row["altered"] = bool(caught)
        found = wo.assess(data)
        row["verdict"] = row["by_age"] = found.verdict
        if situation == NO_CALENDAR and (caught or found.rivals["verdict"].notna().any()):
            row["by_age"] = wo.assess(wo.Lifetimes.from_dates(**columns, calendar=False)).verdict
        if shape == 1 and found.explained_by:
            best = wo.replacement_age(data, failure_cost=10, planned_cost=1, model="weibull")
            row["pays"] = best.pays
    return row


def summarise_dated(rows: pd.DataFrame, summary: Summary) -> None:
    """Add each situation's figures, and any target that is missed by more than chance."""
    judge = partial(summary.judge, tests=2 * len(SITUATIONS))
    summary.lines += [
        "",
        f"Fleets with dates: {len(rows)}",
        f"  {'':<15}{'false verdict':<24}Weibull 1.6 missed",
    ]
    pays = rows.get("pays", pd.Series(False, rows.index)).eq(True)
    for name, own in rows.groupby("situation"):
        constant, ageing = (own[own["shape"] == shape] for shape in SHAPES[:2])
        is_false = ~constant["verdict"].isin(["no-evidence", "refused"]) | pays[constant.index]
        # A list of failures cannot show ageing, and is rightly refused.
        is_missed = ageing["verdict"] != ("refused" if name == RETURNS else "wear-out")
        false = judge(f"{name}: a false verdict", is_false, _MOST_FALSE)
        missed = judge(f"{name}: wear-out missed", is_missed, 1 - _LEAST_FOUND)
        summary.lines.append(f"  {name:<15}{false:<24}{missed}")
    plain = rows[rows["situation"] == NO_CALENDAR]
    gentle = plain[plain["shape"] == SHAPES[2]]
    by_age, now = (
        gentle.get(key, gentle["verdict"]) == "wear-out" for key in ("by_age", "verdict")
    )
    lost = judge("power lost", by_age & ~now, _MOST_LOST)
    altered = judge("altered data", plain["altered"], _MOST_ALTERED)
    summary.lines += [
        f"Where the calendar plays no part, data are altered or refused in {altered}.",
        f"Weibull 1.15 is found in {by_age.sum()} by age alone; lost in {lost}, gained in "
        f"{(now & ~by_age).sum()}.",
    ]
