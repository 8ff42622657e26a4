"""A slice of the audit, and checks on the audit itself."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import wearout as wo
from validation.audit import __main__ as command
from validation.audit import sentences
from validation.audit.answers import Answers, Refusal, ask
from validation.audit.claims import covers, judge
from validation.audit.costs import truly_pays
from validation.audit.dated import fleet_row, summarise_dated
from validation.audit.families import FAMILIES, gompertz, polyline, steps, weibull
from validation.audit.hazards import FALL, RISE
from validation.audit.recording import Record, Rounding
from validation.audit.run import (
    ANSWERED,
    CRASHED,
    GROUPINGS,
    REFUSED,
    lifetimes,
    rows_of,
    run,
    world,
)
from validation.audit.summary import Summary, is_beyond_chance, summarise
from validation.audit.tables import UNITS
from validation.audit.truth import Truth

SEED = 1
CONSTANT, RISING, FALLING = weibull(1.0), weibull(3.0), weibull(0.5)
BATHTUB, HUMP = polyline([0, 0.3, 2], [2, 0.3, 4]), polyline([0, 0.5, 2], [0.2, 2, 0.2])
STEP_UP = steps([1.0], [1, 3])


def test_few_worlds_get_a_false_claim():
    rows = run(SEED, worlds=40, tables=0)
    false, n = (rows["false"] != "").sum(), (rows["outcome"] == ANSWERED).sum()
    assert not is_beyond_chance(false, n), str(summarise(rows))
    assert CRASHED not in set(rows["outcome"])


def test_no_table_gets_a_false_claim():
    summary = summarise(run(SEED, worlds=0, tables=6))
    assert not summary.misses, str(summary)


def test_the_calendar_feigns_few_verdicts():
    summary = Summary()
    summarise_dated(rows := rows_of(fleet_row, SEED, range(63)), summary)
    assert not summary.misses, str(summary)
    summarise_dated(rows.assign(verdict="wear-out"), summary)
    assert "harder-use: a false verdict in 3 of 3 (100.0%)" in summary.misses


def truth_of(hazard, first=0.0, last=2.0, slack=0.0):
    return Truth(hazard, first, last, hazard.quantile(np.linspace(0, 1, 201), last), slack)


def test_a_turn_inside_the_first_cell_cannot_be_shown():
    truth = truth_of(BATHTUB)
    assert truth.shows_turn
    assert replace(truth, edges=np.linspace(0, 2, 21)).shows_turn
    assert not replace(truth, edges=np.array([0, 1, 1.5, 2])).shows_turn


def false_kinds(truth, replacements=None, curve=None, **said):
    found = {"verdict": "wear-out", "summary": "", "rises": [], "falls": [], "n_turns": 0}
    found |= dict.fromkeys(["turning_age", "weibull_shape", "weibull_shape_interval", "slight"])
    answers = Answers(SimpleNamespace(**found | said), replacements or {}, curve)
    return {claim.kind for claim in judge(answers, truth) if not claim.holds}


def shape(low, middle, high):
    return {"weibull_shape": middle, "weibull_shape_interval": (low, high)}


def saying(summary):
    return {"summary": summary}


TWO_CHANGES = (
    "The smoothed hazard falls 3-fold from age 0.01 to the turn, and rises 9-fold by age 2."
)


@pytest.mark.parametrize(
    ("kind", "said", "true_of", "false_of"),
    [
        ("verdict", {"verdict": "wear-out"}, HUMP, CONSTANT),
        ("verdict", {"verdict": "early-failures"}, FALLING, STEP_UP),
        ("verdict", {"verdict": "bathtub"}, BATHTUB, HUMP),
        ("verdict", {"verdict": "upside-down-bathtub"}, HUMP, RISING),
        ("n_turns", {"n_turns": 1}, HUMP, RISING),
        ("n_turns", {"n_turns": 2}, steps([0.5, 1, 1.5], [1, 2, 1, 2]), BATHTUB),
        ("stretch", {"rises": [(0.2, 0.9)]}, RISING, STEP_UP),
        ("stretch", {"rises": [(0.2, 1.0), (1.0, 1.5)]}, STEP_UP, CONSTANT),
        ("stretch", {"falls": [(0.0, 0.2)]}, BATHTUB, HUMP),
        ("turning-age", {"verdict": "bathtub", "turning_age": 0.5}, BATHTUB, RISING),
        (
            "turning-age",
            {"verdict": "bathtub", "turning_age": 1.5},
            steps([0.1, 1.8], [3, 1, 3]),
            BATHTUB,
        ),
        ("shape", shape(2.0, 2.4, 2.9), RISING, CONSTANT),
        ("slight", {"slight": True}, weibull(1.1), RISING),
        (
            "size-sentence",
            saying("The Weibull shape is 1.5 (1.2 to 1.9), so the hazard rises by about 41%."),
            RISING,
            FALLING,
        ),
        (
            "size-sentence",
            saying("The smoothed hazard falls by about 20% from age 0.6 to 1.5."),
            HUMP,
            CONSTANT,
        ),
        (
            "size-sentence",
            {"summary": TWO_CHANGES, "turning_age": 0.3},
            BATHTUB,
            FALLING,
        ),
        ("advice", saying("A burn-in may pay."), BATHTUB, polyline([0, 1, 2], [0, 2, 1.9])),
        ("advice", saying("Replacing units before they fail may pay."), STEP_UP, FALLING),
        (
            "pays-weibull",
            {"replacements": {"weibull": SimpleNamespace(pays=True, age=0.4, discount_rate=0)}},
            RISING,
            CONSTANT,
        ),
    ],
)
def test_the_judge_tells_false_from_true(kind, said, true_of, false_of):
    assert kind not in false_kinds(truth_of(true_of), **said)
    assert kind in false_kinds(truth_of(false_of), **said)


def test_only_the_ages_observed_count():
    assert false_kinds(truth_of(STEP_UP, last=0.9)) == {"verdict"}
    assert false_kinds(truth_of(BATHTUB, first=0.4), verdict="bathtub") == {"verdict"}


def test_unknown_rounding_allows_one_step():
    assert not false_kinds(truth_of(STEP_UP, slack=0.1), rises=[(1.1, 1.5)])
    assert false_kinds(truth_of(STEP_UP, slack=0.1), rises=[(1.2, 1.5)]) == {"stretch"}
    early, late = (Record(ages, ages, False) for ages in (np.ones(20), np.full(20, 9.0)))
    assert Rounding(1.0, "up", True).slack(early) == 0
    assert Rounding(1.0, "up", True).slack(late) == 1
    assert Rounding(1.0, "up", True, {"rounding": "up"}).slack(late) == 0


def test_an_age_on_a_curve_stands_for_its_whole_cell():
    exact = truth_of(steps([0.1], [5, 1]))
    said = {
        "verdict": "early-failures",
        **saying("The smoothed hazard falls 9% from age 0.5 to 1.5."),
    }
    assert false_kinds(exact, **said) == {"size-sentence"}
    assert not false_kinds(replace(exact, edges=np.arange(3.0)), **said)


def test_plain_coverage_is_stricter_than_the_claim():
    assert covers(SimpleNamespace(**shape(2.0, 2.4, 2.9)), truth_of(RISING)) is False
    assert covers(SimpleNamespace(**shape(2.0, 2.4, 3.1)), truth_of(RISING)) is True


def beside_no_evidence(summary):
    best = SimpleNamespace(pays=True, age=0.3, discount_rate=0, summary=summary)
    return {"verdict": "no-evidence", "replacements": {"weibull": best}}


CURVE = SimpleNamespace(ages=np.linspace(0, 2, 41), hazard=BATHTUB.rate(np.linspace(0, 2, 41)))


@pytest.mark.parametrize(
    ("torn", "mended"),
    [
        ({"verdict": "no-evidence", "rises": [(1, 2)]}, {"rises": []}),
        ({"summary": "A burn-in may pay.", "rises": [(1, 2)]}, {"falls": [(0, 0.2)]}),
        ({"verdict": "no-evidence", **shape(3, 7, 15)}, saying("That rests on the Weibull.")),
        (beside_no_evidence("Replace."), beside_no_evidence("It rests on the Weibull.")),
        ({"verdict": "bathtub", "turning_age": 0.6, "curve": CURVE}, {"turning_age": 0.4}),
    ],
)
def test_a_result_must_tell_one_story(torn, mended):
    assert "story" in false_kinds(truth_of(BATHTUB), **torn)
    assert "story" not in false_kinds(truth_of(BATHTUB), **torn | mended)


def test_advice_against_replacing_is_no_claim():
    summary = "Replacing working units is unlikely to pay; a burn-in may."
    assert sentences.advises_burn_in(summary)
    assert not sentences.advises_replacing(summary)


def test_the_sentences_are_found_in_real_summaries():
    """A change of wording must not leave these claims unjudged."""
    levels = -np.log1p(-(np.arange(2000) + 0.5) / 2000)
    rising, bathtub = (wo.assess(1e4 * each.age_at(levels)) for each in (RISING, BATHTUB))
    assert sentences.shape_directions(rising.summary) == [RISE]
    assert sentences.advises_replacing(rising.summary)
    # The advice is given only where `burn_in` bears it out, which takes a fall that comes early.
    weak_start = wo.assess(1e4 * steps([0.02], [6, 1]).age_at(levels))
    assert sentences.advises_burn_in(weak_start.summary)
    fall, rise = sentences.smoothed_changes(bathtub.summary, bathtub.turning_age)
    assert (fall[0], rise[0]) == (FALL, RISE)
    assert fall[1] < bathtub.turning_age < rise[2]


@pytest.mark.parametrize("age", [0.05, 0.08, 0.1, 0.4, 1.5])
def test_paying_agrees_with_the_long_run_cost(age):
    ages = np.linspace(0, age, 10_001)
    cost = (10 - 9 * np.exp(-(age**3))) / np.trapezoid(np.exp(-(ages**3)), ages)
    assert truly_pays(truth_of(RISING, last=3.0), age) == (cost < 10 / 0.89298)


@pytest.mark.parametrize("age", [0.1, 0.15, 0.2, 0.25, 0.4])
def test_paying_agrees_with_the_discounted_cost(age):
    def cost(until):
        ages = np.linspace(0, until, 20_001)
        left = np.exp(-(ages**3) - 2 * ages)
        failing = np.trapezoid(3 * ages**2 * left, ages)
        return (10 * failing + left[-1]) / np.trapezoid(left, ages)

    assert cost(0.15) > cost(3) > cost(0.25)
    assert truly_pays(truth_of(RISING, last=3.0), age, 2.0) == (cost(age) < cost(3))


def test_what_happens_after_the_data_cannot_make_a_saving_false():
    rise_then_cure = polyline([0, 1, 1], [0, 5, 0])
    assert truly_pays(truth_of(rise_then_cure, last=0.9), 0.3)
    assert not truly_pays(truth_of(gompertz(1.0, -1.0), last=0.9), 0.3)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_is_what_its_name_says(family):
    expected = {
        (): ["constant"],
        (RISE,): ["rise", "threshold", "steps-up"],
        (FALL,): ["fall", "steps-down", "dying-out"],
        (FALL, RISE): ["bathtub", "infancy", "life-table"],
        (RISE, FALL): ["hump"],
        (RISE, FALL, RISE): ["two-turns"],
        (FALL, RISE, FALL): ["two-turns"],
    }
    for seed in range(8):
        hazard = FAMILIES[family](np.random.default_rng(seed)).stretched(7.0)
        directions = tuple(way for way, _ in hazard.phases(0, hazard.quantile(1 - 1e-9)))
        assert any(word in family for word in expected[directions])
        ages = hazard.between(*hazard.quantile([0.01, 0.99]))
        gathered = np.diff(hazard.cumulative(ages[[0, -1]]))
        assert np.trapezoid(hazard.rate(ages), ages) == pytest.approx(gathered[0], rel=1e-3)


def residual(drawn):
    """The score for a factor on the true hazard, over its standard error."""
    record, hazard = drawn.record, drawn.truth.hazard
    weights = record.keywords.get("weights", 1)
    lower, upper, failed = record.lower, record.upper, np.isfinite(record.upper)
    entry = record.keywords.get("entry", 0.0)
    width = np.maximum(hazard.cumulative(upper) - hazard.cumulative(lower), 1e-300)
    scores = failed * width / np.expm1(width) - hazard.cumulative(lower) + hazard.cumulative(entry)
    return np.sum(weights * scores) / np.sqrt(np.sum(weights * scores**2))


def is_plain(drawn):
    """Whether each row's ends are as they stand, and all units have the baseline hazard."""
    has_ends = drawn.record.as_intervals or drawn.groups["recording"] == "exact"
    return has_ends and drawn.groups["covariates"] == "none"


