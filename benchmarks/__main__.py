"""``python -m benchmarks``: print the table of docs/performance.md; fail if a target is missed."""

import argparse
import os
import platform
from importlib.metadata import version

from benchmarks import (
    coarse,
    covariates,
    estimates,
    reading,
    rivals,
    scaling,
    speed,
    stretches,
    sweep,
)

_PARTS = {
    "fits": speed.against_fits,
    "scipy": speed.against_scipy,
    "sweep": sweep.sizes,
    "coarse": coarse.intervals,
    "covariates": covariates.with_covariates,
    "estimates": estimates.estimates,
    "rivals": rivals.rivals,
    "stretches": stretches.stretches,
    "reading": reading.sizes,
    "parsing": reading.against_libraries,
    "refusals": reading.refusals,
    "growth": scaling.growth,
    "start": speed.start_up,
    "workers": speed.workers,
}


def main() -> int:
    """Run the chosen parts."""
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("--only", choices=_PARTS, action="append", help="run this part; repeatable")
    parts = parser.parse_args().only or _PARTS

    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "lifelines"))
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, {libraries}\n")
    print("| Work | Measured | Target | From |\n| --- | --- | --- | --- |")
    missed = 0
    for figure in (figure for part in parts for figure in _PARTS[part]()):
        value = f"{figure.value:{'.2g' if figure.value < 1 else '.3g'}} {figure.unit}"
        target = f"at {'least' if figure.higher_is_better else 'most'} {figure.target:,g}"
        target += "" if figure.is_met else " **(missed)**"
        print(f"| {figure.work} | {value} | {target} | {figure.detail} |", flush=True)
        missed += not figure.is_met
    return 1 if missed else 0


if __name__ == "__main__":
    raise SystemExit(main())
