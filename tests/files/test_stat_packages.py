"""Stata, SPSS and SAS."""

import io
import sys
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

from tests.files.writers import spss, stata, transport
from wearout._files import FileError
from wearout._files.formats import isolation

TIMES = [2.1, 3.5, 5.0]


def labelled(codes, labels, write=stata):
    return write({"time": TIMES, "status": codes}, variable_value_labels={"status": labels})


@pytest.mark.parametrize("write", [stata, spss])
def test_labels_and_not_codes_say_who_died(read, write):
    # Read by R's convention, these codes would mean the opposite.
    found = read(labelled([1, 2, 1], {1: "1. Dead", 2: "2. Alive", 9: "Unused"}, write))
    assert found.data.event_observed.tolist() == [True, False, True]
    assert "Column 'status' was read by its value labels: 1 = 'Dead', 2 = 'Alive'." in found.notes


def test_unknown_labels_need_the_failure_named_by_label_or_code(typed):
    content = labelled([0, 1, 0], {0: "Popped", 1: "Taut"})
    with pytest.raises(FileError, match=r"event.value"):
        typed(content)
    assert typed(content, event_value="Popped") == typed(content, event_value="0") == "2.1 3.5+ 5"
    assert typed(content, censored="status") == "2.1 3.5+ 5"


def test_groups_take_their_labels(read):
    content = spss(
        {"time": TIMES, "site": ["b", "z", "x"]},
        variable_value_labels={"site": {"b": "Bern", "z": "Zürich"}},
    )
    assert list(read(content, group="site").groups) == ["Bern", "x", "Zürich"]


def test_spss_missing_codes_are_not_lifetimes(read):
    missing = {"time": [{"lo": 900, "hi": 999}, -1]}
    content = spss({"time": [2.0, 999, 5, -1, 950]}, missing_ranges=missing, compress=True)
    found = read(content, nan_policy="omit")
    assert found.data.durations.tolist() == [2, 5]
    assert "declares -1, 950, 999 in column 'time' to mean a missing value" in found.notes[0]


def test_stata_missing_codes_are_not_lifetimes(read):
    content = stata({"time": [2.0, "a", 5.0]}, missing_user_values={"time": ["a"]})
    with pytest.raises(FileError, match="no value in row 2"):
        read(content)


@pytest.mark.parametrize("write", [stata, spss, transport])
def test_dates_and_moments_give_the_time_between(typed, write):
    start, end = (
        [date(2024, 1, 31), date(1959, 12, 31)],
        [datetime(2024, 3, 1), datetime(1960, 1, 1, 12)],
    )
    assert typed(write({"start": start, "end": end})) == "30 1.5"


@pytest.mark.parametrize(("write", "display"), [(spss, "TIME8"), (transport, "TIME8.")])
def test_durations_do_not_wrap_at_midnight(typed, write, display):
    content = write({"time": [6 * 3600.0, 36 * 3600.0]}, variable_format={"time": display})
    assert typed(content) == "0.25 1.5"


@pytest.mark.parametrize("version", [114, 118])
def test_single_precision_gives_the_typed_decimals(typed, version):
    content = io.BytesIO()
    pd.DataFrame({"time": np.float32(TIMES)}).to_stata(content, version=version, write_index=False)
    assert typed(content.getvalue()) == "2.1 3.5 5"


def test_stset_says_which_columns_are_the_lifetimes(read):
    stset = {"_st": [1, 1, 1], "_d": [1, 0, 1], "_t": TIMES, "_t0": [0, 0, 4.0]}
    data = read(stata({"dose": [30, 10, 20], **stset})).data
    assert (data.durations.tolist(), data.entry.tolist()) == (TIMES, [0, 0, 4])
    assert data.event_observed.tolist() == [True, False, True]


@pytest.mark.parametrize("version", [5, 8])
def test_the_data_sets_of_a_transport_file_stay_apart(typed, version):
    first = transport({"time": [0.0, 2.5]}, table_name="PUMPS", file_format_version=version)
    second = transport({"time": [7.0, 8.0]}, table_name="FANS", file_format_version=version)
    content = first + second[240:]
    with pytest.raises(FileError, match=r"'PUMPS', 'FANS'.*--sheet"):
        typed(content)
    assert (typed(content, sheet="pumps"), typed(content, sheet="2")) == ("0 2.5", "7 8")


@pytest.mark.parametrize("write", [stata, spss, transport])
def test_a_file_cut_short_is_refused(read, write):
    with pytest.raises(FileError, match="damaged"):
        read(write({"time": np.arange(1.5, 100)})[:-300])


def test_text_in_another_encoding_needs_the_option(read):
    content = transport({"time": TIMES, "site": ["Malm?"] * 3}).replace(b"Malm?", b"Malm\xf6")
    with pytest.raises(FileError, match="--encoding"):
        read(content)
    assert list(read(content, encoding="latin1", group="site").groups) == ["Malmö"]


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("def read_sav(*_, **__): os._exit(1)", "SPSS file is damaged.*stopped without an answer"),
        ("def read_sav(*_, **__): time.sleep(60)", "SPSS file is damaged.*stopped without an"),
        ("def read_sav(*_, **__): os.kill(os.getpid(), 9)", "this computer's memory"),
        ("os._exit(1)", "pyreadstat package, which cannot be loaded"),
    ],
)
def test_a_reader_that_dies_or_hangs_is_survived(read, monkeypatch, tmp_path, code, message):
    content = spss({"time": TIMES})
    (tmp_path / "pyreadstat.py").write_text("import os, time\n" + code)
    monkeypatch.syspath_prepend(tmp_path)
    if "sleep" in code:
        monkeypatch.setattr(isolation, "_PATIENCE_SECONDS", 3)
    with pytest.raises(FileError, match=message):
        read(content)


@pytest.mark.parametrize("executable", ["", None, "/no/such/python", "false"])
def test_a_sound_file_is_read_without_a_python_to_start(typed, monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable)
    assert typed(stata({"time": [5.0, 6.0]})) == "5 6"


@pytest.mark.parametrize("flush", [True, False])
def test_a_path_object_and_start_up_noise_do_no_harm(typed, monkeypatch, tmp_path, flush):
    (tmp_path / "sitecustomize.py").write_text(f"print('Hello', end='', flush={flush})")
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path, tmp_path])
    monkeypatch.setattr(isolation.worker, "serve", lambda _: pytest.fail("no worker started"))
    assert typed(stata({"time": [5.0, 6.0]})) == "5 6"


@pytest.mark.parametrize("display", ["TIMEPT.", "HOURS8.", "DATEGRP.", "TODAY."])
def test_a_users_own_sas_format_is_no_date_or_time(typed, display):
    content = transport({"time": [5.5, 1373.7]}, variable_format={"time": display})
    assert typed(content) == "5.5 1373.7"


def test_the_missing_extra_is_named(read, monkeypatch):
    content = stata({"time": TIMES})
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(FileError, match=r"needs the pyreadstat package.*'files' extra"):
        read(content)
