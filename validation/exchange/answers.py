"""The installed package's answers to cases, from nothing but what a reference file holds."""

import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd

import wearout
from validation.exchange.files import Case, Sample, Values

RESAMPLES = 9999
# A Weibull fit's life is the B10 life.
LIFE_SHARE = 0.1
# Weight functions travel as R code.
WEIGHTS = {
    "expm1(u)": np.expm1,
    "u + u^3": lambda u: u + u**3,
    "1 / (1 + u)": lambda u: 1 / (1 + u),
}
DUALS = {
    "ifr": "dfr",
    "ifra": "dfra",
    "nbu": "nwu",
    "nbue": "nwue",
    "dmrl": "imrl",
    "hnbue": "hnwue",
    "rimrl": "rdmrl",
    "idmrl": "dimrl",
}
STRETCH_ROWS = ("a rise", "a fall", "a turn")
CLASS_TESTS = {f"{name}_test" for name in DUALS}


@contextmanager
def doubts_ignored() -> Iterator[None]:
    """Many cases are doubtful on purpose: coarse grids, or a route that the rule would not take."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wearout.WearoutWarning)
        yield


def statistic(name: str, parameters: dict[str, Any]) -> Any:
    values = {key: WEIGHTS.get(value, value) for key, value in parameters.items()}
    return getattr(wearout.statistics, name)(**values)


def by_call(cases: list[Case]) -> list[list[Case]]:
    """Group the cases that one call of the package answers."""
    groups = defaultdict(list)
    for case in cases:
        if case.function == "assess":
            key = ("assess", case.samples)
        elif case.function in CLASS_TESTS and case.arguments["alternative"] not in DUALS.values():
            key = ("ageing_tests", case.samples, _shared_options(case))
        else:
            key = case.id
        groups[repr(key)].append(case)
    return list(groups.values())


def answers(cases: list[Case], samples: dict[str, Sample]) -> dict[str, Values]:
    found = {}
    with doubts_ignored():
        for group in by_call(cases):
            values = _call(group, *(samples[name] for name in group[0].samples))
            found.update(zip((case.id for case in group), values, strict=True))
    return found


def _call(cases: list[Case], *samples: Sample) -> list[Values]:
    case = cases[0]
    if case.function == "assess":
        verdict = wearout.assess(**as_arguments(*samples))
        if case.name == "rivals":
            return [_read(verdict, case)]
        return [_evidence(verdict, case) for case in cases]
    if case.function in CLASS_TESTS:
        results = _class_tests(cases, as_arguments(*samples))
    elif case.function == "exponentiality_test":
        options = dict(case.arguments)
        options["statistic"] = statistic(case.name, options.pop("parameters"))
        results = [wearout.exponentiality_test(**as_arguments(*samples), **options)]
    elif case.function in ("trend_test", "Lifetimes.from_repairs"):
        results = [attrgetter(case.function)(wearout)(**samples[0], **case.arguments)]
    elif case.function == "Lifetimes.from_dates":
        results = [from_dates(*samples)]
    elif case.function == "compare_ageing":
        groups = (_lifetimes(**as_arguments(sample)) for sample in samples)
        results = [wearout.compare_ageing(dict(enumerate(groups)), **case.arguments)]
    elif case.function == "more_hnbue_test":
        results = [wearout.more_hnbue_test(**two_samples(*samples), **case.arguments)]
    else:
        results = [getattr(wearout, case.function)(**as_arguments(*samples), **case.arguments)]
    return [_read(result, case) for result, case in zip(results, cases, strict=True)]


def from_dates(sample: Sample) -> Any:
    """An infinite end is a unit without one."""
    end = np.where(np.isinf(sample["end"]), np.nan, sample["end"])
    return wearout.Lifetimes.from_dates(**{**sample, "end": end})


def as_arguments(sample: Sample) -> dict[str, Any]:
    if "start" in sample:
        return {"durations": from_dates(sample)}
    if "labels" in sample:
        table = {"time": sample["durations"], "event": sample["event_observed"], **sample["labels"]}
        return {"durations": wearout.read(pd.DataFrame(table), time="time", event="event")}
    if "lower" in sample:
        return {"durations": wearout.Lifetimes.from_intervals(**sample)}
    return {"durations": wearout.Lifetimes(**sample)} if "covariates" in sample else sample


def _lifetimes(durations: Any, **more: Any) -> Any:
    is_ready = isinstance(durations, wearout.Lifetimes)
    return durations if is_ready else wearout.Lifetimes(durations, **more)


def two_samples(x: Sample, y: Sample, event: str = "event_observed") -> dict[str, Any]:
    data = {key: x.get(key) for key in ("resolution", "rounding")}
    for side, sample in (("x", x), ("y", y)):
        data[side] = sample["durations"]
        data[f"{event}_{side}"] = sample.get("event_observed")
        data[f"weights_{side}"] = sample.get("weights")
    return data


def _shared_options(case: Case) -> dict[str, Any]:
    options = {key: value for key, value in case.arguments.items() if key != "parameters"}
    if options["alternative"] in DUALS:
        del options["alternative"]
    return options


def _class_tests(cases: list[Case], data: dict[str, Any]) -> list[Any]:
    statistics = [statistic(case.name, case.arguments["parameters"]) for case in cases]
    options = _shared_options(cases[0])
    if len(cases) > 1:
        return wearout.ageing_tests(**data, statistics=statistics, **options)
    return [getattr(wearout, cases[0].function)(**data, statistic=statistics[0], **options)]


def _evidence(verdict: Any, case: Case) -> Values:
    hypothesis = case.arguments["hypothesis"]
    table = verdict.stretch_evidence if hypothesis in STRETCH_ROWS else verdict.evidence
    row = dict(table.set_index("hypothesis").loc[hypothesis])
    if verdict.verdict == hypothesis:
        row["turning_age"] = verdict.turning_age
    row["stretches"] = verdict.rises if hypothesis == "a rise" else verdict.falls
    return {name: _plain(row[name]) for name in case.expected if name in row}


def _read(result: Any, case: Case) -> Values:
    values = {name: _attribute(result, name) for name in {**case.expected, **case.details}}
    return {name: _plain(value) for name, value in values.items() if value is not None}


def _attribute(result: Any, name: str) -> Any:
    name, _, column = name.partition(".")
    value = getattr(result, name, None)
    if column and isinstance(value, list | tuple):
        return [getattr(row, column) for row in value]
    if column:
        return getattr(value() if callable(value) else value, column, None)
    return value(LIFE_SHARE) if name in ("life", "life_interval") else value


def _plain(value: Any) -> Any:
    """Text, a number or a flat list of numbers."""
    if isinstance(value, str):
        return value
    return np.ravel(value).astype(float).tolist() if np.ndim(value) else float(value)
