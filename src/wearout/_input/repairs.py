"""Logs of repaired systems: a row for each repair, and for the end of each system's record."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout._errors import mistake, refuse_where
from wearout._input.columns import check_same_index, read_labels
from wearout._input.ends import check_length, of_durations
from wearout._types import Counts, Data, Flags, Floats


@dataclass(frozen=True, eq=False)
class RepairLog:
    """The rows in order of system, then of age; at equal ages, repairs come first."""

    #: Each system's label, in order of first appearance.
    names: tuple[str, ...]
    #: Each row's system, as an index into `names`.
    systems: Counts
    ages: Floats
    repaired: Flags
    #: Each row's position in the user's columns.
    rows: Counts
    in_days: bool
    notes: tuple[str, ...]
    cautions: tuple[str, ...]

    @property
    def is_last(self) -> Flags:
        """Which rows end a system's record."""
        return np.append(self.systems[1:] != self.systems[:-1], True)

    def gaps(self) -> tuple[Floats, Flags, Counts]:
        """The time up to each repair, and after a system's last; whether it ended; and its row."""
        # A visit without a repair, before the last, does not start the clock again.
        kept = np.flatnonzero(self.repaired | self.is_last)
        systems, ages, repaired = self.systems[kept], self.ages[kept], self.repaired[kept]
        is_first = np.append(True, systems[1:] != systems[:-1])
        gaps = np.where(is_first, ages, np.diff(ages, prepend=0.0))
        real = repaired | (gaps > 0)
        return gaps[real], repaired[real], self.rows[kept][real]


def read_repair_log(
    unit: Data, age: Data, event_observed: Data = None, event_value: Any = None
) -> RepairLog:
    """Read a log. A missing value is always refused: dropping a repair would join two gaps."""
    check_same_index({"unit": unit, "age": age, "event_observed": event_observed})
    if event_value is not None and event_observed is None:
        raise mistake("{event_value} is given without event_observed. Pass both.")
    columns = {"durations": age}
    if event_observed is not None:
        columns["event_observed"] = event_observed
    names = {"durations": "age", "event_observed": "event_observed"}
    ends = of_durations(columns, names, event_value, None)
    labels, unnamed = read_labels(unit, "unit")
    check_length(labels, "unit", ends.lower, "age")
    for name, flags in {"unit": unnamed, **ends.missing}.items():
        remedy = "Fill them in, or leave out the whole record of that system."
        refuse_where(flags, name, "missing values (NaN)", remedy)

    systems, distinct = _number(labels)
    repaired = np.isfinite(ends.upper)
    order = np.lexsort((~repaired, ends.lower, systems))
    in_days = ends.times.in_days
    notes = ends.notes + ("The ages are timedeltas, so they are in days.",) * in_days
    return RepairLog(
        distinct,
        systems[order],
        ends.lower[order],
        repaired[order],
        order,
        in_days,
        notes,
        ends.cautions,
    )


def _number(labels: NDArray[np.object_]) -> tuple[Counts, tuple[str, ...]]:
    seen: dict[str, int] = {}
    codes = np.array([seen.setdefault(label, len(seen)) for label in labels], np.int64)
    return codes, tuple(seen)
