"""Pictures as PNG files, which look the same whatever the user's matplotlibrc says."""

import base64
import io
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DOTS_PER_INCH = 160


def as_png(draw: Callable[["Axes"], object], inches: tuple[float, float]) -> str:
    """What `draw` puts on new axes, in base 64."""
    # matplotlib takes half a second to import, and a verdict in the terminal needs none of it.
    import matplotlib.style
    from matplotlib.figure import Figure

    # Settings such as text.usetex need programs that may be missing, and dark styles hide the ink.
    with matplotlib.style.context("default"):
        # A figure made without pyplot needs no display, and is in nobody's list of open figures.
        figure = Figure(inches, layout="constrained")
        draw(figure.add_subplot())
        stream = io.BytesIO()
        figure.savefig(stream, format="png", dpi=_DOTS_PER_INCH, metadata={"Software": None})
    return base64.b64encode(stream.getvalue()).decode("ascii")
