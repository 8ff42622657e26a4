"""What the user has said about a file. Each field is the command-line option of the same name."""

from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True)
class ReadOptions:
    """Choices of columns and of format; None leaves a choice to the reader."""

    time: str | None = None
    event: str | None = None
    censored: str | None = None
    start: str | None = None
    end: str | None = None
    entry: str | None = None
    weights: str | None = None
    group: str | None = None

    no_event: bool = False
    event_value: str | None = None
    empty_event: str | None = None
    as_of: datetime | None = None
    nan_policy: str = "raise"
    group_case: str | None = None

    sep: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    skip_rows: tuple[range, ...] = ()
    row_names: bool = False

    def named_columns(self) -> dict[str, str]:
        """Give the columns that the user chose, by role."""
        roles = ("time", "start", "end", "event", "censored", "entry", "weights", "group")
        return {role: getattr(self, role) for role in roles if getattr(self, role) is not None}

    def skips(self, row: int) -> bool:
        """Tell whether the user asked to leave this row out."""
        return any(row in span for span in self.skip_rows)
