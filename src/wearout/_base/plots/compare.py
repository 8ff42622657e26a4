"""The picture of several groups' hazards on rescaled ages."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes

from wearout._base.plots.axes import BAND, finish, get_axes, log_ages
from wearout._base.types import Floats

_MOST_BANDS, _COLOURS, _LONGEST_LABEL = 5, 10, 40


class Rescaled(NamedTuple):
    """A group's hazard and its two limits, on ages that were divided by `scale`."""

    label: str
    scale: float
    ages: Floats
    heights: Floats


def draw_rescaled(ax: Axes | None, curves: Sequence[Rescaled]) -> Axes:
    """Both axes are logarithmic, so that the steeper curve is the one that ages faster."""
    ax, lines, labels = get_axes(ax), [], []
    for index, (label, scale, ages, (hazard, lower, upper)) in enumerate(curves):
        (line,) = ax.plot(ages, hazard, ("-", "--", ":")[index // _COLOURS % 3], linewidth=2)
        if len(curves) <= _MOST_BANDS:
            ax.fill_between(ages, lower, upper, color=line.get_color(), **BAND)
        line.set_label("group")
        lines.append(line)
        label = label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"
        labels.append(label + f" (ages ÷ {scale:.3g})" * bool(index))
    log_ages(ax, min(c.ages[0] for c in curves), max(c.ages[-1] for c in curves))
    hazards = [c.heights[0] for c in curves]
    ax.set(yscale="log", ylim=(min(map(min, hazards)) / 2, max(map(max, hazards)) * 2))
    finish(ax, "Age, on the first group's scale", "Hazard on that scale", "best")
    # Users' labels go in afterwards: a legend drops any that start with "_", and reads "$" as math.
    legend = ax.legend(handles=lines, frameon=False, fontsize="small")
    for line, text, label in zip(lines, legend.get_texts(), labels, strict=True):
        line.set_label(label)
        text.set(text=label, parse_math=False, usetex=False)
    return ax
