"""The numbers behind the verdict of `assess`, on both sides."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import wearout
from validation.exchange.answers import STRETCH_ROWS, as_arguments, doubts_ignored
from validation.exchange.files import Case, Sample
from validation.parity import session
from validation.parity.batch import Answer, Batch, pvalue_error
from validation.parity.samples import INTERVALS, for_r, load

SHAPES = ("bathtub", "upside-down-bathtub")
MONOTONE = ("IFR", "IFRA", "NBU", "NBUE", "DMRL", "HNBUE", "RIMRL")
SIMULATED = ("IFRA", "NBU")


@dataclass(frozen=True)
class Rows:
    """Some rows of the evidence on one sample."""

    sample_name: str
    kind: ClassVar[str]
    hypotheses: ClassVar[tuple[str, ...]]

    def samples(self) -> dict[str, Sample]:
        return {self.sample_name: load(self.sample_name)}

    def calls(self) -> list[Case]:
        name = self.sample_name
        return [
            Case(
                f"{name}/assess/{row}",
                "assess",
                f"assess, {self.kind}",
                [name],
                {"hypothesis": row},
            )
            for row in self.hypotheses
        ]

    def _table(self, function: str, **options: Any) -> list[dict[str, Any]]:
        table = session.call(function, **for_r(load(self.sample_name)), **options)
        return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


def _row_values(row: dict[str, Any]) -> dict[str, float]:
    names = {"statistic": "statistic", "z": "z", "p.value": "pvalue", "adjusted": "adjusted_pvalue"}
    return {ours: row[theirs] for theirs, ours in names.items() if theirs in row}


def _monotone_answer(row: dict[str, Any], n_resamples: int, simulated: bool = False) -> Answer:
    pvalue, adjusted = row["p.value"], row["adjusted"]
    errors = {"adjusted_pvalue": pvalue_error(0.8 * adjusted, n_resamples) / 0.8}
    if simulated:
        errors["pvalue"] = pvalue_error(pvalue, n_resamples, sides=2)
        # The adjustment is concave, so it passes on this error by at most its own factor.
        passed_on = errors["pvalue"] * adjusted / pvalue
        errors["adjusted_pvalue"] = math.hypot(errors["adjusted_pvalue"], passed_on)
    return {"expected": _row_values(row), "monte_carlo_error": errors}


def _shape_answer(row: dict[str, Any], n_resamples: int) -> Answer:
    errors = {
        "pvalue": pvalue_error(row["p.value"], n_resamples),
        "adjusted_pvalue": max(
            pvalue_error(row["if_constant"], n_resamples) / 0.2,
            pvalue_error(row["if_monotone"], n_resamples) / (5 / 6),
        ),
    }
    return {"expected": _row_values(row), "monte_carlo_error": errors}


class Monotone(Rows):
    kind, hypotheses = "monotone", MONOTONE

    def from_r(self, n_resamples: int) -> list[Answer]:
        table = self._table("monotone_evidence", n_resamples=n_resamples)
        return [
            _monotone_answer(row, n_resamples, hypothesis in SIMULATED)
            for hypothesis, row in zip(MONOTONE, table, strict=True)
        ]


def _verdict(sample: Sample) -> Any:
    with doubts_ignored():
        return wearout.assess(**as_arguments(sample))


def _turn(sample: Sample, verdict: Any, shape: str, locate: bool) -> dict[str, Any]:
    """R's stretches and turning age for a shape, at the package's critical value."""
    values = verdict.stretch_evidence["critical_value"]
    critical = float(values.iloc[0]) if len(values) else None
    options = {"shape": shape, "critical_value": critical, "n_resamples": 0, "locate": locate}
    return dict(session.call("hazard_turn", **options, **for_r(sample)))


@dataclass(frozen=True)
class Shape(Rows):
    """`turns` names the sample's true shape, if it has one: only that has a turning age."""

    turns: str | None = None
    kind, hypotheses = "shape", SHAPES

    def from_r(self, n_resamples: int) -> list[Answer]:
        found = []
        sample = load(self.sample_name)
        table = self._table("hazard_shape", n_resamples=n_resamples)
        for shape, row in zip(SHAPES, table, strict=True):
            found.append(_shape_answer(row, n_resamples))
            expected = found[-1]["expected"]
            if sample.get("resolution") and "rounding" not in sample and row["statistic"] < -2:
                # P-values at or near 1 leave it to chance which open reading is the weakest.
                del expected["statistic"]
            if shape == self.turns:
                turn = _turn(sample, _verdict(sample), shape, locate=True)
                expected["turning_age"] = turn["turning_age"]
        return found


@dataclass(frozen=True)
class ScoreRows(Rows):
    """R takes the normal limit, so p-values are compared only where the package does too."""

    large: bool = False
    kind, hypotheses = "score route", MONOTONE

    def from_r(self, n_resamples: int) -> list[Answer]:
        table = self._table("score_evidence", n_resamples=n_resamples if self.large else 0)
        if not self.large:
            return [{"expected": {"z": row["z"]}} for row in table]
        return [_monotone_answer(row, n_resamples) for row in table]


