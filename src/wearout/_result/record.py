"""The fields of a test's result."""

from dataclasses import asdict, dataclass
from typing import Any

TWO_SIDED = "two-sided"


@dataclass(frozen=True)
class TestRecord:
    """The data of a `wearout.TestResult`, which describes each field."""

    # Keeps pytest from collecting this class out of a user's test module.
    __test__ = False

    test: str
    statistic_name: str
    statistic: float
    null_value: float
    z: float
    pvalue: float
    alternative: str
    points_to: str
    method: str
    censoring: str
    n: int
    n_events: int
    n_resamples: int | None = None
    turning_point: float | None = None
    notes: tuple[str, ...] = ()

    @property
    def p_value(self) -> float:
        """`pvalue`, under the name that lifelines uses."""
        return self.pvalue

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as plain values that `json.dumps` takes."""
        return {**asdict(self), "notes": list(self.notes)}
