"""Dates as field files give them: registers, dated logs, whole years and placeholders."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import wearout as wo
from wearout._files import FileError
from wearout._repairs.trend import trend_of

CASES = Path(__file__).parent / "cases"
AS_OF = "--as-of 2025-01-01"
REGISTER = "asset,installed,site\nA,2020-01-02,n\nB,2020-01-03,s\nC,2020-01-04,n\n"


def trend(reading):
    return trend_of(reading.logs[None].read(), "two-sided", 0.05, None)


@pytest.mark.parametrize(
    ("name", "size", "is_late"),
    [
        ("records_begin_late", (1832, 480), True),  # The first failure only opens the records.
        ("newer_builds_better", (2500, 594), False),
        ("harder_use_since_2023", (1200, None), False),
        ("open_end_9999", (300, 144), False),
    ],
)
def test_two_dates_need_no_options_and_keep_the_calendar(command, name, size, is_late):
    found = command(CASES / f"{name}.csv", AS_OF)
    data, ends = found.data, pd.read_csv(CASES / f"{name}.csv").failed
    assert (data.n, data.n_events) == (size[0], size[1] or ends.count())
    assert (data.entry is not None, bool(found.warnings)) == (is_late, is_late)
    assert (data._ids[0], len(data._start)) == ("A0000", data.n)


def test_the_calendar_can_be_stated_or_turned_off(command):
    path = CASES / "records_begin_late.csv"
    stated = command(path, f"{AS_OF} --records-from 2005")
    assert (stated.warnings, stated.data.n_events) == ((), 481)
    plain = command(path, f"{AS_OF} --no-calendar").data
    assert (plain.entry, plain._start) == (None, None)
    with pytest.raises(FileError, match="'failed' has failures before the records in rows"):
        command(path, f"{AS_OF} --records-from 2010")


def test_a_group_whose_records_begin_late_gets_its_own_entry(command):
    late = pd.read_csv(CASES / "records_begin_late.csv").assign(site="late")
    early = pd.DataFrame({"installed": "1950-01-02", "failed": ["1950-06-03"], "site": "early"})
    found = command(pd.concat([late, early]).to_csv(index=False), f"{AS_OF} --group site")
    assert found.data.entry is None
    assert found.groups["late"].entry is not None
    assert found.warnings[0].startswith("In 'late': No failure is dated before 2005")


@pytest.mark.parametrize("name", ["returns_only", "install_year_break_date"])
def test_a_list_of_failures_is_refused(command, name):
    with pytest.raises(FileError, match="--register FILE"):
        command(CASES / f"{name}.csv")


@pytest.mark.parametrize(
    "end", ["9999-12-31", "31/12/2999", "1900-01-01", "0000-00-00", "99991231"]
)
def test_a_placeholder_is_no_date(typed, end):
    text = f"installed,failed\n2024-01-15,2024-01-25\n2024-01-20,{end}\n"
    assert typed(text, as_of="2024-02-09") == "10 20+"
    with pytest.raises(FileError, match=r"empty in row 3.*--as-of"):
        typed(text)
    with pytest.raises(FileError, match="'installed' has no value in row 3"):
        typed(f"installed,failed\n2024-01-15,2024-01-25\n{end},2024-01-26\n")


@pytest.mark.parametrize(
    ("start", "end"),
    [
        (["1949", "1955", "1960"], ["2004-03-05", "2001-07-09", None]),
        (["2001-03", "2002-11", "2003-01"], ["2004-03", "2002-11", None]),
        (["1990", "1991-05-06", "1992-07"], ["2004-03-05", "1991", None]),
        ([1990, 1991, 1992], [2004, 1999, None]),
        ([1990.5, 1991.25, 1992], [2004.1, 1999, None]),
    ],
)
def test_whole_years_and_months_are_read_as_such(start, end):
    expected = wo.Lifetimes.from_dates(start, end, as_of="2005-06-30")
    found = wo.read(pd.DataFrame({"installed": start, "failed": end}), as_of="2005-06-30")
    np.testing.assert_allclose([found.lower, found.upper], [expected.lower, expected.upper])


def test_an_odometer_has_no_calendar(read):
    text = "km start,km end\n1800,2050\n1900,2000\n"
    assert read(text, start="km start", end="km end").data._start is None


def test_a_time_like_a_code_stops_the_run(typed):
    text = "hours\n120\n340\n99999\n560\n"
    with pytest.raises(FileError, match=r"99999 in row 4.*--large-times keep"):
        typed(text)
    assert typed(text, large_times="keep") == "120 340 99999 560"
    assert typed("hours\n120\n340\n999\n560\n") == "120 340 999 560"


def test_labels_and_ids_follow_their_rows(read):
    rows = [f"00{i},{i},{i % 2},{['n', 's', ''][i % 3]},{'ab'[i % 2]}" for i in range(1, 19)]
    text = "\n".join(["serial,hours,event,site,bin", "000,,1,n,b", *rows])
    data = read(text, nan_policy="omit").data
    assert data._ids[:2].tolist() == ["001", "002"]
    assert {k: v[:3].tolist() for k, v in data._labels.items()} == {"site": ["s", "(blank)", "n"]}


def test_a_log_and_its_register_give_the_one_table():
    log, register = (CASES / f"two_tables_{name}.csv" for name in ("log", "register"))
    whole = wo.read(CASES / "open_end_9999.csv", as_of="2025-01-01")
    for source in (register, pd.read_csv(register)):
        joined = wo.read(log, register=source, id="asset", as_of="2025-01-01")
        assert joined.to_frame().equals(whole.to_frame())


@pytest.fixture
def joined(typed, tmp_path):
    def read_with(log, register=REGISTER, **options):
        (tmp_path / "register").write_text(register)
        return typed(log, register=tmp_path / "register", as_of="2020-02-02", **options)

    return read_with


def test_a_register_gives_starts_removals_and_survivors(joined):
    log = "asset,date\nA,2020-01-12\n"
    assert joined(log) == "10 30+ 29+"
    assert joined(log + "A,2020-01-17\n", repairs=True) == "10 5 16+ 30+ 29+"
    removed = "asset,date,removed\nA,2020-01-02,\nB,2020-01-03,2020-01-07\n"
    assert joined(log, removed, start="date") == "10 4+"


@pytest.mark.parametrize(
    ("log", "options", "message"),
    [
        ("asset,date\nA,2020-01-12\na1,2020-01-13", {}, "row 3 of the log, such as 'a1'.*'A'"),
        ("asset,date\nA,2020-01-12\nA,2020-01-13", {}, "'A' come again, in row 3.*--repairs"),
        ("asset,date\nA,2020-01-12\nB,", {}, "'date' has no value in row 3"),
        ("asset,date,job\nA,2020-01-12,failed\nB,2020-01-13,planned", {}, "has not failed"),
        ("asset,date,job\nA,2020-01-12,x\nB,2020-01-13,y", {"where": {"job": "x"}}, "as running"),
    ],
)
def test_a_log_that_does_not_fit_its_register_is_refused(joined, log, options, message):
    with pytest.raises(FileError, match=message):
        joined(log, **options)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("work_orders", "", (3, 45, "no-evidence")),
        ("calendar_years", "", (1, 170, "decreasing")),
        ("log_starts_late", "--entry entry", (20, 221, "no-evidence")),
    ],
)
def test_logs_as_they_are_exported(command, name, options, expected):
    found = trend(command(CASES / f"{name}.csv", f"--repairs {options}"))
    assert (found.n, found.n_events, found.trend) == expected


def test_a_dated_log_is_watched_between_its_rows_or_the_dates_given(typed):
    text = "day,pump\n2020-01-05,A\n2020-01-08,A\n2020-01-15,A\n"
    assert typed(text, repairs=True, id="pump") == "3 7"
    watch = {"records_from": "2020-01-02", "as_of": "2020-01-17"}
    assert typed(text, repairs=True, id="pump", date="day", **watch) == "3 7 2+"
    with pytest.raises(FileError, match=r"--repairs .* --register FILE"):
        typed(text, date="day")
    with pytest.raises(FileError, match=r"--register FILE.* --repairs"):
        typed(text)


def test_a_log_that_begins_long_after_its_systems_feigns_no_trend(command):
    generator = np.random.default_rng(0)
    days = np.datetime64("2015-01-01") + generator.integers(0, 3000, 120)
    log = pd.DataFrame({"asset": np.arange(120) % 6, "new": "1995-03-04", "date": days})
    text, options = log.to_csv(index=False), "--repairs --start new --date date --as-of 2023-03-20"
    assert trend(command(text, options)).trend == "no-evidence"
    assert trend(command(text, f"{options} --no-calendar")).trend == "increasing"
