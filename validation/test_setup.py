"""What happens on a machine without R. Stand-ins on the PATH play the machine's commands."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import wearout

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


@pytest.mark.parametrize(
    ("wanted", "has_newer", "removes"),
    [("rpy2==3.5.17", True, True), ("rpy2==3.5.17", False, False), ("rpy2>=3.6", True, False)],
)
def test_an_rpy2_too_new_for_r_is_removed_whole(set_up, wanted, has_newer, removes):
    python = f'case "$*" in *show*) exit {int(not has_newer)};; *) echo "$*";; esac'
    steps = set_up({"Rscript": f"[ $# -gt 2 ] || printf '{wanted}'", "python": python}).stdout
    assert ("uninstall --yes rpy2 rpy2-rinterface rpy2-robjects\n" in steps) == removes
    assert steps.endswith(f" install {wanted}\n-m the.suite\n")


@pytest.mark.parametrize("failure", ["ImportError", "RuntimeError"])
def test_to_htest_gives_the_steps_for_an_rpy2_that_fails(tmp_path, monkeypatch, failure):
    (tmp_path / "rpy2.py").write_text(f"raise {failure}('R_getVar not found')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "rpy2", raising=False)
    steps = r"R_getVar.*uninstall -y rpy2 rpy2-rinterface rpy2-robjects.*install rpy2==3\.5\.17"
    with pytest.raises(ImportError, match=steps):
        wearout.nbue_test([2.1, 3.3, 5.2, 8.7]).to_htest()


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
