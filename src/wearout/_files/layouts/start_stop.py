"""Counting-process rows: each unit's record is cut into pieces, from ``start`` to ``stop``."""

import numpy as np

from wearout._files import names
from wearout._files.layouts.pairs import SPANS, find_pair
from wearout._files.layouts.plain import read
from wearout._files.roles import named_times
from wearout._files.sheet import Roles, Sheet

__all__ = ["read", "recognise"]


def recognise(sheet: Sheet) -> Roles | None:
    """Take the pair as ages if a unit's pieces mostly begin where its last one stopped."""
    if sheet.has_lifetimes or sheet.has("entry"):
        return None
    pair = find_pair(sheet, SPANS, sheet.free_numbers())
    if pair is None or set(named_times(sheet)) - set(pair):
        return None
    start, stop = map(sheet.peek, pair)
    for at in [sheet.roles["id"]] if sheet.has("id") else sheet.free(names.is_unit):
        units = sheet.column(at).codes
        order = np.lexsort((start, units))
        follows = np.diff(units[order]) == 0
        if follows.any() and (start[order][1:] == stop[order][:-1])[follows].mean() >= 0.5:
            return {"entry": pair[0], "time": pair[1]}
    return None
