"""A slice of the study, and that the stored study is whole and is what the docs show."""

import pytest
from scipy import stats

from validation.calibration.cells import FalseVerdict, OneSample, RightVerdict, TwoSample, all_cells
from validation.calibration.page import PAGE, render
from validation.calibration.study import read_results, run_study
from validation.calibration.targets import with_targets
from wearout.statistics import catalogue

# The chance that a slice fails although every true rate is on its target.
FALSE_ALARM = 0.001


def off_target(results):
    rows = with_targets(results)
    law = stats.binom(rows["samples"], rows["low"]), stats.binom(rows["samples"], rows["high"])
    tail = FALSE_ALARM / len(rows)
    return rows[(law[0].cdf(rows["hits"]) < tail) | (law[1].sf(rows["hits"] - 1) < tail)]


@pytest.mark.parametrize(
    ("cell", "samples"),
    [
        (OneSample("exponential 25%", 15), 400),
        (OneSample("late entry", 50), 300),
        (TwoSample(("none", "exponential 50%"), (50, 50)), 500),
        (FalseVerdict("fixed end 50%", 15), 200),
        (RightVerdict("bathtub"), 20),
    ],
    ids=lambda value: getattr(value, "name", None),
)
def test_a_slice_is_on_target(cell, samples):
    results = run_study([cell], samples)
    assert results["hits"].sum() > 0
    assert off_target(results).empty


def test_the_same_check_fails_the_published_tests_at_a_fixed_end():
    results = run_study([OneSample("fixed end 50%", 50)], 300)
    assert off_target(results).empty
    published = results[results["variant"] == "published"].assign(variant="default")
    assert {"K1", "L2(0)", "Q1(3)", "P2(1, 1)"} <= set(off_target(published)["test"])


def test_the_stored_study_has_every_cell_and_statistic():
    results = read_results()
    cells = results.groupby(["part", "design", "n"])
    assert {", ".join(key) for key, _ in cells} == {cell.name for cell in all_cells()}
    expected = {type(statistic).__name__ for statistic in catalogue()}
    for (part, *_), rows in cells:
        assert rows["samples"].max() >= 2000 or rows["expected_failures"].max() < 10
        if part == "one-sample":
            default = rows.loc[rows["variant"] == "default", "test"]
            assert set(default.str.extract(r"(\w+)")[0]) == expected


def test_the_page_shows_the_stored_study():
    assert PAGE.read_text(encoding="utf-8") == render(read_results())
