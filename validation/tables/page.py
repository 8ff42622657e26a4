"""The generated part of docs/errata.md."""

import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path

from validation.markdown import grid
from validation.tables.cells import Cell, Table
from validation.tables.errata import Erratum

PAGE = Path(__file__).parents[2] / "docs" / "errata.md"
MARK = "<!-- python -m validation.tables writes everything below this line. -->\n"


def render(tables: Sequence[Table], errata: Mapping[str, Sequence[Erratum]]) -> str:
    """The page as it stands down to the mark, and the tables after it."""
    written, mark, _ = PAGE.read_text(encoding="utf-8").partition(MARK)
    if not mark:
        raise ValueError(f"{PAGE} has lost the line {MARK.strip()}")
    summary = grid([["Table", "Cells", "Agree"], *map(summary_row, tables)])
    sections = (section(table, errata.get(table.name, ())) for table in tables)
    return "\n\n".join([written + mark + "\n" + summary, *sections]) + "\n"


def summary_row(table: Table) -> list[str]:
    """The title, the number of cells, and the number that agree."""
    return [table.title, str(len(table.cells)), str(sum(cell.agrees for cell in table.cells))]


def section(table: Table, errata: Sequence[Erratum]) -> str:
    """A table's heading, and each of its errata with the cells."""
    parts = [
        f"### {table.title}",
        _paragraph(table.description + ("" if errata else " Every cell agrees.")),
    ]
    if table.exhibit:
        parts.append(grid(table.exhibit()))
    for erratum in errata:
        cells = [cell for cell in table.cells if erratum.covers(cell)]
        parts += [_paragraph(erratum.reason), grid(_comparison(table, cells))]
    return "\n\n".join(parts)


def _comparison(table: Table, cells: Sequence[Cell]) -> list[list[str]]:
    """The cells in the table's own shape if they fill whole rows, and otherwise as a list."""
    columns = list(dict.fromkeys(cell.column for cell in table.cells))
    rows: dict[tuple[str, ...], list[str]] = {}
    for cell in cells:
        rows.setdefault(cell.row, []).extend(_both(cell))
    if len(cells) == len(rows) * len(columns):
        headings = [f"{column}: {whose}" for column in columns for whose in ("printed", "ours")]
        return [[*table.label_names, *headings], *([*row, *rest] for row, rest in rows.items())]
    lines = ([*cell.row, cell.column, *_both(cell)] for cell in cells)
    return [[*table.label_names, "column", "printed", "ours"], *lines]


def _both(cell: Cell) -> tuple[str, str]:
    # One more digit than the paper's shows a difference in its last place.
    decimals = 3 if cell.value.error else cell.decimals + 1
    return cell.printed, f"{cell.value.ours:.{decimals}f}"


def _paragraph(text: str) -> str:
    return textwrap.fill(" ".join(text.split()), 100, break_on_hyphens=False)
