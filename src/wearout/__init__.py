"""Tests of whether lifetimes age, for complete and right-censored data."""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from wearout import datasets, statistics
from wearout._assess.assess import assess
from wearout._assess.assessment import Assessment
from wearout._assess.groups import assess_groups
from wearout._errors import WearoutWarning
from wearout._inference.one_sample import (
    dmrl_test,
    hnbue_test,
    idmrl_test,
    ifr_test,
    ifra_test,
    nbu_test,
    nbue_test,
    rimrl_test,
)
from wearout._inference.several import ageing_tests
from wearout._inference.two_sample import more_hnbue_test
from wearout._planning.designs import FixedEnd, RandomCensoring, TypeII
from wearout._planning.efficacy import censoring_efficiency, pitman_efficacy
from wearout._planning.power import PowerStudy, power
from wearout._planning.sample_size import SampleSize, sample_size
from wearout._presentation.result import TestResult
from wearout._pvalue.rimrl_null import rimrl_null
from wearout._version import __version__

__all__ = [
    "Assessment",
    "FixedEnd",
    "PowerStudy",
    "RandomCensoring",
    "SampleSize",
    "TestResult",
    "TypeII",
    "WearoutWarning",
    "__version__",
    "ageing_tests",
    "assess",
    "assess_groups",
    "censoring_efficiency",
    "datasets",
    "distributions",
    "dmrl_test",
    "hnbue_test",
    "idmrl_test",
    "ifr_test",
    "ifra_test",
    "more_hnbue_test",
    "nbu_test",
    "nbue_test",
    "pitman_efficacy",
    "power",
    "rimrl_null",
    "rimrl_test",
    "sample_size",
    "statistics",
]

if TYPE_CHECKING:
    from wearout import distributions
else:

    def __getattr__(name: str) -> ModuleType:
        # The distributions subclass SciPy's, and scipy.stats takes a second to import.
        if name == "distributions":
            return importlib.import_module("wearout.distributions")
        raise AttributeError(f"module 'wearout' has no attribute {name!r}")
