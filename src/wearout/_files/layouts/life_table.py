"""A life table: at each age, or in each interval, the numbers that failed and were suspended."""

import numpy as np

from wearout._files import names, vocabulary
from wearout._files.cells import is_blank
from wearout._files.errors import FileError, name_rows
from wearout._files.layouts.intervals import read_ends
from wearout._files.layouts.pairs import BOUNDS, SPANS, find_pair
from wearout._files.rows import Rows, counted
from wearout._files.sheet import Roles, Sheet
from wearout._types import Floats


def recognise(sheet: Sheet) -> Roles | None:
    """Take ages beside counts of failures, and counts of suspensions or of units at risk."""
    if sheet.has("failures"):
        return {} if sheet.has("time", "lower") else _named_counts(sheet)
    if sheet.has("start", "event", "censored", "weights") or sheet.options.no_event:
        return None
    failures = counts_of_failures(sheet)
    if failures is None or (ages := find_ages(sheet, failures)) is None:
        return None
    roles = {"failures": failures}
    for role, named in (("at_risk", _is_at_risk), ("suspensions", names.is_survivors)):
        found = [
            at for at in sheet.free(named) if at not in ages.values() and _are_counts(sheet, at)
        ]
        if len(found) == 1:
            roles[role] = found[0]
    if len(roles) == 1:
        return None
    failed, *others = (np.nan_to_num(sheet.peek(at)) for at in roles.values())
    if "at_risk" not in roles and failed.max() <= 1:
        # A flag beside its opposite is a life table too; beside a copy, or a time, it is not.
        age = sheet.peek(ages.get("time", sheet.roles.get("time", failures)))
        are_times = np.count_nonzero(others[0] >= age) > len(age) / 2 and others[0].max() > 1
        if not (failed + others[0]).all() or are_times:
            return None
    return ages | roles


def _named_counts(sheet: Sheet) -> Roles | None:
    """Find the ages for ``--failures``, unless its column holds the times itself."""
    ages = find_ages(sheet, sheet.roles["failures"])
    if sheet.has("at_risk") and ages is None:
        raise FileError("--at-risk needs the ages too: give --time COL.")
    return ages if sheet.holds_counts(sheet.roles["failures"]) else None


def counts_of_failures(sheet: Sheet) -> int | None:
    """Give the one column that is named as a number of failures, and holds one."""
    found = [
        at
        for at in sheet.free(lambda name: names.is_failures(name) and not names.may_be_time(name))
        if sheet.holds_counts(at)
    ]
    return found[0] if len(found) == 1 else None


def find_ages(sheet: Sheet, failures: int) -> Roles | None:
    """Give the roles of the one column of ages, or of the two that bound each interval."""
    if sheet.has("time", "lower"):
        return {}
    others = [at for at in sheet.free() if at != failures]
    if pair := find_pair(sheet, (*BOUNDS, *SPANS), others):
        return {"lower": pair[0], "upper": pair[1]}
    found = [
        at
        for at in sheet.free_numbers(names.is_period)
        if at != failures and not names.is_survivors(sheet.name(at))
    ]
    return {"time": found[0]} if len(found) == 1 else None


def _is_at_risk(name: str) -> bool:
    return bool(names.core(name) & vocabulary.AT_RISK) and not names.core(name) & {"score", "group"}


def _are_counts(sheet: Sheet, at: int) -> bool:
    name = sheet.name(at)
    if names.may_be_time(name) or not sheet.holds_counts(at):
        return False
    # A column called only "risk" is a score, unless it falls as a risk set does.
    is_score = _is_at_risk(name) and names.words(name) == ["risk"]
    return not is_score or bool((np.diff(sheet.peek(at)) < 0).all())


def read_counts(sheet: Sheet, role: str) -> Floats:
    """Read a column of counts, in which an empty cell is none."""
    column = sheet.column(role)
    return np.where(column.where(is_blank), 0, sheet.read_numbers([column])[0])


def read(sheet: Sheet) -> Rows:
    """Suspensions leave at the row's age, or at the end of its interval."""
    failures = read_counts(sheet, "failures")
    if sheet.has("lower"):
        lower, upper = read_ends(sheet)
        ages = np.where(np.isinf(upper), lower, upper)
    else:
        ages = sheet.read_numbers([sheet.column("time")])[0]
    suspensions = _suspensions(sheet, ages, failures)
    others = "every unit failed" if not suspensions.any() else "the others leave at its end"
    sheet.notes.append(
        f"Read as a life table: {sheet.quoted(sheet.roles['failures'])} counts each row's "
        f"failures, and {others}."
    )
    if not sheet.has("lower"):
        return counted(failures, suspensions, np.column_stack([ages, ages]))
    if (open_ended := np.isinf(upper) & (failures > 0)).any():
        suspensions, failures = suspensions + failures * open_ended, failures * ~open_ended
        sheet.notes.append("Failures in an interval with no end are censored at its start.")
    ends = np.column_stack([upper, np.full(len(ages), np.inf)])
    return counted(failures, suspensions, np.column_stack([lower, ages]), upper=ends)


def _suspensions(sheet: Sheet, ages: Floats, failures: Floats) -> Floats:
    given = read_counts(sheet, "suspensions") if sheet.has("suspensions") else None
    if not sheet.has("at_risk") and (given is None or not _counts_down(given, failures)):
        return np.zeros(len(ages)) if given is None else given
    if sheet.has("at_risk"):
        at_risk = read_counts(sheet, "at_risk")
    else:
        assert given is not None
        sheet.notes.append(f"{sheet.quoted(sheet.roles['suspensions'])} counts the units left.")
        at_risk, given = given + failures, None
    groups = sheet.column("group").codes if sheet.has("group") else np.zeros(len(ages))
    order = np.lexsort((ages, groups))
    follows = np.append(np.diff(groups[order]) == 0, False)
    left = np.empty(len(ages))
    left[order] = (at_risk - failures)[order] - np.roll(at_risk[order], -1) * follows
    wrong = left < 0
    wrong[order] |= follows & (np.roll(ages[order], -1) == ages[order])
    if given is not None:
        wrong[order] |= follows & (left != given)[order]
    if wrong.any():
        raise FileError(
            f"The numbers at risk do not follow from the failures and suspensions in "
            f"{name_rows(sheet.table.rows[wrong])}. If the table holds several samples, give "
            "--where COL=VALUE (or --group COL); late entry needs a row for each unit."
        )
    return left


def _counts_down(left: Floats, failures: Floats) -> bool:
    """Tell the number of units still running from the number suspended in each row."""
    falls = -np.diff(left)
    return (
        len(left) > 2
        and bool((falls >= failures[1:]).all() and (falls == failures[1:]).any())
        and bool(left[-2] > 0)
    )
