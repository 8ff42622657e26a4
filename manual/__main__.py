"""``python -m manual`` builds the site in build/site, and fails on any warning or broken link."""

import shutil
import sys
from pathlib import Path

from sphinx.cmd.build import build_main

from manual import links, pages, reference

HERE = Path(__file__).parent
SOURCE = HERE.parent / "build" / "site-source"
SITE = HERE.parent / "build" / "site"


def main() -> int:
    for folder in (SOURCE, SITE):
        shutil.rmtree(folder, ignore_errors=True)
    reference.write(SOURCE / "reference")
    pages.gather(HERE.parent, SOURCE)
    options = [
        "--quiet",
        "--fail-on-warning",
        "--conf-dir",
        HERE,
        "--doctree-dir",
        SOURCE / ".trees",
    ]
    if status := build_main([str(each) for each in (*options, SOURCE, SITE)]):
        return status
    if faults := links.faults(SITE):
        print(*faults, sep="\n", file=sys.stderr)
        return 1
    print(f"The manual is at {SITE / 'index.html'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
