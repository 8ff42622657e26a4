"""Real lifetime data to try the tests on.

Every set has a ``time`` column and an ``event`` column (1 failed, 0 censored).
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from wearout.datasets._catalogue import CATALOGUE, Dataset

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["describe", "load", "names"]


def names() -> list[str]:
    """List the names that `load` and `describe` take.

    Examples
    --------
    >>> names()
    ['aids', 'aircon', 'gbsg2', 'leukemia', 'lung', 'waltons']
    """
    return sorted(CATALOGUE)


def load(name: str) -> pd.DataFrame:
    """Load a data set.

    Parameters
    ----------
    name : str
        One of `names`.

    Returns
    -------
    pandas.DataFrame
        A new frame with the columns ``time`` and ``event`` (1 failed, 0 censored), then ``entry``
        if units entered late, then columns to group by.

    Examples
    --------
    >>> load("aircon").head(2)
       time  event plane
    0   310      1  7909
    1   208      1  7909
    """
    return _find(name).load()


def describe(name: str) -> str:
    """Say what a data set holds and whom to credit for it.

    Parameters
    ----------
    name : str
        One of `names`.

    Examples
    --------
    >>> "Proschan (1963)" in describe("aircon")
    True
    """
    dataset = _find(name)
    return f"{dataset.contents} Source: {dataset.credit}"


def _find(name: str) -> Dataset:
    if not isinstance(name, str) or name.lower() not in CATALOGUE:
        raise ValueError(f"There is no data set named {name!r}. Choose from: {', '.join(names())}.")
    return CATALOGUE[name.lower()]
