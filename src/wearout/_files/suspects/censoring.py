"""Unused columns that may say which units have not failed."""

import numpy as np

from wearout._files import names
from wearout._files.cells import is_blank, is_missing, text_of
from wearout._files.errors import FileError, name_failures, option, quote
from wearout._files.flag_column import ambiguous_flags, ends_together, refuse_counts_of_failures
from wearout._files.flags import advise_values, flag_role
from wearout._files.outcomes import NOT_FAILED, Outcome, outcome_of
from wearout._files.rows import Rows
from wearout._files.sheet import Sheet
from wearout._files.table import ROW_NAME

_MOST_LABELS = 30


def check_censoring(sheet: Sheet, rows: Rows) -> None:
    """Refuse to take every unit for a failure while some column says otherwise."""
    if (rows.flags == 0).any():
        return
    _refuse_choosing_failures(sheet)
    chosen = sheet.options.named_columns()
    if "event" in chosen or "censored" in chosen or sheet.has("suspensions", "at_risk"):
        return
    for at in filter(sheet.holds_labels, sheet.free() + sheet.sorters):
        _refuse_words(sheet, at, rows.event is None)
    if rows.event is not None or sheet.options.no_event:
        return
    free = [at for at in sheet.free(lambda name: name != ROW_NAME) if at not in sheet.conditions]
    for at in sheet.free(names.is_mode):
        _refuse_codes(sheet, at)
    for at in free:
        _refuse_blanks(sheet, at)
    suspects = [
        at
        for at in free
        if sheet.holds_flags(at)
        or (names.may_be_event(sheet.name(at)) and not _says_nothing(sheet, at))
        or (names.may_be_censored(sheet.name(at)) and not _says_nothing(sheet, at))
    ]
    for at in suspects:
        refuse_counts_of_failures(sheet, at)
    if suspects:
        raise ambiguous_flags(sheet, suspects)
    _note_two_valued(sheet)


def _says_nothing(sheet: Sheet, at: int) -> bool:
    return all(map(is_missing, sheet.column(at).distinct))


def _refuse_choosing_failures(sheet: Sheet) -> None:
    """Refuse a ``--where`` that has left out the survivors."""
    role = flag_role(sheet)
    for at, (name, value) in zip(sheet.conditions, sheet.options.where, strict=True):
        cells = sheet.whole.column(at).distinct
        is_flags = role is not None and at == sheet.roles[role]
        survivors = any(outcome_of(cell) in NOT_FAILED[:2] for cell in cells) or (
            names.is_mode(name) and any(map(is_blank, cells))
        )
        if at not in sheet.spent and len(cells) > 1 and (is_flags or survivors):
            raise FileError(
                f"--where keeps only failures, which would fake wear-out. To count the other rows "
                f"as censored, give {sheet.advise(event=at)} {option('event-value', value)} in its "
                f"place; if they are another sample, add {sheet.advise(ignore=at)}."
            )


def _refuse_words(sheet: Sheet, at: int, unflagged: bool) -> None:
    column, outcomes = sheet.column(at), sheet.outcomes(at)
    kinds = (
        NOT_FAILED[: 3 if names.may_be_outcome(column.name) else 2] if unflagged else NOT_FAILED[:1]
    )
    found = [index for index, it in enumerate(outcomes) if it in (*kinds, Outcome.LEFT)]
    if found and sheet.options.no_event:
        if outcomes[found[0]] is Outcome.CENSORED:
            sheet.warnings.append(f"{column.place(found[0])} was taken as failed, by --no-event.")
    elif found:
        values = "" if names.is_mode(column.name) else f" {advise_values(sheet, at)}".rstrip()
        blanks = " --empty-event failed" if column.where(is_blank).any() else ""
        if (
            blanks
            and Outcome.FAILED not in outcomes
            and Outcome.OTHER
            in {
                it for cell, it in zip(column.distinct, outcomes, strict=True) if not is_blank(cell)
            }
        ):
            blanks = ""
        raise FileError(
            f"{column.place(found[0])} seems to mark a unit that has not failed. Give "
            f"{sheet.advise(event=at)}{values}{blanks}, with --event-value for each label that is "
            f"a failure; or {sheet.advise(ignore=at)} if the column says nothing of that."
        )


def _refuse_codes(sheet: Sheet, at: int) -> None:
    """Refuse a 0, or the initial of a censoring word, among the modes of failure."""
    column = sheet.column(at)
    labels = list(map(text_of, column.distinct))
    codes = [index for index, label in enumerate(labels) if label.lower() in ("0", "s", "c")]
    # Among A, B and C, a C is one more mode.
    if codes and len(labels) > 1 and not {"B", "b"} & set(labels) and not sheet.holds_flags(at):
        others = [
            it for index, it in enumerate(labels) if index not in codes and not is_missing(it)
        ]
        raise FileError(
            f"{column.place(codes[0])} may mark a unit that has not failed. If so, give "
            f"{sheet.advise(event=at)} {name_failures(others)}; if not, {sheet.advise(ignore=at)}."
        )


def _refuse_blanks(sheet: Sheet, at: int) -> None:
    """Refuse a cause or a date that some units lack, or a label that only the oldest have."""
    name = sheet.name(at)
    is_cause = names.is_mode(name) or names.is_end(name) or "reason" in names.core(name)
    if not is_cause and not sheet.holds_labels(at):
        return
    column = sheet.column(at)
    blank = column.where(is_blank)
    if ends_together(sheet, blank) or (is_cause and blank.any() and not blank.all()):
        advice = sheet.advise(event=at) + " --empty-event censored" * (not sheet.holds_dates(at))
        raise FileError(
            f"Column {quote(name)} could say which units failed, as it is empty for some. Give "
            f"{advice} if those have not failed, or {sheet.advise(ignore=at)} if they have."
        )
    if sheet.has("time") and len(column.distinct) <= _MOST_LABELS:
        times = np.nan_to_num(sheet.peek(sheet.roles["time"]))
        oldest = column.codes[times.argmax()]
        if ends_together(sheet, column.codes == oldest):
            others = [cell for index, cell in enumerate(column.distinct) if index != oldest]
            values = name_failures([text_of(cell) for cell in others if not is_missing(cell)])
            raise FileError(
                f"{column.place(int(oldest))} marks just the units that reach the last age. If "
                f"they have not failed, give {sheet.advise(event=at)} {values}; if they have, "
                f"give {sheet.advise(ignore=at)}."
            )


def _note_two_valued(sheet: Sheet) -> None:
    """Point to columns that could be flags in words that the reader does not know."""
    found = [
        at
        for at in sheet.free(lambda name: not names.is_identifier(name))
        if len(sheet.table.rows) > 2
        and len(set(sheet.table.preview(at))) <= 2
        and len(sheet.column(at).distinct) == 2
    ]
    if found:
        sheet.notes.append(
            f"If some units have not failed and {sheet.quoted(*found)} says which, give --event "
            "and --event-value."
        )
