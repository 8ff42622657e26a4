"""The result of comparing groups."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from wearout._base.answer import Answer, Answered, Table, brief_pvalue
from wearout._base.message import Either, Message
from wearout._base.plain import plain
from wearout._base.text import (
    count_of,
    equation,
    first_few,
    format_level,
    p_equals,
)
from wearout._base.types import Floats
from wearout._compare.pairs import RANKS, SHAPES, Group, Pair
from wearout._models.hazard.fit import FEW_UNITS, estimate_hazard

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MOST_NAMED = 10
_EACH_GROUP = Either(
    "see hazard(data).survival_at and assess_groups",
    Message("run wearout assess with the same {group}, and {at:AGE}"),
)
_METHODS = {
    RANKS: "A rank test, which assumes no family of lifetimes, compares {}.",
    SHAPES: "As the times are coarse, Weibull shapes within the shared stage of life compare {}.",
}


@dataclass(frozen=True, repr=False, eq=False)
class AgeingComparison(Answered):
    """Whether groups age alike, and which age faster than which.

    Attributes
    ----------
    pvalue : float
        For the null that all groups differ in scale alone: the smallest of the pairs' adjusted
        p-values. It is NaN if no pair could be compared.
    faster : list of tuple
        Pairs of labels, the strongest first. With the scales matched, the first's hazard rises
        against the second's. That is relative: both hazards may be falling.
    level : float
    notes : tuple of str
    """

    pvalue: float
    faster: list[tuple[Hashable, Hashable]]
    level: float
    notes: tuple[str, ...]
    _groups: Sequence[Group]
    _pairs: Sequence[Pair]
    _on_method: Sequence[str] = ()

    @classmethod
    def of(
        cls, groups: Sequence[Group], pairs: Sequence[Pair], cautions: Sequence[str]
    ) -> "AgeingComparison":
        """Draw the conclusions from the pairs' tests."""
        level = groups[0].level
        tested = sorted((pair for pair in pairs if not pair.problem), key=lambda p: -abs(p.z))
        faster = [p[:2] if p.z > 0 else (p.second, p.first) for p in tested if p.pvalue <= level]
        notes = list(cautions)
        for method, note in _METHODS.items():
            if by_method := [pair for pair in tested if pair.method == method]:
                notes.append(
                    note.format("the groups" if by_method == tested else _listed(by_method))
                )
        on_method = notes[len(cautions) :]
        if any(group.prepared.has_calendar for group in groups):
            notes.append("The comparison is by age alone, and does not allow for the calendar.")
        for note in dict.fromkeys(note for group in groups for note in group.prepared.notes):
            names = [_name(group.label) for group in groups if note in group.prepared.notes]
            notes.append(Message("{}: {}", first_few(names, _MOST_NAMED), note))
        pvalue = tested[0].pvalue if tested else math.nan
        found = cls(pvalue, faster, level, (), groups, pairs, on_method)
        return replace(found, notes=(*found._not_compared * bool(tested), *notes))

    @property
    def summary(self) -> str:
        """The finding in a few plain sentences."""
        if math.isnan(self.pvalue):
            return " ".join([*self._not_compared, "That is no sign that they age alike."])
        pvalue = p_equals(self.pvalue)
        if len(self._pairs) > 1:
            pvalue += ", adjusted for the number of pairs"
        if not self.faster:
            untested = sum(bool(pair.problem) for pair in self._pairs)
            opening = "There"
            if untested:
                opening = f"Of the pairs, {untested} could not be compared. In the rest there"
            return (
                f"{opening} is no evidence that one group ages faster than another ({pvalue}), "
                "which does not prove that they age alike. A longer or shorter life does not count."
            )
        claims = [f"{_name(a)} ages faster than {_name(b)}" for a, b in self.faster]
        return (
            f"The groups do not age alike ({pvalue}): {first_few(claims, _MOST_NAMED)}. This holds "
            "over the stage of life that both were watched through. It does not say which fails "
            "sooner, or that either wears out."
        )

    @property
    def pairs(self) -> "pd.DataFrame":
        """Each pair's `z`, adjusted `pvalue`, `scale_ratio` and `method`, or else its `problem`."""
        import pandas as pd

        return pd.DataFrame(self._pairs)

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each group: its size, and the Weibull fitted to all of its ages."""
        import pandas as pd

        return pd.DataFrame(map(_row, self._groups))

    def to_dict(self) -> dict[str, Any]:
        """Return plain values that `json.dumps` takes: labels as text, and None for no number."""
        pairs = (p._replace(first=str(p.first), second=str(p.second)) for p in self._pairs)
        found = {
            "pvalue": self.pvalue,
            "level": self.level,
            "groups": [str(group.label) for group in self._groups],
            "faster": [list(map(str, pair)) for pair in self.faster],
            "summary": self.summary,
            "fits": [_row(group) | {"group": str(group.label)} for group in self._groups],
            "pairs": [pair._asdict() for pair in pairs],
            "notes": list(map(str, self.notes)),
        }
        return dict(plain(found))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the hazards on rescaled ages, where equal ageing is one curve; return the axes."""
        from wearout._base.plots.axes import name_unit
        from wearout._base.plots.compare import Rescaled, draw_rescaled

        curves = []
        for group, scale in zip(self._groups, self._scales(), strict=True):
            found = estimate_hazard(group.prepared, 1 - self.level)
            # Before the first failure and among the last few units, the curve is mostly its prior.
            shown = (found.ages >= found._first_failure) & (found.at_risk >= FEW_UNITS)
            shown = shown if shown.sum() > 1 else found.ages > 0
            heights = np.array([found.hazard, found.lower, found.upper])[:, shown] * scale
            curves.append(Rescaled(str(group.label), scale, found.ages[shown] / scale, heights))
        return name_unit(draw_rescaled(ax, curves), self._groups[0].prepared.age_unit, "rates")

    def _scales(self) -> Floats:
        """Each scale over the first group's, by least squares on the logs of the pairs' ratios.

        What the pairs leave open follows the Weibull scales.
        """
        at = {group.label: index for index, group in enumerate(self._groups)}
        logs = np.log(
            [g.weibull.scale if g.weibull else g.prepared.age_range[1] for g in self._groups]
        )
        if tested := [pair for pair in self._pairs if not pair.problem]:
            rows = np.eye(len(at))
            design = np.array([rows[at[p.first]] - rows[at[p.second]] for p in tested])
            ratios = np.log([pair.scale_ratio for pair in tested])
            logs = logs + np.linalg.lstsq(design, ratios - design @ logs, rcond=None)[0]
        return np.asarray(np.exp(logs - logs[0]))

    @property
    def _not_compared(self) -> list[str]:
        problems = dict.fromkeys(pair.problem for pair in self._pairs if pair.problem)
        return [
            f"Cannot compare {_listed([p for p in self._pairs if p.problem == why])}: {why}."
            for why in problems
        ]

    def _table(self) -> list[list[str]]:
        interval = f"{format_level(1 - self.level)} interval"
        rows = [["group", "units", "failures", "Weibull shape", interval, "scale", "Weibull fits"]]
        for group in self._groups:
            cells, data = ["-"] * 4, group.prepared.given
            if fit := group.weibull:
                check = "no" if fit.contradicted else "yes"
                cells = [f"{fit.shape:.3g}", "{:.3g} to {:.3g}".format(*fit.shape_interval)]
                cells += (
                    data._scale.age(fit.scale, 4),
                    "unchecked" if fit.fit_pvalue is None else check,
                )
            rows.append([str(group.label), f"{data.n:,}", f"{data.n_events:,}", *cells])
        return rows

    @property
    def _answer(self) -> Answer:
        claims = [f"{_name(a)} ages faster than {_name(b)}" for a, b in self.faster]
        failures = sum(group.prepared.given.n_events for group in self._groups)
        basis = f"{count_of(len(self._groups), 'group')}, {count_of(failures, 'failure')}"
        lines: dict[str, Sequence[str]] = {"Risk": ["They may still differ in how long they last"]}
        headline = "No evidence that one group ages faster"
        limits = ["That does not prove that they age alike"]
        if math.isnan(self.pvalue):
            headline, lines = "The groups cannot be compared", {"Why": self._not_compared}
        elif claims:
            basis += f", {equation('p', brief_pvalue(self.pvalue))}"
            headline = claims[0] if len(claims) == 1 else "The groups do not age alike"
            lines = {
                "Faster": [first_few(claims, _MOST_NAMED)] * (len(claims) > 1),
                "Risk": [
                    "Age counts more against a group that ages faster. It may still last longer"
                ],
            }
            limits = [
                "It does not show that either wears out",
                "It holds only for the part of life that was seen in both",
            ]
        step = Message("To see which lasts longer, and each one's verdict, {}", _EACH_GROUP)
        return Answer(
            headline,
            basis,
            {**lines, "Next": [step], "Limits": limits},
            [Table(self._table(), range(1, 6))],
            self.notes,
            self._on_method,
            self.summary,
        )


def _row(group: Group) -> dict[str, Any]:
    fit, data = group.weibull, group.prepared.given
    values = (fit.shape, *fit.shape_interval, fit.scale, fit.fit_pvalue) if fit else [None] * 5
    names = "shape", "shape_lower", "shape_upper", "scale", "fit_pvalue"
    figures = dict(zip(names, np.array(values, float).tolist(), strict=True))
    return {"group": group.label, "n": data.n, "n_events": data.n_events} | figures


def _name(label: Hashable) -> str:
    return repr(str(label))


def _listed(pairs: Sequence[Pair]) -> str:
    return first_few([f"{_name(p.first)} with {_name(p.second)}" for p in pairs], _MOST_NAMED)
