"""What happens on a machine without R. Stand-ins on the PATH play the machine's commands."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent


@pytest.fixture
def set_up(tmp_path):
    """Run with-r.sh with only the given commands at hand, each a line of shell."""

    def run(commands, **environment):
        for name, body in {"python": 'echo "python $*"', **commands}.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
            (tmp_path / name).chmod(0o755)
        (tmp_path / "tr").symlink_to(shutil.which("tr"))
        return subprocess.run(
            [FOLDER / "with-r.sh", "python", "The validation", "python", "-m", "the.suite"],
            env={"PATH": str(tmp_path), **environment},
            capture_output=True,
            text=True,
        )

    return run


@pytest.mark.parametrize(("environment", "status"), [({}, 0), ({"CI": "true"}, 1)])
def test_a_user_is_told_what_to_install(set_up, environment, status):
    done = set_up({"id": "echo 1000", "apt-get": "echo installing"}, **environment)
    assert (done.returncode, done.stdout) == (status, "")
    assert "The validation did not run" in done.stderr
    assert "apt-get install --no-install-recommends r-base-core r-cran-survival" in done.stderr


def test_root_installs_r_and_goes_on(set_up, tmp_path):
    marker = tmp_path / "installed"
    done = set_up(
        {
            "id": "echo 0",
            "apt-get": f'echo "$*" > "{marker}"',
            "Rscript": f'[ -e "{marker}" ] && printf some-rpy2',
        }
    )
    assert done.returncode == 0
    assert "r-cran-rmpfr" in marker.read_text()
    assert done.stdout.endswith("some-rpy2\npython -m the.suite\n")


@pytest.mark.parametrize(("ci", "status"), [("", 0), ("true", 1)])
def test_the_suite_skips_without_rpy2_except_in_ci(ci, status):
    code = "import sys, pytest; sys.modules['rpy2'] = None; sys.exit(pytest.main())"
    test = "validation/parity/test_cases.py::test_every_statistic_has_a_twin"
    done = subprocess.run(
        [sys.executable, "-c", code, "-rs", "-p", "no:cacheprovider", test],
        cwd=FOLDER.parent,
        env={**os.environ, "CI": ci},
        capture_output=True,
        text=True,
    )
    assert done.returncode == status
    assert "The R validation did not run" in done.stdout
