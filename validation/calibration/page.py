"""The tables of docs/calibration.md and docs/choosing.md, from the stored sums."""

from pathlib import Path

import numpy as np
import pandas as pd

from validation.calibration.picture import draw
from validation.calibration.targets import with_targets
from validation.markdown import grid
from wearout.statistics._classes import OMNIBUS
from wearout.statistics._names import DEFAULTS

DOCS = Path(__file__).parents[2] / "docs"
MARK = "<!-- python -m validation.calibration writes everything below this line. -->\n"

_TAILS_OF_LEVELS = ("class", "dual", "upper", "increasing", "decreasing")


def write_pages(results: pd.DataFrame) -> None:
    """Redraw the picture, and rewrite each page below its mark."""
    draw(with_targets(results), DOCS / "images" / "calibration.png")
    for page, text in render(results).items():
        page.write_text(text, encoding="utf-8")


def render(results: pd.DataFrame) -> dict[Path, str]:
    """Each page as it stands down to its mark, and the tables after it."""
    rows = with_targets(results)
    is_power = rows["part"] == "power"
    is_level = rows["tail"].isin(_TAILS_OF_LEVELS)
    is_verdict = (rows["test"] == "assess") & ~is_power
    sections = {
        "One-sided levels at 5%": _summary(rows[is_level]).drop(columns="Outcome"),
        "Verdicts": _summary(rows[is_verdict]),
        "Stretches and estimates": _summary(rows[~(is_level | is_verdict | is_power)]),
        "Beyond their target by more than chance": _misses(rows),
    }
    tables = {
        "calibration.md": "".join(f"\n### {k}\n\n{_markdown(v)}\n" for k, v in sections.items()),
        "choosing.md": f"\n{_markdown(_power(rows[is_power]))}\n",
    }
    return {
        DOCS / name: (DOCS / name).read_text(encoding="utf-8").partition(MARK)[0] + MARK + text
        for name, text in tables.items()
    }


def _summary(rows: pd.DataFrame) -> pd.DataFrame:
    """A line for the results of one part that share an outcome, and have a target."""
    is_published = (rows["variant"] == "published") & (rows["part"] != "two-sample defaults")
    rows = rows[(rows["tail"] != "own") & (rows["low"].notna() | is_published)]
    outcomes = (rows["test"] + ": " + rows["tail"]).str.removeprefix("assess: ")
    outcomes = outcomes.str.replace(r" at [\d.]+$", "", regex=True)
    outcomes = outcomes.mask(outcomes.str.endswith(": covers"), "intervals cover")
    keys = {
        "Part": rows["part"] + np.where(rows["variant"] == "published", ", as published", ""),
        "Outcome": outcomes.mask(rows["tail"].isin(_TAILS_OF_LEVELS), "level"),
    }
    lines = []
    # An outcome can be a fault in one design, and the right answer in another.
    rows = rows.assign(**keys, is_fault=rows["high"] < 0.5)
    for (*key, _), own in rows.groupby([*keys, "is_fault"], sort=False):
        line, rates = dict(zip(keys, key, strict=True)), own["rate"]
        if own["design"].nunique() == 1 and line["Outcome"] != "level":
            line["Outcome"] += f" ({own['design'].iloc[0]})"
        failures = own["expected_failures"]
        lines.append(
            line
            | {
                "Targets": "; ".join(sorted({*map(_target, own["low"], own["high"])})),
                "Failures": _span(failures.min(), failures.max(), "{:,.0f}"),
                "Samples": f"{own['drawn'].iloc[0]:,}",
                "Results": f"{len(own):,}",
                "Median": rates.median(),
                "Range": _span(rates.min(), rates.max(), "{:.3f}"),
                "Outside": own["outside"].sum() if own["low"].notna().any() else "",
            }
        )
    return pd.DataFrame(lines).replace("published, as published", "one-sample, as published")


def _span(low: float, high: float, form: str) -> str:
    return " to ".join(dict.fromkeys(map(form.format, (low, high))))


def _target(low: float, high: float) -> str:
    if np.isnan(low):
        return "none"
    if low <= 0 or high >= 1:
        return f"at most {high:g}" if low <= 0 else f"at least {low:g}"
    return _span(low, high, "{:g}")


def _misses(rows: pd.DataFrame) -> pd.DataFrame:
    misses = rows.loc[rows["misses"], ["part", "design", "n", "test", "tail", "rate"]]
    return misses.rename(columns=lambda name: name if name == "n" else name.capitalize())


def _power(rows: pd.DataFrame) -> pd.DataFrame:
    """Each class's default, the statistic with the most power on average, and all the rest."""
    table = rows.pivot_table("rate", ["tail", "test"], "design", sort=False)
    lines = []
    for name, own in table.groupby("tail", sort=False):
        own = own.droplevel("tail")
        if name in DEFAULTS and name != OMNIBUS:
            default, best = str(DEFAULTS[name]), own.mean(axis=1).idxmax()
            own = own.loc[list(dict.fromkeys([default, best]))]
        title = {OMNIBUS: "Omnibus", "any": "All"}.get(name, name.upper())
        for test, powers in own.iterrows():
            shown = f"`{test.removesuffix('()')}`"
            shown = f"**{shown}**" if test == str(DEFAULTS.get(name)) else shown
            lines.append({"Class": title, "Test": shown, **powers.map("{:.0%}".format)})
    return pd.DataFrame(lines)


def _markdown(table: pd.DataFrame) -> str:
    if table.empty:
        return "None."
    cells = table.map(lambda value: f"{value:.3f}" if isinstance(value, float) else str(value))
    return grid([table.columns, *cells.to_numpy()])
