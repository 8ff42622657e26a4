import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from wearout._cli import main


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def mistake(self):
        """The message, after checking that it is one line, with status 2 and no other output."""
        assert (self.status, self.out, self.err.count("\n")) == (2, "", 1), self.err
        assert self.err.startswith("wearout: error: ")
        return self.err


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder; `data`, if given, is saved there as data.csv."""
    monkeypatch.chdir(tmp_path)

    def run_command(command, data=None):
        if data is not None:
            Path("data.csv").write_text(data, encoding="utf-8")
        status = main(command.split() if isinstance(command, str) else command)
        return Run(status, *capsys.readouterr())

    return run_command


@pytest.fixture
def pumps(run):
    """Sixty pumps that wear out, at two sites, saved as pumps.csv."""
    rng = np.random.default_rng(1)
    lives, limits = 1000 * rng.weibull(3, 60), rng.uniform(300, 2000, 60)
    frame = pd.DataFrame(
        {
            "hours": np.minimum(lives, limits),
            "failed": lives <= limits,
            "site": ["north", "south"] * 30,
        }
    )
    frame.to_csv("pumps.csv", index=False)
    return frame
