"""The observed Kaplan-Meier curve and risk table, from lifelines."""

from dataclasses import dataclass

import numpy as np

from wearout._curve.curve import Curve, prepend
from wearout._sample.sample import Sample, write_out
from wearout._types import Counts, Floats


@dataclass(frozen=True, eq=False)
class RiskTable:
    """One row for each age at which a unit enters, fails or is censored."""

    times: Floats
    failures: Counts
    censorings: Counts
    #: The number at risk since the row before; a unit that enters late is at risk after its entry.
    at_risk: Floats
    survival: Floats

    @classmethod
    def fit(cls, sample: Sample) -> "RiskTable":
        """Fit lifelines' `KaplanMeierFitter` and read its tables."""
        from lifelines import KaplanMeierFitter
        from lifelines.exceptions import StatError
        from lifelines.utils import survival_table_from_events

        columns = (sample.times, sample.failed)
        try:
            fitter = KaplanMeierFitter().fit(*columns, entry=sample.entry, weights=sample.counts)
            table, survival = fitter.event_table, fitter.survival_function_.to_numpy()[:, 0]
        except StatError:
            # The fitter refuses a risk set that empties early, which does the spacings no harm.
            table = survival_table_from_events(*columns, sample.entry, weights=sample.counts)
            survival = None
        times = table.index.to_numpy(np.float64)
        failures = table["observed"].to_numpy(np.int64)
        at_risk = table["at_risk"].to_numpy(np.float64) - table["entrance"].to_numpy() * (times > 0)
        if survival is None:
            survival = np.cumprod(1 - failures / np.maximum(at_risk, 1))
        return cls(times, failures, table["censored"].to_numpy(np.int64), at_risk, survival)

    def to_curve(self) -> Curve:
        """Write the table out unit by unit."""
        if (self.failures[1:][self.survival[:-1] == 0]).any():
            raise ValueError(
                "With this entry, the Kaplan-Meier curve falls to zero before the later units "
                'enter, and would ignore their failures. Use censoring="spacings", or leave out '
                "the earliest ages."
            )
        exits = self.failures + self.censorings
        row = write_out(np.arange(len(exits)), exits)
        gone_at_same_time = np.arange(len(row)) - (np.cumsum(exits) - exits)[row]
        failures, at_risk = self.failures[row], np.maximum(self.at_risk[row], 1)
        survivors = 1 - (gone_at_same_time + 1) / at_risk
        among_failures = prepend(1.0, self.survival)[row] * survivors
        return Curve(
            times=self.times[row],
            at_risk=np.maximum(at_risk - gone_at_same_time, 1),
            survival=np.where(gone_at_same_time + 1 < failures, among_failures, self.survival[row]),
            failed=gone_at_same_time < failures,
        )