@dataclass(frozen=True)
class Stretches(Rows):
    """The stretches that only just pass would change with any other critical value. So R lists
    them at the package's, and that is held against R's own within Monte Carlo error.

    The law depends only on the number of spacings and is slow in R, so not every sample has it
    `simulated`. Which stretches `assess` lists depends on its verdict, which R is told.
    """

    simulated: bool = True
    kind, hypotheses = "stretches", STRETCH_ROWS
    SHARES = (0.1, 0.1, 0.5)

    def calls(self) -> list[Case]:
        name = self.sample_name
        function = "monotone_hazard_test"
        tests = [
            Case(f"{name}/{function}/{null}", function, function, [name], {"null": null})
            for null in ("dfr", "ifr")
        ]
        return super().calls() + tests

    def from_r(self, n_resamples: int) -> list[Answer]:
        sample = load(self.sample_name)
        n_resamples *= self.simulated
        verdict = _verdict(sample)
        for_verdict = verdict.stretch_evidence["critical_value"].iloc[0]
        with doubts_ignored():
            for_test = wearout.monotone_hazard_test(**as_arguments(sample)).critical_value
        data = {**for_r(sample), "n_resamples": n_resamples}
        both = session.call("hazard_stretches", critical_value=float(for_verdict), **data)
        rise, fall = rows = [both["rise"], both["fall"]]
        if verdict.verdict == "no-evidence":
            rise["stretches"] = fall["stretches"] = []
        elif verdict.verdict in SHAPES:
            turn = _turn(sample, verdict, verdict.verdict, locate=False)
            rise["stretches"], fall["stretches"] = turn["rises"], turn["falls"]
        rows.append({**min(rows, key=lambda row: row["statistic"]), "stretches": None})
        found = [_stretch_answer(row, both, n_resamples, sides=2) for row in rows]
        for answer, share in zip(found, self.SHARES, strict=True):
            expected, errors = answer["expected"], answer["monte_carlo_error"]
            if self.simulated:
                expected["adjusted_pvalue"] = min(expected["pvalue"] / share, 1)
                errors["adjusted_pvalue"] = errors["pvalue"] / share
        for null in ("dfr", "ifr"):
            test = session.call("monotone_hazard_test", null=null, critical_value=for_test, **data)
            found.append(_stretch_answer(test, test, n_resamples, sides=1))
        return found


def _stretch_answer(
    row: dict[str, Any], law: dict[str, Any], n_resamples: int, sides: int
) -> Answer:
    expected = {"statistic": row["statistic"], "z": row["z"]}
    if (ages := row["stretches"]) is not None:
        half = len(ages) // 2  # R lists a matrix by columns.
        expected["stretches"] = [age for i in range(half) for age in ages[i::half]]
    if not n_resamples:
        return {"expected": expected, "monte_carlo_error": {}}
    expected |= {"pvalue": min(sides * row["p.value"], 1), "critical_value": law["critical_value"]}
    errors = {
        "pvalue": sides * pvalue_error(row["p.value"], n_resamples),
        "critical_value": law["critical_value_error"],
    }
    return {"expected": expected, "monte_carlo_error": errors}


def verdicts() -> Iterator[Batch]:
    yield from map(Monotone, ["fixed-end", "late-entry", "gehan"])
    yield from map(ScoreRows, [*INTERVALS, "counts-all-up", "months"])
    yield from (ScoreRows(name, large=True) for name in ("months-all-up", "two-plants"))
    yield ScoreRows("batches-sold", large=True)


def shapes() -> Iterator[Batch]:
    bathtubs = ["infant-deaths", "weeks", "schedule", "bathtub-visits", "two-lines"]
    yield from (Shape(name, "bathtub") for name in bathtubs)
    yield Shape("schedule-hump", "upside-down-bathtub")
    yield from map(Shape, ["bathtub", "lognormal", "twelve", "late-entry", "lung"])
    yield from map(Shape, ["tied-censored", "tied-hump", "tied-bathtub"])
    yield from map(Shape, [*INTERVALS, "counts-all-up", "months", "batches-sold"])
    yield from map(Shape, ["sites", "sites-visits", "two-plants", "schedule-lines"])


def stretches() -> Iterator[Batch]:
    names = ["twelve", "early-failures", "infant-deaths", "late-entry", "all-late"]
    yield from map(Stretches, [*names, "tied", "tied-censored", "counts", "heaped", "veteran"])
    yield from map(Stretches, ["counts-all-up", "sites"])
    grids = ["weeks", "weeks-from-0", "weeks-low-start", "weeks-many", "months-late"]
    others = ["batches-sold", "life-table", "schedule", "two-lines", "schedule-lines"]
    yield from (Stretches(name, simulated=False) for name in [*grids, *others])
