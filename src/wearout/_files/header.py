"""Find the row that names the columns, below any title."""

from collections.abc import Sequence
from dataclasses import dataclass

from wearout._files import names
from wearout._files.cells import Cell, is_missing, is_value, text_of
from wearout._files.errors import FileError
from wearout._files.options import ReadOptions

HEAD_ROWS = 100


@dataclass(slots=True)
class Record:
    """A row that is not blank, with its number as an editor or a spreadsheet shows it."""

    row: int
    cells: Sequence[Cell]


def find_header(head: Sequence[Record], options: ReadOptions) -> int | None:
    """Give the header's position in `head`, or None if the data start at once."""
    if options.header_row is not None:
        return _chosen_header(head, options.header_row)
    has_values = [any(map(is_value, record.cells)) for record in head]
    labels = {
        position: [text_of(cell) for cell in record.cells if not is_missing(cell)]
        for position, record in enumerate(head)
    }
    chosen = {name.casefold() for name in options.named_columns().values()}

    def names_lifetimes(position: int) -> bool:
        return any(
            label.casefold() in chosen or names.may_be_time(label) or names.is_start(label)
            for label in labels[position]
        )

    def rank(position: int) -> tuple[int, bool, int, int]:
        plain = sum(names.is_time(label) or names.is_event(label) for label in labels[position])
        return len(labels[position]), names_lifetimes(position), plain, -position

    first_values = has_values.index(True) if any(has_values) else len(head)
    # Details above a table, such as "Units tested,25", hold values too, so a row that names the
    # lifetimes may be the header even when it comes after the first values.
    candidates = [
        position
        for position in range(len(head))
        if labels[position]
        and not has_values[position]
        and (position < first_values or names_lifetimes(position))
    ]
    if candidates:
        return max(candidates, key=rank)
    # A header may have a number among its names, such as a year.
    return 0 if head and names_lifetimes(0) and _is_unlike_the_rest(head) else None


def refuse_data_above(above: Sequence[Record], header: Record) -> None:
    """Refuse to pass over a row that has a value in the lifetimes' column."""
    for record in above:
        for name, cell in zip(header.cells, record.cells, strict=False):
            if is_value(cell) and names.may_be_time(text_of(name)):
                raise FileError(
                    f"Row {record.row} looks like data, but the column names seem to be in row "
                    f"{header.row}. Move them to the top, or give --header-row {header.row} to "
                    "read from there on."
                )


def _is_unlike_the_rest(head: Sequence[Record]) -> bool:
    counts = [sum(map(is_value, record.cells)) for record in head]
    return counts[0] < max(counts)


def _chosen_header(head: Sequence[Record], row: int) -> int | None:
    if row == 0:
        return None
    for position, record in enumerate(head):
        if record.row == row:
            return position
    raise FileError(f"--header-row {row} is blank, skipped or past the end of the file.")
