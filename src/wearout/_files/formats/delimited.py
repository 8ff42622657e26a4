"""Read CSV, TSV and the output of R's ``write.table``."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout._base.message import Message, Option, message_of
from wearout._base.types import Counts, Flags
from wearout._files.errors import FileError, name_rows, refusal
from wearout._files.formats.even import split_even
from wearout._files.formats.separator import (
    NO_SEPARATOR,
    blocks_of_lines,
    find_separator,
    split_records,
)
from wearout._files.options import ReadOptions
from wearout._files.tables.header import HEAD_ROWS, Record
from wearout._files.tables.source import check_cells, check_shape
from wearout._files.tables.table import (
    ROW_NAME,
    Table,
    column_names,
    kept_rows,
    note_blank_rows,
    split_header,
    stack,
)
from wearout._files.values.numbers import is_number
from wearout._files.words.cells import text_of

_SEP_LINE = re.compile(r'"?sep=([^\r\n])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_CODE_FENCE = re.compile(r"^```\w*[ \t]*(?=\r?$)", re.MULTILINE)


def read_delimited(text: str, options: ReadOptions, notes: list[str]) -> Table:
    """Read text as a table."""
    if re.match(r'\s*(\[\s*[{\[]|\{\s*"|<[?!a-zA-Z][^>]*>\s*<)', text[:1000]):
        raise FileError("The file is JSON, XML or HTML, not a table of text. Save it as CSV.")
    # Marks are blanked, and their lines kept, so that every row keeps its number.
    if "```" in text:
        text = _CODE_FENCE.sub("", text)
    sep = NO_SEPARATOR if options.sep == "none" else options.sep
    if declared := _SEP_LINE.match(text):
        sep, text = sep or declared[1], text[declared.end() :]
    sep = sep or find_separator(text, options)
    quoted_like_r = re.match(r'\s*"[^\r\n]*"[\r\n]+"', text[: 1 << 20]) is not None
    if quoted_like_r and sep in " \t":
        text = text.replace('\\"', '""')  # write.table escapes quotation marks as C does.

    n_rows = _count_rows(text, sep)
    header, body = split_header(split_records(text, sep), options, notes)
    first = list(islice(body, HEAD_ROWS))
    if header is None:
        labels = [""] * len(first[0].cells)
    else:
        labels = [text_of(cell) for cell in header.cells]
        if sep == " " and labels[0] == "#" and first and len(first[0].cells) < len(labels):
            del labels[0]  # numpy.savetxt writes its header as a comment.
        if options.row_names or _has_row_names(len(labels), first, sep, quoted_like_r):
            labels.insert(0, ROW_NAME)
            notes.append("The first field of each row was read as a row name, as R writes them.")
        else:
            _refuse_possible_row_names(len(labels), first)

    width = len(labels)
    check_shape(n_rows, width)
    is_whole = first and all(span.start > first[0].row for span in options.skip_rows)
    even = split_even(text, sep, first[0].row, width) if is_whole else None
    cells, rows = even or _split_uneven(chain(first, body), sep, labels, notes)
    if even and options.skip_rows:
        kept = kept_rows(rows, options, notes)
        cells, rows = cells[kept], rows[kept]
    if width == 1:
        note_blank_rows(header, rows, options, notes)
    title = header.above if header else ""
    return Table(column_names(labels, width), cells, rows, decimal_point=sep in ", ", title=title)


def _split_uneven(
    records: Iterator[Record], sep: str, labels: list[str], notes: list[str]
) -> tuple[NDArray[Any], Counts]:
    width = len(labels)
    cells, rows, lengths = stack(_refusing_long_rows(records, width), width)
    if sep == " " or labels[0] == ROW_NAME:
        _refuse_uneven(rows, lengths, lengths < width, width)
    elif (lengths < width).any():
        notes.append(f"Cells missing from the end of {name_rows(rows[lengths < width])} are empty.")
    if (lengths == width).any() and (cells[lengths == width, -1] == "").any():
        # Where the last cell may be empty, one field too many can hide a split number.
        _refuse_uneven(rows, lengths, lengths > width, width)
    return cells, rows


def _count_rows(text: str, sep: str) -> int:
    """Count the lines that are not blank, and refuse too many fields, without splitting any."""
    n_rows = n_fields = 0
    for block in blocks_of_lines(text):
        letters = np.frombuffer(block.encode(errors="replace"), np.uint8)
        feeds, returns = letters == ord("\n"), letters == ord("\r")
        ends = feeds | returns
        n_lines = max(*(int(np.count_nonzero(end)) for end in (feeds, returns)), 1)
        if sep == " ":
            gaps = ends | (letters == ord(" ")) | (letters == ord("\t"))
            fields = max(_count_runs(~gaps), n_lines)
        else:
            fields = (
                int(np.count_nonzero(letters == ord(sep))) if sep.isascii() else block.count(sep)
            )
            fields += n_lines
        n_rows += _count_runs(~ends)
        n_fields += fields
        check_cells(n_fields)
        check_shape(1, fields // n_lines)
    return n_rows


def _count_runs(flags: Flags) -> int:
    return int(flags[0]) + int(np.count_nonzero(flags[1:] > flags[:-1]))


def _has_row_names(n_names: int, first: list[Record], sep: str, quoted_like_r: bool) -> bool:
    """Tell whether each row starts with a name that the header leaves out."""
    if not first or any(len(record.cells) != n_names + 1 for record in first):
        return False
    starts = [text_of(record.cells[0]) for record in first]
    if len(set(starts)) < len(starts) or not any(text_of(record.cells[-1]) for record in first):
        return False
    if quoted_like_r:
        return True
    # Between commas, unquoted decimal commas would give the same extra field.
    counts_up = starts == [str(number + 1) for number in range(len(starts))]
    return sep != "," and (counts_up or not any(map(is_number, starts)))


def _refuse_possible_row_names(width: int, first: list[Record]) -> None:
    """Offer row names where they would explain the table: one extra field in every row."""
    if {len(record.cells) for record in first} != {width + 1}:
        return
    if rows := [record.row for record in first if text_of(record.cells[-1])]:
        raise refusal(
            "{} If each row starts with a name, as R writes it, give {row_names:True}.",
            message_of(_uneven_row(rows[0], width + 1, width)),
        )


def _refusing_long_rows(records: Iterator[Record], width: int) -> Iterator[Record]:
    for record in records:
        if len(record.cells) > width and any(map(text_of, record.cells[width:])):
            raise _uneven_row(record.row, len(record.cells), width)
        yield record


def _refuse_uneven(rows: Counts, lengths: Counts, wrong: Flags, width: int) -> None:
    if wrong.any():
        raise _uneven_row(int(rows[wrong][0]), int(lengths[wrong][0]), width)


def _uneven_row(row: int, length: int, width: int) -> FileError:
    if length < width:
        remedy = Message(
            "Write NA for an empty cell, or give {sep} or {}.", Option("skip_rows", [row])
        )
    else:
        remedy = Message(
            "Put quotation marks around cells that hold the separator, or give {sep} or "
            "{header_row}."
        )
    fields = "1 field" if length == 1 else f"{length} fields"
    return FileError(f"Row {row} has {fields} where the table has {width}. " + remedy)
