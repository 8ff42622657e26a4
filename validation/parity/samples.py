"""The samples that cases run on."""

import functools
import json
from pathlib import Path
from typing import Any

import numpy as np

from validation.exchange.files import Sample
from validation.parity import session
from validation.parity.field_samples import FIELD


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
_ENTRANTS = {
    "durations": [1, 2, 2, 3, 3, 4, 4, 5, 6, 6, 8],
    "event_observed": [1, 1, 0, 1, 1, 1, 0, 1, 1, 0, 0],
    "weights": [5, 4, 2, 3, 2, 4, 2, 3, 2, 3, 4],
    "entry": [0, 0, 0, 0, 1, 2, 0, 1, 3, 2, 0],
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
    "infant-deaths": {"durations": np.r_[_weibull(16, 15, 1) / 99, _weibull(17, 85, 3)].tolist()},
    "lognormal": {"durations": np.random.default_rng(13).lognormal(0, 1, 390).tolist()},
    # Whole units taken as exact: the ties make each shape look stronger than it is.
    "tied-hump": {
        "durations": np.round(5 * np.random.default_rng(2).lognormal(0, 0.9, 100)).tolist(),
        "resolution": 0,
    },
    "tied-bathtub": {"durations": np.floor(6 * _weibull(5, 120, 1)).tolist(), "resolution": 0},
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
    "heaped": {"durations": list(range(20)), "weights": [4, 3, 2, 3, 2, 19] + [2, 1] * 6 + [9, 1]},
    **{
        f"rounded-{rounding}": {**_COUNTED, "resolution": 1, "rounding": rounding}
        for rounding in ("up", "nearest", "down")
    },
    "inspections": {
        "durations": [1, 1, 1, 2, 2, 3, 5, 5, 11],
        "resolution": 1,
        "rounding": "failures-up",
    },
    "rounded-to-zero": {"durations": [0, 0, 0, 2, 2, 4, 4, 4, 6, 10, 14], "resolution": 2},
}

MADE |= FIELD
READINGS = {
    f"{name}-{whose}-{way}": {**sample, "resolution": 1, "rounding": f"{whose}-{way}"}
    for name, sample in (("counts", _COUNTED), ("entrants", _ENTRANTS))
    for whose in ("failures", "all")
    for way in ("up", "nearest", "down")
}
READINGS["off-grid"] = {
    **READINGS["counts-failures-nearest"],
    "durations": [3, 1, 2, 4, 4.3, 6, 7, 9, 9.2, 1.6],
}
READINGS["own-intervals"] = {**MADE["twelve-censored"], "resolution": 1, "rounding": "failures-up"}
MADE |= READINGS
INTERVALS = [
    *("life-table", "visits", "once-each", "mixed-intervals", "late-visits", "turbine", "cracks")
]
ADJUSTED = ["sites", "sites-late", "sites-visits"]
# These have ties on a grid, which the package would take for rounding unless told otherwise.
EXACT = [
    *("four-censored", "tied", "tied-censored", "near-ties", "late-entry-tied", "all-late"),
    *(
        "many",
        "counts",
        "heaped",
        "lung",
        "veteran",
        "genfan",
        "gehan",
        "gehan-6mp",
        "gehan-control",
    ),
    *("aircondit", "aircondit7", "veteran-standard", "veteran-test"),
]

_RELIABILITY = "local({{data(reliability, package = 'survival', envir = environment()); {}}})"
_COLUMNS = "with({}, list(durations = {}, event_observed = {}))"
# Each is R code for a sample.
FROM_R = {
    "lung": _COLUMNS.format("survival::lung", "time", "status - 1"),
    "veteran": _COLUMNS.format("survival::veteran", "time", "status"),
    "veteran-standard": _COLUMNS.format("subset(survival::veteran, trt == 1)", "time", "status"),
    "veteran-test": _COLUMNS.format("subset(survival::veteran, trt == 2)", "time", "status"),
    "genfan": _RELIABILITY.format(_COLUMNS.format("genfan", "hours", "status")),
    "aircondit": "list(durations = boot::aircondit$hours)",
    "aircondit7": "list(durations = boot::aircondit7$hours)",
    "gehan": _COLUMNS.format("MASS::gehan", "time", "cens"),
    "gehan-6mp": _COLUMNS.format("subset(MASS::gehan, treat == '6-MP')", "time", "cens"),
    "gehan-control": _COLUMNS.format("subset(MASS::gehan, treat == 'control')", "time", "cens"),
    # Each wheel was inspected once.
    "turbine": _RELIABILITY.format(
        "with(turbine, list(lower = c(0 * hours, hours), upper = c(hours, Inf * hours),"
        "weights = c(failed, inspected - failed)))"
    ),
    # 167 parts were inspected together, eight times.
    "cracks": _RELIABILITY.format(
        "with(cracks, list(lower = c(0, days), upper = c(days, Inf),"
        "weights = c(fail, 167 - sum(fail))))"
    ),
    "valveSeat": _RELIABILITY.format(
        "with(valveSeat, list(unit = id, age = time, event_observed = status))"
    ),
}


@functools.cache
def load(name: str) -> Sample:
    sample = MADE[name] if name in MADE else session.evaluate(FROM_R[name])
    return {**sample, "resolution": 0} if name in EXACT else sample


def for_r(sample: Sample) -> Sample:
    """The same sample as the R reference's arguments."""
    names = {"durations": "time", "event_observed": "event"}
    arguments = {names.get(key, key): value for key, value in sample.items()}
    r = session.robjects().r
    if "lower" in sample:
        ends = (session.to_r(arguments.pop(end)) for end in ("lower", "upper"))
        arguments["time"] = r("survival::Surv")(*ends, type="interval2")
    for table in {"covariates", "labels"} & sample.keys():
        columns = {name: session.to_r(values) for name, values in sample[table].items()}
        arguments[table] = r("data.frame")(**columns)
    return arguments
