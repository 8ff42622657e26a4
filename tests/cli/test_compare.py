import numpy as np
import pytest


@pytest.mark.parametrize("kind", ["three groups", "late entry", "intervals"])
def test_what_the_two_sample_test_refuses_is_compared_under_the_same_keys(run, pumps, kind):
    keys = set(run("compare pumps.csv --group site --json --resamples 9").json)
    options = ""
    if kind == "three groups":
        pumps["site"] = ["north", "south", "east"] * 20
    elif kind == "late entry":
        pumps["entry"], options = pumps["hours"].min() / 2, "--entry entry"
    else:
        pumps["lower"] = pumps.pop("hours") // 150 * 150
        pumps["upper"] = np.where(pumps.pop("failed"), pumps["lower"] + 150, np.inf)
        options = "--lower lower --upper upper"
    pumps.to_csv("data.csv", index=False)
    found = run(f"compare data.csv --group site --json {options}").json
    assert keys <= set(found)
    assert set(found["groups"]) == set(pumps["site"])
    assert (found["alternative"], found["n"]) == ("two-sided", 60)
    assert 0 < found["pvalue"] <= 1
    assert "Weibull shape" in run(f"compare data.csv --group site {options}").out
