"""The cells of one sheet, with what openpyxl's own rows leave out: formulas and hidden rows."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from string import digits
from typing import Any

from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.utils import column_index_from_string
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from wearout._files.cells import Cell
from wearout._files.formats.archive import check_rows
from wearout._files.header import Record
from wearout._files.source import check_cells

# Shown as h:mm, a smaller number of days is a duration, and a larger one a date after 1927.
_LONGEST_DURATION = 10_000


class Sheet(WorkSheetParser):  # type: ignore[misc]
    """One pass over a sheet. As `records` goes, it fills in the other attributes.

    `unsaved` and `zeros` list by column the rows of formulas saved with no value and with 0.
    `calculated` has the columns in which some formula has another value.
    """

    def __init__(self, worksheet: Any) -> None:
        book = worksheet.parent
        super().__init__(
            worksheet._get_source(),
            worksheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        self.hidden: list[int] = []
        self.unsaved: dict[int, list[int]] = {}
        self.zeros: dict[int, list[int]] = {}
        self.calculated: set[int] = set()
        self._clock_styles = {style for style in book._date_formats if _is_clock(book, style)}

    def records(self) -> Iterator[Record]:
        """Give the rows that hold a value or a formula."""
        n_cells = 0
        with self.source:
            for row, found in self.parse():
                check_rows(row)
                if self.row_dimensions.pop(str(row), {}).get("hidden") in ("1", "true"):
                    self.hidden.append(row)
                # Cells that are only coloured can reach far to the right of the table.
                filled = {column: cell for column, cell in found if cell is not None}
                if filled:
                    n_cells += max(filled) + 1
                    check_cells(n_cells)
                    yield Record(row, [filled.get(at, "") for at in range(max(filled) + 1)])

    def parse_cell(self, element: Any) -> tuple[int, Cell | None]:
        """Give a cell's column from 0, and its content; None if there is none."""
        if self._is_plain_number(element):
            # Most cells are, and openpyxl's own way takes several times as long.
            self.col_counter = column_index_from_string(element.get("r").rstrip(digits))
            return self.col_counter - 1, float(element[0].text)
        parsed = super().parse_cell(element)
        column, value = parsed["column"] - 1, parsed["value"]
        if isinstance(value, datetime) and parsed["style_id"] in self._clock_styles:
            days = element.findtext(VALUE_TAG)
            if element.get("t", "n") == "n" and float(days) < _LONGEST_DURATION:
                value = timedelta(milliseconds=round(float(days) * 86_400_000))
        if element.find(FORMULA_TAG) is not None:
            saved = element.findtext(VALUE_TAG)
            # A formula whose result is the empty text is saved as such, with its type.
            if value is None and (saved is None or element.get("t") != "str"):
                self.unsaved.setdefault(column, []).append(parsed["row"])
                return column, ""
            if saved == "0":
                self.zeros.setdefault(column, []).append(parsed["row"])
            else:
                self.calculated.add(column)
        cell = _cell(value)
        return column, None if cell == "" else cell

    def _is_plain_number(self, element: Any) -> bool:
        return bool(
            len(element) == 1
            and element[0].tag == VALUE_TAG
            and element[0].text
            and element.get("r")
            and element.get("t", "n") == "n"
            and int(element.get("s") or 0) not in self.date_formats
        )


def _is_clock(book: Any, style: int) -> bool:
    number = book._cell_styles[style].numFmtId
    custom = number - BUILTIN_FORMATS_MAX_SIZE
    display = book._number_formats[custom] if custom >= 0 else BUILTIN_FORMATS.get(number, "")
    letters = re.sub(r'"[^"]*"|\[[^\]]*\]|\\.', "", display).lower()
    return "y" not in letters and ("h" in letters or "s" in letters)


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
