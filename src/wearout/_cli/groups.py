"""Run one analysis on each group, keeping its warnings, and its reason if it cannot be run."""

import warnings
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

from wearout import _parallel
from wearout._cli.terminal import in_options
from wearout._errors import WearoutWarning
from wearout._files import Lifetimes

Result = TypeVar("Result")


@dataclass(frozen=True)
class Outcome(Generic[Result]):
    """A group's result, or the problem that prevented one. `name` is None without --group."""

    name: str | None
    result: Result | None
    problem: str | None = None
    warnings: tuple[str, ...] = ()


def shared_keywords(arguments: Namespace) -> dict[str, Any]:
    """Give the keywords that every analysis takes from the options."""
    return {
        "n_resamples": arguments.resamples,
        "rng": arguments.seed,
        "resolution": arguments.resolution,
        "rounding": arguments.rounding,
    }


def attempt(analyse: Callable[..., Result], task: tuple[str | None, Any]) -> Outcome[Result]:
    """Call `analyse` on a named set of keyword arguments."""
    name, data = task
    if "durations" in data and not len(data["durations"]):
        return Outcome(name, None, "Every row of this group has a missing value.")
    # Workers are processes, so the warnings have to travel back with the result.
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", WearoutWarning)
        try:
            result = analyse(**data)
        except ValueError as error:
            return Outcome(name, None, in_options(str(error)))
    return Outcome(name, result, None, tuple(dict.fromkeys(str(each.message) for each in caught)))


def for_each_group(
    analyse: Callable[..., Result], lifetimes: Lifetimes, jobs: int | None
) -> list[Outcome[Result]]:
    """Analyse each group, or the whole file. It is an error only if nothing could be analysed."""
    if lifetimes.groups:
        tasks = list(lifetimes.groups.items())
        function = partial(attempt, analyse)
        outcomes = _parallel.run(function, tasks, n_jobs=jobs, description="groups")
    else:
        outcomes = [attempt(analyse, (None, lifetimes.data))]
    if all(outcome.result is None for outcome in outcomes):
        first = outcomes[0]
        where = "" if first.name is None else f"No group can be tested. In '{first.name}': "
        raise ValueError(f"{where}{first.problem}")
    return outcomes
