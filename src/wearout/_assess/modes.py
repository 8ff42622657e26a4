"""A verdict for each failure mode."""

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from wearout._assess.assess import check_precision
from wearout._assess.table import verdict_table
from wearout._errors import TooFewFailuresError
from wearout._input.options import DEFAULT_RESAMPLES, DEFAULT_SEED, whole_seed
from wearout._sample.lifetimes import Lifetimes
from wearout._types import Flags, Seed

if TYPE_CHECKING:
    import pandas as pd

# The most that censoring at the middles of intervals may be feared to shift a z.
_MOST_SHIFT = 0.25


def assess_modes(
    data: Lifetimes,
    *,
    level: float = 0.05,
    n_resamples: int = DEFAULT_RESAMPLES,
    rng: Seed = DEFAULT_SEED,
    n_jobs: int | None = None,
) -> "pd.DataFrame":
    """Run `assess` on each failure mode, counting failures of the other modes as censored.

    Each verdict is about the risk of failing in that mode, among the units still working. It holds
    its own level; nothing is adjusted across modes. The keywords are as in `assess_groups`.

    Parameters
    ----------
    data : Lifetimes
        With a `mode`.

    Returns
    -------
    pandas.DataFrame
        One row for each mode: ``mode``, then the columns of `assess_groups`.

    Examples
    --------
    >>> import numpy as np
    >>> import wearout as wo
    >>> surge, wear = np.random.default_rng(0).weibull([0.5, 4], (200, 2)).T
    >>> cause = np.where(surge < wear, "surge", "wear")
    >>> table = wo.assess_modes(wo.Lifetimes(np.minimum(surge, wear), mode=cause))
    >>> table[["mode", "verdict"]]
        mode         verdict
    0  surge  early-failures
    1   wear        wear-out
    """
    import pandas as pd

    if not isinstance(data, Lifetimes):
        raise TypeError(
            f"data must be a Lifetimes, not {type(data).__name__}. "
            "Pass Lifetimes(durations, event_observed, mode=labels)."
        )
    testing = *check_precision(level, n_resamples), whole_seed(rng)
    modes = modes_of(data)
    readers = [partial(one_mode, data, mode) for mode in modes]
    return verdict_table(pd.DataFrame({"mode": modes}), readers, testing, n_jobs, "modes")


def modes_of(data: Lifetimes) -> list[str]:
    """The modes in which some unit failed, in order."""
    if data.mode is None:
        raise ValueError(
            "These lifetimes have no failure modes. Give mode to Lifetimes(...) or read(...)."
        )
    if not data.n_events:
        raise TooFewFailuresError("Too few failures: no unit failed, in any mode.")
    return sorted(set(data.mode[data.event_observed]))


def one_mode(data: Lifetimes, mode: str) -> Lifetimes:
    """The lifetimes in which only this mode is a failure."""
    others: Flags = data.event_observed & (data.mode != mode)
    note = "Failures of other modes count as censored"
    lower = data.lower
    if (others & (data.lower < data.upper)).any():
        _check_narrow(data, others)
        lower = np.where(others, data.lower / 2 + data.upper / 2, data.lower)
        note += ", at the middle of their intervals"
    return data._with(
        lower=lower,
        upper=np.where(others, np.inf, data.upper),
        mode=None,
        notes=(*data.notes, f"{note}.") if others.any() else data.notes,
    )


def _check_narrow(data: Lifetimes, others: Flags) -> None:
    """Refuse intervals so wide that it matters where in them the other modes struck.

    At a rate r, a failure in a width w comes r w^2 / 12 before the middle, on average.
    """
    failed, counts = data.event_observed, data.weights
    widths = np.where(failed, data.upper - data.lower, 0.0)
    watched = data.lower + widths / 2 - (0 if data.entry is None else data.entry)
    relative = widths * (data.n_events / (watched * counts).sum())
    error = (relative**2 * counts)[others].sum() / (12 * data.n_events)
    if math.sqrt(counts[failed & ~others].sum()) * error > _MOST_SHIFT:
        raise TooFewFailuresError(
            "The intervals are too wide to tell how long the units that failed in other modes "
            "were at risk of this one. Assess the modes pooled."
        )
