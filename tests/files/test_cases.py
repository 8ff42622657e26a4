"""Files in the layouts of public reports and programs, with invented values."""

from pathlib import Path

import pytest

import wearout as wo
from wearout._files import FileError

CASES = Path(__file__).parent / "cases"
# 24 failures at the quantiles of a constant hazard, and 76 units still running.
HUNDRED = [
    *("mode_only", "removal_reason", "cause_blank", "failure_mode", "weibullpp_grouped", "fr"),
    *("number_of_fans", "count_unused", "omit_survivors", "minitab_start_end", "minitab_cf"),
    *("fnrn", "failure_date_flag"),
]


def case(name):
    return next(CASES.glob(f"{name}.*"))


def counts(reading):
    return reading.data.n, reading.data.n_events


def units(data):
    return sorted(
        zip(data.lower.repeat(data.weights), data.upper.repeat(data.weights), strict=True)
    )


@pytest.mark.parametrize("name", HUNDRED)
def test_one_sample_in_many_layouts_needs_no_option(command, name):
    found = command(case(name))
    assert counts(found) == (100, 24)
    assert units(found.data) == units(command(case("count_unused"), "--weights count").data)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("count_hidden_by_error", (20, 4)),
        ("start_stop", (16, 16)),
        ("survivors_column", (48, 24)),
        ("minitab_interval", (100, 100)),
        ("surpyval_left", (15, 14)),
        ("monthly_dfr", (1000, 317)),
        ("life_table", (100, 47)),
        ("nevada", (3070, 87)),
        ("cnsr_reasons", (18, 12)),
    ],
)
def test_what_has_one_meaning_needs_no_option(command, name, expected):
    assert counts(command(case(name))) == expected


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("repair_log", "", (28, 25)),
        ("repeated_rows", "", (16, 16)),
        ("adtte_two_params", "", (16, 15)),
        ("negative_censored", "", (16, 12)),
        ("cbio", "", (14, 10)),
        ("seer_export", "", (15, 11)),
        ("os_pfs", "--time PFS_MONTHS", (16, 14)),
        ("os_pfs", "--time OS_MONTHS", (16, 4)),
        ("os_pfs", "--event PFS_STATUS", (16, 14)),
        ("omit_survivors", "--time days_to_death --nan-policy omit", (100, 24)),
        ("omit_survivors", "--time days_to_last_follow_up --nan-policy omit", (100, 24)),
        ("survivors_column", "--time 1", (48, 24)),
        ("fr", "--time failures --nan-policy omit", (100, 24)),
        ("fnrn", "--time failures", (100, 24)),
        ("minitab_start_end", "--time Start", (100, 24)),
        ("minitab_start_end", "--time End --nan-policy omit", (100, 24)),
        ("minitab_interval", "--start Start --end End", (100, 100)),
        ("failure_mode", "--event-value Seal --event-value Bearing", (100, 24)),
        ("failure_mode", "--mode 'Failure Mode'", (100, 24)),
        ("failure_mode", "--where 'Failure Mode=Seal'", (100, 12)),
        ("cause_blank", "--mode Cause", (100, 24)),
        ("surpyval_left", "--event c --event-value 0", (15, 14)),
        ("surpyval_left", "--event c", (15, 14)),
        ("start_stop", "--time stop --entry start", (16, 16)),
        ("start_stop", "--time stop", (16, 16)),
        ("start_stop", "--start start --end stop", (16, 16)),
        ("life_table", "--time month --failures failures --suspensions suspensions", (100, 47)),
        ("life_table", "--failures failures --suspensions suspensions", (100, 47)),
        ("failure_date_flag", "--start min_date --end max_date", (100, 24)),
        ("failure_date_flag", "--start min_date --end first_fail", (100, 24)),
    ],
)
def test_all_advice_leads_to_the_right_sample(follow, name, options, expected):
    readings = follow(case(name), options)
    samples = [data for it in readings.values() for data in it.groups.values() or [it.data]]
    assert {(data.n, data.n_events) for data in samples} == {expected}


def test_a_repair_log_gives_its_gaps(command):
    data = command(case("repair_log"), "--id asset --repairs").data
    assert data.durations[:4].tolist() == [12, 38, 140, 220]
    assert data.durations.sum() == 3 * 900


def test_a_warranty_chart_gives_each_shipment_its_own_ages(command):
    frame = command(case("nevada")).data.to_frame()
    failed, running = (frame[frame["event"] == flag] for flag in (True, False))
    assert failed.groupby("time")["weights"].sum().to_dict() == {1: 29, 2: 25, 3: 18, 4: 11, 5: 4}
    assert running["weights"].tolist() == [476, 596, 562, 695, 654]
    assert running["time"].tolist() == [5, 4, 3, 2, 1]


def test_surpyval_has_two_left_censored_rows(command):
    assert units(command(case("surpyval_left")).data)[:3] == [(0, 5), (0, 6), (8, 8)]


def test_the_survivors_cannot_be_omitted_even_when_their_times_are_ignored(command):
    options = "--time days_to_death --nan-policy omit --ignore days_to_last_follow_up"
    with pytest.raises(FileError, match="would fake wear-out"):
        command(case("omit_survivors"), options)


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("mode_only", "no-evidence"),
        ("minitab_interval", "no-evidence"),
        ("life_table", "no-evidence"),
        ("monthly_dfr", "early-failures"),
    ],
)
def test_the_verdict_is_that_of_the_true_hazard(name, verdict):
    assert wo.assess(wo.read(case(name)), n_resamples=199).verdict == verdict
