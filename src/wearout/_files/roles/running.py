"""Tell the survivors that are still in service from those that have left, by their flags."""

import numpy as np

from wearout._base.message import Message, Option
from wearout._base.types import Flags
from wearout._files.errors import quote, quote_all, refusal
from wearout._files.roles.flags import flag_role, labels_of
from wearout._files.roles.rows import Rows
from wearout._files.roles.sheet import Sheet
from wearout._files.words.cells import is_blank
from wearout._files.words.outcomes import NOT_FAILED, is_in_service, outcome_of, split_code

_MOST_OFFERED = 8


def read_running(sheet: Sheet, rows: Rows) -> tuple[Flags | None, str | None]:
    """Give the rows in service; or, if the labels leave that open, the question to ask."""
    role, wanted = flag_role(sheet), sheet.options.running
    if role is None or sheet.dates_failures(role):
        if wanted:
            raise refusal("{running} is a label in the column of flags. Name it with {event:COL}.")
        return None, None
    column = sheet.column(role)
    spellings: dict[str, str] = {}
    labels = [spellings.setdefault((it or "").casefold(), it or "") for it in labels_of(column)]
    codes = column.codes[rows.source]

    def held_by(which: Flags) -> list[str]:
        return list(dict.fromkeys(labels[at] for at in np.flatnonzero(np.bincount(codes[which]))))

    survives = rows.flags == 0
    # The survivors that the reader adds, as after a last repair, borrow a failure's row.
    failures = held_by(~survives)
    found = [label for label in held_by(survives) if label not in failures]
    if not wanted and len(found) < 2:
        return None, None
    chosen = [_named(it, found, column.name) for it in wanted] or _evident(found)
    if not chosen and sheet.has("end") and sheet.options.as_of is not None:
        chosen = held_by(survives & sheet.column("end").where(is_blank)[rows.source])
        chosen *= len(chosen) == 1
    if not chosen:
        return None, Message(
            "Column {} has several labels that are not failures. Say which units are still in "
            "service, with one or more of: {}. The other survivors have left.",
            quote(column.name),
            Message.joined("; ", (Option("running", it) for it in found[:_MOST_OFFERED])),
        )
    if gone := [label for label in found if label not in chosen]:
        sheet.notes.append(
            Message(
                "Units marked {} are still in service, and those marked {} have left. If not, name "
                "the labels of those in service with the option {running}.",
                quote_all([it or "(blank)" for it in chosen]),
                quote_all([it or "(blank)" for it in gone]),
            )
        )
    return survives & np.array([label not in gone for label in labels])[codes], None


def _named(wanted: str, found: list[str], name: str) -> str:
    for label in found:
        if wanted.strip().casefold() in (label.casefold(), *split_code(label.casefold())):
            return label
    raise refusal(
        "{} is not among the survivors' labels in {}: {}.",
        Option("running", wanted),
        quote(name),
        quote_all(found) or "there are none",
    )


def _evident(labels: list[str]) -> list[str]:
    """Give the labels that say "in service", or else the one that says nothing has happened."""
    if said := list(filter(is_in_service, labels)):
        return said
    plain = [it for it in labels if split_code(it.casefold())[1] in ("", "censored")]
    rivals = [it for it in labels if outcome_of(it) in NOT_FAILED and it not in plain]
    return plain if len(plain) == 1 and not rivals else []
