"""``wearout trend``."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import wearout as wo
from wearout._cli.arguments import make_parser


@pytest.fixture
def log(run):
    """Two fleets of five trucks; the repairs of the first come ever more often."""
    generator, rows = np.random.default_rng(0), []
    for truck in range(10):
        fleet, power = ("<b>old</b>", 0.4) if truck < 5 else ("new", 1.0)
        ages = np.sort(1000 * generator.random(12) ** power)
        rows += [(f"T{truck}", fleet, age, 1) for age in ages] + [(f"T{truck}", fleet, 1000, 0)]
    frame = pd.DataFrame(rows, columns=["truck", "fleet", "hours", "event"])
    frame.to_csv("log.csv", index=False)
    return frame


def test_the_command_gives_the_library_result(run, log):
    expected = wo.trend_test(log.truck, log.hours, log.event, alternative="increasing")
    found = run("trend log.csv --id truck --alternative increasing --json").json
    assert (found["trend"], found["n"]) == ("increasing", 10)
    assert found["pvalue"] == pytest.approx(expected.pvalue)
    assert "repairs come more often" in run("trend log.csv --id truck --where fleet=<b>old</b>").out


def test_the_time_between_repairs_has_the_unit_of_its_column(run, log):
    assert " hours (" in run("trend log.csv --id truck --json").json["size"]


def test_groups_are_tested_apart_and_their_names_stay_text_on_the_page(run, log):
    found = run("trend log.csv --id truck --group fleet --json --report out.html").json
    trends = {each["group"]: each["trend"] for each in found}
    assert trends == {"<b>old</b>": "increasing", "new": "no-evidence"}
    page = Path("out.html").read_text(encoding="utf-8")
    assert page.count("data:image/png") == 2
    assert "&lt;b&gt;old" in page
    assert "<b>old" not in page


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--adjust fleet", "takes no --adjust"),
        ("--resolution 0", "takes no --resolution"),
        ("--report log.csv", "would overwrite the data"),
        ("--level 0.7", "--level must be"),
    ],
)
def test_what_the_test_cannot_use_is_refused(run, log, options, message):
    assert message in run(f"trend log.csv --id truck {options}").mistake


def test_the_help_lists_only_what_a_log_can_use(capsys):
    with pytest.raises(SystemExit):
        make_parser().parse_args(["trend", "--help"])
    text = capsys.readouterr().out
    assert "--id COL" in text
    assert not [it for it in ("--adjust", "--lower", "--repairs", "intervals") if it in text]
