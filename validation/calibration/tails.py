"""What the one-sample and the two-sample parts share."""

from collections.abc import Iterator

from validation.calibration.cell import LEVEL, TAILS
from wearout import TestResult


def few_resamples(n: int) -> int:
    """Far fewer than the default 9,999, but like it they make 5% a whole number of ranks."""
    return 99 if n < 1000 else 59


def one_sided(result: TestResult, towards_class: str) -> Iterator[tuple[str, bool]]:
    """Whether each one-sided test rejects, from the two-sided one: both tails cannot be small."""
    rejects = result.pvalue <= 2 * LEVEL
    leans = result.points_to == towards_class
    return zip(TAILS, (rejects and leans, rejects and not leans), strict=True)
