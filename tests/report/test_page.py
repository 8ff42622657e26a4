import base64
from dataclasses import replace
from html.parser import HTMLParser

import matplotlib.pyplot as plt
import numpy as np
import pytest

import wearout as wo
from wearout._report import Section, page, write_report

AWKWARD = '<script>"x"</script> & $\\frac{a$ {{ 7 * 7 }} 北'


class Page(HTMLParser):
    """What a reader sees, and what a browser would load."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.text = set(), [], ""
        self.source = path.read_text(encoding="utf-8")
        self.feed(self.source)
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.text += data

    def values(self, name):
        return [value for key, value in self.attributes if key == name]


def section(name=None, shape=3.0, level=0.05, **data):
    data = data or {"durations": np.random.default_rng(0).weibull(shape, 60)}
    data |= {"n_resamples": 199, "rng": 7, "resolution": None, "rounding": None}
    return Section(name, data, wo.assess(**data, level=level))


@pytest.fixture
def report(tmp_path):
    def write(sections, source="pumps.csv", columns=None, costs=None):
        path = tmp_path / "out.html"
        write_report(path, sections, source=source, columns=columns or {"time": "t"}, costs=costs)
        return Page(path)

    return write


def test_the_page_is_complete_and_self_contained(report):
    pumps, settings = section(level=0.1), plt.rcParams.copy()
    seen = report([pumps], costs=(10, 1))
    for text in (
        "Verdict: wear-out",
        pumps.assessment.summary,
        "Every unit is taken as failed",
        "the 90% band",
        "Replace units just before age",
        *pumps.assessment.evidence["statistic_name"],
        "199 resamples and the seed 7",
        f"wearout {wo.__version__}",
    ):
        assert text in seen.text
    pictures = [source.removeprefix("data:image/png;base64,") for source in seen.values("src")]
    assert [base64.b64decode(picture)[:4] for picture in set(pictures)] == [b"\x89PNG"] * 4
    assert seen.source.startswith("<!DOCTYPE html>")
    assert not seen.values("href")
    assert not any(mark in seen.source for mark in ("://", "url(", "@import"))
    assert not plt.get_fignums()
    assert plt.rcParams.copy() == settings


def test_names_notes_and_problems_stay_text(report):
    tested = section(f"group {AWKWARD}")
    tested = replace(tested, assessment=replace(tested.assessment, notes=(f"note {AWKWARD}",)))
    sections = [tested, Section("empty", {}, None, f"problem {AWKWARD}")]
    columns = {"time": f"time {AWKWARD}", "group": f"column {AWKWARD}"}
    seen = report(sections, source=f"file {AWKWARD}\udcff", columns=columns)
    assert "script" not in seen.tags
    for kind in ("group", "note", "problem", "time", "column", "file"):
        assert f"{kind} {AWKWARD}" in seen.text
    assert "1 wear-out, 1 not tested." in seen.text
    assert "Replacement" not in seen.text


def test_many_groups_all_get_a_section_but_only_the_clearest_get_pictures(report, monkeypatch):
    monkeypatch.setattr(page, "MOST_ILLUSTRATED", 1)
    sections = [section(f"lot {shape}", shape) for shape in (1, 5, 1.2)]
    sections = [replace(s, assessment=replace(s.assessment, notes=("In days.",))) for s in sections]
    seen = report(sections, costs=(10, 1))
    parts = seen.source.split('<section id="group-')[1:]
    assert [part.count("<img") for part in parts] == [0, 4, 0]
    assert all("Kattumannil" in part and "Replacement age." in part for part in parts)
    assert "groups with the smallest p-values have pictures" in seen.text
    assert seen.text.count("In days.") == 1
    assert {link[1:] for link in seen.values("href")} <= set(seen.values("id"))


def test_a_picture_that_cannot_be_made_is_explained(report):
    seen = report([section(durations=[101, 230, 523, 811], entry=[0, 0, 400, 400])], costs=(10, 1))
    assert len(seen.values("src")) == 1
    for title in ("Survival", "Mean residual life", "Replacement age"):
        assert f"{title}: not available. With this entry, the Kaplan-Meier curve" in seen.text


def test_a_refused_report_leaves_the_last_one(report, tmp_path):
    (tmp_path / "out.html").write_text("good")
    with pytest.raises(ValueError, match="must be below failure_cost"):
        report([section()], costs=(1, 10))
    with pytest.raises(ValueError, match="nothing to report"):
        report([])
    assert (tmp_path / "out.html").read_text() == "good"
