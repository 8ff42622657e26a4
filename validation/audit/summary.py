"""The false shares and the power of a run, in words, and the targets that it misses."""

from dataclasses import dataclass, field

import pandas as pd
from scipy.stats import binom

from validation.audit.run import ANSWERED, CRASHED, GROUPINGS, REFUSED

TARGET = 0.05
#: The chance that a package which is on target in every group is said to miss in one.
FALSE_ALARM = 0.05
KEPT_POWER = 0.9
_MOST_LISTED = 8


@dataclass
class Summary:
    """Lines to print, and the targets missed."""

    lines: list[str] = field(default_factory=list)
    misses: list[str] = field(default_factory=list)

    def judge(self, what: str, hits: pd.Series, most: float, tests: int) -> str:
        """Give the share of hits, and note a miss if it is above `most` by more than chance."""
        if is_beyond_chance(hits.sum(), len(hits), tests, most):
            self.misses.append(f"{what} in {share(hits)}")
        return share(hits)

    def __str__(self) -> str:
        ending = [f"MISS: {miss}" for miss in self.misses] or ["Every target is met."]
        return "\n".join([*self.lines, "", *ending])


def is_beyond_chance(false: int, n: int, groups: int = 1, target: float = TARGET) -> bool:
    """Whether so many in n exceed the target, by a binomial test with Bonferroni's allowance."""
    return bool(binom.sf(false - 1, n, target) < FALSE_ALARM / groups)


def summarise(rows: pd.DataFrame, against: pd.DataFrame | None = None) -> Summary:
    """Shares are of the worlds that were answered, so that refusing cannot lower them."""
    summary = Summary()
    worlds, tables = rows[~rows["table"]], rows[rows["table"]]
    if len(worlds):
        _worlds(summary, worlds)
    if len(tables):
        _tables(summary, tables)
    if against is not None:
        _compare(summary, rows.merge(against, on=["seed", "index"], suffixes=("", "_saved")))
    for _, row in rows[rows["outcome"] == CRASHED].iterrows():
        summary.misses.append(f"{row['index']} crashed: {row['message']}")
    return summary


def _worlds(summary: Summary, rows: pd.DataFrame) -> None:
    false, n = _overall(summary, "Worlds", rows)
    if false > TARGET * n:
        summary.misses.append(f"false claims in {_share(false, n)} worlds")
    missed, intervals = (rows["covers"] == "no").sum(), (rows["covers"] != "").sum()
    coverage = f"95% interval misses the true Weibull shape in {_share(missed, intervals)}"
    summary.lines.append(f"The {coverage}")
    if is_beyond_chance(missed, intervals):
        summary.misses.append(f"the {coverage}")
    _by_claim(summary, rows)
    groups = sum(rows[grouping].nunique() for grouping in GROUPINGS)
    for grouping in GROUPINGS:
        summary.lines += ["", f"By {grouping}, worst first; * is beyond 5% by more than chance"]
        for name, group in _worst_first(rows, grouping):
            is_beyond = is_beyond_chance(*_counts(group), groups)
            summary.lines.append(_group_line(name, group, "*" if is_beyond else " "))
            if is_beyond:
                summary.misses.append(f"{grouping} {name}: {_share(*_counts(group))}")


def _tables(summary: Summary, rows: pd.DataFrame) -> None:
    false, n = _overall(summary, "Tables", rows)
    if false:
        summary.misses.append(f"false claims in {_share(false, n)} tables")
    _by_claim(summary, rows)
    summary.lines += ["", "By recording"]
    summary.lines += [_group_line(*each, " ") for each in _worst_first(rows, "recording")]
    summary.lines += ["", "False tables"] * bool(false)
    for _, row in rows[rows["false"] != ""].iterrows():
        groups = f"{row['recording']:<23}{row['hazard']:<21}{row['censoring']:<11}"
        summary.lines.append(f"  {row['index']:<6}{groups}{row['false']}")


def _overall(summary: Summary, title: str, rows: pd.DataFrame) -> tuple[int, int]:
    false, n = _counts(rows)
    refused = (rows["outcome"] == REFUSED).sum()
    summary.lines += [
        "",
        f"{title}: {len(rows)}, of which {refused} refused; {rows['seconds'].mean():.2f} s each",
        f"A false claim in {_share(false, n)}",
        f"True turns found in {_share(rows['turn_found'].sum(), rows['turns'].sum())}",
        f"True monotone trends found in {_share(rows['trend_found'].sum(), rows['trend'].sum())}",
    ]
    return false, n


def _by_claim(summary: Summary, rows: pd.DataFrame) -> None:
    summary.lines += ["", "By claim: false, of all answered"]
    made, false = rows["claims"].str.split(), rows["false"].str.split()
    for kind, count in sorted(made.explode().value_counts().items()):
        wrong = rows[[kind in kinds for kinds in false]]
        share = _share(len(wrong), _counts(rows)[1])
        summary.lines.append(f"  {kind:<23}{share:<22}made in {count:<6}{_some(wrong)}")


def _compare(summary: Summary, both: pd.DataFrame) -> None:
    summary.lines += ["", f"Found now / in the saved run, on the {len(both)} that both ran"]
    for title, rows in (("worlds", both[~both["table"]]), ("tables", both[both["table"]])):
        for name, group in [(f"all {title}", rows), *rows.groupby("recording")]:
            turns, trends = _now_and_saved(group, "turn"), _now_and_saved(group, "trend")
            summary.lines.append(f"  {name:<23}turns {turns:<20}trends {trends}")
    worlds = both[~both["table"]]
    if worlds["turn_found"].sum() < KEPT_POWER * worlds["turn_found_saved"].sum():
        summary.misses.append(f"true turns found, now / saved: {_now_and_saved(worlds, 'turn')}")


def _now_and_saved(rows: pd.DataFrame, what: str) -> str:
    now, saved = rows[f"{what}_found"].sum(), rows[f"{what}_found_saved"].sum()
    return f"{now} / {saved}" + (f" ({now / saved:.0%})" if saved else "")


def _counts(rows: pd.DataFrame) -> tuple[int, int]:
    return int((rows["false"] != "").sum()), int((rows["outcome"] == ANSWERED).sum())


def _worst_first(rows: pd.DataFrame, grouping: str) -> list[tuple[str, pd.DataFrame]]:
    def false_share(group: tuple[str, pd.DataFrame]) -> float:
        false, n = _counts(group[1])
        return false / max(n, 1)

    return sorted(rows.groupby(grouping), key=false_share, reverse=True)


def _group_line(name: str, rows: pd.DataFrame, mark: str) -> str:
    refused, some = (rows["outcome"] == REFUSED).sum(), _some(rows[rows["false"] != ""])
    return f"{mark} {name:<23}{_share(*_counts(rows)):<22}refused {refused:<6}{some}"


def _some(rows: pd.DataFrame) -> str:
    return " ".join(rows["index"][:_MOST_LISTED])


def share(hits: pd.Series) -> str:
    """How many of these are true, in words."""
    return _share(int(hits.sum()), len(hits))


def _share(count: int, n: int) -> str:
    return f"{count} of {n}" + (f" ({count / n:.1%})" if n else "")
