"""The evidence of intervals and grids."""

import numpy as np

from wearout._assess.ages import turning_age
from wearout._assess.evidence import STATISTICS
from wearout._assess.findings import Findings
from wearout._assess.joint_evidence import JointLaw, verdict_functions, weakest_rows
from wearout._curve.spacings import Spacings
from wearout._inference.coarse import SCORE_ROUTE, too_coarse
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.readings import open_readings
from wearout._score.fit import Fit
from wearout._score.route import Scored
from wearout._types import Seed

_LEAST_FOR_SHAPES = 6
_MOST_SMOOTHED = 5000


def coarse_findings(data: Lifetimes, n_resamples: int, rng: Seed) -> Findings | None:
    """The evidence, or None if the times count as exact."""
    if not (found := open_readings(data)):
        return None
    functions = verdict_functions()
    scored = Scored(found, lambda _: functions)
    if np.isnan(scored.z[:, : len(STATISTICS)]).all():
        raise too_coarse(data, "to tell one hazard from another")
    law = JointLaw(scored.draws(not scored.is_large, n_resamples, rng), scored.is_large)
    fit, read = scored.fits[scored.lead], found[scored.lead].data
    with_shapes = data.n_events >= _LEAST_FOR_SHAPES and scored.can_turn
    tables = [law.rows(*pair, with_shapes) for pair in zip(scored.z, scored.mean, strict=True)]
    rows, disagreeing = weakest_rows(found, tables)
    notes = [SCORE_ROUTE, *read.notes, *read._cautions, *disagreeing]
    if not with_shapes:
        few = "failures" if data.n_events < _LEAST_FOR_SHAPES else "distinct ages"
        notes.append(f"There are too few {few} to look for a bathtub.")
    return Findings(
        rows=rows,
        turning_age=lambda is_bathtub: turning_age(_spacings(fit), is_bathtub) * fit.layout.unit,
        spacings=None,
        unit=1.0,
        censoring="score",
        notes=tuple(notes),
    )


def _spacings(fit: Fit) -> Spacings:
    """The spacings of failures placed evenly, in time on test, where the fit expects them."""
    layout, clock = fit.layout, fit.clock[:, 0]
    exact = layout.by_cell(np.maximum(layout.first[fit.exact] - 1, 0), fit.failures[fit.exact])
    failures = np.cumsum(np.maximum(fit.residuals + fit.expected + exact[:-1], 1e-9))
    shares = np.linspace(0, 1, min(round(fit.n_events[0]), _MOST_SMOOTHED) + 1)
    reached = np.interp(shares, np.append(0.0, failures / failures[-1]), clock)
    return Spacings(
        np.diff(reached), np.interp(reached[1:], clock, layout.cuts), layout.cuts, clock
    )
