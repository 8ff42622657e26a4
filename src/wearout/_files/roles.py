"""Decide which column plays which role: as the user said, or where only one reading is sound."""

import re
from collections.abc import Callable

from wearout._files import names
from wearout._files.cells import Cell, is_missing, plain_text, text_of
from wearout._files.dates import is_date
from wearout._files.errors import FileError, quote, quote_all
from wearout._files.numbers import is_number
from wearout._files.options import ReadOptions
from wearout._files.table import ROW_NAME, Table

# What a column of event flags may hold, whatever its name.
_FLAG = re.compile(
    r"-?[012]([.,]0+)?|true|false|yes|no|[tfynsc]|dead|died|alive|fail(ed|ure)?|censored"
    r"|suspen(ded|sion)|running|working|broken|ok|pass(ed)?|event"
)


def find_roles(table: Table, options: ReadOptions, notes: list[str]) -> dict[str, int]:
    """Give the position of each role's column."""
    roles = {role: _lookup(table, role, name) for role, name in options.named_columns().items()}
    _refuse_shared_columns(table, roles)
    if ("start" in roles) != ("end" in roles):
        raise FileError("--start and --end go together. For the age at late entry, use --entry.")
    if "time" not in roles and "start" not in roles:
        roles |= _find_lifetimes(table, roles)
    if "entry" in table.known_roles and roles.get("time") == table.known_roles["time"]:
        roles.setdefault("entry", table.known_roles["entry"])
    if not options.no_event and "event" not in roles and "censored" not in roles:
        roles |= _find_event(table, roles)
        if "event" not in roles:
            _note_two_valued(table, roles, notes)
    if options.event_value is not None and "event" not in roles:
        raise FileError(f"--event-value needs a column: name it with --event. {_listing(table)}")
    _note_unused(table, roles, notes)
    return roles


def _listing(table: Table) -> str:
    return f"The columns are {quote_all(table.names)}."


def _quoted(table: Table, positions: list[int]) -> str:
    return quote_all([table.names[position] for position in positions])


def _lookup(table: Table, role: str, wanted: str) -> int:
    forms: list[Callable[[str], str]] = [text_of, lambda name: " ".join(name.casefold().split())]
    for form in forms:
        found = [at for at, name in enumerate(table.names) if form(name) == form(text_of(wanted))]
        if len(found) == 1:
            return found[0]
        if found:
            numbers = " or ".join(str(position + 1) for position in found)
            raise FileError(
                f"Several columns are named {quote(wanted)}. Give --{role} the number of one: "
                f"{numbers}."
            )
    if wanted.isdecimal() and 1 <= int(wanted) <= len(table.names):
        return int(wanted) - 1
    raise FileError(f"--{role}: there is no column {quote(wanted)}. {_listing(table)}")


def _refuse_shared_columns(table: Table, roles: dict[str, int]) -> None:
    taken: dict[int, str] = {}
    for role, position in roles.items():
        if taken.setdefault(position, role) != role:
            raise FileError(
                f"--{taken[position]} and --{role} both name column {_quoted(table, [position])}."
            )


def _free(table: Table, roles: dict[str, int], named: Callable[[str], bool]) -> list[int]:
    """List the columns without a role whose names pass a test."""
    return [at for at, name in enumerate(table.names) if at not in roles.values() and named(name)]


def _holds_dates(table: Table, position: int) -> bool:
    cells = table.preview(position)
    # A number such as 20000101 is likelier to be a count of cycles than a date.
    return any(is_date(cell) and not is_number(cell) for cell in cells)


def _holds_numbers(table: Table, position: int) -> bool:
    return any(map(is_number, table.preview(position)))


def _holds_flags(table: Table, position: int) -> bool:
    def all_flags(cells: list[Cell]) -> bool:
        return all(is_missing(cell) or _FLAG.fullmatch(plain_text(cell).lower()) for cell in cells)

    if not all_flags(table.preview(position)):
        return False
    cells = table.column(position).distinct
    return len(cells) > 1 and all_flags(cells) and not all(map(is_missing, cells))


