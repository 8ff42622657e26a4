"""A batch is a set of cases that R answers in one call."""

import math
from dataclasses import replace
from typing import Any, Protocol

from validation.exchange.answers import RESAMPLES, answers, doubts_ignored  # noqa: F401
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


def read_htest(htest: dict[str, Any]) -> Answer:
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
