"""Read a Parquet file, through pyarrow."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout._files.errors import FileError
from wearout._files.formats.library import note_unread, reading, refuse_sheet
from wearout._files.formats.stored import DAY, as_dates, as_durations, as_typed
from wearout._files.options import ReadOptions
from wearout._files.source import check_shape, check_size
from wearout._files.table import Table, table_from_columns
from wearout._types import Floats

_TICKS_PER_SECOND = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}
_PANDAS_INDEX = re.compile(r"__index_level_\d+__")


def read_parquet(content: bytes, options: ReadOptions, notes: list[str]) -> Table:
    """Read the columns that hold one value in each row."""
    refuse_sheet(options)
    with reading("Parquet", "pyarrow"):
        import pyarrow as pa
        from pyarrow.parquet import ParquetFile

        file = ParquetFile(pa.BufferReader(content))
        wanted = []
        for field in file.schema_arrow:
            if field.type.num_fields:
                note_unread(field.name, notes)
            elif not _PANDAS_INDEX.fullmatch(field.name):
                wanted.append(field.name)
        if not wanted:
            raise FileError("The Parquet file has no column of plain values.")
        _check_limits(file.metadata, len(wanted))
        # As dictionaries, texts that repeat take no more memory than they do in the file.
        file = ParquetFile(
            pa.BufferReader(content), read_dictionary=wanted, page_checksum_verification=True
        )
        table = file.read(list(dict.fromkeys(wanted)), use_threads=False)
        table.validate(full=True)
        if table.num_rows != file.metadata.num_rows:
            raise ValueError(f"{table.num_rows:,} of its {file.metadata.num_rows:,} rows are there")
        columns = [
            (name, np.concatenate([_values(chunk) for chunk in column.chunks] or [np.empty(0)]))
            for name, column in zip(table.column_names, table.columns, strict=True)
        ]
    return table_from_columns(columns, {}, options, notes)


def _check_limits(metadata: Any, width: int) -> None:
    # The groups' columns are left alone: asked about a damaged one, pyarrow aborts the process.
    groups = [metadata.row_group(at) for at in range(metadata.num_row_groups)]
    check_shape(max(metadata.num_rows, sum(abs(group.num_rows) for group in groups)), width)
    check_size(sum(abs(group.total_byte_size) for group in groups))


def _values(array: Any) -> NDArray[Any]:
    from pyarrow import types

    kind = array.type
    if types.is_dictionary(kind):
        # Converted as a whole, a dictionary array would give a null the first label.
        labels = np.append(_values(array.dictionary).astype(object), np.array([None]))
        codes = array.indices.cast("int64").fill_null(len(labels) - 1)
        return np.asarray(labels[codes.to_numpy()])
    if types.is_date32(kind):
        return as_dates(_ticks(array) * DAY)
    if types.is_temporal(kind):
        seconds = _ticks(array) / _TICKS_PER_SECOND[getattr(kind, "unit", "ms")]
        is_moment = types.is_timestamp(kind) or types.is_date(kind)
        return as_dates(seconds) if is_moment else as_durations(seconds)
    if types.is_floating(kind):
        numbers = np.asarray(array.to_numpy(zero_copy_only=False))
        return numbers if kind.bit_width == 64 else as_typed(numbers)
    if types.is_integer(kind) and not array.null_count:
        return np.asarray(array.to_numpy())
    # Through numpy, integers with a null would become floats, and large ids would merge.
    cells = array.to_pylist()
    if types.is_decimal(kind):
        number = float if kind.scale else int
        cells = [None if cell is None else number(cell) for cell in cells]
    cells = [
        cell.decode(errors="backslashreplace") if type(cell) is bytes else cell for cell in cells
    ]
    return np.fromiter(cells, object, len(cells))


def _ticks(array: Any) -> Floats:
    counts = array.view(f"int{array.type.bit_width}")
    return np.asarray(counts.to_numpy(zero_copy_only=False), dtype=np.float64)
