"""Read a sheet of an xlsx workbook, through openpyxl."""

import io
import zipfile
from itertools import chain, islice
from typing import Any

import numpy as np

from wearout._display.message import Message
from wearout._files import names
from wearout._files.cells import is_value
from wearout._files.errors import FileError, name_rows, quote
from wearout._files.formats.archive import awaits_calculation, check_archive, check_sheet
from wearout._files.formats.library import choose_table, reading
from wearout._files.header import HEAD_ROWS, Record
from wearout._files.options import ReadOptions
from wearout._files.table import Table, column_names, note_blank_rows, split_header, stack
from wearout._files.traits import AS_LABELS

_CELLS_SHOWN = 5
_SUGGESTS_A_ROLE = (
    *(names.may_be_time, names.may_be_outcome, names.may_be_count, names.may_be_entry),
    *(names.is_survivors, names.is_follow_up, names.is_start, names.is_end, names.is_identifier),
)


def read_excel(content: bytes, options: ReadOptions, notes: list[str]) -> Table:
    """Read the sheet that the user chose, or the only one that is not empty."""
    with reading("xlsx", "openpyxl"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        import openpyxl

        from wearout._files.formats.sheet import Sheet

        check_archive(archive)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
        worksheet = _choose_sheet(book.worksheets, options.sheet, notes)
        with worksheet._get_source() as xml:
            check_sheet(xml.read())
        sheet = Sheet(worksheet)
        records = list(sheet.records())
        pending = sheet.unsaved
        if awaits_calculation(archive):
            # A program that cannot calculate saves 0 for every formula. One that can, does not.
            for column in sheet.zeros.keys() - sheet.calculated:
                pending.setdefault(column, []).extend(sheet.zeros[column])
    header, body = split_header(records, options, notes)
    data = list(body)
    width = max(len(record.cells) for record in chain([header] if header else [], data))
    cells, rows, _ = stack(iter(data), width, object)
    table = Table(column_names(header.cells if header else [], width), cells, rows)
    _refuse_uncalculated(table, pending, options, notes)
    if (hidden := np.intersect1d(sheet.hidden, rows).astype(int)).size:
        notes.append(
            Message(
                "Included {}, hidden or filtered out in the sheet. To leave rows out, give {where} "
                "or {skip_rows}.",
                name_rows(hidden),
            )
        )
    if width == 1:
        note_blank_rows(header, rows, options, notes)
    return table


def _choose_sheet(sheets: list[Any], wanted: str | None, notes: list[str]) -> Any:
    if wanted is not None:
        return sheets[choose_table([sheet.title for sheet in sheets], wanted, "sheet")]
    filled = [(sheet, head) for sheet in sheets if (head := _head(sheet))]
    if not filled:
        raise FileError("The workbook has no data.")
    filled = [(sheet, head) for sheet, head in filled if _holds_values(head)] or filled
    sheet, _ = filled[choose_table([sheet.title for sheet, _ in filled], None, "sheet")]
    if len(sheets) > 1:
        notes.append(f"Read the sheet {quote(sheet.title)}; the others hold no table of numbers.")
    return sheet


def _head(worksheet: Any) -> list[Record]:
    from wearout._files.formats.sheet import Sheet

    return list(islice(Sheet(worksheet).records(), HEAD_ROWS))


def _holds_values(head: list[Record]) -> bool:
    """Tell a table from a page of remarks, which has a number or a date in one row at most."""
    # A row that ends in an empty cell ends in a formula with no saved value.
    return sum(record.cells[-1] == "" or any(map(is_value, record.cells)) for record in head) > 1


def _refuse_uncalculated(
    table: Table, pending: dict[int, list[int]], options: ReadOptions, notes: list[str]
) -> None:
    """Refuse formulas without their values, unless their column has no bearing on the sample."""
    from openpyxl.utils import get_column_letter

    kept = set(table.rows.tolist())
    places = sorted((row, at) for at, rows in pending.items() for row in rows if row in kept)
    columns = {at for _, at in places}
    aside = {at for at in columns if _is_aside(table, at, columns, options)}
    if cells := [f"{get_column_letter(at + 1)}{row}" for row, at in places if at not in aside]:
        rest = len(cells) - _CELLS_SHOWN
        listed = ", ".join(cells[:_CELLS_SHOWN]) + (f" and {rest:,} more" if rest > 0 else "")
        raise FileError(
            f"The workbook was saved without calculating the formulas in {listed}, so their "
            "values are missing or 0. Open it in a spreadsheet, recalculate all formulas "
            "(Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice), and save it."
        )
    for at in sorted(aside):
        table.cells[np.isin(table.rows, pending[at]), at] = ""
        notes.append(f"Column {quote(table.names[at])} has formulas that were never calculated.")


def _is_aside(table: Table, position: int, pending: set[int], options: ReadOptions) -> bool:
    """Tell whether a column is dismissed, or the times and events are plainly in others."""
    name = table.names[position]
    asked = (*options.named_columns().values(), *options.adjust, *dict(options.where))
    handles = {name.casefold(), str(position + 1)}
    if handles & {column.casefold() for column in options.ignore}:
        return True
    if handles & {column.removesuffix(AS_LABELS).strip().casefold() for column in asked}:
        return False
    if any(test(name) for test in _SUGGESTS_A_ROLE):
        return False
    sound = [other for at, other in enumerate(table.names) if at not in pending]
    has_time = options.time or options.start or any(map(names.may_be_time, sound))
    has_event = options.event or options.censored or any(map(names.is_event, sound))
    return bool(has_time and (has_event or options.no_event))
