"""Random samples. Each is drawn from a seed and an index alone."""

import numpy as np
from numpy.random import Generator

from validation.audit.chance import log_uniform, pick
from validation.audit.hazards import Floats
from validation.audit.recording import (
    Record,
    Rounding,
    draw_rounding,
    inspect_apart,
    inspect_once,
    inspect_together,
)
from validation.audit.setting import Setting, draw_setting
from validation.audit.truth import Truth, World

RECORDINGS = (
    "exact",
    "rounded-up",
    "rounded-nearest",
    "rounded-down",
    "inspected-even",
    "inspected-uneven",
    "inspected-late",
    "inspected-per-unit",
    "inspected-single",
    # A late first visit is left out here: as plain times it is a grid with a spike in the hazard.
    "found-at-even",
    "found-at-uneven",
)
_SHARES = np.array([4, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1]) / 22
_COARSENESS = (0.02, 0.05, 0.12, 0.3, 0.7)
_FEWEST, _THINNED_FROM, _MOST = 20, 3000, 100_000


def draw_world(seed: int, index: int) -> World:
    """The sample with this index."""
    rng = np.random.default_rng([seed, 0, index])
    setting, n = draw_setting(rng, _COARSENESS), _draw_size(rng)
    recording = str(rng.choice(RECORDINGS, p=_SHARES))
    covariate_kind = pick(rng, ["none"] * 12 + ["labels", "numbers", "both"])
    entry_kind = pick(rng, ["none"] * 6 + ["some-late", "all-late"])
    covariates, ratios = _draw_covariates(rng, covariate_kind, n)
    style, _, variant = recording.rpartition("-")

    rounding = visits = None
    entry = _draw_entry(rng, setting, entry_kind, n)
    if style == "rounded":
        rounding = draw_rounding(rng, setting.step, variant, stated_share=0.3)
        # Units join at whole ages, so that no age is rounded to below its entry.
        if variant != "up" or rng.random() < 0.5:
            entry = Rounding(setting.step, "down", True).rounded(entry)
        # Or they join as a cell begins, so that none is written as failing on entry.
        if variant == "nearest" and entry.any() and rng.random() < 0.7:
            entry = np.maximum(entry - setting.step / 2, 0.0)
    elif variant in ("even", "uneven", "late"):
        visits = setting.draw_visits(rng, variant)
        entry = entry * min(1.0, 0.8 * visits[-1] / max(entry.max(), 1e-300))
        if style == "found-at" or rng.random() < 0.5:
            entry = np.r_[0.0, visits][np.searchsorted(visits, entry)]

    # Given life at entry, H(life) - H(entry) is exponential with the unit's ratio as its rate.
    hazard = setting.hazard
    lives = hazard.age_at(hazard.cumulative(entry) + rng.standard_exponential(n) / ratios)
    ends = setting.follow_up.draw_ends(rng, entry)
    if rounding is not None:
        lower, upper = rounding.write(np.minimum(lives, ends), lives <= ends)
    elif visits is not None:
        lower, upper = inspect_together(visits, lives, entry, ends)
    elif recording == "exact":
        lower, upper = np.minimum(lives, ends), np.where(lives <= ends, lives, np.inf)
    else:
        lower, upper = _inspect_each(rng, setting, recording, lives, entry, ends)

    # A unit that was never inspected leaves no row, whether it failed or not.
    kept = np.isfinite(upper) | (lower > entry) | (rounding is not None)
    kept |= not kept.any()
    keywords = dict(rounding.stated) if rounding else {}
    if entry_kind != "none":
        keywords["entry"] = entry[kept]
    if covariates:
        keywords["covariates"] = {name: column[kept] for name, column in covariates.items()}
    record = Record(lower[kept], upper[kept], recording.startswith("inspected"), keywords)

    last, slack, edges = record.ages[-1], 0.0, record.ages
    if rounding is not None:
        last, slack = min(last + rounding.overhang, ends.max()), rounding.slack(record)
        edges = rounding.edges(record)
    elif recording == "found-at-even":
        slack = Rounding(visits[0], "up", True).slack(record)
    elif recording == "exact":
        edges = np.empty(0)
    failure_ages = np.sort(lives[np.isfinite(upper)])
    truth = Truth(hazard, entry[kept].min(), last, failure_ages, slack, edges)
    groups = {
        "recording": recording,
        "hazard": setting.family,
        "censoring": setting.follow_up.kind,
        "covariates": covariate_kind,
        "entry": entry_kind,
        "size": f"under-{10 ** len(str(n - 1))}",
    }
    details = f"{n} units; {setting.follow_up}; {rounding or f'visits {visits}'}"
    runs = kept & np.isinf(upper)
    running = (lower if rounding is None else ends)[runs], ratios[runs]
    return World(groups, details.removesuffix("; visits None"), record, truth, running)


def _draw_size(rng: Generator) -> int:
    """Log-uniform, but thinned at the top, where a world costs seconds."""
    while True:
        n = round(log_uniform(rng, _FEWEST, _MOST))
        if rng.random() < (_THINNED_FROM / n) ** 0.6:
            return n


def _draw_covariates(rng: Generator, kind: str, n: int) -> tuple[dict[str, np.ndarray], Floats]:
    """The columns, and each unit's hazard as a multiple of the average unit's."""
    columns, logs = {}, np.zeros(n)
    if kind in ("labels", "both"):
        levels = rng.integers(2, 6)
        level = rng.choice(levels, n, p=rng.dirichlet(np.full(levels, 4.0)))
        columns["maker"] = np.array(list("ABCDE"))[level]
        logs += rng.uniform(-1, 1, levels)[level]
    if kind in ("numbers", "both"):
        load = pick(rng, [rng.normal(size=n).clip(-3, 3), rng.uniform(-1.7, 1.7, n)])
        columns["load"] = 50 + 10 * load
        logs += rng.uniform(-0.6, 0.6) * load
    return columns, np.exp(logs - logs.mean())


def _draw_entry(rng: Generator, setting: Setting, kind: str, n: int) -> Floats:
    if kind == "none":
        return np.zeros(n)
    latest = float(setting.quantile(rng.uniform(0.3, 0.8)))
    if kind == "all-late":
        return rng.uniform(latest * rng.uniform(0.05, 0.6), latest, n)
    return rng.uniform(0, latest, n) * (rng.random(n) < rng.uniform(0.3, 1))


def _inspect_each(
    rng: Generator, setting: Setting, recording: str, lives: Floats, entry: Floats, ends: Floats
) -> tuple[Floats, Floats]:
    n = len(lives)
    if recording == "inspected-per-unit":
        period = 2 * setting.step * rng.uniform(0.5, 1.5, n)
        return inspect_apart(entry + period * rng.random(n), period, lives, entry, ends)
    early, late = setting.quantile([0.03, 0.95])
    ages = rng.uniform(pick(rng, [0.0, early]), late, n)
    if rng.random() < 0.4:
        ages = rng.choice(ages[: rng.integers(3, 12)], n)
    visit = np.where(ages > entry, ages, entry + ages)
    return inspect_once(np.minimum(visit, ends), lives, entry)
