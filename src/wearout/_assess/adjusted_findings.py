"""The evidence, allowing for covariates."""

from wearout._assess.findings import Findings
from wearout._sample.lifetimes import Lifetimes
from wearout._types import Seed


def adjusted_findings(data: Lifetimes, n_resamples: int, rng: Seed) -> Findings:
    """The evidence."""
    raise ValueError("assess cannot allow for covariates. Use assess_groups.")
