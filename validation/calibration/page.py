"""The tables of docs/calibration.md, from the stored counts."""

from pathlib import Path

import pandas as pd

from validation.calibration.picture import draw
from validation.calibration.targets import LEAST_FAILURES, with_targets
from validation.markdown import grid

PAGE = Path(__file__).parents[2] / "docs" / "calibration.md"
MARK = "<!-- python -m validation.calibration writes everything below this line. -->\n"

_PARTS = {
    "one-sample": "One sample",
    "large": "One sample, limit law",
    "two-sample": "Two samples",
}


def write_page(results: pd.DataFrame) -> None:
    """Redraw the picture, and rewrite the page below its mark."""
    draw(with_targets(results), PAGE.parent / "images" / "calibration.png")
    PAGE.write_text(render(results), encoding="utf-8")


def render(results: pd.DataFrame) -> str:
    """The page as it stands down to the mark, and the tables after it."""
    rows = with_targets(results)
    sections = {
        "Levels": _levels(rows),
        "False verdicts on exponential lifetimes": _false_verdicts(rows),
        "Right verdicts at n = 300, with 20% censored": _right_verdicts(rows),
        "Results outside their target": _misses(rows),
    }
    written = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    parts = (f"\n### {title}\n\n{_markdown(table)}\n" for title, table in sections.items())
    return written + MARK + "".join(parts)


def _levels(rows: pd.DataFrame) -> pd.DataFrame:
    levels = rows[rows["part"].isin(_PARTS)]
    enough = levels["expected_failures"] >= LEAST_FAILURES
    keys = [
        levels["part"].map(_PARTS).rename("Tests"),
        levels["variant"].rename("Call"),
        enough.map({True: f"{LEAST_FAILURES} or more", False: "fewer"}).rename("Failures expected"),
    ]
    summary = {"Levels measured": "size", "Lowest": "min", "Median": "median", "Highest": "max"}
    return levels.groupby(keys)["rate"].agg(**summary).reset_index()


def _false_verdicts(rows: pd.DataFrame) -> pd.DataFrame:
    false = rows[rows["part"] == "false verdict"]
    table = false.pivot_table("rate", "design", "n", sort=False).add_prefix("n = ")
    return table.rename_axis("Censoring").reset_index()


def _right_verdicts(rows: pd.DataFrame) -> pd.DataFrame:
    right = rows[rows["part"] == "right verdict"]
    right = right.assign(low=[f"{low:g}" if low else "" for low in right["low"]])
    names = {"design": "Lifetimes", "tail": "Verdict", "rate": "Share right", "low": "Target"}
    return right[list(names)].rename(columns=names)


def _misses(rows: pd.DataFrame) -> pd.DataFrame:
    misses = rows.loc[rows["misses"], ["part", "design", "n", "test", "tail", "samples", "rate"]]
    misses = misses.assign(rate=misses["rate"].map("{:.4f}".format))
    return misses.rename(columns=lambda name: name if name == "n" else name.capitalize())


def _markdown(table: pd.DataFrame) -> str:
    if table.empty:
        return "None."
    cells = table.map(lambda value: f"{value:.3f}" if isinstance(value, float) else str(value))
    return grid([table.columns, *cells.to_numpy()])
