"""Power against sample size."""

from matplotlib.axes import Axes

from wearout._types import Floats


def draw_power(
    ax: Axes | None, sizes: Floats, powers: Floats, errors: Floats, level: float
) -> Axes:
    """Draw each power with a bar of two standard errors, above the level of the test."""
    import matplotlib.pyplot as plt

    ax = ax or plt.gca()
    order = sizes.argsort()
    ax.errorbar(sizes[order], powers[order], 2 * errors[order], fmt="o-", capsize=3, label="power")
    ax.axhline(level, color="grey", linestyle=":", label=f"level {level:g}")
    ax.set(xlabel="Number of units", ylabel="Share of samples rejected", ylim=(0, 1.02))
    ax.legend(frameon=False, loc="center right")
    return ax


def mark_target(ax: Axes, n: int, target: float) -> Axes:
    """Add the power that was asked for, and the size that reaches it."""
    ax.axhline(target, color="C1", linestyle="--", label=f"target {target:g}, at n = {n:,}")
    ax.axvline(n, color="C1", linestyle="--")
    ax.legend(frameon=False, loc="center right")
    return ax
