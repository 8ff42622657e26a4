"""The reference file that is kept in the repository: where it is, and which cases it holds."""

from fnmatch import fnmatchcase
from pathlib import Path

PATH = Path(__file__).with_name("reference.json")
# Every statistic, route, estimate and kind of data, on small made-up samples. R's data sets stay
# in R, under their own licences.
PATTERNS = (
    "twelve/auto/*()/*",
    "twelve-censored/*/*()/*",
    "twelve-censored/kaplan-meier/asymptotic/*",
    "twelve+tied/*",
    "twelve-censored+tied-censored/*",
)


def holds(case_id: str) -> bool:
    return any(fnmatchcase(case_id, pattern) for pattern in PATTERNS)
