"""A verdict for each group of a data frame."""

from collections.abc import Hashable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from wearout._assess.assess import assess_lifetimes, check_precision
from wearout._assess.assessment import TIDY_COLUMNS, tidy_row
from wearout._errors import TooFewFailuresError, quiet, warn
from wearout._input.events import read_events
from wearout._input.observations import read_observations
from wearout._input.options import DEFAULT_RESAMPLES, DEFAULT_SEED, whole_seed
from wearout._parallel import run
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.load import load_sample
from wearout._types import Age, Data, Seed

if TYPE_CHECKING:
    import pandas as pd


def assess_groups(
    frame: Data,
    *,
    time: Hashable,
    event: Hashable | None,
    group: Hashable | list[Hashable],
    entry: Hashable | None = None,
    weights: Hashable | None = None,
    level: float = 0.05,
    n_resamples: int = DEFAULT_RESAMPLES,
    rng: Seed = DEFAULT_SEED,
    nan_policy: str = "raise",
    event_value: Any = None,
    resolution: Age = None,
    rounding: str | None = None,
    n_jobs: int | None = None,
) -> "pd.DataFrame":
    """Run `assess` on each group of a data frame.

    Each verdict holds its own level; nothing is adjusted across groups. Keywords not listed here
    are as in `assess`.

    Parameters
    ----------
    frame : pandas.DataFrame or polars.DataFrame
    time, event, entry, weights : column names
        `event` must be given; pass None to say that every unit failed.
    group : column name or list of them
        Rows without a label form a group of their own.
    n_jobs : int, optional
        The number of joblib workers; -1 uses all. The result does not depend on it.

    Returns
    -------
    pandas.DataFrame
        One row for each group: its labels, then ``verdict``, ``pvalue``, ``turning_age``,
        ``first_age``, ``last_age``, ``n``, ``n_events``, ``summary`` and ``notes``. A group that
        cannot be tested has no verdict, and its summary says why.

    Examples
    --------
    >>> import wearout as wo
    >>> planes = wo.datasets.load("aircon")
    >>> table = wo.assess_groups(planes, time="time", event=None, group="plane")
    >>> table[["plane", "verdict", "n"]]
      plane      verdict   n
    0  7909  no-evidence  29
    1  8045  no-evidence  16
    """
    import pandas as pd

    level, n_resamples = check_precision(level, n_resamples)
    keys = group if isinstance(group, list) else [group]
    if not keys or any(key is None or key in TIDY_COLUMNS for key in keys):
        raise ValueError(f"group must name columns, none of them called any of {TIDY_COLUMNS}.")
    named = {"durations": time, "event_observed": event, "entry": entry, "weights": weights}
    columns = {key: _column(frame, name) for key, name in named.items() if name is not None}
    labels = pd.DataFrame({key: _column(frame, key) for key in keys})

    # The whole frame is checked first, so that errors give its positions. The event coding is
    # settled on it too: alone, a group of R's censored 1s would read as failures.
    whole = read_observations(columns, nan_policy, event_value)
    if event is not None:
        events = read_events(columns["event_observed"], event_value, "event")
        columns["event_observed"] = pd.Series(np.where(events.missing, np.nan, events.failed))

    members = labels.groupby(keys, dropna=False, observed=True, sort=True).ngroup().to_numpy()
    rows = np.split(np.argsort(members, kind="stable"), np.cumsum(np.bincount(members))[:-1])
    tasks = [{key: column.iloc[part].array for key, column in columns.items()} for part in rows]
    reading = {"nan_policy": nan_policy, "resolution": resolution, "rounding": rounding}
    job = partial(_assess_group, reading, (level, n_resamples, whole_seed(rng)))
    outcomes = run(job, tasks, n_jobs=n_jobs, description="groups")

    table = labels.iloc[[part[0] for part in rows]].reset_index(drop=True)
    doubtful = sum(has_doubts for _, has_doubts in outcomes)
    doubts = (
        f"{doubtful} of {len(rows)} groups gave a warning or no verdict: see summary and notes."
    )
    warn([*whole["_cautions"], *[doubts] * (doubtful > 0)])
    verdicts = pd.DataFrame([row for row, _ in outcomes], columns=list(TIDY_COLUMNS))
    return pd.concat([table, verdicts.astype({"n": "Int64", "n_events": "Int64"})], axis=1)


def _column(frame: Data, name: Hashable) -> "pd.Series":
    import pandas as pd

    if not hasattr(frame, "columns"):
        raise TypeError(f"frame must be a pandas or polars DataFrame, not {type(frame).__name__}.")
    if (count := list(frame.columns).count(name)) != 1:
        found = ", ".join(map(repr, frame.columns))
        raise ValueError(f"frame has {count} columns named {name!r}; its columns are {found}.")
    column = frame[name]
    return pd.Series(column.array if isinstance(column, pd.Series) else np.asarray(column))


def _assess_group(
    reading: dict[str, Any], testing: tuple[float, int, int], columns: dict[str, Data]
) -> tuple[dict[str, Any], bool]:
    try:
        with quiet():
            data = Lifetimes(**columns, **reading)
            return tidy_row(assess_lifetimes(data, *testing)), bool(load_sample(data).cautions)
    except TooFewFailuresError as error:
        return {"verdict": None, "summary": str(error), "notes": ""}, True
