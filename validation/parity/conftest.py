"""Every test in this folder needs R."""

import os

import pytest

from validation.parity import session


@pytest.fixture(autouse=True, scope="session")
def _r_is_there():
    try:
        session.robjects()
    except session.MissingRError as error:
        message = f"The R validation did not run: {error}"
        if os.environ.get("CI"):
            pytest.fail(message, pytrace=False)
        pytest.skip(message)