def test_samples_follow_their_hazard():
    worlds = [world(SEED, index) for index in range(400)]
    worlds = [each for each in worlds if is_plain(each) and len(each.truth.failure_ages) >= 30]
    for entered_late in (False, True):
        z = [residual(each) for each in worlds if ("entry" in each.record.keywords) == entered_late]
        assert len(z) > 20
        assert abs(np.mean(z)) < 3.5 / np.sqrt(len(z))
        assert 0.6 < np.std(z) < 1.4


def test_tables_follow_their_hazard_without_noise():
    tables = [world(SEED, f"t{index}") for index in range(60)]
    assert {each.record.keywords["weights"].sum() for each in tables} == {UNITS}
    z = [residual(each) for each in tables if each.record.as_intervals]
    assert len(z) > 20
    assert np.abs(z).max() < 0.01


def test_tables_on_a_grid_hold_the_true_share_in_each_cell():
    tables = [world(SEED, f"t{index}") for index in range(200)]
    grids = [each for each in tables if "resolution" in each.record.keywords]
    grids = [each for each in grids if each.groups["censoring"] == "none"]
    assert len({each.groups["recording"] for each in grids}) == 3
    for each in grids:
        record, failed = each.record, np.isfinite(each.record.upper)
        overhang = {"up": 0, "nearest": 0.5, "down": 1}[each.groups["recording"].split("-")[1]]
        ends = record.upper[failed] + overhang * record.keywords["resolution"]
        expected = UNITS * (1 - each.truth.hazard.survival(np.minimum(ends, each.truth.last)))
        assert np.abs(np.cumsum(record.keywords["weights"][failed]) - expected).max() < 1


