import numpy as np
import pytest

from wearout import datasets


@pytest.mark.parametrize("name", datasets.names())
def test_every_set_has_times_and_flags_and_describes_its_own_size(name):
    frame = datasets.load(name)
    assert list(frame.columns[:2]) == ["time", "event"]
    assert not frame.isna().any(axis=None)
    assert (frame["time"] > 0).all()
    assert set(frame["event"]) <= {0, 1}
    contents, credit = datasets.describe(name).split(" Source: ")
    assert f" {len(frame)} " in contents
    assert f" {frame['event'].sum()} " in contents
    assert credit


# Units and events in R's own copies: survival::lung, survival::gbsg and MASS::gehan.
@pytest.mark.parametrize(
    ("name", "column", "counts"),
    [
        ("lung", "sex", {"female": [90, 53], "male": [138, 112]}),
        ("gbsg2", "hormone", {"no": [440, 205], "yes": [246, 94]}),
        ("leukemia", "treatment", {"6-MP": [21, 9], "control": [21, 21]}),
    ],
)
def test_event_coding_agrees_with_r(name, column, counts):
    table = datasets.load(name).groupby(column)["event"].agg(["size", "sum"])
    assert {group: list(row) for group, row in table.iterrows()} == counts


@pytest.mark.parametrize(
    ("plane", "n", "measure"), [("7909", 29, 0.153010), ("8045", 16, 0.193384)]
)
def test_aircon_gives_the_known_hnbue_measures(plane, n, measure):
    hours = datasets.load("aircon").query("plane == @plane")["time"]
    assert len(hours) == n
    assert 1 - np.mean(hours**2) / (2 * hours.mean() ** 2) == pytest.approx(measure, abs=5e-7)


def test_late_entry_comes_before_the_exit():
    frame = datasets.load("aids")
    assert (frame["entry"] < frame["time"]).all()
    assert (frame["entry"] > 0).any()


def test_changing_a_loaded_frame_leaves_the_next_one_alone():
    frame = datasets.load("aircon")
    frame.loc[0, "time"] = -1
    assert datasets.load("aircon").loc[0, "time"] == 310


@pytest.mark.parametrize("function", [datasets.load, datasets.describe])
@pytest.mark.parametrize("name", ["lungs", None])
def test_an_unknown_name_lists_the_names(function, name):
    with pytest.raises(ValueError, match=r"no data set named .* aids, aircon, .* lung"):
        function(name)
