"""The study in one picture: our default calls beside the published tests."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from validation.calibration.cell import LEVELS

_LEAST_FAILURES = max(LEVELS)
_LOWEST, _HIGHEST = LEVELS[_LEAST_FAILURES]
_PARTS = {
    "One sample": ["one-sample", "published"],
    "Two samples": ["two-sample"],
}
_FLOOR = 0.005
_TICKS = {_FLOOR: f"≤{_FLOOR}", 0.05: "0.05", 0.2: "0.2", 1: "1"}
_SERIES = {"default": ("#1f6fb4", -0.17), "published": ("#d9730d", 0.17)}


def draw(results: pd.DataFrame, path: Path) -> None:
    """A panel for each size and a row for each design, with a dot for each test and tail."""
    figure = Figure(figsize=(10, 7.4), layout="constrained")
    for subfigure, (title, parts) in zip(figure.subfigures(2), _PARTS.items(), strict=True):
        rows = results[results["part"].isin(parts)]
        designs = list(dict.fromkeys(rows["design"]))
        sizes = rows.groupby("n", sort=False)
        panels = subfigure.subplots(1, len(sizes), sharey=True, squeeze=False)[0]
        for ax, (n, cells) in zip(panels, sizes, strict=True):
            _panel(ax, cells, designs)
            ax.set_title(f"n = {n}", fontsize=10)
        subfigure.suptitle(title, fontweight="bold")
        subfigure.supxlabel("Share of true nulls rejected at 5%", fontsize=10)
    for variant, (colour, _) in _SERIES.items():
        ax.plot([], [], "o", color=colour, label=f"{variant} test")
    ax.plot([], [], "x", color="grey", label=f"under {_LEAST_FAILURES} failures expected")
    ax.fill_between([], [], color="#d5ecd4", label=f"target, {_LOWEST} to {_HIGHEST}")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    figure.savefig(path, dpi=100)


def _panel(ax: Axes, cells: pd.DataFrame, designs: list[str]) -> None:
    ax.axvspan(_LOWEST, _HIGHEST, color="#d5ecd4", linewidth=0)
    jitter = np.random.default_rng(0)
    few = cells["expected_failures"] < _LEAST_FAILURES
    for (variant, has_few), rows in cells.groupby([cells["variant"], few]):
        colour, shift = _SERIES[variant]
        heights = rows["design"].map(designs.index) + shift + jitter.uniform(-0.1, 0.1, len(rows))
        levels = rows["rate"].clip(lower=_FLOOR)
        ax.plot(levels, heights, "x" if has_few else "o", color=colour, markersize=2.6, alpha=0.6)
    ax.set(xscale="log", xlim=(0.8 * _FLOOR, 1.25), ylim=(len(designs) - 0.5, -0.5))
    ax.set_xticks(list(_TICKS), list(_TICKS.values()), fontsize=8)
    ax.set_yticks(range(len(designs)), designs, fontsize=9)
    ax.minorticks_off()
    ax.hlines(np.arange(len(designs)) + 0.5, *ax.get_xlim(), color="0.9", linewidth=0.6)
