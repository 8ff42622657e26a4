"""What a row is follows from the cells: under any names, a table is read rightly or refused."""

import gzip
import re
import shlex
import string

import numpy as np
import pandas as pd
import pytest

import wearout as wo
from tests.files.test_cases import case, counts
from wearout._files import FileError

# For each file: what a user would first try, the options that are needed, and the right counts.
TABLES = {
    "survival_curve": (["--time Time"], None, None),
    "at_risk_table": (["--time time", "--lower lower --upper upper"], None, None),
    "cumulative_test_time": (["--time T"], None, None),
    "counts_by_year": (["--time age"], "--time age --failures total", (1623, 1623)),
    "period_life_table": (["--time Age"], "", (100_000, 99_090)),
    "germination_long": (["--time Time"], "--time Time --failures nSeeds", (41, 41)),
    "germination_wide": ([], "", (180, 159)),
    "oasis": ([], "--where block=control", (66, 59)),
    "inspection_counts_no_survivors": (["--time days --on-test 200"], "--on-test 200", (200, 91)),
    "enter_exit": (["--time exit --event event"], "", (299, 246)),
    "daily_disks": (
        ["--time smart_9_raw --event failure"],
        "--time smart_9_raw --id serial_number",
        (300, 112),
    ),
    "two_endpoints": (["--time prog_t"], "--time prog_t", (400, 139)),
    "visits_and_death_time": (
        ["--time TIME --event DEATH", "--time TIMEDTH --event DEATH"],
        "--time TIMEDTH --id RANDID",
        (250, 98),
    ),
    "run_to_failure": (["--time cycle"], "--time cycle --id unit --last-row failed", (15, 15)),
    "stints": (["--time duration --event event"], "--id SN", (200, 103)),
    "omit_drops_survivors": (["--time days --nan-policy omit"], None, None),
    "churn": (["--time tenure --event Churn"], "", (200, 104)),
}
ENTER_LATE = ("enter_exit", "daily_disks")


def renamed(name):
    """Give a file's text with its columns named a, b, c, and each old name's new one."""
    content = case(name).read_bytes()
    lines = (gzip.decompress(content) if content[0] == 0x1F else content).decode().splitlines()
    header = lines[{"period_life_table": 2, "oasis": 1}.get(name, 0)]
    old = header.split(",") if "," in header else header.split()
    names = dict(zip(old, string.ascii_lowercase, strict=False))
    new = ("," if "," in header else "\t").join(names.values())
    return "\n".join(new if line == header else line for line in lines), names


def is_right(name, reading):
    is_late = reading.data.entry is not None
    return counts(reading) == TABLES[name][2] and is_late == (name in ENTER_LATE)


@pytest.mark.parametrize("name", [name for name in TABLES if TABLES[name][2]])
def test_the_right_sample(command, name):
    assert is_right(name, command(case(name), TABLES[name][1]))


@pytest.mark.parametrize("is_renamed", [False, True])
@pytest.mark.parametrize("name", TABLES)
def test_a_table_and_its_advice_are_right_or_refused(command, follow, name, is_renamed):
    content, names = renamed(name) if is_renamed else (case(name), {})
    tries, needed, expected = TABLES[name]
    for options in dict.fromkeys([needed if "--on-test" in str(needed) else "", *tries]):
        words = [names.get(word, word) for word in shlex.split(options)]
        found = follow(content, shlex.join(words))
        # Of the two codings that are offered for unknown flags, the user knows the right one.
        found = {
            path: it for path, it in found.items() if not re.search("--censored|--group", path)
        }
        assert all(is_right(name, it) for it in found.values()), list(found)
        assert found or is_renamed or expected is None or options not in tries


def test_blocks_are_groups(command):
    groups = command(case("oasis"), "--group block").groups
    assert {name: (it.n, it.n_events) for name, it in groups.items()} == {
        "control": (66, 59),
        "treated": (67, 61),
    }


def test_a_header_that_only_repeats_is_passed_over(typed):
    assert typed("time,event\n5,1\ntime,event\n6,0\n") == "5 6+"


@pytest.mark.parametrize("above", ["Values,Values", "Values,", "Values,Other"])
def test_a_heading_above_the_names_is_not_the_header(typed, above):
    assert typed(f"{above}\nhours,count\n5,2\n9,3\n") == "5*2 9*3"


def test_a_period_life_table_has_intervals_and_an_open_last_age(command):
    found = command(case("period_life_table"))
    rows = found.data.to_frame().to_numpy()
    assert rows[[0, -1]].tolist() == [[0, 1, 526], [104, np.inf, 910]]
    assert "radix" in found.warnings[0]


