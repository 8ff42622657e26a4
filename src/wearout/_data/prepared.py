"""Prepare lifetimes once for every analysis: their form, rounding models and design matrix."""

from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property, partial

import numpy as np

from wearout._base.errors import TooFewFailuresError, warn
from wearout._base.message import SAMPLE, Message
from wearout._base.text import count_of
from wearout._data.covariates.design import DesignMatrix, design_matrix
from wearout._data.dispersion import AgeTable, Dispersion, find_dispersion
from wearout._data.intervals import Intervals
from wearout._data.lifetimes import Lifetimes
from wearout._data.rounding.candidates import grid_caution, is_stated_coarse, plausible_roundings
from wearout._data.rounding.coarseness import failure_times
from wearout._data.rounding.cycles import Cycle, find_cycle
from wearout._data.rounding.model import RoundingModel
from wearout._data.rounding.spread import spread, thinned
from wearout._data.sample import Sample

#: Factors on the coarseness at which a grid is noticed. A statistic that takes the logarithm of the
#: shortest times is biased by a finer grid; a survival curve and its mean bear a coarser one.
FOR_LOGARITHMS, FOR_CURVES = 1 / 3, 5.0
# Overdispersion is not looked for if no tie holds the first number of failures, and about the
# second share of them or less are tied. So few ties cannot matter.
_LARGE_TIE, _FEW_TIED = 10, 0.1


class Form(Enum):
    """What can be done with the data. The value names them in a refusal."""

    #: One sorted sample.
    EXACT = "exact times"
    #: Intervals, or a sample for each rounding model where ages are needed.
    GRID = "rounded times"
    #: Intervals only.
    INTERVALS = "interval- or left-censored data"
    COVARIATES = "covariates"


