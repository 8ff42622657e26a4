"""Files that R wrote: see rds/make.R."""

import sys
from pathlib import Path

import pytest

from wearout._files import FileError


def saved(name):
    return (Path(__file__).parent / "rds" / f"{name}.rds").read_bytes()


@pytest.mark.parametrize("name", ["frame", "tibble", "dates", "surv-column", "surv-entry"])
def test_r_objects_give_the_same_lifetimes(typed, name):
    assert typed(saved(name)) == "2 3.5+ 5 8"


def test_a_vector_is_complete_data(typed):
    assert typed(saved("vector")) == "2 3.5 5 8"


def test_factors_give_their_labels(read):
    groups = read(saved("surv-column"), group="site").groups
    assert {name: data["durations"].tolist() for name, data in groups.items()} == {
        "Bern": [3.5, 8],
        "Zürich": [2, 5],
    }


def test_surv_brings_its_late_entry(read):
    assert read(saved("surv-entry")).data["entry"].tolist() == [0, 0, 0, 4]


def test_each_kind_of_na_is_missing(read):
    found = read(saved("missing"), group="site", nan_policy="omit")
    assert found.notes == ("Omitted 3 with missing values: rows 5, 6, 7.",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (saved("surv-interval"), "interval-censored"),
        (saved("list"), "must hold a data frame"),
        (saved("sequence"), "over the limit"),
        (saved("surv-column")[:150], "damaged"),
    ],
    ids=["interval", "list", "sequence", "cut short"],
)
def test_what_cannot_be_tested_is_refused(read, content, message):
    with pytest.raises(FileError, match=message):
        read(content)


def test_the_missing_extra_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "rdata", None)
    with pytest.raises(FileError, match=r"needs the rdata package.*'files' extra"):
        read(saved("frame"))