@pytest.mark.parametrize("name", ENTER_LATE)
def test_late_entry_shows_the_constant_hazard(command, name):
    data = command(case(name), TABLES[name][1]).data
    low, high = wo.weibull_fit(data).shape_interval
    assert low < 1 < high


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ("hours / 5 / 9 / 7", {"on_test": 10}, "5 9 7 9+*7"),
        ("day,failures / 1,2 / 2,3 / 3,0", {"on_test": 9}, "1*2 2*3 3+*4"),
        ("lower,upper,count / 0,4,2 / 4,8,3", {"on_test": 9}, "0-4*2 4-8*3 8+*4"),
        ("day 1,day 3,day 7 / 2,0,1", {"on_test": 9}, "0-1*2 3-7 7+*6"),
        ("k,t / a,1 / a,2 / b,1 / a,3 / b,2", {"id": "k", "last_row": "failed"}, "3 2"),
        ("k,t,e / a,9,0 / a,4,1 / b,2,0 / b,5,0", {"id": "k"}, "13 7+"),
    ],
)
def test_options_say_what_the_rows_leave_out(typed, rows, options, expected):
    assert typed(rows.replace(" / ", "\n"), **options) == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"on_test": 1}, "less than the table's 2 units"),
        ({"on_test": 9, "group": "k"}, "does not go with --group"),
        ({"last_row": "failed"}, "--id COL"),
        ({"last_row": "failed", "id": "k"}, "nothing says which units failed"),
    ],
)
def test_options_that_the_table_contradicts(read, options, message):
    with pytest.raises(FileError, match=message):
        read("k,t,e\na,5,1\nb,9,0\n", **options)


@pytest.fixture
def units():
    generator = np.random.default_rng(0)
    life, watch = generator.exponential(50, (2, 200))
    return pd.DataFrame({"time": np.minimum(life, watch), "status": life < watch})


def test_endpoints_and_functions_of_the_time_are_no_entry(units):
    sooner = np.minimum(units["time"], units["time"].to_numpy()[::-1])
    data = wo.read(units.assign(a=sooner, b=np.log1p(units["time"]), c=units["time"] / 7))
    assert data.entry is None


def test_days_of_a_study_are_not_taken_for_ages_at_entry(units):
    entry = np.linspace(1, 99, len(units))[::-1] ** 0.99
    exit_ = np.minimum(entry + units["time"], 100)
    with pytest.raises(FileError, match="if each life began then"):
        wo.read(pd.DataFrame({"entry": entry, "exit": exit_, "event": exit_ < 100}))


def test_flags_are_not_taken_from_a_later_endpoint():
    frame = pd.read_csv(case("two_endpoints")).rename(columns={"prog": "x", "prog_t": "y"})
    with pytest.raises(FileError, match='event="x"'):
        wo.read(frame, time="y")


def test_a_hint_in_a_name_does_not_outweigh_the_cells(units):
    frame = pd.DataFrame({"x": units["time"].clip(upper=30), "status": units["time"] < 30})
    with pytest.raises(FileError, match='time="x"'):
        wo.read(frame.assign(**{"years smoking": np.arange(200) % 37}))


def test_a_worksheet_of_median_ranks_is_a_sample(units):
    times, ranks = np.sort(units["time"])[:12], (np.arange(12) + 0.7) / 12.4
    frame = pd.DataFrame({"time": times, "F": ranks, "y": np.log(-np.log1p(-ranks))})
    assert wo.read(frame).n == 12
    with pytest.raises(FileError, match="do not look like units"):
        wo.read(frame.assign(F=ranks / 2))


def test_omitting_rows_at_random_is_allowed_however_many_go(units):
    dose = np.where(np.arange(200) % 3, np.nan, np.arange(200))
    assert wo.read(units.assign(dose=dose), adjust="dose", nan_policy="omit").n == 67


def test_likely_columns_come_first_and_row_names_never(read):
    rows = "".join(f"{at},{at % 4 + 3},{at * 7 % 11}\n" for at in range(1, 9))
    with pytest.raises(FileError, match=r"any of 'week', 'x'\. "):
        read(",x,week\n" + rows)


@pytest.mark.parametrize(
    ("text", "options", "is_assumed"),
    [
        ("hours\n5\n9\n", {}, True),
        ("t,d\n5,3\n9,4\n", {"time": "t", "failures": "d"}, True),
        ("hours\n5\n9\n", {"no_event": True}, False),
        ("hours,event\n5,1\n9,1\n", {}, False),
        ("hours\n5\n9+\n", {}, False),
    ],
)
def test_that_every_unit_failed_is_kept_as_an_assumption(read, text, options, is_assumed):
    assert read(text, **options).data._taken_as_failed == is_assumed


def test_the_verdict_states_the_assumption_and_the_unit(units):
    data = wo.read(pd.DataFrame({"Hours": units["time"][:40]}))
    found = wo.assess(data, n_resamples=99)
    assert "only if no unit is still running" in found.summary
    assert re.search(r"ages 0 to [\d.]+ hours", found.summary)


@pytest.mark.parametrize(
    "estimate", [wo.hazard, wo.weibull_fit, wo.exponential_fit, wo.mean_residual_life]
)
def test_plots_name_the_unit(units, estimate):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    found = estimate(wo.read(units.rename(columns={"time": "Hours"})))
    assert found.plot(figure.subplots()).get_xlabel() == "Age (hours)"


def test_the_forecast_and_the_comparison_name_the_unit(units):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    data = wo.read(units.rename(columns={"time": "Hours"}))
    ahead, groups = wo.forecast(data, horizon=2), wo.compare_ageing({"a": data, "b": data})
    assert "in the next 2 hours" in ahead.summary
    assert ahead.plot(figure.add_subplot()).get_xlabel() == "Time from now (hours)"
    assert groups.plot(figure.add_subplot()).get_xlabel().endswith("(hours)")


@pytest.mark.parametrize(
    ("name", "unit"),
    [("Life (h)", "h"), ("OS_MONTHS", "months"), ("1000 hours", None), ("time", None)],
)
def test_the_unit_is_the_one_that_the_name_states(read, name, unit):
    assert read(f"{name},x\n5,a\n9,b\n", time=name).data._age_unit == unit
