"""`report` and `export`, and the round trip through `check`."""

import wearout
from validation.__main__ import main

ONLY = ["--only", "twelve/auto/exact/*"]


def test_the_report_names_each_statistic_and_the_versions(tmp_path, capsys):
    assert main(["report", *ONLY, "--output", str(tmp_path / "report.md")]) == 0
    text = capsys.readouterr().out
    assert text == (tmp_path / "report.md").read_text(encoding="utf-8")
    for expected in ("PASSED", "| Kochar ", f"wearout {wearout.__version__}", "survival "):
        assert expected in text


def test_the_report_fails_on_a_difference(monkeypatch, capsys):
    monkeypatch.setattr(wearout.statistics.K1, "null_value", lambda self, n: 1e-6)
    assert main(["report", *ONLY]) == 1
    assert "- twelve/auto/exact/K1()/ifr: z is " in capsys.readouterr().out


def test_the_packages_results_pass_the_check_of_an_export(tmp_path):
    reference = tmp_path / "reference.json"
    assert main(["export", str(reference), *ONLY]) == 0
    assert main(["check", str(reference)]) == 0


def test_a_pattern_that_matches_nothing_writes_nothing(tmp_path, capsys):
    assert main(["export", str(tmp_path / "reference.json"), "--only", "nothing"]) == 2
    assert "no case has an id that matches 'nothing'" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
