"""A slice of the study, and that the stored study is whole and is what the docs show."""

import subprocess
import sys

import pandas as pd
import pytest

from validation.calibration import __main__ as command
from validation.calibration.page import render
from validation.calibration.study import all_cells, cell_names, read_results, run_cells
from validation.calibration.targets import with_targets
from wearout.statistics import catalogue

# The chance that a slice fails although every true rate is on its target.
FALSE_ALARM = 0.001


def run(name, samples):
    (results,) = run_cells([all_cells()[name]], samples)
    return results


def off_target(results):
    rows = with_targets(results, FALSE_ALARM)
    return rows[rows["misses"]]


@pytest.mark.parametrize(
    ("name", "samples"),
    [
        ("one-sample, exponential 25%, 15", 400),
        ("one-sample, late entry, 50", 300),
        ("two-sample, none / exponential 50%, 50/50", 500),
        ("omnibus, fixed end 50%, 50", 200),
        ("grids, months up, censoring exact, 100000", 100),
        ("covariates, 10 groups, fixed end, 100", 150),
        ("repair logs, Poisson, 4 repairs each, 10", 400),
        ("false verdict, fixed end 50%, 15", 200),
        ("right verdict, bathtub, 300", 20),
    ],
)
def test_a_slice_is_on_target(name, samples):
    results = run(name, samples)
    assert results["hits"].sum() > 0
    assert off_target(results).empty


def test_the_same_check_fails_the_published_tests_at_a_fixed_end():
    published = run("published, fixed end 50%, 50", 300).assign(variant="default")
    assert {"K1", "L2(0)", "Q1(3)", "P2(1, 1)"} <= set(off_target(published)["test"])


def test_an_interrupted_study_goes_on_where_it_stopped(tmp_path, monkeypatch):
    chosen = [name for name in all_cells() if name.startswith("repair logs")][:3]
    ran = []

    def stop_after_two(cells, *options):
        for cell, table in zip(cells, run_cells(cells, *options), strict=True):
            ran.append(cell)
            yield table
            if len(ran) == 2:
                raise KeyboardInterrupt

    command.run_resumably(chosen, 30, 1, tmp_path / "whole.csv")
    monkeypatch.setattr(command, "run_cells", stop_after_two)
    with pytest.raises(KeyboardInterrupt):
        command.run_resumably(chosen, 30, 1, tmp_path / "resumed.csv")
    assert not (tmp_path / "resumed.csv").exists()
    command.run_resumably(chosen, 30, 1, tmp_path / "resumed.csv")
    assert len(ran) == 3
    pd.testing.assert_frame_equal(
        *(read_results(tmp_path / f"{n}.csv") for n in ("whole", "resumed"))
    )


def test_a_trial_cannot_overwrite_the_stored_study():
    trial = [sys.executable, "-m", "validation.calibration", "--samples", "5"]
    done = subprocess.run(trial, capture_output=True, text=True)
    assert (done.returncode, "give --results" in done.stderr) == (2, True)


def test_the_stored_study_has_every_cell_and_statistic():
    results, cells = read_results(), all_cells()
    drawn = results.groupby(cell_names(results))["drawn"].agg(set).to_dict()
    assert drawn == {name: {part.samples} for name, (part, _) in cells.items()}
    ageing = {type(statistic).__name__ for statistic in catalogue()}
    omnibus = {type(statistic).__name__ for statistic in catalogue(omnibus=True)} - ageing
    for part, expected in (("one-sample", ageing), ("omnibus", omnibus)):
        for _, rows in results[results["part"] == part].groupby(["design", "n"]):
            assert set(rows["test"].str.extract(r"(\w+)")[0]) == expected


def test_the_pages_show_the_stored_study():
    pages = render(read_results())
    assert {page: page.read_text(encoding="utf-8") for page in pages} == pages
