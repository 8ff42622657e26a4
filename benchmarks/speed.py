"""Single calls against one Kaplan-Meier fit, or against SciPy."""

import compileall
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import stats

import wearout as wo
from benchmarks.measure import Figure, Work, lifetimes, one_fit, seconds, versus
from wearout._base.types import Data, Floats


def _in_fits(work: str, call: Callable[..., object], data: Data, target: float) -> Figure:
    ours, fit = seconds(partial(call, *data), one_fit(*data))
    return Figure(work, ours / fit, "fits", target, versus(ours, fit))


def against_fits() -> Iterator[Figure]:
    """Calls whose cost is stated in fits."""
    million = "`nbue_test`, n = 1,000,000"
    yield _in_fits(f"{million}, complete", wo.nbue_test, lifetimes(10**6), 0.5)
    yield _in_fits(f"{million}, half censored", wo.nbue_test, lifetimes(10**6, 0.5), 1.5)

    lung = wo.datasets.load("lung")
    data = lung["time"], lung["event"]
    names = "ifr", "ifra", "nbu", "nbue", "dmrl", "hnbue", "rimrl"
    tests = [getattr(wo, f"{name}_test") for name in names]
    seven = "Seven default tests on the lung data"
    yield _in_fits(f"{seven}, by `ageing_tests`", wo.ageing_tests, data, 200)
    yield _in_fits(f"{seven}, one by one", lambda *d: [test(*d) for test in tests], data, 200)

    for name in ("M1", "HollanderProschanNBU", "Deshpande"):
        call = partial(wo.ageing_tests, statistics=name)
        yield _in_fits(f"{name}, complete, n = 100", call, lifetimes(100), 20)
    yield _in_fits("`assess`, n = 100,000, 30% censored", wo.assess, lifetimes(10**5, 0.3), 30)


def against_scipy() -> Iterator[Figure]:
    """Two tests against SciPy's simulations of the same statistics."""
    times, _ = lifetimes(100)
    weights = -np.diff(np.linspace(1, 0, len(times) + 1) ** 3)

    def q1(samples: Floats, axis: int = -1) -> Floats:
        return np.sort(samples, axis=axis) @ weights / samples.mean(axis=axis)

    np.testing.assert_allclose(q1(times), wo.hnbue_test(times).statistic)
    draw = np.random.default_rng(0).standard_exponential
    # One call takes under a millisecond, so a single timing is mostly the machine's noise.
    scipy, ours = seconds(
        partial(stats.monte_carlo_test, times, draw, q1, vectorized=True, alternative="greater"),
        partial(wo.hnbue_test, times),
        rounds=5,
        calls=100,
    )
    work = "`hnbue_test`, n = 100, against `scipy.stats.monte_carlo_test`"
    yield Figure(work, scipy / ours, "times as fast", 10, versus(ours, scipy), True)

    options = {"known_params": {"loc": 0}, "statistic": "ad", "n_mc_samples": 9999}
    scipy, ours = seconds(
        partial(stats.goodness_of_fit, stats.expon, times, **options),
        partial(wo.exponentiality_test, times),
    )
    work = "AndersonDarling, n = 100, against `scipy.stats.goodness_of_fit`"
    yield Figure(work, scipy / ours, "times as fast", 3, versus(ours, scipy), True)


def start_up() -> Iterator[Figure]:
    """New processes against ones that only import a library."""
    # pip compiled the other side when it installed it. An editable copy may never have been.
    compileall.compile_dir(wo.__path__[0], quiet=1)
    targets = [
        ("import wearout", "import scipy.stats", 1),
        ("wearout --help", "import scipy.stats", 1),
        ("wearout assess --example lung", "import lifelines", 1.25),
    ]
    commands = list(dict.fromkeys(command for *pair, _ in targets for command in pair))
    taken = dict(zip(commands, seconds(*map(_process, commands), rounds=5), strict=True))
    for ours, theirs, target in targets:
        work, times = f"`{ours}`, against `{theirs}`", (taken[ours], taken[theirs])
        yield Figure(work, times[0] / times[1], "times the time", target, versus(*times))


def _process(command: str) -> Work:
    arguments = ["-c", command] if command.startswith("import") else ["-m", *command.split()]
    return partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)


def workers() -> Iterator[Figure]:
    """A power study on one worker and on two, once they have started."""
    study = partial(wo.power, "nbu", stats.weibull_min(1.2), 100, censoring=stats.expon(scale=4))
    one, two = seconds(*(partial(study, n_simulations=1000, n_jobs=k) for k in (1, 2)), rounds=7)
    work = "`power` of `nbu_test`, n = 100, two workers against one"
    yield Figure(work, one / two, "times as fast", 1.6, versus(two, one), True)
