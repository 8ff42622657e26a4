"""`python -m validation check`, on files that version 1 wrote. They must keep opening."""

import json
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import pytest

from validation.__main__ import main
from validation.exchange import files

STORED = Path(__file__).parent / "version-1"
REFERENCE, RESULTS = STORED / "reference.json", STORED / "results.json"
EXACT = "twelve/auto/exact/K1()/ifr"
FAR_TAIL = "wear-out/auto/exact/Epstein()/ifr"
SIMULATED = "twelve-censored/kaplan-meier/asymptotic/N3()/nbue"
CURVE = "twelve/ttt_curve()"


@pytest.fixture
def content():
    return json.loads(RESULTS.read_text(encoding="utf-8"))


@pytest.fixture
def check(tmp_path, capsys):
    """Check a results file with the given content. Returns the status and all that was printed."""

    def run(content, *options, reference=REFERENCE):
        path = tmp_path / "mine.json"
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        status = main(["check", str(reference), str(path), *options])
        return status, "".join(capsys.readouterr())

    return run


def test_the_stored_files_pass_without_r_or_the_package():
    code = (
        "import sys; sys.modules.update(rpy2=None, wearout=None);"
        "from validation.__main__ import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", code, "check", REFERENCE, RESULTS]
    printed = subprocess.check_output(command, cwd=STORED.parents[2], text=True)
    assert "PASSED. Cases compared: 6." in printed


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows_open(check, content, encoding):
    assert check(json.dumps(content).encode(encoding))[0] == 0


@pytest.mark.parametrize(
    ("case", "quantity", "change", "status"),
    [
        (EXACT, "statistic", 5e-10, 0),
        (EXACT, "statistic", 2e-9, 1),
        (EXACT, "pvalue", 2e-9, 1),
        (EXACT, "null_value", 2e-9, 1),
        (FAR_TAIL, "pvalue", 1e-15, 1),
        (SIMULATED, "pvalue", 0.01, 0),
        (SIMULATED, "pvalue", 0.1, 1),
        (SIMULATED, "z", 2e-9, 1),
    ],
)
def test_the_tolerances(check, content, case, quantity, change, status):
    content["results"][case][quantity] += change
    found, printed = check(content)
    assert found == status
    assert (f"- {case}: {quantity} is " in printed) == bool(status)


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        (lambda r: r.pop(EXACT), f"{EXACT}: no result"),
        (lambda r: r.clear(), "without a result: 6"),
        (lambda r: r.update(typo={"z": 1}), "typo: no such case"),
        (lambda r: r[EXACT].pop("z"), "z is missing"),
        (lambda r: r[EXACT].update(z="0.27"), "z is '0.27', not 0.27"),
        (lambda r: r[EXACT].update(method="simulation"), "method is 'simulation', not 'exact'"),
        (lambda r: r[CURVE]["ages"].pop(), "ages has shape (12,), not (13,)"),
        (lambda r: r[CURVE]["ages"].reverse(), "ages [0] is 9.67, not 0"),
    ],
)
def test_nothing_is_passed_over(check, content, edit, fault):
    edit(content["results"])
    status, printed = check(content)
    assert status == 1
    assert fault in printed


def test_part_of_the_cases_can_be_checked_and_the_report_says_so(check, content):
    content["results"] = {
        EXACT: {k: content["results"][EXACT][k] for k in ("statistic", "z", "pvalue")}
    }
    status, printed = check(content, "--only", "*/K1()/*")
    assert status == 0
    assert "leaving out 5 of 6 cases" in printed
    assert check(content, "--only", "*/K1()/*", "--only", "*/K2()/*")[0] == 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (b"", "is not JSON"),
        (b"id,z\n1,2\n", "is not JSON: Expecting value: line 1"),
        (b"\x80\x81", "is not JSON"),
        (b"[]", '"format" must be "wearout-results", not null'),
        (b'{"results": {"a": {}, "a": {}}}', "'a' appears 2 times"),
        ({"format": "wearout-reference"}, 'must be "wearout-results", not "wearout-reference"'),
        ({"version": 3}, "has version 3; this checkout reads 1 to 2"),
        ({"version": "1"}, '"version" must be a whole number'),
        ({"n_resamples": 10}, '"n_resamples" must be at least 999'),
        ({"results": []}, '"results" must be an object'),
        ({"results": {"a": 0.5}}, "the values of 'a' must be an object"),
        ({"results": {"a": {"z": None}}}, "'z' of 'a' must be a finite number"),
        ({"results": {"a": {"z": float("nan")}}}, "'z' of 'a' must be a finite number"),
        ({"results": {"a": {"z": [[1]]}}}, "'z' of 'a' must be a finite number"),
    ],
)
def test_a_bad_file_gets_one_clear_line(check, content, change, message):
    status, printed = check(change if isinstance(change, bytes) else {**content, **change})
    assert status == 2
    assert message in printed
    assert printed.count("\n") == 1


def test_version_1_is_read_whole():
    raw = json.loads(REFERENCE.read_text(encoding="utf-8"))
    assert {"format": raw["format"], "version": 1, **asdict(files.read_reference(REFERENCE))} == raw


def test_an_option_may_stand_between_the_files():
    assert main(["check", str(REFERENCE), "--only", "*/K1()/*", str(RESULTS)]) == 0


def test_a_missing_or_damaged_reference(check, content, tmp_path):
    path = tmp_path / "reference.json"
    assert "cannot read" in check(content, reference=path)[1]
    reference = json.loads(REFERENCE.read_text(encoding="utf-8"))
    del reference["cases"][1]["expected"]
    path.write_text(json.dumps(reference), encoding="utf-8")
    assert "case 2 is damaged" in check(content, reference=path)[1]


def test_a_failed_run_leaves_the_last_report(check, content, tmp_path):
    report = tmp_path / "report.md"
    check(content, "--output", str(report))
    check(b"{", "--output", str(report))
    assert "PASSED" in report.read_text(encoding="utf-8")
