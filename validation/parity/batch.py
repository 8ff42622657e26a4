"""A batch is a set of cases that R answers in one call."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol

import wearout
from validation.exchange.compare import Comparison, compare
from validation.exchange.files import Case, Results, Values
from validation.parity import session

PACKAGE_RESAMPLES = 9999
SUITE_RESAMPLES = 1999


class Batch(Protocol):
    @property
    def id(self) -> str:
        """The start of its cases' ids."""

    def case_ids(self) -> list[str]: ...

    def from_r(self, n_resamples: int) -> list[Case]:
        """The cases in the order of `case_ids`, with the reference's values."""

    def from_python(self) -> list[Values]:
        """The package's values, in the same order."""


def reference_cases(batch: Batch, n_resamples: int) -> list[Case]:
    session.evaluate("set.seed(1)")
    return batch.from_r(n_resamples)


def package_values(batch: Batch) -> dict[str, Values]:
    with doubts_ignored():
        return dict(zip(batch.case_ids(), batch.from_python(), strict=True))


def compare_batch(batch: Batch, n_resamples: int = SUITE_RESAMPLES) -> Comparison:
    results = Results(PACKAGE_RESAMPLES, package_values(batch))
    return compare(reference_cases(batch, n_resamples), n_resamples, results)


@contextmanager
def doubts_ignored() -> Iterator[None]:
    """Many cases are doubtful on purpose: coarse grids, or a route that the rule would not take."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wearout.WearoutWarning)
        yield


def pvalue_error(pvalue: float, n_resamples: int, sides: int = 1) -> float:
    """The standard error of a simulated p-value.

    Four more hits and misses keep it honest near 0 and 1, where a few hits say little.
    """
    tail = (pvalue / sides * n_resamples + 4) / (n_resamples + 8)
    return sides * math.sqrt(tail * (1 - tail) / n_resamples)


def read_htest(htest: dict[str, Any]) -> dict[str, Any]:
    """The `expected`, `details` and `monte_carlo_error` of a case."""
    expected = {"statistic": htest["statistic"], "z": htest["z"], "pvalue": htest["p.value"]}
    if htest.get("estimate") is not None:
        expected["turning_point"] = htest["estimate"]
    errors = {}
    if htest["n_resamples"]:
        sides = 2 if htest["alternative"] == "two.sided" else 1
        errors["pvalue"] = pvalue_error(htest["p.value"], htest["n_resamples"], sides)
        if sides == 2:
            # N3 and the search report the side with the smaller tail, which is then up to chance.
            expected = {"pvalue": htest["p.value"]}
    details = {
        "null_value": htest["null_value"],
        "method": htest["p_method"],
        "censoring": htest["censoring"],
        "n": htest["parameter"],
    }
    return {"expected": expected, "details": details, "monte_carlo_error": errors}


def read_result(result: wearout.TestResult) -> Values:
    names = ("statistic", "z", "pvalue", "turning_point", "null_value", "method", "censoring", "n")
    return {name: value for name in names if (value := getattr(result, name)) is not None}
