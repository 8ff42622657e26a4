"""Draw the pictures of the README, the tutorial and other pages: ``python docs/images/draw.py``."""

import io
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from scipy.stats import weibull_min

import wearout as wo

FOLDER = Path(__file__).parent
SHAPES = {"Early failures": 0.6, "Constant hazard": 1.0, "Wear-out": 2.0}
Estimate = wo.ExponentialFit | wo.TTTCurve | wo.MeanResidualLife | wo.ReplacementAge


def save_row(name: str, estimates: Mapping[str, Estimate], xlabel: str | None = None) -> None:
    """Save the estimates side by side under their titles; `xlabel` stands in for "Age"."""
    figure = Figure((10, 2.9), layout="constrained")
    figure.get_layout_engine().set(wspace=0.06)
    for ax, (title, estimate) in zip(figure.subplots(1, 3), estimates.items(), strict=True):
        estimate.plot(ax).set_title(title, loc="left", fontsize="medium", fontweight="bold")
        if xlabel and ax.get_xlabel() == "Age":
            ax.set_xlabel(xlabel)
    save(figure, name)


def save(figure: Figure, name: str) -> None:
    """Save a figure beside this script."""
    stream = io.BytesIO()
    figure.savefig(stream, dpi=150)
    # A palette makes the file a third of the size.
    picture = Image.open(stream).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE)
    picture.save(FOLDER / name, optimize=True)


def main() -> None:
    lung = wo.datasets.load("lung")
    data = lung["time"], lung["event"]
    views = {
        "Survival": wo.exponential_fit(*data),
        "Total time on test": wo.ttt_curve(*data),
        "Life left at each age": wo.mean_residual_life(*data),
    }
    save_row("lung.png", views, "Days")

    gbsg2 = wo.datasets.load("gbsg2")
    grades = gbsg2.groupby("grade")
    curves = {f"Grade {name}": wo.ttt_curve(part["time"], part["event"]) for name, part in grades}
    save_row("grades.png", curves)

    figure = Figure((5, 2.9), layout="constrained")
    wo.sample_size("nbue", weibull_min(1.5), censoring=wo.FixedEnd(1)).plot(figure.subplots())
    save(figure, "sample-size.png")

    generator = np.random.default_rng(0)
    lives = {title: 1000 * generator.weibull(shape, 200) for title, shape in SHAPES.items()}
    save_row("ttt.png", {title: wo.ttt_curve(x) for title, x in lives.items()})
    save_row("residual-life.png", {title: wo.mean_residual_life(x) for title, x in lives.items()})
    costs = {"failure_cost": 10, "planned_cost": 1}
    save_row("replacement.png", {t: wo.replacement_age(x, **costs) for t, x in lives.items()})


if __name__ == "__main__":
    main()
