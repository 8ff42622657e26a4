"""Hold results against the reference values."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from validation.exchange.files import Case, Results, Value

TOLERANCE = 1e-9
# A p-value of 1e-40 is within 1e-9 of any other tiny one, so small ones must share digits too.
TAIL_TOLERANCE = 1e-6
STANDARD_ERRORS = 4.5


@dataclass(frozen=True)
class Difference:
    """How far one value is from the reference.

    `size` is in standard errors for a simulated value. Otherwise it is absolute up to 1, and
    relative above.
    """

    case: Case
    quantity: str
    size: float
    simulated: bool
    fault: str | None


@dataclass(frozen=True)
class Comparison:
    differences: list[Difference]
    missing: list[str]
    unknown: list[str]

    @property
    def faults(self) -> list[str]:
        """One line for each thing that is wrong. None means agreement."""
        return [
            *(f"{d.case.id}: {d.quantity} {d.fault}" for d in self.differences if d.fault),
            *(f"{case_id}: no result" for case_id in self.missing),
            *(f"{case_id}: no such case" for case_id in self.unknown),
        ]


def compare(cases: list[Case], n_resamples: int, results: Results) -> Comparison:
    """Compare every case, whose simulated values rest on `n_resamples`, with its result."""
    # Both sides simulate, so the error of the difference exceeds the reference's own.
    inflation = math.sqrt(1 + n_resamples / results.n_resamples)
    answers = results.results
    known = {case.id for case in cases}
    return Comparison(
        differences=[
            difference
            for case in cases
            if case.id in answers
            for difference in _differences(case, answers[case.id], inflation)
        ],
        missing=[case.id for case in cases if case.id not in answers],
        unknown=[case_id for case_id in answers if case_id not in known],
    )


def _differences(case: Case, answer: dict[str, Value], inflation: float) -> Iterator[Difference]:
    offered = {name: value for name, value in case.details.items() if name in answer}
    for quantity, expected in {**case.expected, **offered}.items():
        error = case.monte_carlo_error.get(quantity)
        if quantity in answer:
            scale = None if error is None else inflation * np.asarray(error)
            size, fault = _measure(quantity, expected, answer[quantity], scale)
        else:
            size, fault = math.inf, "is missing"
        yield Difference(case, quantity, size, error is not None, fault)


def _measure(
    quantity: str, expected: Value, got: Value, standard_error: np.ndarray | None
) -> tuple[float, str | None]:
    if isinstance(expected, str) or isinstance(got, str):
        return (0.0, None) if got == expected else (math.inf, f"is {got!r}, not {expected!r}")
    if np.shape(got) != np.shape(expected):
        return math.inf, f"has shape {np.shape(got)}, not {np.shape(expected)}"
    ours, theirs = np.atleast_1d(expected).astype(float), np.atleast_1d(got).astype(float)
    gaps = np.abs(np.subtract(theirs, ours, out=np.zeros_like(ours), where=theirs != ours))
    scale = np.where(np.isinf(ours), 1, np.maximum(1, np.abs(ours)))
    if standard_error is None:
        sizes, limit = gaps / scale, TOLERANCE
    else:
        sizes, limit = gaps / np.maximum(standard_error, TOLERANCE * scale), STANDARD_ERRORS
    wrong = ~(sizes <= limit)
    if quantity == "pvalue" and standard_error is None:
        wrong |= gaps > TAIL_TOLERANCE * ours + 1e-300
    size = float(np.max(np.nan_to_num(sizes, nan=math.inf), initial=0))
    if not wrong.any():
        return size, None
    first = int(np.argmax(wrong))
    where = f"[{first}] " if isinstance(expected, list) else ""
    return size, f"{where}is {theirs[first]:.12g}, not {ours[first]:.12g}"
