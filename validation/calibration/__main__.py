"""``python -m validation.calibration``: run the study, and redraw its pages of the docs."""

import argparse
import re
import time
from pathlib import Path

import pandas as pd

from validation.calibration.study import RESULTS, all_cells, cell_names, read_results, run_cells
from validation.calibration.targets import with_targets


def main() -> None:
    """Run the chosen cells, saving after each so that an interrupted study goes on from there."""
    parser = argparse.ArgumentParser("python -m validation.calibration", description=__doc__)
    add = parser.add_argument
    add("--samples", type=int, help="samples in each cell (default: each part's own number)")
    add("--jobs", type=int, default=-1, help="joblib workers (default: all cores)")
    add("--only", default="", metavar="REGEX", help='run only cells like "one-sample, none, 15"')
    add("--results", type=Path, default=RESULTS, help="the CSV file to update")
    add("--redraw", action="store_true", help="only redraw the docs")
    arguments = parser.parse_args()
    if arguments.samples is not None and arguments.samples < 1:
        parser.error("--samples must be at least 1")
    if arguments.samples is not None and arguments.results == RESULTS:
        parser.error("the stored study has fixed numbers of samples; give --results FILE too")
    if not arguments.redraw:
        chosen = [name for name in all_cells() if re.search(arguments.only, name)]
        if not chosen:
            parser.error("--only matches none of: " + "; ".join(all_cells()))
        run_resumably(chosen, arguments.samples, arguments.jobs, arguments.results)
    if arguments.results == RESULTS:
        from validation.calibration.page import write_pages

        write_pages(read_results())


def run_resumably(chosen: list[str], samples: int | None, jobs: int, path: Path) -> None:
    """Run the chosen cells, and put them in the file at `path`."""
    cells = all_cells()
    # Finished cells wait here, and replace the stored ones only when all are done.
    unfinished = path.with_suffix(".partial.csv")
    done = {
        name: table
        for name, table in _by_cell(unfinished).items()
        if name in chosen and table["drawn"].iloc[0] == (samples or cells[name][0].samples)
    }
    if done:
        print(f"Going on from {len(done)} finished cells in {unfinished}; delete it to start over.")
    left = [name for name in chosen if name not in done]
    start = time.monotonic()
    for name, table in zip(left, run_cells([cells[n] for n in left], samples, jobs), strict=True):
        done[name] = table
        _save(list(done.values()), unfinished)
        print(f"{time.monotonic() - start:6.0f} s  {name}: {_summary(table)}", flush=True)
    tables = _by_cell(path) | done
    _save([tables[name] for name in cells if name in tables], path)
    unfinished.unlink(missing_ok=True)


def _by_cell(path: Path) -> dict[str, pd.DataFrame]:
    if not path.exists():
        return {}
    results = read_results(path)
    return dict(list(results.groupby(cell_names(results))))


def _save(tables: list[pd.DataFrame], path: Path) -> None:
    draft = path.with_suffix(".tmp")
    pd.concat(tables).to_csv(draft, index=False, float_format="%.12g")
    draft.replace(path)


def _summary(table: pd.DataFrame) -> str:
    rows = with_targets(table)
    shown = rows[rows["low"].notna()] if rows["low"].notna().any() else rows
    return f"{shown['rate'].min():.3f} to {shown['rate'].max():.3f}, {rows['misses'].sum()} missed"


if __name__ == "__main__":
    main()
