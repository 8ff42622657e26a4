"""Run worlds and tables, and keep one row for each."""

import time
import traceback
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import pandas as pd
from joblib import Parallel, delayed

import wearout as wo
from validation.audit.answers import Refusal, ask
from validation.audit.claims import TRENDS, TURNS, covers, judge, verdict_holds
from validation.audit.tables import draw_table
from validation.audit.truth import World
from validation.audit.worlds import draw_world

GROUPINGS = ("recording", "hazard", "censoring", "covariates", "entry", "size")
ANSWERED, REFUSED, CRASHED = "answered", "refused", "crashed"
_BLANK = {
    **dict.fromkeys((*GROUPINGS, "verdict", "claims", "false", "covers", "message"), ""),
    "turn_found": False,
    "trend_found": False,
}


def world(seed: int, index: int | str) -> World:
    """A sample by its index, such as 12, or a table by its own, such as "t12"."""
    name = str(index)
    return draw_table(seed, int(name[1:])) if name[0] == "t" else draw_world(seed, int(name))


def lifetimes(seed: int, index: int | str) -> wo.Lifetimes:
    """The data of a sample or a table, as the package gets them."""
    return world(seed, index).record.lifetimes()


def run(
    seed: int, worlds: int, tables: int, jobs: int = 1, only: Sequence[str] = ()
) -> pd.DataFrame:
    """A row for each of the first worlds and tables whose groups hold all the words in `only`."""
    indexes = [*map(str, range(worlds)), *(f"t{index}" for index in range(tables))]
    return rows_of(partial(_row, only=only), seed, indexes, jobs)


def rows_of(
    row: Callable[..., dict[str, Any] | None], seed: int, indexes: Iterable[Any], jobs: int = 1
) -> pd.DataFrame:
    """What ``row(seed, index)`` gives for each index, unless that is None."""
    rows = Parallel(n_jobs=jobs)(delayed(row)(seed, index) for index in indexes)
    return pd.DataFrame([each for each in rows if each is not None])


def _row(seed: int, index: str, only: Sequence[str]) -> dict[str, Any] | None:
    drawn = world(seed, index)
    if not all(word in f"{drawn.groups['recording']} {drawn.groups['hazard']}" for word in only):
        return None
    phases, started = len(drawn.truth.directions), time.process_time()
    row = {"seed": seed, "index": index, "table": index[0] == "t", **_BLANK, **drawn.groups}
    row |= {"turns": drawn.truth.shows_turn, "trend": phases == 1, **_outcome(drawn)}
    return row | {"seconds": round(time.process_time() - started, 3)}


def _outcome(drawn: World) -> dict[str, Any]:
    try:
        answers = ask(drawn.record)
    except Exception as error:  # One crash fails the audit, but must not hide the other worlds.
        return {"outcome": CRASHED, "message": traceback.format_exception_only(error)[0].strip()}
    if isinstance(answers, Refusal):
        return {"outcome": REFUSED, "message": answers.reason}
    truth, verdict = drawn.truth, answers.found.verdict
    claims, holds = judge(answers, truth), verdict_holds(verdict, truth)
    return {
        "outcome": ANSWERED,
        "verdict": verdict,
        "claims": " ".join(sorted({claim.kind for claim in claims})),
        "false": " ".join(sorted({claim.kind for claim in claims if not claim.holds})),
        "message": "; ".join(claim.text for claim in claims if not claim.holds),
        "covers": {True: "yes", False: "no", None: ""}[covers(answers.found, truth)],
        "turn_found": holds and verdict in TURNS and truth.shows_turn,
        "trend_found": holds and verdict in TRENDS and len(truth.directions) == 1,
    }
