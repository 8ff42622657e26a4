"""Write columns as a file of each format."""

import io
import struct
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pyreadstat

RDS_HEADER = b"X\n" + struct.pack(">3i", 2, 0x40202, 0x20300)


def csv(columns):
    return pd.DataFrame(columns).to_csv(index=False).encode()


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book)


def xlsx(columns):
    return workbook(data=[list(columns), *zip(*columns.values(), strict=True)])


def rezipped(content, change):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)), zipfile.ZIP_DEFLATED)
    return result.getvalue()


def parquet(columns, **options):
    content = io.BytesIO()
    pyarrow.parquet.write_table(pa.table(columns), content, **options)
    return content.getvalue()


def _through(write, columns, options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data"
        write(pd.DataFrame(columns), str(path), **options)
        return path.read_bytes()


def stata(columns, **options):
    return _through(pyreadstat.write_dta, columns, options)


def spss(columns, **options):
    return _through(pyreadstat.write_sav, columns, options)


def transport(columns, **options):
    return _through(pyreadstat.write_xport, columns, options)


def rds(columns):
    """A data frame of numbers and text, as in "Serialization Formats" of R Internals."""

    def text(value):
        return struct.pack(">2i", 0x8009, len(value.encode())) + value.encode()

    def vector(values):
        if isinstance(values[0], str):
            return struct.pack(">2i", 16, len(values)) + b"".join(map(text, values))
        return struct.pack(">2i", 14, len(values)) + np.asarray(values, ">f8").tobytes()

    attributes = {"names": list(columns), "class": ["data.frame"]}
    return b"".join(
        [
            RDS_HEADER + struct.pack(">2i", 0x313, len(columns)),
            *map(vector, columns.values()),
            *(struct.pack(">2i", 0x402, 1) + text(k) + vector(v) for k, v in attributes.items()),
            struct.pack(">i", 254),
        ]
    )


FORMATS = {
    "CSV": csv,
    "xlsx": xlsx,
    "rds": rds,
    "Parquet": parquet,
    "Stata": stata,
    "SPSS": spss,
    "SAS transport": transport,
}
