import io
import sys
import zipfile
from datetime import date, time, timedelta

import openpyxl
import pytest

from wearout._files import FileError, source

ROWS = [["time", "failed"], [1.234, True], [850, False]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def rezipped(content, change):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)), zipfile.ZIP_DEFLATED)
    return result.getvalue()


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (ROWS, "1.234 850+"),
        ([[None, "Pumps"], [], *([None, *row] for row in ROWS)], "1.234 850+"),
        ([["time"], [1.234], ["2,5"], ["850+"]], "1.234 2.5 850+"),
        ([["start", "end"], [date(2024, 1, 31), date(2024, 3, 1)]], "30"),
        ([["time"], [timedelta(hours=36)], [time(6)]], "1.5 0.25"),
    ],
)
def test_cells_keep_their_types(typed, rows, expected):
    assert typed(workbook(data=rows)) == expected


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("#DIV/0!", "'#DIV/0!' in row 5"),
        (date(2024, 5, 1), "'2024-05-01' in row 5 .* is a date"),
        ("=A2*2", "no value in row 5"),
        (time(6), "row 5 .* hours and minutes"),
    ],
)
def test_a_bad_cell_is_reported_with_the_sheets_row(read, cell, message):
    with pytest.raises(FileError, match=message):
        read(workbook(data=[*ROWS, [], [cell, True]]))


def test_dates_that_the_spreadsheet_converted_only_where_it_could_are_refused(read):
    rows = [["start", "end"], [date(2024, 3, 4), "31/05/2024"]]
    with pytest.raises(FileError, match=r"'31/05/2024' in row 2 .* may have swapped"):
        read(workbook(data=rows))


def test_a_sheet_of_remarks_is_passed_over(read):
    found = read(workbook(about=[["Read me"], ["Saved", date(2024, 1, 1)]], data=ROWS, empty=[]))
    assert found.data["durations"].tolist() == [1.234, 850]
    assert "Read the sheet 'data'" in found.notes[0]


def test_several_tables_need_the_option(typed):
    content = workbook(North=ROWS, South=[["time"], [7], [8]])
    with pytest.raises(FileError, match=r"'North', 'South'.*--sheet"):
        typed(content)
    assert typed(content, sheet="south") == typed(content, sheet="2") == "7 8"
    with pytest.raises(FileError, match="no sheet 'East'"):
        typed(content, sheet="East")


def test_a_wrong_stated_size_loses_no_rows(typed):
    content = workbook(data=ROWS)
    shrunk = rezipped(content, lambda xml: xml.replace(b'ref="A1:B3"', b'ref="A1:A2"'))
    assert shrunk != rezipped(content, lambda xml: xml)
    assert typed(shrunk) == "1.234 850+"


def test_a_damaged_workbook_is_explained(read):
    content = workbook(data=ROWS)
    for damaged in (content[:200], rezipped(content, lambda xml: xml[:-20])):
        with pytest.raises(FileError, match="workbook is damaged"):
            read(damaged)


def test_the_limit_holds_for_the_unpacked_workbook(read, monkeypatch):
    content = rezipped(workbook(data=ROWS), lambda xml: xml + b" " * 100_000)
    monkeypatch.setattr(source, "MAX_BYTES", 2 * len(content))
    with pytest.raises(FileError, match="over the limit"):
        read(content)


def test_the_missing_extra_is_named(read, monkeypatch):
    content = workbook(data=ROWS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(FileError, match=r"needs the openpyxl package.*'files' extra"):
        read(content)
