import numpy as np
import pandas as pd
import polars as pl
import pytest

import wearout as wo

COLUMNS = {"time": "hours", "event": "failed", "group": "site"}


@pytest.fixture
def sites():
    generator = np.random.default_rng(1)
    shapes = np.repeat([2.5, 0.4], 60)
    frame = pd.DataFrame(
        {
            "site": np.repeat(["north", "east"], 60),
            "hours": generator.weibull(shapes),
            "failed": generator.random(120) < 0.9,
        }
    )
    return frame.sample(frac=1, random_state=1)


def test_each_row_is_the_assessment_of_its_group(sites):
    table = wo.assess_groups(sites, **COLUMNS).set_index("site")
    assert table["verdict"].to_dict() == {"east": "early-failures", "north": "wear-out"}
    for site, part in sites.groupby("site"):
        alone = wo.assess(part["hours"], part["failed"]).to_frame().loc[0]
        pd.testing.assert_series_equal(table.loc[site], alone, check_names=False)


def test_polars_gives_the_same_table(sites):
    table = wo.assess_groups(pl.DataFrame(sites.to_dict("list")), **COLUMNS)
    pd.testing.assert_frame_equal(table, wo.assess_groups(sites, **COLUMNS))


def test_no_row_is_lost_to_a_missing_label_or_a_tiny_group(sites):
    sites.loc[sites.index < 10, "site"] = None
    sites.loc[119, "site"] = "west"
    with pytest.warns(wo.WearoutWarning, match="1 of 4 groups"):
        table = wo.assess_groups(sites, **COLUMNS)
    assert table["site"][:3].tolist() == ["east", "north", "west"]
    assert table["n"].tolist() == [59, 50, pd.NA, 10]
    assert table.loc[2, "summary"].startswith("Too few failures")


def test_r_coding_is_settled_on_the_whole_frame(sites):
    sites["failed"] = np.where(sites["site"] == "north", 2, 1)
    with pytest.warns(wo.WearoutWarning) as caught:
        table = wo.assess_groups(sites, **COLUMNS)
    assert "R's" in str(caught[0].message)
    assert table["verdict"].isna().tolist() == [True, False]


def test_a_bad_cell_is_placed_in_the_whole_frame(sites):
    sites.iloc[77, 1] = -1
    with pytest.raises(ValueError, match="position 77"):
        wo.assess_groups(sites, **COLUMNS)


def test_several_keys_make_several_columns(sites):
    sites["shift"] = sites.index % 2
    table = wo.assess_groups(sites, **COLUMNS | {"group": ["site", "shift"]}, n_resamples=199)
    assert table[["shift", "n"]].to_numpy().tolist() == [[0, 30], [1, 30], [0, 30], [1, 30]]


@pytest.mark.parametrize(
    ("change", "message"),
    [({"time": "T"}, "0 columns named 'T'; its columns are 'site'"), ({"group": []}, "group must")],
)
def test_wrong_columns_are_refused(sites, change, message):
    with pytest.raises(ValueError, match=message):
        wo.assess_groups(sites, **COLUMNS | change)
