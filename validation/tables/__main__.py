"""Recompute the papers' tables, and rewrite those of docs/errata.md."""

import argparse
import sys

from validation.tables import TABLES
from validation.tables.errata import faults, read_errata
from validation.tables.page import PAGE, render, summary_row


def main() -> None:
    """Leave the page alone, and fail, unless every cell either agrees or is listed."""
    argparse.ArgumentParser(prog="python -m validation.tables", description=__doc__).parse_args()
    errata, found = read_errata(), []
    for table in TABLES:
        title, cells, agreeing = summary_row(table)
        print(f"{title}: {agreeing} of {cells} cells agree", flush=True)
        found += faults(table, errata.get(table.name, ()))
    if found:
        sys.exit("\n".join([*found, "Find the cause; if it is the paper's, edit errata.toml."]))
    PAGE.write_text(render(TABLES, errata), encoding="utf-8")
    print(f"Wrote {PAGE}")


if __name__ == "__main__":
    main()
