"""Split the text that programs write, a megabyte at a time and with no step for each row."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout._files.formats.separator import blocks_of_lines

# Python's own strings are the quickest to parse, but take several times the memory of numpy's.
_MOST_AS_OBJECTS = 64_000_000
_FEED, _SPACE, _QUOTE = b'\n "'


def split_even(text: str, sep: str, first_row: int, width: int) -> NDArray[Any] | None:
    """Give the cells from `first_row` on, if each line is one full row; otherwise None.

    The cells are those of `split_records`, which is left to handle and explain all other text.
    """
    if sep == " " or not sep.isascii():
        return None
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    dtype = object if len(text) <= _MOST_AS_OBJECTS else np.dtypes.StringDType()
    blocks, start = [], 0
    for _ in range(first_row - 1):
        start = text.index("\n", start) + 1
    # The text is copied only if blank lines end it.
    for block in blocks_of_lines(text.rstrip("\n") if text.endswith("\n\n") else text, start):
        cells = _cells(block.removesuffix("\n") + "\n", ord(sep), width)
        if cells is None:
            return None
        blocks.append(
            np.fromiter(cells, dtype, len(cells)) if dtype is object else np.array(cells, dtype)
        )
    return np.concatenate(blocks).reshape(-1, width)


def _cells(block: str, sep: int, width: int) -> list[str] | None:
    letters = np.frombuffer(block.encode(errors="surrogatepass"), np.uint8).copy()
    feeds, quotes = letters == _FEED, letters == _QUOTE
    stops = feeds | (letters == sep)
    if '"' in block:
        stops &= ~np.logical_xor.accumulate(quotes)
        marks = np.flatnonzero(quotes)
        # Quotation marks must wrap whole cells. Index -1 is the block's last line feed.
        if not (stops[marks[::2] - 1].all() and stops[marks[1::2] + 1].all()):
            return None
    ends, lines = np.flatnonzero(stops), np.flatnonzero(feeds)
    if not np.array_equal(ends[width - 1 :: width], lines):
        return None
    is_indented = letters[0] == _SPACE or (letters[ends[:-1] + 1] == _SPACE).any()
    visible = (letters > _SPACE) & (letters < 127) & ~stops & ~quotes
    if is_indented or not np.logical_or.reduceat(visible, np.append(0, lines[:-1] + 1)).all():
        return None  # Spaces are to be skipped, or a row may be blank.
    letters[ends] = _FEED
    return letters[:-1].tobytes().decode(errors="surrogatepass").replace('"', "").split("\n")