@dataclass(frozen=True, eq=False)
class PreparedSample:
    """Lifetimes as every test and estimate takes them."""

    #: As given, and without what the design sets aside if it leaves no covariate.
    given: Lifetimes
    data: Lifetimes
    form: Form
    #: The plausible rounding models, the likeliest first. Exact times have the one, as recorded.
    rounding_models: tuple[RoundingModel, ...]
    designs: tuple[DesignMatrix | None, ...]
    #: The cycle in the recorded ages, if the rounding models are in whole ones.
    cycle: Cycle | None = None

    @cached_property
    def intervals(self) -> tuple[Intervals, ...]:
        """The rows of each rounding model."""
        return tuple(map(Intervals.of, self.rounding_models, self.designs))

    @cached_property
    def dispersion(self) -> Dispersion | None:
        """The design effect of each age, if the failures are overdispersed."""
        return _dispersion(self.intervals[0], self.cycle) if _has_ties(self.data) else None

    @property
    def design_effect(self) -> float:
        """What to divide all counts by, where one figure must serve for every age."""
        return self.dispersion.mean if self.dispersion else 1.0

    @cached_property
    def effective(self) -> tuple[Intervals, ...]:
        """`intervals` with the counts that overdispersion leaves. A row may be part of a life."""
        if self.dispersion is None:
            return self.intervals
        return tuple(map(self.dispersion.applied, self.intervals))

    def with_caution(self, consequence: str) -> "PreparedSample":
        """Warn, and note, that overdispersion has this consequence for what takes every count."""
        if self.dispersion is None:
            return self
        caution = (
            f"The failures scatter from age to age about {self.dispersion.mean:,.1f} times as much "
            "as independent units would, as batches, weights and heaps do (overdispersion). "
            f"{consequence} assess, hazard and weibull_fit allow for it."
        )
        warn([caution])

        def cautioned(data: Lifetimes) -> Lifetimes:
            return data._with(_cautions=(*data._cautions, caution))

        models = tuple(replace(each, whole=cautioned(each.whole)) for each in self.rounding_models)
        return replace(self, data=cautioned(self.data), rounding_models=models)

    def likeliest(self) -> "PreparedSample":
        """The same with only its first rounding model."""
        return replace(self, rounding_models=self.rounding_models[:1], designs=self.designs[:1])

    @property
    def has_calendar(self) -> bool:
        """Whether the units' starts are known, and differ."""
        return self.data._start is not None and bool(np.ptp(self.data._start))

    @property
    def has_samples(self) -> bool:
        """Whether `samples` can give each unit an age."""
        return self.form in (Form.EXACT, Form.GRID)

    def samples(
        self, needed_by: str = "This", seed: int | None = None, most_spread: float = np.inf
    ) -> list[Sample]:
        """The sorted sample of each rounding model, as in `spread`. Other forms are refused."""
        if self.form is Form.EXACT:
            return [Sample.of(self.data)]
        if self.form is Form.GRID:
            return [
                spread(thinned(r.data, most_spread), r.edges, seed) for r in self.rounding_models
            ]
        remedy = "weibull_fit or exponential_fit"
        if self.form is Form.COVARIATES:
            remedy = "weibull_fit, or the groups one at a time"
        raise ValueError(
            f"{needed_by} cannot take {self.form.value}. Use assess, a one-sample test, hazard, "
            f"{remedy}."
        )

    def too_coarse(self, needs: str) -> TooFewFailuresError:
        """The refusal of data that hold no information on what is asked."""
        remedy: str = Message("If they are exact, pass {resolution:0}.")
        remedy = "Inspect at more ages." if self.data.has_intervals else remedy
        if self.form is Form.COVARIATES:
            needs = "to tell ageing from the covariates"
        return TooFewFailuresError(
            f"Too few distinct ages: the times are too coarse {needs}. " + remedy
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done to the data in the likeliest rounding model, and the doubts about them."""
        if self.form is Form.EXACT:
            return (*self.data.notes, *self.data._cautions)
        return self.intervals[0].notes

    @property
    def is_complete(self) -> bool:
        """Whether every unit was watched from new until it failed at a recorded age."""
        return self.data.kind == "complete" and self.data.entry is None

    @property
    def names(self) -> list[str]:
        """The value of `rounding` that chooses each rounding model, if one does."""
        return [rounding_model.name for rounding_model in self.rounding_models]

    @property
    def age_range(self) -> tuple[float, float]:
        """The first and the last age at which a unit was under observation."""
        return self.given._age_range

    @property
    def age_unit(self) -> str | None:
        """The unit of the ages, if it is known."""
        return self.given._age_unit

    @property
    def in_days(self) -> bool:
        """Whether the ages were given as timedeltas."""
        return self.given._in_days


def prepare(
    given: Lifetimes,
    tolerance: float = 1.0,
    *,
    as_recorded: bool = False,
    is_test: bool = False,
    is_named: bool = False,
    name: object = SAMPLE,
    bound_only: bool = False,
) -> PreparedSample:
    """Find the form of the data, and warn of any new doubt.

    With `as_recorded`, a grid counts only if it was stated. A test on exact times is cautioned if
    they lie on a coarse one. One that `is_named` keeps its statistic, so it is cautioned of ripples
    too, where all else allows for them. With `bound_only`, no failure, or one, is enough.
    """
    if not bound_only or given.n_events >= 2:
        _check_enough_failures(given, name)
    data, is_coarse = given, not as_recorded or is_stated_coarse(given)
    rounding_models, cycle = _roundings(data, tolerance, is_named) if is_coarse else ((), None)
    form = Form.INTERVALS if data.has_intervals else Form.GRID if rounding_models else Form.EXACT
    # With covariates, only whoever turned the noticing off is told of a grid.
    is_cautioned = is_test and not rounding_models and (data.covariates is None or not is_coarse)
    # Weights make a fine grid look coarse.
    is_cautioned = is_cautioned and not (is_coarse and plausible_roundings(data, tolerance))
    if is_cautioned and (caution := grid_caution(data)):
        data = data._with(_cautions=(*data._cautions, caution))
    rounding_models = rounding_models or (RoundingModel(data),)
    designs: tuple[DesignMatrix | None, ...] = (None,) * len(rounding_models)
    cautions = [
        caution for rounding_model in rounding_models for caution in rounding_model.whole._cautions
    ]
    if data.covariates is not None:
        designs = found = tuple(
            design_matrix(rounding_model.data) for rounding_model in rounding_models
        )
        if not found[0].terms:
            plain = given._take(~found[0].set_aside)
            plain = plain._with(covariates=None, notes=(*plain.notes, *found[0].notes))
            prepared = prepare(
                plain, tolerance, as_recorded=as_recorded, is_test=is_test, is_named=is_named
            )
            return replace(prepared, given=given)
        form, cautions = Form.COVARIATES, [*cautions, *found[0].cautions]
    if cautions:
        warn(caution for caution in cautions if caution not in given._cautions)
    prepared = PreparedSample(given, data, form, rounding_models, designs, cycle)
    return prepared.with_caution("So this p-value may be far too small.") if is_named else prepared


def _roundings(
    data: Lifetimes, tolerance: float, is_named: bool
) -> tuple[tuple[RoundingModel, ...], Cycle | None]:
    """The rounding models, none if the times are exact; and the cycle, if they follow one."""
    found = plausible_roundings(data, tolerance)
    cycle = None if is_named else data._once("cycle", lambda: find_cycle(data))
    whole = data._once("whole cycles", partial(cycle.rounding_models, data)) if cycle else ()
    if found and not found[0].name and not is_stated_coarse(data):
        # Inspections explain uneven heaps only if they find more failures after a longer wait.
        left = _dispersion(Intervals.of(found[0]), None)
        if left and left.is_weights:
            found = ()
        elif cycle and (by_cycle := _dispersion(Intervals.of(whole[0]), cycle)):
            cycle = cycle if left and left.mean > by_cycle.mean else None
    return (whole, cycle) if cycle else (found, None)


def _dispersion(rows: Intervals, cycle: Cycle | None) -> Dispersion | None:
    # Whole cycles are few, but only they show noise that neighbouring ages share.
    tables = AgeTable.of(rows), None if cycle is None else cycle.table
    found = filter(None, map(find_dispersion, tables))
    return max(found, key=lambda each: each.mean, default=None)


def _has_ties(data: Lifetimes) -> bool:
    """Whether enough failures share their ages for that to matter."""
    if data.n_events < 2 or data.has_intervals:
        return data.n_events >= 2
    counts = failure_times(data)[1]
    return bool(len(counts) < (1 - _FEW_TIED / 2) * data.n_events or counts.max() >= _LARGE_TIE)


def _check_enough_failures(data: Lifetimes, name: object) -> None:
    if data.n_events < 2:
        counted = f"{data.n_events} among {count_of(data.n, 'unit')}"
        raise TooFewFailuresError(
            Message("Too few failures: {} has {}, and at least 2 are needed.", name, counted)
        )
    if np.count_nonzero(data.upper) == np.count_nonzero(~data.event_observed):
        raise TooFewFailuresError(
            Message("All failure times in {} are zero, which says nothing about ageing.", name)
        )
