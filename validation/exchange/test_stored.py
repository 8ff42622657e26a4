"""Checking against the stored reference, as someone without R does."""

import json
import math
import subprocess
import sys

import pytest

import wearout
from validation.__main__ import main
from validation.exchange import files, stored
from validation.exchange.answers import RESAMPLES, answers
from validation.exchange.compare import compare

VERSION_1 = stored.PATH.parent / "version-1" / "reference.json"
VERSION_2 = stored.PATH.parent / "version-2" / "reference.json"


@pytest.fixture(scope="module")
def kept():
    return files.read_reference(stored.PATH)


def test_the_installed_package_passes_without_r(kept):
    code = "import sys; sys.modules['rpy2'] = None; from validation.__main__ import main; main()"
    command = [sys.executable, "-c", code, "check"]
    printed = subprocess.check_output(command, cwd=stored.PATH.parents[2], text=True)
    assert f"PASSED. Cases compared: {len(kept.cases)}." in printed


def test_the_installed_package_passes_a_reference_of_version_1():
    assert main(["check", str(VERSION_1)]) == 0


def is_test_on_exact_times(case, samples):
    return case.function.endswith("_test") and all(
        "durations" in samples[name]
        and "covariates" not in samples[name]
        and not samples[name].get("resolution")
        # Its grid is left for the package to notice.
        and name != "months-untold"
        for name in case.samples
    )


def matches_scales(case, samples):
    censored = any(0 in samples[name].get("event_observed", []) for name in case.samples)
    return case.function == "more_hnbue_test" and case.arguments["age"] is None and censored


def test_a_reference_of_version_2_opens_whole_and_runs():
    """Its values on intervals, grids and covariates follow earlier definitions, and may differ. So
    do those that compare two censored samples overall."""
    raw = json.loads(VERSION_2.read_text(encoding="utf-8"))
    old = files.read_reference(VERSION_2)
    assert raw["version"] == 2
    assert [case.id for case in old.cases] == [case["id"] for case in raw["cases"]]
    assert old.samples.keys() == raw["samples"].keys()

    found = answers(old.cases, old.samples)
    assert [case.id for case in old.cases if case.expected.keys() - found[case.id].keys()] == []
    exact = [case for case in old.cases if is_test_on_exact_times(case, old.samples)]
    exact = [case for case in exact if not matches_scales(case, old.samples)]
    assert len(exact) > 200
    results = files.Results(RESAMPLES, {case.id: found[case.id] for case in exact})
    assert compare(exact, old.n_resamples, results).faults == []


def test_a_copy_that_lacks_a_function_fails_by_name(monkeypatch, capsys):
    monkeypatch.delattr(wearout, "weibull_fit")
    assert main(["check", "--only", "twelve/weibull_fit()", "--only", "twelve/ttt_curve()"]) == 1
    printed = capsys.readouterr()
    assert "twelve/weibull_fit(): AttributeError" in printed.err
    assert "Cases compared: 1; that differ: 0; without a result: 1." in printed.out


def test_without_the_package_the_message_says_so(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "wearout", None)
    assert main(["check"]) == 2
    assert "wearout is not installed" in capsys.readouterr().err


def test_one_file_of_results_is_held_against_the_stored_reference(kept, tmp_path, capsys):
    path = tmp_path / "mine.json"
    values = {case.id: dict(case.expected) for case in kept.cases}
    files.write(path, files.Results(9999, values))
    assert main(["check", str(path)]) == 0
    values["life-table/weibull_fit()"]["shape"] += 1e-8
    files.write(path, files.Results(9999, values))
    assert main(["check", str(path)]) == 1
    assert "- life-table/weibull_fit(): shape is " in capsys.readouterr().out


def test_infinity_travels_as_null(kept):
    raw = json.loads(stored.PATH.read_text(encoding="utf-8"), parse_constant=pytest.fail)
    assert raw["samples"]["life-table"]["upper"][:2] == [1, None]
    assert kept.samples["life-table"]["upper"][:2] == [1, math.inf]


@pytest.mark.parametrize(("upper", "status"), [(math.inf, 0), (1e300, 1)])
def test_only_infinity_matches_an_infinite_limit(tmp_path, upper, status):
    paths = [tmp_path / "reference.json", tmp_path / "results.json"]
    case = files.Case("a", "f", "f", [], {"age": None}, {"limits": [1.0, math.inf]})
    files.write(paths[0], files.Reference({}, 999, {}, [case]))
    files.write(paths[1], files.Results(999, {"a": {"limits": [1.0, upper]}}))
    assert files.read_reference(paths[0]).cases == [case]
    assert main(["check", *map(str, paths)]) == status


def test_part_of_the_cases_never_replaces_the_stored_file(capsys):
    assert main(["export", "--only", "twelve/*"]) == 2
    assert "name the file to write" in capsys.readouterr().err


def test_the_stored_file_stays_small():
    assert stored.PATH.stat().st_size < 400_000
