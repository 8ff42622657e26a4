"""Write the smallest xls, xlsb and ods workbooks, from their specifications.

A cell is text, a number, ERROR or UNSAVED. Rows are hidden by their numbers from 1.
"""

import io
import struct
import zipfile

ERROR, UNSAVED = "#DIV/0!", "=1"


def _zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def ods(rows, hidden=()):
    def cell(value):
        if value == ERROR:
            about = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
        elif value == UNSAVED:
            return '<table:table-cell table:formula="of:=1"/>'
        elif isinstance(value, str):
            about = 'office:value-type="string"'
        else:
            about = f'office:value-type="float" office:value="{value}"'
        return f"<table:table-cell {about}><text:p>{value}</text:p></table:table-cell>"

    body = "".join(
        "<table:table-row"
        + ' table:visibility="filter"' * (at in hidden)
        + ">"
        + "".join(map(cell, row))
        + "</table:table-row>"
        for at, row in enumerate(rows, 1)
    )
    spaces = " ".join(f'xmlns:{it}="urn:{it}"' for it in ("office", "table", "text", "calcext"))
    return _zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            '<table:table table:name="empty"><table:table-row table:number-rows-repeated="9">'
            "<table:table-cell/></table:table-row></table:table>"
            f'<table:table table:name="data">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def xlsb(rows, hidden=()):
    def record(kind, data=b""):
        return (
            bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128])
            + bytes([len(data)])
            + data
        )

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = record(129) + record(148, bytes(16)) + record(145)
    for at, row in enumerate(rows):
        sheet += record(0, struct.pack("<IIHBBBI", at, 0, 300, 0, 16 * (at + 1 in hidden), 0, 0))
        for column, value in enumerate(row):
            place = struct.pack("<2I", column, 0)
            if value == ERROR:
                sheet += record(3, place + b"\7")
            elif isinstance(value, str):
                sheet += record(6, place + text(value))
            else:
                sheet += record(5, place + struct.pack("<d", value))
    listed = record(156, struct.pack("<2I", 0, 1) + text("rId1") + text("data"))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="rId1" Type="{}/{}" Target="{}"/></Relationships>'
    return _zipped(
        {
            "_rels/.rels": link.format(kind, "officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": record(131)
            + record(143)
            + listed
            + record(144)
            + record(157, bytes(26))
            + record(132),
            "xl/_rels/workbook.bin.rels": link.format(kind, "worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
        }
    )


def xls(rows, hidden=()):
    def record(kind, data=b""):
        return struct.pack("<2H", kind, len(data)) + data

    def begin(kind):
        return record(0x809, struct.pack("<2H", 0x600, kind) + bytes(12))

    stream = begin(5) + record(0x85, struct.pack("<IH2B", 40, 0, 4, 0) + b"data") + record(10)
    stream += begin(16)
    for at, row in enumerate(rows):
        stream += record(0x208, struct.pack("<6HI", at, 0, 2, 255, 0, 0, 32 * (at + 1 in hidden)))
        for column, value in enumerate(row):
            place = struct.pack("<3H", at, column, 0)
            if value == ERROR:
                stream += record(0x205, place + b"\7\1")
            elif value == UNSAVED:
                stream += record(6, place + b"\3\0\0\0\0\0\xff\xff" + bytes(6) + b"\3\0\x1e\1\0")
            elif isinstance(value, str):
                stream += record(0x204, place + struct.pack("<HB", len(value), 0) + value.encode())
            else:
                stream += record(0x203, place + struct.pack("<d", value))
    return _compound((stream + record(10)).ljust(4096, b"\0"))


def _compound(stream):
    """[MS-CFB]: a header, the table of sectors, the directory, and a stream of eight sectors."""

    def entry(name, kind, child, start, size):
        about = struct.pack("<H2B3i36xiQ", 2 * len(name) + 2, kind, 1, -1, -1, child, start, size)
        return name.encode("utf-16-le").ljust(64, b"\0") + about

    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x10i", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    sectors = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    return (
        header.ljust(512, b"\xff")
        + sectors.ljust(512, b"\xff")
        + directory.ljust(512, b"\0")
        + stream
    )
