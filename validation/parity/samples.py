"""The samples that cases run on."""

import functools
import json
from pathlib import Path
from typing import Any

import numpy as np

from validation.exchange.files import Sample
from validation.parity import session


def figures(name: str) -> dict[str, Any]:
    """Values that neither implementation here produced."""
    path = Path(__file__).parents[2] / "tests" / "cases" / f"{name}.json"
    return dict(json.loads(path.read_text(encoding="utf-8")))


def _weibull(seed: int, n: int, shape: float) -> np.ndarray:
    return np.random.default_rng(seed).weibull(shape, n)


def _censor(lives: np.ndarray, limits: np.ndarray | float) -> Sample:
    return {
        "durations": np.minimum(lives, limits).tolist(),
        "event_observed": (lives <= limits).astype(int).tolist(),
    }


def _late_entry() -> Sample:
    entry = 0.6 * _weibull(7, 30, 1) * (np.arange(30) % 3 > 0)
    sample = _censor(entry + _weibull(8, 30, 1.3), entry + 4 * _weibull(9, 30, 1))
    return {**sample, "entry": entry.tolist()}


_TWELVE = figures("twelve-units")
_COUNTED = {
    "durations": [3, 1, 2, 4, 4, 6, 7, 9, 9, 2],
    "event_observed": [1, 1, 1, 1, 0, 1, 1, 1, 0, 0],
    "weights": [4, 3, 5, 2, 1, 3, 1, 2, 1, 2],
}

MADE: dict[str, Sample] = {
    "twelve": {"durations": _TWELVE["durations"]},
    "twelve-censored": {key: _TWELVE[key] for key in ("durations", "event_observed")},
    "two": {"durations": [5.0, 2.0]},
    "three": {"durations": [7.0, 1.0, 2.5]},
    "four-censored": {"durations": [1, 2, 2, 3], "event_observed": [1, 1, 0, 1]},
    "wear-out": {"durations": _weibull(1, 100, 2.5).tolist()},
    "early-failures": {"durations": _weibull(2, 60, 0.6).tolist()},
    "censored": _censor(_weibull(3, 40, 1.2), 4 * _weibull(4, 40, 1)),
    # Censoring leaves so few units at the end that a two-sample test stops short of it.
    "thinned": _censor(_weibull(14, 80, 1), 0.5 * _weibull(15, 80, 1)),
    "fixed-end": _censor(_weibull(5, 50, 1.3), 0.8),
    "type-ii": _censor(_weibull(6, 30, 1), float(np.sort(_weibull(6, 30, 1))[17])),
    # 1.95 * 20, 0.44 * 25 and many sums of two times fall exactly on other times.
    "tied": {"durations": [20, 39, 11, 25, 5, 5, 5, 10, 15, 20, 0, 25, 39, 50, 1, 6, 78, 78]},
    "tied-censored": {
        "durations": [2, 2, 2, 4, 4, 6, 6, 6, 8, 1, 10, 12, 12, 0, 20, 39, 39, 3, 16, 20],
        "event_observed": [1, 1, 0, 1, 1, 1, 0, 0, 1, 1, 1, 1, 1, 0, 1, 1, 0, 1, 1, 1],
    },
    # The first two are tied but for rounding error. The next two are not, though survfit's
    # timefix would merge them.
    "near-ties": {
        "durations": [0.3, 0.1 + 0.2, 0.7, 0.7 + 1e-9, 0.1, 0.2, 0.4, 1.1, 1.4, 2.3],
        "event_observed": [0, 1, 0, 1, 1, 1, 1, 1, 1, 1],
    },
    "bathtub": _censor(
        np.minimum(4 * _weibull(10, 600, 0.5), _weibull(11, 600, 4)), 3 * _weibull(12, 600, 1)
    ),
    "lognormal": {"durations": np.random.default_rng(13).lognormal(0, 1, 390).tolist()},
    "late-entry": _late_entry(),
    "late-entry-tied": {
        "durations": [2, 3, 5, 8, 5, 6, 9, 9, 4, 12],
        "event_observed": [1, 1, 1, 1, 0, 1, 1, 0, 1, 1],
        "entry": [0, 0, 0, 4, 2, 3, 5, 0, 1, 6],
    },
    # Nobody is at risk before age 1, or between 4 and 5.
    "all-late": {
        "durations": [2, 3, 3.5, 4, 6, 7, 7, 9, 11, 12],
        "event_observed": [1, 1, 1, 0, 1, 1, 1, 0, 1, 0],
        "entry": [1, 1, 1.5, 2, 5, 5, 5.5, 6, 6.5, 8],
    },
    "many": {**_COUNTED, "weights": [60 * count for count in _COUNTED["weights"]]},
    "counts": _COUNTED,
    **{
        f"rounded-{rounding}": {**_COUNTED, "resolution": 1, "rounding": rounding}
        for rounding in ("up", "nearest", "down")
    },
    "inspections": {"durations": [1, 1, 1, 2, 2, 3, 5, 5, 11], "resolution": 1, "rounding": "up"},
    "rounded-to-zero": {"durations": [0, 0, 0, 2, 2, 4, 4, 4, 6, 10, 14], "resolution": 2},
}

# Each is R code for list(durations, event_observed).
FROM_R = {
    "lung": "with(survival::lung, list(time, status - 1))",
    "veteran": "with(survival::veteran, list(time, status))",
    "veteran-standard": "with(subset(survival::veteran, trt == 1), list(time, status))",
    "veteran-test": "with(subset(survival::veteran, trt == 2), list(time, status))",
    "genfan": (
        "local({data(reliability, package = 'survival', envir = environment());"
        "with(genfan, list(hours, status))})"
    ),
    "aircondit": "list(boot::aircondit$hours)",
    "aircondit7": "list(boot::aircondit7$hours)",
    "gehan": "with(MASS::gehan, list(time, cens))",
    "gehan-6mp": "with(subset(MASS::gehan, treat == '6-MP'), list(time, cens))",
    "gehan-control": "with(subset(MASS::gehan, treat == 'control'), list(time, cens))",
}


@functools.cache
def load(name: str) -> Sample:
    if name in MADE:
        return MADE[name]
    columns = session.evaluate(FROM_R[name])
    return dict(zip(("durations", "event_observed"), columns, strict=False))


def for_r(sample: Sample) -> Sample:
    """The same sample under the R reference's argument names."""
    names = {"durations": "time", "event_observed": "event"}
    return {names.get(key, key): value for key, value in sample.items()}