@pytest.mark.parametrize(
    ("direction", "written"), [("up", [1, 2, 3]), ("nearest", [0, 2, 3]), ("down", [0, 2, 2])]
)
def test_rounding(direction, written):
    assert Rounding(1.0, direction, True).rounded(np.array([0.2, 2.0, 2.7])).tolist() == written


def test_a_world_depends_on_its_seed_and_index_alone():
    assert lifetimes(SEED, 0).to_frame().equals(lifetimes(SEED, "0").to_frame())
    assert not lifetimes(SEED, 0).to_frame().equals(lifetimes(SEED + 1, 0).to_frame())


@pytest.mark.parametrize(
    ("error", "outcome"),
    [(ValueError, REFUSED), (ZeroDivisionError, CRASHED), (np.linalg.LinAlgError, CRASHED)],
)
def test_a_refusal_is_counted_and_a_crash_is_a_miss(monkeypatch, error, outcome):
    def assess(data):
        raise error("no")

    monkeypatch.setattr(wo, "assess", assess)
    rows = run(SEED, worlds=1, tables=0)
    assert rows["outcome"].tolist() == [outcome]
    assert bool(summarise(rows).misses) == (outcome == CRASHED)


def test_bad_data_are_a_refusal():
    assert isinstance(ask(Record(-np.ones(3), -np.ones(3), False)), Refusal)


