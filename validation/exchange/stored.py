"""The reference file that is kept in the repository: where it is, and which cases it holds."""

from fnmatch import fnmatchcase
from pathlib import Path

PATH = Path(__file__).with_name("reference.json")
# Every statistic, route, estimate and kind of data, on small made-up samples. R's data sets stay
# in R, under their own licences.
PATTERNS = (
    # Exact and right-censored times
    "twelve/auto/exact/*()/*",
    "twelve/auto/simulation/*",
    "twelve-censored/kaplan-meier/asymptotic/*",
    "twelve-censored/spacings/*/K1()/*",
    "twelve-censored/kaplan-meier/auto/*",
    "tied-censored/*/K1()/*",
    "late-entry-tied/*/K1()/*",
    "counts/*/K1()/*",
    "twelve*/omnibus/*",
    "twelve+tied/*",
    "twelve-censored+tied-censored/*",
    # Intervals, grids and covariates
    "life-table/*",
    "mixed-intervals/*/K1()/*",
    "late-visits/*/K1()/*",
    "counts-*/K1()/*",
    "entrants-*/K1()/*",
    "rounded-*/K1()/*",
    "months*/K1()/*",
    "sites*/K1()/*",
    "sites/auto/simulation/*",
    # Verdicts and estimates
    "fixed-end/assess/*",
    "months-all-up/assess/*",
    "twelve/assess/*",
    "infant-deaths/assess/*",
    "heaped/assess/*",
    "infant-deaths/monotone_hazard_test/*",
    "schedule/*",
    "weeks/*",
    "weeks-low-start/*",
    "sites/assess/*",
    "tied-bathtub/assess/*",
    "batches-sold/assess/*",
    "weeks-steep/weibull_fit()",
    "twelve/*)",
    "late-entry-tied/*)",
    "mixed-intervals/*)",
    "sites/*)",
    # Repair logs
    "few-systems/*",
    "monthly-log/*",
    "regular-repairs/*",
    "late-log/*",
    "dated-log/trend_test/*",
    # Dates and rivals
    "records-late/*",
    "records-stated/rivals",
    "years/*",
    "years-as-of/*",
    "labelled/*",
    # Groups and forecasts
    "life-table+late-visits+censored/*",
    "fixed-end/forecast(*",
)


def holds(case_id: str) -> bool:
    return any(fnmatchcase(case_id, pattern) for pattern in PATTERNS)
