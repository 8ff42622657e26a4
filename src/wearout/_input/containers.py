"""Objects that hold times and events together: fitters, CensoredData and R's Surv."""

import sys

import numpy as np

from wearout._input.columns import is_from_r
from wearout._types import Data


def unpack(data: Data, name: str) -> dict[str, Data] | None:
    """Return a container's columns by argument name, or None if `data` is a plain column."""
    # An object of a library's class exists only once that library is imported.
    if (lifelines := sys.modules.get("lifelines")) and isinstance(
        data, getattr(lifelines, "KaplanMeierFitter", ())
    ):
        return _from_fitter(data, name)
    if (stats := sys.modules.get("scipy.stats")) and isinstance(
        data, getattr(stats, "CensoredData", ())
    ):
        return _from_censored_data(data, name)
    if is_from_r(data) and "Surv" in tuple(data.rclass):
        return _from_surv(data, name)
    return None


def _unsupported(name: str, kind: str) -> ValueError:
    return ValueError(
        f"{name} holds {kind} data. Only complete and right-censored lifetimes can be tested."
    )


def _from_fitter(fitter: Data, name: str) -> dict[str, Data]:
    from lifelines.utils import CensoringType

    if not hasattr(fitter, "survival_function_"):
        raise ValueError(f"{name} is a KaplanMeierFitter that is not fitted. Call its fit first.")
    if CensoringType.is_left_censoring(fitter):
        raise _unsupported(name, "left-censored")
    if CensoringType.is_interval_censoring(fitter):
        raise _unsupported(name, "interval-censored")
    columns = {
        "durations": np.asarray(fitter.durations),
        "event_observed": np.asarray(fitter.event_observed).astype(bool),
        "weights": np.asarray(fitter.weights),
    }
    return columns if fitter.entry is None else columns | {"entry": np.asarray(fitter.entry)}


def _from_censored_data(data: Data, name: str) -> dict[str, Data]:
    # SciPy offers no public way to read these arrays back.
    if len(data._left):
        raise _unsupported(name, "left-censored")
    if len(data._interval):
        raise _unsupported(name, "interval-censored")
    return {
        "durations": np.concatenate([data._uncensored, data._right]),
        "event_observed": np.arange(len(data)) < len(data._uncensored),
    }


def _from_surv(surv: Data, name: str) -> dict[str, Data]:
    kind = str(surv.do_slot("type")[0])
    layouts = {
        "right": ("durations", "event_observed"),
        "counting": ("entry", "durations", "event_observed"),
    }
    if kind not in layouts:
        raise _unsupported(name, "multi-state" if kind.startswith("m") else f"{kind}-censored")
    columns = np.asarray(surv, dtype=float).ravel(order="F").reshape(len(layouts[kind]), -1)
    return dict(zip(layouts[kind], columns, strict=True))
