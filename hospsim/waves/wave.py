"""Admissions per bed between two dates, and how they are laid on a run's calendar."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, warn
from ..inputs.line_list import Case
from ..regions.england import Region
from .placing import ENGLISH_OUTSET, lay_on_run

_SETTLING_DAYS = 21  # a few stays: after that, the beds hardly depend on what came before
_UNDER_WAY = 0.1  # of the peak


@dataclass(frozen=True)
class Wave:
    """Without a `variant_share` of its own it has its region's, or England's."""

    name: str
    first_date: date
    per_bed: NDArray[np.float64]
    region: Region | None = None
    extends_back: bool = False
    cases: tuple[Case, ...] = ()
    variant_share: NDArray[np.float64] | None = None
    from_file: bool = False

    @property
    def last_date(self) -> date:
        return self.first_date + timedelta(len(self.per_bed) - 1)

    @property
    def outset(self) -> date:
        """The first day with any admissions."""
        if self.extends_back:
            return ENGLISH_OUTSET
        days = np.flatnonzero(self.per_bed)
        return self.first_date + timedelta(int(days[0])) if len(days) else date.max

    def on_run(self, start: date, days: int) -> NDArray[np.float64]:
        return lay_on_run(self.per_bed, (self.first_date - start).days, days, extend_back=self.extends_back)


def check_overlap(wave: Wave, first: date, last: date) -> None:
    if wave.last_date < first or last < wave.first_date:
        raise InputError(
            f"The admissions ({wave.first_date} to {wave.last_date}) do not overlap the run "
            f"({first} to {last}), with any warm-up. Change the run's start date or use other data."
        )


def warn_of_gaps(wave: Wave, first: date, last: date, known_start: bool = False) -> None:
    """Of the counted days that the wave does not cover, and of a wave whose beginning is missing."""
    before, after = (wave.first_date - first).days, min((last - wave.last_date).days, (last - first).days + 1)
    known_start |= wave.extends_back
    if before > 0 and not known_start:
        warn(f"The admissions begin on {wave.first_date}, so the run's first {before} day(s) have none.")
    under_way = wave.per_bed[:7].mean() > _UNDER_WAY * wave.per_bed.max()
    if under_way and before > -_SETTLING_DAYS and not known_start:
        warn(
            f"The wave is already under way when the admissions begin, on {wave.first_date}. Earlier "
            "patients are missing, so infections, and the beds that they fill, run low for some weeks. "
            "Give earlier rows."
        )
    if after > 0:
        warn(
            f"The admissions end on {wave.last_date}, so the run's last {after} day(s) have none. "
            "Give later data with --admissions, or fewer days."
        )
