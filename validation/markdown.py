"""Tables for the generated pages of the docs."""

from collections.abc import Sequence


def grid_line(row: Sequence[str]) -> str:
    """One row of a Markdown table."""
    return f"| {' | '.join(row)} |"


def grid(rows: Sequence[Sequence[str]]) -> str:
    """A Markdown table, with the first row as its headings."""
    return "\n".join(map(grid_line, [rows[0], ["---"] * len(rows[0]), *rows[1:]]))
