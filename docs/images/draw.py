"""Draw the pictures of the README, the tutorial and other pages: ``python docs/images/draw.py``."""

import io
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from scipy.stats import weibull_min

import wearout as wo
from wearout._models.estimate import Estimate

FOLDER = Path(__file__).parent
SHAPES = {"Early failures": 0.6, "Constant hazard": 1.0, "Wear-out": 2.0}


def save_row(name: str, estimates: Mapping[str, Estimate]) -> None:
    """Save the estimates side by side under their titles."""
    figure = Figure((10, 2.9), layout="constrained")
    figure.get_layout_engine().set(wspace=0.06)
    for ax, (title, estimate) in zip(figure.subplots(1, 3), estimates.items(), strict=True):
        estimate.plot(ax).set_title(title, loc="left", fontsize="medium", fontweight="bold")
    save(figure, name)


def save_verdict(name: str, data: wo.Lifetimes) -> None:
    """Save the verdict's picture."""
    figure = Figure((7, 3.4), layout="constrained")
    wo.assess(data).plot(figure.subplots())
    save(figure, name)


def save(figure: Figure, name: str) -> None:
    """Save a figure beside this script."""
    stream = io.BytesIO()
    figure.savefig(stream, dpi=150)
    # A palette makes the file a third of the size.
    picture = Image.open(stream).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE)
    picture.save(FOLDER / name, optimize=True)


def main() -> None:
    dates = {"as_of": "2025-01-01", "records_from": "2016-01-01"}
    save_verdict("pumps.png", wo.read(FOLDER.parent / "examples" / "pumps.csv", **dates))

    figure = Figure((5, 2.9), layout="constrained")
    size = wo.sample_size("nbue", weibull_min(1.5), censoring=wo.FixedEnd(1), n_simulations=500)
    size.plot(figure.subplots())
    save(figure, "sample-size.png")

    generator = np.random.default_rng(0)
    lives = {title: 1000 * generator.weibull(shape, 200) for title, shape in SHAPES.items()}
    save_row("ttt.png", {title: wo.ttt_curve(x) for title, x in lives.items()})
    save_row("residual-life.png", {title: wo.mean_residual_life(x) for title, x in lives.items()})
    costs = {"failure_cost": 10, "planned_cost": 1}
    stopped = np.minimum(lives["Wear-out"], 800), lives["Wear-out"] < 800
    models = {
        "Constant hazard": wo.replacement_age(lives["Constant hazard"], **costs),
        "Wear-out": wo.replacement_age(lives["Wear-out"], **costs),
        "Stopped at 800: Weibull": wo.replacement_age(*stopped, **costs, model="weibull"),
    }
    save_row("replacement.png", models)

    gbsg2 = wo.datasets.load("gbsg2")
    is_infant = generator.random(300) < 0.05
    bathtub = np.where(is_infant, generator.exponential(10, 300), 1000 * generator.weibull(3, 300))
    samples = {
        "Wear-out": wo.Lifetimes(lives["Wear-out"]),
        "5% infant deaths": wo.Lifetimes(bathtub),
        "Breast cancer (gbsg2)": wo.Lifetimes(gbsg2["time"], gbsg2["event"]),
    }
    save_row("hazards.png", {title: wo.hazard(x) for title, x in samples.items()})
    save_row("weibull.png", {title: wo.weibull_fit(x) for title, x in samples.items()})


if __name__ == "__main__":
    main()
