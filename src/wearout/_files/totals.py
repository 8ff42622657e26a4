"""Catch the row of totals that people put below a table, which would pass for a long life."""

import re

import numpy as np

from wearout._files.cells import text_of
from wearout._files.errors import FileError, quote
from wearout._files.table import Table
from wearout._types import Counts, Floats

_SUMMARY = re.compile(
    r"(grand |sub-?)?totals?\b.*|.+ total|sum|summe|gesamt|average|avg|mean|median|mtbf|mttf",
    re.IGNORECASE,
)
_LAST_ROWS = 8
# With fewer times than this, the last can equal the sum of the others by chance.
_ENOUGH_FOR_A_SUM = 6


def refuse_summary_rows(table: Table) -> None:
    """Refuse a row near the end that is labelled as a summary."""
    first = max(len(table.rows) - _LAST_ROWS, 1)
    for at in range(first, len(table.rows)):
        for position, cell in enumerate(table.cells[at].tolist()):
            label = text_of(cell)
            if not _SUMMARY.fullmatch(label.rstrip(": ")):
                continue
            # A label that several rows share is a category, such as a total hip replacement.
            same = np.count_nonzero(table.cells[:, position] == cell)
            if same == 1 or label.lower().startswith("sub"):
                raise FileError(
                    f"Row {table.rows[at]} looks like a summary ({quote(label)}), not a unit. "
                    f"Leave it out with --skip-rows {table.rows[at]}, or reword it if it is a unit."
                )


def note_unlabelled_sum(times: Floats, rows: Counts, notes: list[str]) -> None:
    """Note a last time that is the sum of all the others."""
    with np.errstate(over="ignore", invalid="ignore"):
        total = np.nansum(times[:-1])
        if len(times) >= _ENOUGH_FOR_A_SUM and abs(times[-1] - total) < 1e-9 * total:
            notes.append(
                f"The time in row {rows[-1]} equals the sum of those above it, and was counted as "
                f"a unit. If it is a total, give --skip-rows {rows[-1]}."
            )
