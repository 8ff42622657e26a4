"""The evidence table from the z of some score functions, and draws from their joint null law."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wearout._assess.evidence import (
    BATHTUB,
    EARLY_FAILURES,
    MONOTONE_SHARE,
    NO_EVIDENCE,
    STATISTICS,
    UPSIDE_DOWN,
    WEAR_OUT,
    Evidence,
    adjust_shape,
    deciding_row,
    own_pvalues,
    upper_tail,
)
from wearout._inference.coarse import score_tails
from wearout._inference.weakest import LEVEL
from wearout._sample.readings import disagreement
from wearout._sample.rounding import Reading
from wearout._score.functions import PARTS, ScoreFunction, functions_of
from wearout._types import Floats
from wearout.statistics._base import CLASS_TAIL


def verdict_functions() -> list[ScoreFunction]:
    """The score functions of the monotone classes, then those of the early and the late parts."""
    return [*(w for statistic in STATISTICS for w in functions_of(statistic, float)), *PARTS]


class JointLaw:
    """Null draws of the z of `verdict_functions`, a row each; NaN for one without information."""

    def __init__(self, draws: Floats, is_normal: bool) -> None:
        self._is_normal, self._monotone = is_normal, draws[:, : len(STATISTICS)]
        usable = self._monotone[np.isfinite(self._monotone).any(axis=1)]
        if is_normal:
            self._strongest = np.fmax.reduce(np.abs(usable), axis=1)
        else:
            tails = np.nan_to_num(np.concatenate([usable, -usable], axis=1), nan=-np.inf)
            # Minus the smallest two-sided p-value of each draw, on the scale of the observed ones.
            self._strongest = -2 * np.min([own_pvalues(scores) for scores in tails.T], axis=0)
            self._strongest *= len(usable) / (1 + len(usable))
        parts = draws[:, len(STATISTICS) :]
        self._both = _weaker_trends(parts)
        self._one = [
            np.fmax.reduce(s * side, axis=1) for side in np.hsplit(parts, 2) for s in (1, -1)
        ]

    def rows(self, z: Floats, values: Floats, with_shapes: bool = True) -> list[Evidence]:
        """The evidence of observed `z`, whose statistics have these `values`."""
        rows = [self._class_row(i, z[i : i + 1], values[i]) for i in range(len(STATISTICS))]
        scores = np.nan_to_num(_weaker_trends(z[len(STATISTICS) :]))
        return rows + [self._shape_row(i, float(scores[i])) for i in (0, 1) if with_shapes]

    def _class_row(self, index: int, z: Floats, value: float) -> Evidence:
        tails = score_tails(z, None if self._is_normal else self._monotone[:, index : index + 1])
        p = tails.pvalue(None)
        strength = abs(float(np.nan_to_num(z[0]))) if self._is_normal else -p
        # Among few resamples many share the observed rank, and those count half.
        simulated = sum(upper_tail(strength + d, self._strongest) for d in (-1e-9, 1e-9)) / 2
        adjusted = min(max(simulated, p), len(STATISTICS) * p) / MONOTONE_SHARE
        return Evidence(
            hypothesis=STATISTICS[index].ageing_class.upper(),
            statistic_name=str(STATISTICS[index]),
            statistic=float(value),
            z=float(np.nan_to_num(z[0])),
            pvalue=p,
            adjusted_pvalue=min(adjusted, 1.0),
            points_to=WEAR_OUT if tails.smaller == CLASS_TAIL else EARLY_FAILURES,
            method="asymptotic" if self._is_normal else "simulation",
        )

    def _shape_row(self, index: int, score: float) -> Evidence:
        shape = (BATHTUB, UPSIDE_DOWN)[index]
        if_monotone = max(upper_tail(score, draws) for draws in self._one)
        return Evidence(
            hypothesis=shape,
            statistic_name="split Epstein",
            statistic=score,
            z=score,
            pvalue=upper_tail(score, self._both[index]),
            adjusted_pvalue=adjust_shape(upper_tail(score, np.fmax(*self._both)), if_monotone),
            points_to=shape if score > 0 else NO_EVIDENCE,
            method="simulation",
        )


def _weaker_trends(parts: Floats) -> Floats:
    """The weaker of two opposite trends at the best split: for a bathtub, and for its inverse."""
    early, late = np.split(parts, 2, axis=-1)
    return np.asarray(np.fmax.reduce([np.minimum(-early, late), np.minimum(early, -late)], axis=-1))


def weakest_rows(
    found: Sequence[Reading], tables: Sequence[Sequence[Evidence]]
) -> tuple[list[Evidence], tuple[str, ...]]:
    """Each row from the reading in which it is weakest, and a note if the readings disagree."""
    rows = []
    for versions in zip(*tables, strict=True):
        row = max(versions, key=lambda r: (r.adjusted_pvalue, r.pvalue, -abs(r.z)))
        if {WEAR_OUT, EARLY_FAILURES} <= {version.points_to for version in versions}:
            # The truth may lie between readings that point opposite ways.
            row = replace(row, pvalue=1.0, adjusted_pvalue=1.0)
        rows.append(row)
    deciding = [deciding_row(list(table), LEVEL) for table in tables]
    verdicts = [NO_EVIDENCE if row is None else row.points_to for row in deciding]
    return rows, (disagreement(found, verdicts),) if len(set(verdicts)) > 1 else ()
