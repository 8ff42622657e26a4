"""Tests of whether lifetimes age, for complete and right-censored data."""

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
    "datasets",
    "dmrl_test",
    "hnbue_test",
    "idmrl_test",
    "ifr_test",
    "ifra_test",
    "more_hnbue_test",
    "nbu_test",
    "nbue_test",
    "power",
    "rimrl_null",
    "rimrl_test",
    "sample_size",
    "statistics",
]
