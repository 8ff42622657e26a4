"""The cells that are known to differ, and the check that they are the only ones."""

import tomllib
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from validation.tables.cells import Cell, Table


class Erratum(NamedTuple):
    """Cells that differ for one reason. In a cell's name, ``*`` stands for anything."""

    cells: Sequence[str]
    reason: str

    def covers(self, cell: Cell) -> bool:
        """Whether it lists this cell."""
        return any(fnmatchcase(cell.name, pattern) for pattern in self.cells)


def read_errata() -> dict[str, list[Erratum]]:
    """The errata of each table that has any, by the table's name."""
    listed = tomllib.loads(Path(__file__).with_name("errata.toml").read_text(encoding="utf-8"))
    return {name: [Erratum(**entry) for entry in entries] for name, entries in listed.items()}


def faults(table: Table, errata: Sequence[Erratum]) -> list[str]:
    """A line for each way in which the errata and the recomputed table contradict each other."""
    found = []
    for cell in table.cells:
        if any(erratum.covers(cell) for erratum in errata) == cell.agrees:
            fault = "agrees but is listed" if cell.agrees else "differs but is not listed"
            found.append(f"{cell.name} {fault}: printed {cell.printed}, ours {cell.value.ours:.6f}")
    for pattern in (pattern for erratum in errata for pattern in erratum.cells):
        if not any(fnmatchcase(cell.name, pattern) for cell in table.cells):
            found.append(f"{pattern} is listed but is not a cell")
    return [f"{table.name}: {line}" for line in found]
