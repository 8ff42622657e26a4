"""Check an xlsx archive against the limits by counting its tags, before any XML is parsed."""

import re
import zipfile

from wearout._files.errors import FileError
from wearout._files.source import check_cells, check_size, too_large

LAST_ROW = 1 << 20
#: openpyxl holds this many tags at once, at most: a row's, the styles', or those after the rows.
MAX_TAGS = 1_000_000
MAX_TEXTS = 5_000_000

_WORKBOOK = "xl/workbook.xml"
_LOADED = re.compile(r"xl/(workbook|styles|sharedStrings|worksheets/[^/]+)\.xml", re.IGNORECASE)
_PREFIX = re.compile(rb"<(\w+:)(?:worksheet|sst)\b")
_AWAITS_CALCULATION = re.compile(rb"""fullCalcOnLoad=["'](1|true)|calcCompleted=["'](0|false)""")
_BLOCK = 1 << 20


def check_archive(archive: zipfile.ZipFile) -> None:
    """Refuse what is not a workbook, or would take openpyxl too long to open."""
    # zipfile never unpacks more than a member's stated size, so the sum is a true bound.
    check_size(sum(member.file_size for member in archive.infolist()))
    if _WORKBOOK not in archive.namelist():
        raise FileError(
            "The file is a zip archive but not an xlsx workbook. Unpack it, or save the data "
            "as xlsx or CSV."
        )
    for name in filter(_LOADED.fullmatch, archive.namelist()):
        xml = archive.read(name)
        prefix = _prefix(xml)
        check_rows(sum(xml.count(b"<%brow%b" % (prefix, end)) for end in (b" ", b">", b"/")))
        if xml.count(b"<%bsi" % prefix) > MAX_TEXTS:
            raise too_large(f"{MAX_TEXTS:,} different texts in a workbook")
        held = 0
        for start in range(0, len(xml), _BLOCK):
            block = xml[start : start + _BLOCK]
            is_released = b"<%brow" % prefix in block or b"<%bsi" % prefix in block
            held = 0 if is_released else held + block.count(b"<")
            if held > MAX_TAGS:
                raise too_large(f"{MAX_TAGS:,} XML tags in one row, or outside the rows")


def check_sheet(xml: bytes) -> None:
    """Refuse a sheet whose rows, filled out to its last column with a value, are too many cells."""
    from openpyxl.utils import column_index_from_string

    prefix = _prefix(xml)
    # Up to column Z, even a full sheet is within the limit.
    far = set(re.findall(rb'<%bc r="([A-Z]{2,3})\d+"[^>/]*><[^/]' % prefix, xml))
    if far:
        width = max(column_index_from_string(letters.decode()) for letters in far)
        rows = xml.split(b"</%brow>" % prefix)
        check_cells(width * sum(b"v>" in row or b"is>" in row for row in rows))


def check_rows(count: int) -> None:
    """Refuse more rows than a spreadsheet can have."""
    if count > LAST_ROW:
        raise FileError(f"The sheet is over the limit of {LAST_ROW:,} rows. Save it as CSV.")


def awaits_calculation(archive: zipfile.ZipFile) -> bool:
    """Tell whether the program that wrote the workbook left its formulas to the next one."""
    return _AWAITS_CALCULATION.search(archive.read(_WORKBOOK)) is not None


def _prefix(xml: bytes) -> bytes:
    found = _PREFIX.search(xml, 0, 1000)
    return found[1] if found else b""
