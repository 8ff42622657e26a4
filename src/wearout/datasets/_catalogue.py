"""The data sets: where each comes from, and how its columns map to ``time`` and ``event``."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_AIRCON_HOURS = {
    "7909": (
        310, 208, 208, 186, 156, 130, 118, 101, 90, 84, 79, 76, 70, 62, 61,
        60, 59, 56, 49, 44, 44, 29, 26, 25, 24, 23, 20, 14, 10,
    ),
    "8045": (230, 209, 152, 134, 102, 67, 66, 61, 59, 57, 54, 34, 32, 27, 14, 14),
}  # fmt: skip


@dataclass(frozen=True)
class Dataset:
    """A data set's loader, description and credit."""

    load: Callable[[], pd.DataFrame]
    contents: str
    credit: str


def _aircon() -> pd.DataFrame:
    import pandas as pd

    rows = [(hours, 1, plane) for plane, times in _AIRCON_HOURS.items() for hours in times]
    return pd.DataFrame(rows, columns=["time", "event", "plane"])


def _from_lifelines(file: str, separator: str = ",", **columns: str) -> pd.DataFrame:
    """Read one of lifelines' files, keeping `columns` (our name: lifelines' name).

    Its own loaders would import all of lifelines, which takes longer than an analysis.
    """
    import pandas as pd

    package = find_spec("lifelines")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("This data set comes with lifelines, which is not installed.")
    path = Path(package.origin).with_name("datasets") / file
    frame = pd.read_csv(path, sep=separator)[list(columns.values())]
    return frame.set_axis(list(columns), axis="columns").reset_index(drop=True)


def _aids() -> pd.DataFrame:
    return _from_lifelines("multicenter_aids_cohort.tsv", "\t", time="T", event="D", entry="W")


def _gbsg2() -> pd.DataFrame:
    # Despite its name, "cens" is 1 for an event: it matches "status" in R's survival::gbsg.
    return _from_lifelines("gbsg2.csv", time="time", event="cens", hormone="horTh", grade="tgrade")


def _leukemia() -> pd.DataFrame:
    frame = _from_lifelines("anderson.csv", " ", time="t", event="status", treatment="Rx")
    return frame.assign(treatment=frame["treatment"].map({0: "6-MP", 1: "control"}))


def _lung() -> pd.DataFrame:
    # lifelines has already turned R's 1/2 status into 0/1, but has kept R's codes for sex.
    frame = _from_lifelines("lung.csv", time="time", event="status", sex="sex")
    return frame.assign(sex=frame["sex"].map({1: "male", 2: "female"}))


def _waltons() -> pd.DataFrame:
    return _from_lifelines("waltons_dataset.csv", time="T", event="E", genotype="group")


CATALOGUE = {
    "aids": Dataset(
        _aids,
        "Years from AIDS diagnosis to death in 78 members of the Multicenter AIDS Cohort Study, "
        "with 27 deaths. 'entry' is the years from diagnosis to joining the study.",
        "Cole and Hudgens (2010), AIDS 24(16), 2423-2431, as distributed with lifelines.",
    ),
    "aircon": Dataset(
        _aircon,
        "Hours between failures of the air-conditioning systems of two Boeing 720 aircraft "
        "('plane' 7909 and 8045): 45 failures, none censored.",
        "Proschan (1963), as given in Table 3 of Hassan's paper on the two-sample HNBUE test.",
    ),
    "gbsg2": Dataset(
        _gbsg2,
        "Days to recurrence or death in 686 women with breast cancer, with 299 events, by hormonal "
        "therapy ('hormone') and tumour 'grade'.",
        "Schumacher and others (1994) for the German Breast Cancer Study Group, Journal of "
        "Clinical Oncology 12, 2086-2093, as distributed with lifelines.",
    ),
    "leukemia": Dataset(
        _leukemia,
        "Weeks in remission of 42 patients with leukaemia, with 30 relapses, by 'treatment'.",
        "the 6-mercaptopurine trial analysed by Gehan (1965), as distributed with lifelines.",
    ),
    "lung": Dataset(
        _lung,
        "Days of survival of 228 patients with advanced lung cancer, with 165 deaths, by 'sex'.",
        "Loprinzi and others (1994) for the North Central Cancer Treatment Group, Journal of "
        "Clinical Oncology 12(3), 601-607, as distributed with lifelines.",
    ),
    "waltons": Dataset(
        _waltons,
        "Days of life of 163 fruit flies, with 156 natural deaths, by 'genotype'.",
        "the Waltons data distributed with lifelines.",
    ),
}
