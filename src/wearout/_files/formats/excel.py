"""Read a sheet of an xlsx workbook, through openpyxl."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import chain, islice
from typing import Any

from wearout._files.cells import Cell, is_value
from wearout._files.errors import FileError, missing_extra, quote, quote_all
from wearout._files.header import HEAD_ROWS, Record
from wearout._files.options import ReadOptions
from wearout._files.source import check_cells, check_size
from wearout._files.table import Table, column_names, note_blank_rows, split_header, stack

_LAST_ROW = 1 << 20


def read_excel(content: bytes, options: ReadOptions, notes: list[str]) -> Table:
    """Read the sheet that the user chose, or the only one that is not empty."""
    try:
        import openpyxl
    except ImportError as error:
        raise missing_extra("xlsx", "openpyxl") from error
    try:
        _check_archive(content)
        with warnings.catch_warnings():
            # They are about styles and extensions, which have no bearing on the values.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            records = list(_records(_choose_sheet(book.worksheets, options.sheet, notes)))
    except FileError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the zip or XML readers.
        raise FileError(f"The workbook is damaged ({error}). Save it again, or as CSV.") from error
    header, body = split_header(records, options, notes)
    data = list(body)
    width = max(len(record.cells) for record in chain([header] if header else [], data))
    cells, rows, _ = stack(iter(data), width, object)
    if width == 1:
        note_blank_rows(header, rows, options, notes)
    return Table(column_names(header.cells if header else [], width), cells, rows)


def _check_archive(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # zipfile never unpacks more than a member's stated size, so the sum is a true bound.
        check_size(sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.xml" not in archive.namelist():
            raise FileError(
                "The file is a zip archive but not an xlsx workbook. Unpack it, or save the data "
                "as xlsx or CSV."
            )


def _choose_sheet(sheets: list[Any], wanted: str | None, notes: list[str]) -> Any:
    titles = [sheet.title for sheet in sheets]
    if wanted is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == wanted.strip().casefold():
                return sheet
        if wanted.isdecimal() and 1 <= int(wanted) <= len(sheets):
            return sheets[int(wanted) - 1]
        raise FileError(f"There is no sheet {quote(wanted)}. The sheets are {quote_all(titles)}.")
    filled = [sheet for sheet in sheets if next(_records(sheet), None) is not None]
    if not filled:
        raise FileError("The workbook has no data.")
    filled = [sheet for sheet in filled if _holds_values(sheet)] or filled
    if len(filled) > 1:
        raise FileError(
            f"The workbook has data in the sheets {quote_all([sheet.title for sheet in filled])}. "
            "Choose one with --sheet."
        )
    if len(sheets) > 1:
        notes.append(
            f"Read the sheet {quote(filled[0].title)}; the others hold no table of numbers."
        )
    return filled[0]


def _holds_values(sheet: Any) -> bool:
    """Tell a table from a page of remarks, which has a number or a date in one row at most."""
    head = islice(_records(sheet), HEAD_ROWS)
    return sum(any(map(is_value, record.cells)) for record in head) > 1


def _records(sheet: Any) -> Iterator[Record]:
    # Some programs write a wrong size for the sheet, and openpyxl would stop reading there.
    sheet.reset_dimensions()
    n_cells = 0
    for row, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        if row > _LAST_ROW:
            raise FileError(f"The sheet is over the limit of {_LAST_ROW:,} rows. Save it as CSV.")
        n_cells += len(values)
        check_cells(n_cells)
        cells = [_cell(value) for value in values]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield Record(row, cells)


def _cell(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime | timedelta):
        return value
    if isinstance(value, time):
        return datetime.combine(date.min, value) - datetime.min
    return str(value).strip()
