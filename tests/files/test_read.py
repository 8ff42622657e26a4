"""`wearout.read`: paths and data frames, with keywords and messages in Python's spelling."""

import dataclasses
import inspect
from datetime import date

import numpy as np
import pandas as pd
import pytest

import wearout as wo
from tests.support import AWKWARD
from wearout._files import ReadOptions

COLUMNS = {"Hours": [5.5, 7, 9], "Mode": ["Seal", "Shaft", "Suspended"], "site": ["n", "s", "n"]}


def test_every_option_but_group_is_a_keyword():
    options = {field.name for field in dataclasses.fields(ReadOptions)} - {"group"}
    assert set(inspect.signature(wo.read).parameters) == options | {"source"}


@pytest.mark.parametrize("kind", ["path", "text", "pandas", "polars", "arrow"])
def test_every_source_gives_the_same_lifetimes(tmp_path, kind):
    path = tmp_path / "pumps.csv"
    pd.DataFrame(COLUMNS).to_csv(path, index=False)
    source = {
        "path": lambda: path,
        "text": lambda: str(path),
        "pandas": lambda: pd.DataFrame(COLUMNS).convert_dtypes(),
        "polars": lambda: pytest.importorskip("polars").DataFrame(COLUMNS),
        "arrow": lambda: pytest.importorskip("pyarrow").table(COLUMNS),
    }[kind]()
    data = wo.read(source, where={"site": "n"})
    assert isinstance(data, wo.Lifetimes)
    assert (data.durations.tolist(), data.event_observed.tolist()) == ([5.5, 9], [True, False])
    assert data.notes[0] == "Read time = 'Hours', event = 'Mode'."


def test_large_ids_with_a_null_stay_apart():
    polars = pytest.importorskip("polars")
    frame = polars.DataFrame({"k": [2**60, 2**60 + 1, None], "time": [5, 7, 9]})
    assert wo.read(frame, id="k", nan_policy="omit").n == 2


def test_typed_columns_keep_their_meaning():
    frame = pd.DataFrame({"time": pd.to_timedelta([36, 48], unit="h"), "event": [True, False]})
    frame["dose"] = pd.Categorical([1, 2])
    data = wo.read(frame, adjust="dose", resolution=pd.Timedelta(hours=12), rounding="down")
    assert (data.durations.tolist(), data.resolution, data.rounding) == ([1.5, 2], 0.5, "down")
    assert data.covariates["dose"].tolist() == ["1", "2"]
    dates = pd.DataFrame({"installed": [date(2024, 1, 1)] * 2, "removed": [date(2024, 1, 3), None]})
    assert wo.read(dates, as_of=date(2024, 1, 9)).durations.tolist() == [2, 8]


def test_a_named_index_is_a_column():
    frame = pd.DataFrame({"failures": [3, 2], "suspensions": [0, 5]}, pd.Index([1, 2], name="year"))
    assert wo.read(frame).durations.tolist() == [1, 2, 2]


@pytest.mark.parametrize(
    "data",
    [
        wo.Lifetimes([5, 7, 9], [1, 1, 0], entry=[0, 2, 3], weights=[4, 5, 6]),
        wo.Lifetimes.from_intervals([0, 2, 9], [4, 5, None], entry=[0, 1, 3], weights=[4, 5, 6]),
        wo.Lifetimes([5, 7, 9], covariates={"count": [1, 4, 2], "time": ["a", "A", "b"]}),
        wo.Lifetimes([5, 7, 9], [1, 1, 0], mode=["a", "b", None], resolution=1, rounding="down"),
        wo.Lifetimes.from_dates(
            ["2020-01-10", "2020-03-05"], ["2020-02-09", None], as_of="2020-03-25"
        ),
    ],
)
def test_to_frame_reads_back(data):
    back = wo.read(data.to_frame())
    pd.testing.assert_frame_equal(back.to_frame(), data.to_frame())
    for name in ("resolution", "rounding", "_start", "_in_days"):
        assert np.array_equal(getattr(back, name), getattr(data, name))
    assert list(back.covariates or ()) == list(data.covariates or ())


def test_the_advice_can_be_pasted_into_the_call():
    frame = pd.DataFrame(COLUMNS).rename(columns={"Mode": "What happened"})
    with pytest.raises(ValueError, match="has not failed") as caught:
        wo.read(frame)
    assert 'event="What happened", event_value=["Seal", "Shaft"]' in str(caught.value)
    assert "--" not in str(caught.value)
    assert wo.read(frame, event="What happened", event_value=["Seal", "Shaft"]).n_events == 2


def test_a_word_after_a_keyword_is_not_its_value():
    frame = pd.DataFrame({"a": [1, 2], "b": [5, 9]})
    with pytest.raises(ValueError, match=r"^as_of needs dates, but start and end hold plain"):
        wo.read(frame, start="a", end="b", as_of="2025-01-01")


def test_a_keyword_that_only_the_command_line_has_is_not_advised():
    frame = pd.DataFrame({"time": [5, 7, 3, 4], "end point": ["OS", "OS", "PFS", "PFS"]})
    with pytest.raises(ValueError, match=r'as in where=\{"end point": "OS"\}; or give ignore='):
        wo.read(frame)


@pytest.mark.parametrize("name", AWKWARD)
def test_a_name_is_never_altered_and_its_advice_can_be_pasted(name):
    frame = pd.DataFrame({"time": [5, 7, 9], name: [f"{name} 1", f"{name} 2", "Suspended"]})
    with pytest.raises(ValueError, match="has not failed") as caught:
        wo.read(frame)
    assert f"of column '{name}' seems" in str(caught.value)
    advice = str(caught.value).split(". Give ")[1].split(", with event_value")[0]
    data = wo.read(frame, **eval(f"dict({advice})"))
    assert data.n_events == 2
    assert data.notes[0] == f"Read time = 'time', event = '{name}'."


def test_a_doubt_is_warned_of_once_and_kept():
    with pytest.warns(wo.WearoutWarning, match="R's coding") as caught:
        data = wo.read(pd.DataFrame({"time": [5, 7], "status": [2, 1]}))
    assert len(caught) == 1
    assert "R's coding" in repr(data)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"where": "site=n"}, "where: expected a mapping"),
        ({"nan_policy": "drop"}, "nan_policy must be one of"),
        ({"as_of": "03/04/2025"}, "as_of: expected a date"),
        ({"skip_rows": [0]}, "skip_rows: expected row numbers"),
        ({"time": ["Hours"]}, "time: expected a name"),
        ({"time": "hrs"}, "time: there is no column 'hrs'"),
        ({"sheet": 1}, "not for a data frame"),
        ({"event": "Mode", "no_event": True}, "event does not go with no_event"),
        ({"resolution": -1}, "resolution must be"),
    ],
)
def test_a_bad_keyword_is_named(keywords, message):
    with pytest.raises(ValueError, match=message):
        wo.read(pd.DataFrame(COLUMNS), **keywords)


def test_arrays_are_pointed_to_lifetimes():
    with pytest.raises(TypeError, match=r"Lifetimes\(durations"):
        wo.read(np.arange(3))


def test_entry_in_no_stated_unit_is_refused_beside_timedeltas():
    frame = pd.DataFrame({"time": pd.to_timedelta([5, 9], unit="D"), "since": [0, 2]})
    with pytest.raises(ValueError, match="no stated unit"):
        wo.read(frame, entry="since")
