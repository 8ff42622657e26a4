"""Run cells of the study and count their rejections."""

import zlib
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from validation.calibration.cells import Cell
from wearout._curve.risk_table import simulated_data
from wearout._errors import quiet
from wearout._parallel import run

RESULTS = Path(__file__).with_name("results.csv")

_SAMPLES_PER_TASK = 100
_SEED = 1969

Counts = Counter[tuple[str, str, str]]


def run_study(cells: Sequence[Cell], samples: int, n_jobs: int | None = None) -> pd.DataFrame:
    """One row for each cell, test and tail: the samples tested, and how many were rejected.

    A cell's random numbers depend on its name alone, so neither the number of workers nor
    the choice of other cells changes its result.
    """
    starts = range(0, samples, _SAMPLES_PER_TASK)
    tasks = [(cell, at, min(_SAMPLES_PER_TASK, samples - at)) for cell in cells for at in starts]
    counts = iter(run(_count, tasks, n_jobs=n_jobs, description="calibrating"))
    rows = []
    for cell in cells:
        tested, rejected = (
            sum(part, Counts()) for part in zip(*(next(counts) for _ in starts), strict=True)
        )
        for key, total in tested.items():
            names = dict(zip(("variant", "test", "tail"), key, strict=True))
            rows.append(cell.describe() | names | {"samples": total, "hits": rejected[key]})
    return pd.DataFrame(rows)


def read_results(path: Path = RESULTS) -> pd.DataFrame:
    """The stored counts."""
    return pd.read_csv(path, dtype={"n": str}, keep_default_na=False)


def _count(task: tuple[Cell, int, int]) -> tuple[Counts, Counts]:
    cell, start, count = task
    generator = np.random.default_rng([_SEED, zlib.crc32(cell.name.encode()), start])
    tested, rejected = Counts(), Counts()
    with quiet(), simulated_data():
        for _ in range(count):
            outcomes = cell.outcomes(generator)
            tested.update(outcomes.keys())
            rejected.update(key for key, hit in outcomes.items() if hit)
    return tested, rejected
