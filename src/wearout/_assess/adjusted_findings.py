"""The evidence, allowing for covariates."""

import math
from dataclasses import replace

import numpy as np

from wearout._assess.adjusted_spacings import adjusted_turning_age
from wearout._assess.coarse_findings import coarse_findings
from wearout._assess.evidence import STATISTICS
from wearout._assess.findings import Findings, spacing_findings
from wearout._assess.joint_evidence import JointLaw, verdict_functions, weakest_rows
from wearout._inference.coarse import too_coarse
from wearout._inference.regression.adjustment import Adjustment
from wearout._inference.regression.law import null_law
from wearout._inference.regression.trends import Trends
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.load import load_sample
from wearout._types import Floats, Seed

# The share of a part's null mean, beyond a harmless size, by which that mean may be wrong.
_DOUBTED, _HARMLESS = 0.3, 0.5


def adjusted_findings(
    data: Lifetimes, n_resamples: int, rng: Seed, confidence: float = 0.95
) -> Findings:
    """The evidence. `confidence` is 1 less the verdict's level."""
    adjustment = Adjustment(data)
    if (plain := adjustment.without_covariates()) is not None:
        found = coarse_findings(plain, n_resamples, rng)
        return found or spacing_findings(load_sample(plain), n_resamples, rng)
    models, classes = adjustment.models, len(STATISTICS)
    functions = verdict_functions()[:classes]
    readings = [Trends(model, functions, with_parts=True) for model in models]
    if all(np.isnan(trends.z[:classes]).all() for trends in readings):
        raise too_coarse(data, "to tell ageing from the covariates")
    law = null_law(readings, "auto", n_resamples, rng, least=math.ceil(20 / (1 - confidence)))
    joint = JointLaw(law.joint_draws(slice(None), n_resamples, rng), law.draws is None)
    parts = _discounted(law.z[:, classes:], law.centre[:, classes:])
    with_shapes = bool(np.isfinite(np.add(*np.hsplit(parts, 2))).any())
    tables = [
        joint.rows(z, np.nan_to_num(values), with_shapes)
        for z, values in zip(np.hstack([law.z[:, :classes], parts]), law.statistic, strict=True)
    ]
    rows, disagreeing = weakest_rows(adjustment.readings, tables)
    rows[:classes] = [replace(row, method=law.method.name) for row in rows[:classes]]
    notes = [*adjustment.notes(), *disagreeing]
    if not with_shapes:
        notes.append("There are too few failures, or distinct ages, to look for a bathtub.")
    return Findings(
        rows=rows,
        turning_age=lambda is_bathtub: adjusted_turning_age(models[0], is_bathtub),
        spacings=None,
        unit=1.0,
        censoring="score",
        notes=tuple(notes),
        rate_ratios=models[0].rate_ratios(confidence),
    )


def _discounted(z: Floats, centres: Floats) -> Floats:
    """The parts' z, moved towards 0 where many small groups give them a large null mean.

    That mean is found with the hazard constant throughout, but a shape's evidence must also hold
    when only the part itself is flat.
    """
    doubt = _DOUBTED * np.maximum(np.abs(centres) - _HARMLESS, 0.0)
    return np.asarray(z - z.clip(-doubt, doubt))
