"""The best replacement age on the Kaplan-Meier curve."""

from dataclasses import replace

import numpy as np

from wearout._base.errors import mistake
from wearout._base.text import format_number
from wearout._base.types import Seed
from wearout._base.units import AgeScale
from wearout._curves.observed import Observed
from wearout._data.input.options import (
    check_seed,
)
from wearout._data.input.times import TIE_TOLERANCE
from wearout._data.prepared import PreparedSample
from wearout._decisions.replacement.discount import discount_notes
from wearout._decisions.replacement.result import ReplacementAge
from wearout._decisions.replacement.saving import observed_cycles, saving_interval
from wearout._models.confidence import (
    check_enough_resamples,
)
from wearout._models.curves.life_table import LifeTable
from wearout._models.rounding import MOST_SPREAD
from wearout._testing.plan import Settings
from wearout._testing.sample_tests import measure_tests
from wearout.statistics._names import DEFAULTS

# The curve leaves out the service before the first entry. Up to this share of the cheapest age,
# that overstates its cost by about as much, and so errs against replacing.
_MOST_UNSEEN = 0.1


def estimate_curve_replacement(
    prepared: PreparedSample,
    costs: tuple[float, float],
    confidence: float,
    n_resamples: int | None,
    rng: Seed,
    rate: float,
) -> ReplacementAge:
    """The best age on the Kaplan-Meier curve, in the rounding model that promises least."""
    discounting = discount_notes(prepared, rate)
    n_resamples = check_enough_resamples(n_resamples, (1 + confidence) / 2)
    settings = Settings("auto", "spacings", n_resamples, check_seed(rng))
    design_effect = prepared.design_effect
    cautioned = prepared.with_caution("The saving's limits allow for it; wear_out_pvalue does not.")
    views = map(Observed, cautioned.samples("replacement_age", most_spread=MOST_SPREAD))
    found = [_on_curve(view, costs, confidence, settings, rate, design_effect) for view in views]
    weakest = min(found, key=lambda each: each.saving_interval[0])
    notes = (*weakest.notes, *discounting)
    weakest = replace(weakest, _age_unit=prepared.age_unit)
    return replace(weakest, n=prepared.given.n, n_events=prepared.given.n_events, notes=notes)


def _on_curve(
    observed: Observed,
    costs: tuple[float, float],
    confidence: float,
    settings: Settings,
    rate: float,
    design_effect: float,
) -> ReplacementAge:
    ((_, _, tails, _),) = measure_tests(observed, [DEFAULTS["nbue"]], settings)

    sample, table = observed.sample, LifeTable.of(observed)
    failure_cost, planned_cost = costs
    ratio = planned_cost / failure_cost
    discount = rate * sample.unit
    cycles = observed_cycles(table, discount)
    rates, baseline = cycles.before.cost_rate(ratio), cycles.after.last.cost_rate(0.0).item()
    best = int(np.argmax(rates <= rates.min() * (1 + TIE_TOLERANCE)))
    if table.ages[0] > _MOST_UNSEEN * table.ages[best + 1]:
        raise mistake(
            "A replacement starts at age 0, but no unit was watched before age {}, so the "
            "Kaplan-Meier curve cannot give its cost. Pass {model:weibull}, which carries the fit "
            "back to age 0.",
            format_number(table.ages[0] * sample.unit),
        )
    saving = 1 - float(rates[best]) / baseline
    lower, upper = saving_interval(
        table,
        best,
        ratio,
        (1 + confidence) / 2,
        settings.n_resamples,
        settings.rng,
        discount,
        design_effect,
    )

    ages, scale = table.ages[1:] * sample.unit, failure_cost / sample.unit
    return ReplacementAge(
        age=float(ages[best]),
        cost_rate=float(rates[best]) * scale,
        run_to_failure_rate=baseline * scale,
        saving=saving,
        saving_interval=(min(lower, saving), max(upper, saving, 0.0)),
        wear_out_pvalue=tails.towards_class,
        at_end=not table.failures[best + 2 :].any(),
        restricted=table.restricted,
        ages=ages,
        cost_rates=rates * scale,
        failure_cost=failure_cost,
        planned_cost=planned_cost,
        discount_rate=rate,
        confidence_level=confidence,
        n=sample.n,
        n_events=sample.n_events,
        notes=(*table.notes, *_survivors_note(table)),
    )


def _survivors_note(table: LifeTable) -> list[str]:
    if not table.restricted:
        return []
    last = float(table.ages[-1]) * table.sample.unit
    return [
        f"The curve ends at {AgeScale(table.sample.age_unit, last).at(last, 4)} with "
        f"{100 * table.survival[-1]:.3g}% still running. The cost of running to failure gives "
        "those units as much life as new ones; if they have less, the saving is larger."
    ]
