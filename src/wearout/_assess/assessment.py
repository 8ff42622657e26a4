"""The result of `assess`."""

from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING, Any

from wearout._assess.evidence import NO_EVIDENCE, Evidence
from wearout._presentation.html import fragment
from wearout._presentation.text import bullets, format_pvalue, table, wrap

if TYPE_CHECKING:
    import pandas as pd

TIDY_COLUMNS = (
    "verdict",
    "pvalue",
    "turning_age",
    "first_age",
    "last_age",
    "n",
    "n_events",
    "summary",
    "notes",
)


@dataclass(frozen=True, repr=False)
class Assessment:
    """One verdict on whether the units age, with its evidence.

    Attributes
    ----------
    verdict : {"wear-out", "early-failures", "bathtub", "upside-down-bathtub", "no-evidence"}
    summary : str
        A few plain sentences.
    pvalue : float
        The adjusted p-value of the test that gave the verdict; with no evidence, the smallest.
    turning_age : float or None
        For the two bathtubs, a rough estimate of where the hazard turns.
    age_range : tuple of float
        The first and the last age under observation.
    level : float
    n, n_events : int
    censoring : {"none", "spacings"}
    notes : tuple of str
    evidence : pandas.DataFrame
        One row for each test.
    """

    verdict: str
    summary: str
    pvalue: float
    turning_age: float | None
    age_range: tuple[float, float]
    level: float
    n: int
    n_events: int
    censoring: str
    notes: tuple[str, ...]
    _rows: tuple[Evidence, ...]

    @property
    def evidence(self) -> "pd.DataFrame":
        """Each test's statistic, z, p-value, adjusted p-value, and the verdict it leans to."""
        import pandas as pd

        return pd.DataFrame(map(asdict, self._rows))

    def to_dict(self) -> dict[str, Any]:
        """Return everything as plain values that `json.dumps` takes."""
        plain = {field.name: getattr(self, field.name) for field in fields(self)}
        evidence = [asdict(row) for row in plain.pop("_rows")]
        lists = {"age_range": list(self.age_range), "notes": list(self.notes)}
        return plain | lists | {"evidence": evidence}

    def to_frame(self) -> "pd.DataFrame":
        """Return the verdict as one row, in the columns of `assess_groups`."""
        import pandas as pd

        return pd.DataFrame([tidy_row(self)])

    @property
    def _title(self) -> str:
        return f"Verdict: {self.verdict} ({self.n:,} units, {self.n_events:,} failures)"

    def _table(self) -> list[list[str]]:
        rows = [["hypothesis", "statistic", "z", "p-value", "adjusted", "points to"]]
        for row in self._rows:
            counts = row.adjusted_pvalue <= self.level and row.points_to != NO_EVIDENCE
            pvalues = (format_pvalue(p, 2) for p in (row.pvalue, row.adjusted_pvalue))
            side = row.points_to if counts else "-"
            rows.append([row.hypothesis, row.statistic_name, f"{row.z:.2f}", *pvalues, side])
        return rows

    def __repr__(self) -> str:
        parts = [self._title, wrap(self.summary), table(self._table(), right=(2, 3, 4))]
        return "\n\n".join([*parts, "\n".join(bullets(self.notes))]).rstrip()

    def _repr_html_(self) -> str:
        return fragment(self._title, self._table(), self.summary, self.notes)


def tidy_row(assessment: Assessment) -> dict[str, Any]:
    """The assessment as one flat row."""
    row = assessment.to_dict()
    row["first_age"], row["last_age"] = assessment.age_range
    row["notes"] = " ".join(assessment.notes)
    if assessment.turning_age is None:
        row["turning_age"] = float("nan")
    return {column: row[column] for column in TIDY_COLUMNS}