def _find_lifetimes(table: Table, roles: dict[str, int]) -> dict[str, int]:
    if "time" in table.known_roles:
        return {"time": table.known_roles["time"]}
    if names.are_interval(table.names):
        raise FileError(
            "The columns look like the ends of intervals, and interval-censored data are not "
            f"supported. If they are not, give --time. {_listing(table)}"
        )
    starts, ends = _free(table, roles, names.is_start), _free(table, roles, names.is_end)
    times = [at for at in _free(table, roles, names.is_time) if not _holds_dates(table, at)]
    if not times:
        times = [
            at
            for at in _free(table, roles, names.may_be_time)
            if _holds_numbers(table, at) and not _holds_flags(table, at)
        ]
        if starts and ends:
            if len(starts) == len(ends) == 1 and _holds_dates(table, starts[0]) and not times:
                return {"start": starts[0], "end": ends[0]}
            raise FileError(
                "Say how to get the lifetimes: --start COL --end COL for the time between dates or "
                "serial numbers, or --time COL (with --entry COL for late entry). "
                + _listing(table)
            )
    times = times or _unexplained_numbers(table, roles)
    if len(times) == 1:
        return {"time": times[0]}
    problem = (
        f"The lifetimes could be in any of {_quoted(table, times)}."
        if times
        else f"No column looks like lifetimes. {_listing(table)}"
    )
    raise FileError(f"{problem} Give --time COL, or --start COL and --end COL for dates.")


def _unexplained_numbers(table: Table, roles: dict[str, int]) -> list[int]:
    """List the numeric columns that could be nothing but lifetimes."""
    if len(table.names) == 1:
        return _free(table, roles, lambda _: True)
    others = (names.is_identifier, names.may_be_count, names.may_be_entry, names.is_event)
    unexplained = _free(table, roles, lambda name: not any(test(name) for test in others))
    if any(_holds_dates(table, at) for at in range(len(table.names))):
        return []
    return [at for at in unexplained if _holds_numbers(table, at) and not _holds_flags(table, at)]


def _find_event(table: Table, roles: dict[str, int]) -> dict[str, int]:
    if "event" in table.known_roles and table.known_roles["event"] not in roles.values():
        return {"event": table.known_roles["event"]}
    events = [at for at in _free(table, roles, names.is_event) if not _holds_dates(table, at)]
    censored = _free(table, roles, names.may_be_censored)
    censored_flags = [at for at in censored if _holds_numbers(table, at) or _holds_flags(table, at)]
    if len(events) == 1 and not censored_flags:
        _refuse_counts_of_failures(table, events[0])
        return {"event": events[0]}
    if censored and not events:
        raise FileError(
            f"Column {_quoted(table, censored[:1])} could mark either the censored units or the "
            "failures. Give --censored COL if 1 or yes means censored, --event COL if it means "
            "failed, or --no-event if every unit failed."
        )
    suspects = events + censored_flags or [
        at
        for at in _free(table, roles, lambda name: name != ROW_NAME)
        if names.may_be_event(table.names[at])
        or _holds_flags(table, at)
        or (names.is_end(table.names[at]) and any(map(is_missing, table.column(at).distinct)))
    ]
    if suspects:
        raise FileError(
            f"{'Column' if len(suspects) == 1 else 'Any of'} {_quoted(table, suspects)} could say "
            "which units failed. Give --event COL (1 means failed), --censored COL (1 means "
            "censored), or --no-event if every unit failed."
        )
    return {}


def _refuse_counts_of_failures(table: Table, position: int) -> None:
    if not {"failures", "deaths", "events"} & set(names.words(table.names[position])):
        return
    texts = map(plain_text, table.column(position).distinct)
    if any(re.fullmatch(r"[2-9]|[1-9]\d+", text) for text in texts):
        raise FileError(
            f"Column {_quoted(table, [position])} looks like counts of failures. Give it as "
            "--weights if so, with any censored units in rows of their own, or else as --event."
        )


def _note_two_valued(table: Table, roles: dict[str, int], notes: list[str]) -> None:
    """Point to columns that could be flags in words that the reader does not know."""
    found = [
        at
        for at in _free(table, roles, lambda name: not names.is_identifier(name))
        if len(table.rows) > 2
        and len(set(table.preview(at))) <= 2
        and len(table.column(at).distinct) == 2
    ]
    if found:
        notes.append(
            f"If some units have not failed and {_quoted(table, found)} says which, give --event "
            "and --event-value."
        )


def _note_unused(table: Table, roles: dict[str, int], notes: list[str]) -> None:
    hints = [
        ("weights", names.may_be_count, "counts the units in each row"),
        ("entry", names.may_be_entry, "is the age at which units came under observation"),
    ]
    for role, named, meaning in hints:
        unused = [at for at in _free(table, roles, named) if _holds_numbers(table, at)]
        if unused and role not in roles:
            notes.append(
                f"Column {_quoted(table, unused[:1])} was not used. If it {meaning}, give it as "
                f"--{role}."
            )
