"""Event flags in the codings that people use."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wearout._errors import PositionError
from wearout._input.columns import read_column, to_float
from wearout._types import Data, Flags

Label = str | float

_FAILED = ("failed", "fail", "failure", "f", "broken", "event", "uncensored")
_DEAD = ("dead", "died", "death", "deceased")
_CENSORED = ("censored", "censor", "c", "right-censored", "right censored")
_RUNNING = ("alive", "living", "survived", "running", "working", "suspended", "suspension", "s")
# (failures, censorings). "F" is false in the first and a failure in the second, so a column is
# read only if the vocabularies that hold all of its labels agree.
_VOCABULARIES: tuple[tuple[set[Label], set[Label]], ...] = (
    ({1.0, "t", "yes", "y"}, {0.0, "f", "no", "n"}),
    ({*_FAILED, *_DEAD}, {*_CENSORED, *_RUNNING}),
)
_OTHER_CENSORING = ("left", "interval")
_LABELS_SHOWN = 6


@dataclass(frozen=True)
class Events:
    """Which units failed, which flags are missing, and what the user should be told."""

    failed: Flags
    missing: Flags
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


def read_events(values: Data, event_value: Any, name: str) -> Events:
    """Read a column of event flags. `event_value`, unless None, is the flag of a failure."""
    array, missing = read_column(values, name)
    if array.dtype.kind not in "biufO":
        raise TypeError(f"{name} must hold flags or labels, not {array.dtype}.")
    present = array[~missing]
    if array.dtype.kind == "O":
        seen: dict[Any, int] = {}
        try:
            codes = np.array([seen.setdefault(value, len(seen)) for value in present], dtype=int)
        except TypeError as error:
            raise TypeError(f"{name} must hold one flag or label a unit ({error}).") from None
        labels = [_label(value) for value in seen]
    else:
        distinct = np.unique(present)
        codes, labels = np.searchsorted(distinct, present), [_label(value) for value in distinct]

    def where(wanted: set[Label]) -> Flags:
        flags = np.zeros(len(array), bool)
        flags[~missing] = np.array([label in wanted for label in labels], dtype=bool)[codes]
        return flags

    found = set(labels)
    failure = None if event_value is None else _named_failure(event_value, found, name)
    # In data on staff or customers, "left" can be the event itself.
    suspects = found - {"left"} if failure == "left" else found
    if unsupported := {label for label in suspects if str(label).startswith(_OTHER_CENSORING)}:
        raise PositionError(
            name,
            f"labels of left- or interval-censored data ({_listed(unsupported)})",
            np.flatnonzero(where(unsupported)),
            "Only right-censoring is supported; relabel them if they mean something else.",
        )
    if failure is not None:
        others = found - {failure}
        note = f"{_listed({failure})} is read as a failure, and {_listed(others)} as censored."
        return Events(where({failure}), missing, notes=(note,) if others else ())
    if 2.0 in found and found <= {1.0, 2.0}:
        caution = (
            f"{name} holds 1 and 2, which is read as R's coding: 2 failed, 1 censored. "
            "Pass event_value to confirm or change that."
        )
        return Events(where({2.0}), missing, cautions=(caution,))
    readings = {frozenset(found & yes) for yes, no in _VOCABULARIES if found <= yes | no}
    if len(readings) == 1:
        return Events(where(set(readings.pop())), missing)
    odd = min((found - yes - no for yes, no in _VOCABULARIES), key=len) or found
    raise PositionError(
        name,
        f"values that do not say which is the failure (it holds {_listed(found)})",
        np.flatnonzero(where(odd)),
        "Pass event_value to name the failure; every other value then counts as censored.",
    )


def _named_failure(event_value: Any, found: set[Label], name: str) -> Label:
    if np.ndim(event_value):
        raise TypeError(f"event_value must be a single value; got {event_value!r}.")
    failure = _label(event_value)
    if failure not in found:
        raise ValueError(
            f"event_value={event_value!r} does not occur in {name}, which holds {_listed(found)}."
        )
    return failure


def _label(value: Any) -> Label:
    if np.isfinite(number := to_float(value)):
        return number
    text = str(value).strip().casefold()
    return {"true": 1.0, "false": 0.0}.get(text, text)


def _listed(labels: set[Label]) -> str:
    shown = sorted(f"{label:g}" if isinstance(label, float) else repr(label) for label in labels)
    return ", ".join(shown[:_LABELS_SHOWN]) + (", ..." if len(shown) > _LABELS_SHOWN else "")
