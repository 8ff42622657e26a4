"""A batch is a set of cases that R answers in one call."""

import math
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from validation.exchange.answers import RESAMPLES, answers
from validation.exchange.compare import Comparison, compare
from validation.exchange.files import Case, Results, Sample, Values
from validation.parity import session

SUITE_RESAMPLES = 1999
# The `expected` of a case, and its `details` and `monte_carlo_error` if it has them.
Answer = dict[str, Any]


class Batch(Protocol):
    def samples(self) -> dict[str, Sample]: ...

    def calls(self) -> list[Case]:
        """The cases, as yet without values."""

    def from_r(self, n_resamples: int) -> list[Answer]:
        """The reference's answer to each call."""


def reference_cases(batch: Batch, n_resamples: int = SUITE_RESAMPLES) -> list[Case]:
    session.evaluate("set.seed(1)")
    pairs = zip(batch.calls(), batch.from_r(n_resamples), strict=True)
    return [replace(call, **answer) for call, answer in pairs]


def package_values(batch: Batch, cases: list[Case]) -> dict[str, Values]:
    return answers(cases, batch.samples())


def compare_batch(batch: Batch, n_resamples: int = SUITE_RESAMPLES) -> Comparison:
    cases = reference_cases(batch, n_resamples)
    return compare(cases, n_resamples, Results(RESAMPLES, package_values(batch, cases)))


def pvalue_error(pvalue: float, n_resamples: int, sides: int = 1) -> float:
    """The standard error of a simulated p-value.

    Four more hits and misses keep it honest near 0 and 1, where a few hits say little.
    """
    tail = (pvalue / sides * n_resamples + 4) / (n_resamples + 8)
    return sides * math.sqrt(tail * (1 - tail) / n_resamples)


def read_htest(htest: dict[str, Any], side_matters: bool = True) -> Answer:
    expected = {"statistic": htest["statistic"], "z": htest["z"], "pvalue": htest["p.value"]}
    expected["turning_point"] = htest.get("estimate")
    expected |= numbers({"rate_ratios": htest.get("rate_ratios")})
    errors = {}
    if htest["n_resamples"]:
        sides = 2 if htest["alternative"] == "two.sided" else 1
        errors["pvalue"] = pvalue_error(htest["p.value"], htest["n_resamples"], sides)
        if sides == 2 and side_matters:
            # N3 and the search report the side with the smaller tail, which is then up to chance.
            expected = {"pvalue": htest["p.value"]}
    details = {
        "null_value": htest["null_value"],
        "method": htest["p_method"],
        "censoring": htest["censoring"],
        "n": htest["parameter"],
    }
    return {"expected": _given(expected), "details": _given(details), "monte_carlo_error": errors}


def numbers(values: dict[str, Any]) -> Values:
    """An R list as the values of a case. A table's columns are named as in "table.column"."""
    found = {}
    for name, value in _given(values).items():
        if isinstance(value, dict):
            found |= {f"{name}.{key}": np.ravel(column).tolist() for key, column in value.items()}
        else:
            found[name] = value if isinstance(value, str) else np.array(value, float).tolist()
    return found


def _given(values: dict[str, Any]) -> Values:
    return {name: value for name, value in values.items() if value is not None}