def made_up_rows(false, found=100):
    """A thousand worlds in ten recordings, of which the first so many are false."""
    index = np.arange(1000)
    columns = dict.fromkeys((*GROUPINGS, "covers", "message"), "") | {"seed": SEED, "seconds": 0}
    columns |= {"index": index.astype(str), "recording": (index // 100).astype(str)}
    columns |= {"table": False, "outcome": ANSWERED, "turns": True, "trend": False}
    columns |= {"turn_found": index < found, "trend_found": False, "claims": "verdict"}
    return pd.DataFrame(columns | {"false": np.where(index < false, "verdict", "")})


def test_the_targets():
    assert not summarise(made_up_rows(9), against=made_up_rows(0, found=110)).misses
    assert summarise(made_up_rows(20)).misses == ["recording 0: 20 of 100 (20.0%)"]
    assert summarise(made_up_rows(51)).misses[0].startswith("false claims in 51 of 1000")
    assert summarise(made_up_rows(1).assign(table=True)).misses
    assert summarise(made_up_rows(0).assign(covers=["no"] * 80 + ["yes"] * 920)).misses
    assert summarise(made_up_rows(0), against=made_up_rows(0, found=120)).misses


def test_the_command_saves_compares_and_shows(tmp_path, capsys):
    saved, few = str(tmp_path / "run.csv"), ["--worlds", "1", "--tables", "0", "--jobs", "1"]
    few += [word for part in command._PARTS for word in (f"--{part}", "0")]
    command.main([*few, "--seed", str(SEED), "--save", saved])
    command.main([*few, "--against", saved])
    assert "on the 1 that both ran" in capsys.readouterr().out
    command.main(["--seed", str(SEED), "--show", "0"])
    assert world(SEED, 0).truth.hazard.description in capsys.readouterr().out
