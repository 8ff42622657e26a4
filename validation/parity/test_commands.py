"""`report` and `export`, and the round trip through `check`."""

import wearout
from validation.__main__ import main
from validation.exchange import files
from validation.parity import plan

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
    reference, results = tmp_path / "reference.json", tmp_path / "results.json"
    assert main(["export", str(reference), *ONLY]) == 0
    files.write(results, plan.results(plan.select(lambda i: i.startswith("twelve/auto/exact/"))))
    assert main(["check", str(reference), str(results)]) == 0


def test_an_export_holds_all_that_a_call_needs(tmp_path):
    path = tmp_path / "reference.json"
    main(["export", str(path), "--only", "censored/kaplan-meier/*/L1(*)/ifra"])
    reference = files.read_reference(path)
    (case,) = reference.cases
    arguments = dict(case.arguments)
    statistic = getattr(wearout.statistics, case.name)(**arguments.pop("parameters"))
    sample = reference.samples[case.samples[0]]
    result = getattr(wearout, case.function)(**sample, statistic=statistic, **arguments)
    assert abs(result.z - case.expected["z"]) < 1e-9


def test_a_pattern_that_matches_nothing_writes_nothing(tmp_path, capsys):
    assert main(["export", str(tmp_path / "reference.json"), "--only", "nothing"]) == 2
    assert "no case has an id that matches 'nothing'" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
