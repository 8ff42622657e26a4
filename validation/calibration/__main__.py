"""``python -m validation.calibration``: run the study, and redraw its page of the docs."""

import argparse
import re
from pathlib import Path

import pandas as pd

from validation.calibration.cells import all_cells
from validation.calibration.page import write_page
from validation.calibration.study import RESULTS, read_results, run_study

# On 2,000 samples, each of these has levels too near an end of the target to tell which side.
_CLOSE_CALLS = {"one-sample, uniform 60%, 1000", "one-sample, fixed end 5%, 200"}


def main() -> None:
    """Run the chosen cells, saving after each so that an interrupted study is not lost."""
    parser = argparse.ArgumentParser("python -m validation.calibration", description=__doc__)
    parser.add_argument("--samples", type=int, default=2000, help="samples in each cell")
    parser.add_argument("--jobs", type=int, default=-1, help="joblib workers (default: all cores)")
    parser.add_argument(
        "--only", default="", metavar="REGEX", help='run only cells like "one-sample, none, 15"'
    )
    parser.add_argument("--results", type=Path, default=RESULTS, help="the CSV file to update")
    parser.add_argument("--redraw", action="store_true", help="only redraw the docs")
    arguments = parser.parse_args()
    if arguments.samples < 1:
        parser.error("--samples must be at least 1")
    cells = {cell.name: cell for cell in all_cells()}
    chosen = [] if arguments.redraw else [name for name in cells if re.search(arguments.only, name)]
    if not chosen and not arguments.redraw:
        parser.error("--only matches none of: " + "; ".join(cells))

    tables = {}
    if arguments.results.exists():
        stored = read_results(arguments.results).groupby(["part", "design", "n"])
        tables = {", ".join(key): table for key, table in stored}
    for name in chosen:
        print(name, flush=True)
        samples = arguments.samples * (3 if name in _CLOSE_CALLS else 1)
        tables[name] = run_study([cells[name]], samples, arguments.jobs)
        results = pd.concat(tables[name] for name in cells if name in tables)
        results.to_csv(arguments.results, index=False)
    if arguments.results == RESULTS:
        write_page(read_results())


if __name__ == "__main__":
    main()
