"""Simulate the manual's example files. Every value in them is invented."""

from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).parent


def pumps(generator):
    """One seal in eight is fitted badly and fails early; bearings wear out. Sites do not differ.

    The failure records begin in 2016, and pumps that had failed by then are not in the file.
    """
    n = 600
    starts = np.sort(generator.uniform(0, 14, n))
    seal = np.where(generator.random(n) < 1 / 8, generator.exponential(0.3, n), np.inf)
    lives = np.array([seal, 9 * generator.weibull(3, n), 14 - starts])
    ends, reasons = starts + lives.min(axis=0), lives.argmin(axis=0)
    table = {
        "Tag": [f"P-{number:03}" for number in range(1, n + 1)],
        "Site": generator.choice(["North", "South"], n),
        "Installed": dates(2011, starts),
        "Removed": dates(2011, ends, reasons < 2),
        "Mode": np.array(["Seal", "Bearing", "In service"])[reasons],
    }
    return pd.DataFrame(table)[ends > 5]


def months(generator):
    """A constant hazard, in whole months, as a life table."""
    lives, ends = generator.exponential(30, 7000), generator.integers(1, 25, 7000)
    ages, failed = np.minimum(np.ceil(lives), ends).astype(int), lives <= ends
    counts = {"failures": np.bincount(ages, failed), "suspensions": np.bincount(ages, ~failed)}
    return {"month": range(1, 25)} | {name: c[1:].astype(int) for name, c in counts.items()}


def inspections(generator):
    """Weibull lives of shape 2, found at four inspections."""
    ages = np.array([0, 1, 2, 4, 6, np.inf])
    counts = np.histogram(7 * generator.weibull(2, 200), ages)[0]
    return {"lower": ages[:-1].astype(int), "upper": [1, 2, 4, 6, ""], "count": counts}


def fleet(generator):
    """Three sites that all wear out, at different speeds."""
    scales = np.repeat([100, 300, 900], 50)
    sites = np.repeat(["coast", "plain", "hills"], 50)
    return {"site": sites, "days": (scales * generator.weibull(1.3, 150)).round(1)}


def repairs(generator):
    """Engines whose repairs come ever more often."""
    rows = []
    for engine in range(1, 13):
        end = round(generator.uniform(600, 1200))
        ages = end * np.sort(generator.random(generator.poisson((end / 450) ** 2))) ** 0.5
        rows += [(f"E{engine}", round(age, 1), 1) for age in ages] + [(f"E{engine}", end, 0)]
    return dict(zip(("engine", "days", "failed"), zip(*rows, strict=True), strict=True))


def meters(generator):
    """A hazard that is constant in age, and 15% lower in each year's build."""
    years = generator.uniform(0, 12, 900)
    lives = generator.exponential(8 / 0.85**years)
    return {
        "installed": dates(2013, years),
        "failed": dates(2013, years + lives, years + lives < 12),
    }


def dates(first_year, years, is_known=True):
    """The days so many years after the start of a year, as text."""
    days = np.datetime64(f"{first_year}-01-01") + (365.25 * years).astype(int)
    return np.where(is_known, days.astype(str), "")


for make in (pumps, months, inspections, fleet, repairs, meters):
    pd.DataFrame(make(np.random.default_rng(1))).to_csv(HERE / f"{make.__name__}.csv", index=False)
