"""The audit of forecasts runs, and would notice a wrong interval."""

import pandas as pd

from validation.audit.forecasts import forecast_row, summarise_forecasts
from validation.audit.run import rows_of
from validation.audit.summary import Summary


def summary_of(rows):
    summarise_forecasts(rows, summary := Summary())
    return summary


def test_a_few_worlds_meet_the_target():
    summary = summary_of(rows_of(forecast_row, 0, range(30)))
    assert "within the ages" in str(summary)
    assert not summary.misses


def test_too_narrow_and_too_wide_are_both_misses():
    rows = pd.DataFrame({"refused": False, "within": True, "recording": ["exact"] * 500})
    missed = [bool(summary_of(rows.assign(covers=share)).misses) for share in (0.85, 0.95, 1.0)]
    assert missed == [True, False, True]
