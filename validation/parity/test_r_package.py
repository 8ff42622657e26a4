"""The reference is an R package that R accepts."""

import os
import subprocess

from validation.parity import session


def test_r_cmd_check_finds_nothing(tmp_path):
    # Without a repository to consult, the check stays off the network.
    profile = tmp_path / "profile.R"
    profile.write_text("options(repos = character())\n", encoding="utf-8")
    environment = {**os.environ, "R_PROFILE_USER": str(profile)}

    def r_cmd(*words):
        done = subprocess.run(
            ["R", "CMD", *words], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    r_cmd("build", session.REFERENCE_FOLDER)
    (built,) = tmp_path.glob("*.tar.gz")
    # The manual needs LaTeX.
    log = r_cmd("check", "--no-manual", "--install-args=--no-byte-compile", built)
    assert "checking examples ... OK" in log
    assert "Status: OK" in log, log
