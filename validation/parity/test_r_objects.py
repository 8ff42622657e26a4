"""R's objects go in, and objects that R accepts come out."""

import re
import subprocess

import pytest

import wearout
from validation.parity import samples, session
from validation.parity.batch import doubts_ignored

CENSORED = samples.load("twelve-censored")
SURV = {
    "right": ("with(survival::lung, survival::Surv(time, status))", "lung"),
    "counting": (
        "survival::Surv({entry}, {durations}, {event_observed})".format_map(
            {
                key: f"c({', '.join(map(str, values))})"
                for key, values in samples.load("late-entry-tied").items()
            }
        ),
        "late-entry-tied",
    ),
}
UNUSABLE_SURV = {
    "left": "survival::Surv(c(2, 3, 5, 8), c(1, 0, 1, 1), type = 'left')",
    "interval": "survival::Surv(c(2, 3, 5, 8), c(2, 4, 6, 8), type = 'interval2')",
}
RESULTS = {
    "exact": lambda: wearout.ifr_test(**CENSORED, alternative="dfr"),
    "two-sided": lambda: wearout.nbu_test(**CENSORED, alternative="two-sided", n_resamples=99),
    "search": lambda: wearout.idmrl_test(**CENSORED, n_resamples=99),
    "two samples": lambda: wearout.more_hnbue_test([2, 3, 5, 8], [1, 4, 9, 30], n_resamples=99),
}


@pytest.mark.parametrize("kind", SURV)
def test_a_surv_object_equals_its_columns(kind):
    code, name = SURV[kind]
    options = {"method": "asymptotic"}
    with doubts_ignored():
        expected = wearout.nbue_test(**samples.load(name), **options)
        found = wearout.nbue_test(session.robjects().r(code), **options)
    assert (found.z, found.n, found.n_events) == (expected.z, expected.n, expected.n_events)
    in_r = session.call("ageing_test", session.Code(code), **options)
    assert in_r["z"] == pytest.approx(expected.z, rel=1e-9)


@pytest.mark.parametrize("kind", UNUSABLE_SURV)
def test_other_censoring_is_refused_by_name(kind):
    code = UNUSABLE_SURV[kind]
    with pytest.raises(ValueError, match=kind):
        wearout.nbue_test(session.robjects().r(code))
    with pytest.raises(session.RefusedError, match=kind):
        session.call("ageing_test", session.Code(code))


def printed(htest):
    return session.call("function(x) paste(capture.output(print(x)), collapse = ' ')", htest)


def tidied(htest):
    return session.call("function(x) lapply(broom::tidy(x), unname)", htest)


@pytest.mark.parametrize("kind", RESULTS)
def test_r_prints_and_tidies_to_htest(kind):
    with doubts_ignored():
        result = RESULTS[kind]()
    htest = result.to_htest()
    assert f"p-value = {result.pvalue:.4g}" in printed(htest)
    assert result.statistic_name in printed(htest)
    row = tidied(htest)
    assert (row["statistic"], row["p.value"]) == (result.statistic, result.pvalue)
    assert row["alternative"] == result.alternative.replace("two-sided", "two.sided")


def test_the_reference_returns_an_htest():
    htest = session.Code("ageing_test(boot::aircondit$hours, NULL, 'Epstein', 'dfr')")
    expected = wearout.ifr_test(**samples.load("aircondit"), statistic="Epstein", alternative="dfr")
    assert "data:  boot::aircondit$hours" in printed(htest)
    assert tidied(htest)["p.value"] == pytest.approx(expected.pvalue, rel=1e-9)


@pytest.mark.parametrize("chdir", ["TRUE", "FALSE"])
def test_sourcing_one_file_defines_only_the_public_functions(chdir):
    code = f"source('r_reference/reference.R', chdir = {chdir}); cat(ls())"
    root = session.REFERENCE_FOLDER.parent
    names = subprocess.check_output(["Rscript", "-e", code], cwd=root, text=True).split()
    assert "ageing_test" in names
    assert "make_sample" not in names


def test_na_among_r_labels_is_missing_and_not_a_label():
    labels = session.robjects().r("c('dead', NA, 'dead', 'alive', 'dead')")
    with pytest.raises(ValueError, match="missing"):
        wearout.nbue_test([2, 3, 5, 8, 13], labels, event_value="dead")
    with doubts_ignored():
        result = wearout.nbue_test([2, 3, 5, 8, 13], labels, event_value="dead", nan_policy="omit")
    assert (result.n, result.n_events) == (4, 3)


@pytest.mark.parametrize("kind", ["Date", "POSIXct"])
def test_r_dates_are_not_ages(kind):
    dates = session.robjects().r(f"as.{kind}(c('2020-01-05', '2020-03-01', '2021-07-09'))")
    with pytest.raises(TypeError, match="holds dates"):
        wearout.nbue_test(dates)


def example(language):
    page = (session.REFERENCE_FOLDER.parent / "docs" / "r-users.md").read_text(encoding="utf-8")
    (code,) = re.findall(f"```{language}\n(.*?)```", page, flags=re.DOTALL)
    return code


def test_the_r_example_in_the_docs_runs():
    root = session.REFERENCE_FOLDER.parent
    shown = subprocess.check_output(["Rscript", "-"], input=example("r"), cwd=root, text=True)
    assert shown.count("test of exponentiality") == 2
    assert "p.value" in shown


def test_the_rpy2_example_in_the_docs_runs(capsys):
    exec(example("python"), {})
    shown = capsys.readouterr().out
    assert "NBUE test of exponentiality" in shown
    assert "p.value" in shown
