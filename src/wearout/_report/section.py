"""What the page says about one sample."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from wearout._assess.assessment import Assessment


@dataclass(frozen=True)
class Section:
    """A sample and its assessment, or the problem that prevented one.

    `name` is None if the data are not in groups. `data` holds the keywords that `assess` was given,
    apart from the level.
    """

    name: str | None
    data: Mapping[str, Any]
    assessment: Assessment | None
    problem: str | None = None
