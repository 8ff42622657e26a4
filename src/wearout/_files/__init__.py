"""Read lifetimes from users' files: bytes, then a table of cells, then checked arrays."""

from wearout import datasets
from wearout._files.errors import FileError
from wearout._files.formats import read_table
from wearout._files.lifetimes import Lifetimes, read_lifetimes
from wearout._files.options import ReadOptions
from wearout._files.table import table_from_columns

__all__ = ["FileError", "Lifetimes", "ReadOptions", "read_example", "read_file"]


def read_file(path: str, options: ReadOptions) -> Lifetimes:
    """Read a file of any supported format, or standard input for "-"."""
    notes: list[str] = []
    return read_lifetimes(read_table(path, options, notes), options, notes)


def read_example(name: str, options: ReadOptions) -> Lifetimes:
    """Read one of `wearout.datasets` as if it were a file."""
    frame = datasets.load(name)
    names = list(frame.columns)
    roles = {role: names.index(role) for role in ("time", "event", "entry") if role in names}
    notes: list[str] = []
    table = table_from_columns(list(frame.items()), roles, options, notes)
    return read_lifetimes(table, options, notes)
