"""Tell a file's format from its first bytes, since names mislead and pipes have none."""

import re

from wearout._files.errors import FileError
from wearout._files.formats.decoding import decode
from wearout._files.formats.delimited import read_delimited
from wearout._files.formats.excel import read_excel
from wearout._files.formats.rds import read_rds
from wearout._files.options import ReadOptions
from wearout._files.source import STANDARD_INPUT, read_bytes
from wearout._files.table import Table

_RDS = re.compile(rb"X\n\0\0\0|B\n[\2\3]\0|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n")
_UNSUPPORTED = {
    rb"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected workbook. Save it as xlsx or CSV",
    rb"RD[XAB][23]\r?\n": "an R workspace. In R, save one data frame with saveRDS",
    rb"PAR1": "a Parquet file. Save it as CSV",
    rb"%PDF": "a PDF. Save the data as CSV",
}


def read_table(path: str, options: ReadOptions, notes: list[str]) -> Table:
    """Read a file, or standard input for "-", as a table."""
    content = read_bytes(path)
    if not content and path == STANDARD_INPUT:
        raise FileError("Standard input is empty. Give a FILE, or try --example lung.")
    if not content:
        raise FileError("The file is empty.")
    for signature, description in _UNSUPPORTED.items():
        if re.match(signature, content):
            raise FileError(f"The file is {description}.")
    if content.startswith(b"PK\x03\x04"):
        return read_excel(content, options, notes)
    if options.sheet is not None:
        raise FileError("--sheet is for xlsx workbooks, and this file is not one.")
    if _RDS.match(content):
        return read_rds(content, options, notes)
    return read_delimited(decode(content, options.encoding, notes), options, notes)
