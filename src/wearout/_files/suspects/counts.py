"""Unused columns that may say how many units each row stands for."""

import numpy as np

from wearout._files import names, vocabulary
from wearout._files.errors import FileError
from wearout._files.rows import Rows
from wearout._files.sheet import Sheet
from wearout._types import Floats

_TALLIES = ({"n"}, {"frequency"}, {"frequence"}, {"frecuencia"}, {"frequencia"}, {"frequenza"})
_LONGEST_TABLE = 60


def find_counts(sheet: Sheet, rows: Rows) -> None:
    """Give the role of counts to a column that can mean nothing else, and refuse one that may."""
    if rows.weights is not None or sheet.has("weights") or sheet.options.repairs:
        return
    named = list(filter(sheet.holds_counts, sheet.free_numbers(names.may_be_count)))
    named = [at for at in named if not sheet.numbers_the_rows(at)]
    sure = [at for at in named if _is_sure(sheet, at, rows)]
    if len(sure) == 1:
        sheet.roles["weights"] = sure[0]
        return
    unnamed = (
        [at for at in sheet.free_numbers() if at not in named] if len(sheet.free()) <= 2 else []
    )
    for at in named + unnamed:
        counts = sheet.peek(at)[rows.source]
        if not sheet.holds_counts(at) or (counts == 1).all():
            continue
        if at in named and (names.is_count(sheet.name(at)) or _could_count(sheet, counts, rows)):
            raise _doubt(sheet, at)
        if _survivors_in_bulk(counts, rows) and np.mean(counts[rows.flags == 1] == 1) >= 0.6:
            raise _doubt(sheet, at)


def _doubt(sheet: Sheet, at: int) -> FileError:
    return FileError(
        f"Column {sheet.quoted(at)} could count the units in each row. Give "
        f"{sheet.advise(weights=at)} if it does, or {sheet.advise(ignore=at)} if each row is one "
        "unit."
    )


def _is_sure(sheet: Sheet, at: int, rows: Rows) -> bool:
    name, counts = sheet.name(at), sheet.peek(at)[rows.source]
    if _names_each_unit(sheet):
        return False
    if names.is_count(name):
        return True
    alone = sheet.free_numbers() == [at]
    if names.core(name) in _TALLIES and alone and rows.upper is not None:
        return True
    is_tally = names.core(name) in _TALLIES or names.words(name) == ["weights"]
    if is_tally and alone and _could_count(sheet, counts, rows) and (counts > 0).all():
        return _survivors_in_bulk(counts, rows) or names.words(name) == ["weights"]
    of_something = names.core(name) & (vocabulary.COUNT | {"number", "no"})
    return bool(of_something) and _survivors_in_bulk(counts, rows) and _is_grouped(sheet, rows)


def _names_each_unit(sheet: Sheet) -> bool:
    length = len(sheet.table.rows)
    return any(len(sheet.column(at).distinct) == length for at in sheet.free(names.is_unit))


def _is_grouped(sheet: Sheet, rows: Rows) -> bool:
    """Tell whether hardly any two rows are alike, as is so when alike units share a row."""
    labels = [sheet.column(at).codes[rows.source] for at in sheet.free() if sheet.holds_labels(at)]
    labels += [sheet.column("group").codes[rows.source]] if sheet.has("group") else []
    keys = np.column_stack([rows.time, rows.flags, *labels])
    return rows.upper is not None or len(np.unique(keys, axis=0)) >= 0.9 * len(keys)


def _survivors_in_bulk(counts: Floats, rows: Rows) -> bool:
    """Tell whether the censored rows stand for far more than any failure's does."""
    failed, running = counts[rows.flags == 1], counts[rows.flags == 0]
    if not failed.size or not running.size or not (counts >= 1).all():
        return False
    return bool(running.max() >= max(3 * failed.max(), 5))


def _could_count(sheet: Sheet, counts: Floats, rows: Rows) -> bool:
    """Tell counts of units from a weight in kilograms or a number of cylinders."""
    if _names_each_unit(sheet) or not _is_grouped(sheet, rows):
        return False
    values, frequencies = np.unique(counts, return_counts=True)
    mostly_one = values[0] == 1 and frequencies[0] == frequencies.max()
    steps = np.diff(np.unique(rows.time))
    # A table of counts has few rows, at round ages.
    regular = len(steps) < _LONGEST_TABLE and len(np.unique(steps.round(9))) <= len(steps) / 2
    is_table = (regular or rows.upper is not None) and len(values) > len(counts) / 3
    return bool(mostly_one or is_table or _survivors_in_bulk(counts, rows))
